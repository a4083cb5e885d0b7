"""Faults that other routing tools have shipped, tried on every method."""

import math
import time

import pytest

import mdtsp
from mdtsp.solvers.methods import METHODS
from tests.oracle import assert_valid

pytestmark = pytest.mark.parametrize("method", METHODS)

PROVERS = ("auto", "exact", "milp")
WITHOUT_MAX_TIME = ("three-stage", "three-stage-plus", "lp-rounding")
SIZE_LIMITED = ("three-stage", "three-stage-plus", "lp-rounding", "milp")


def vehicle(name, x=0, y=0, **fields):
    return {"id": name, "depot": {"x": x, "y": y}, **fields}


def instance(vehicles, points, pins=()):
    targets = [{"id": f"t{number}", "x": x, "y": y} for number, (x, y) in enumerate(points)]
    for target, name in zip(targets, pins, strict=False):
        target["vehicles"] = [name]
    return mdtsp.Instance.from_dict({"vehicles": vehicles, "targets": targets})


def solve(problem, method, **options):
    result = mdtsp.solve(problem, method, time_limit=60, iterations=2000, threads=1, **options)
    assert_valid(result)
    return result


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-3, 0), (1e8, 0), (1, 1e7)])
def test_scale_and_origin_do_not_matter(method, scale, shift):
    """Nine grid points need nine legs, and an odd cycle cannot do without a diagonal."""
    depot, *points = [(shift + scale * x, shift + scale * y) for x in range(3) for y in range(3)]
    result = solve(instance([vehicle("A", *depot)], points), method)
    assert result.makespan == pytest.approx((8 + math.sqrt(2)) * scale, rel=1e-9)
    assert method not in PROVERS or result.status == "optimal"


def test_routes_of_none_one_and_two_targets(method):
    fleet = [vehicle("A"), vehicle("B"), vehicle("C")]
    result = solve(instance(fleet, [(1, 0), (3, 0), (3, 4)], pins="BCC"), method)
    assert [route.time for route in result.routes] == pytest.approx([0, 2, 12])


def test_no_targets(method):
    result = solve(instance([vehicle("A"), vehicle("B", 5, 5)], []), method)
    assert (result.makespan, result.status) == (0, "optimal")


def test_more_vehicles_than_targets(method):
    fleet = [vehicle(name, 100 * number) for number, name in enumerate("ABCDE")]
    assert solve(instance(fleet, [(0, 1), (400, 1)]), method).makespan == pytest.approx(2)


def test_targets_on_the_depot(method):
    result = solve(instance([vehicle("A", 3, 4), vehicle("B", 3, 4)], [(3, 4)] * 5), method)
    assert (result.makespan, result.gap) == (0, 0)


def test_an_idle_vehicle_still_travels_to_its_end(method):
    fleet = [vehicle("A", end={"x": 100, "y": 0}), vehicle("B")]
    result = solve(instance(fleet, [(0, 5)], pins="B"), method)
    assert [route.time for route in result.routes] == pytest.approx([100, 10])


def test_a_target_out_of_reach_is_named(method):
    problem = instance([vehicle("A", max_time=10)], [(50, 0)])
    if method in WITHOUT_MAX_TIME:
        with pytest.raises(mdtsp.InputError, match="max_time"):
            mdtsp.solve(problem, method)
        return
    result = mdtsp.solve(problem, method, iterations=2000)
    assert (result.status, result.routes) == ("infeasible", ())
    assert '"t0"' in result.message
    assert "max_time" in result.message
    assert " 10" in result.message


def test_a_warm_start_cannot_unpin_a_target(method):
    fleet, points = [vehicle("A"), vehicle("B", 100)], [(1, 0), (99, 0)]
    earlier = solve(instance(fleet, points, pins="AB"), method)
    result = solve(instance(fleet, points, pins="B"), method, start=earlier)
    assert "t0" in result.routes[1].targets
    assert result.makespan == pytest.approx(198)


def test_a_large_instance_is_refused_or_ends_at_its_time_limit(method):
    problem = mdtsp.generate(targets=3000, seed=1)
    if method in SIZE_LIMITED:
        with pytest.raises(mdtsp.InputError, match=r"targets: .*at most"):
            mdtsp.solve(problem, method, time_limit=2)
        return
    result = mdtsp.solve(problem, method, time_limit=2, threads=1)
    assert_valid(result)
    assert result.stopped_by == "time_limit"


def test_a_model_too_large_for_a_free_licence(method, monkeypatch):
    """The clock counts work, so that a busy machine gets as far as an idle one."""
    problem = mdtsp.generate(targets=40, speeds=[1, 1, 1.5, 2], seed=3)
    monkeypatch.setattr(time, "perf_counter", time.process_time)
    result = mdtsp.solve(problem, method, time_limit=1, threads=1)
    assert_valid(result)
    assert (result.status == "optimal") == (result.gap is not None and result.gap <= 1e-6)
