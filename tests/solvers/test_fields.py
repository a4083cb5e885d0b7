"""Every method honours each field of a vehicle, or refuses it by name."""

import pytest

import mdtsp
from mdtsp.solvers.methods import METHODS
from tests.oracle import assert_valid, brute_force

WALL = [{"x": x, "y": y} for x, y in [(4, -6), (5, -6), (5, 6), (4, 6)]]
CHANGES = {
    "endurance": {"endurance": 26, "turnaround": 4},
    "start_time": {"start_time": 9},
    "service_factor": {"service_factor": 4},
    "max_targets": {"max_targets": 1},
    "profile": {"profile": "air"},
}


def document_with(field):
    points = [(10, 0), (0, 10), (-10, 0), (0, -10), (7, 7)]
    return {
        "profiles": {"air": {"zones": [WALL], "wind": {"speed": 0.5, "from": 30}}},
        "vehicles": [
            {"id": "a", "depot": {"x": 0, "y": 0}, **CHANGES[field]},
            {"id": "b", "depot": {"x": 1, "y": 1}, "speed": 0.4},
        ],
        "targets": [
            {"id": f"t{n}", "x": x, "y": y, "service_time": 2} for n, (x, y) in enumerate(points)
        ],
    }


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("field", CHANGES)
def test_a_field_is_honoured_or_refused_by_name(method, field):
    document = document_with(field)
    try:
        result = mdtsp.solve(mdtsp.Instance.from_dict(document), method, 60, iterations=3_000)
    except mdtsp.InputError as refusal:
        assert method not in ("auto", "search", "exact")
        assert f"vehicles[0].{field}" in str(refusal)
        return
    assert_valid(result)
    optimum = brute_force(document)
    assert (result.lower_bound or 0) <= optimum * (1 + 1e-9)
    if method not in ("three-stage", "three-stage-plus", "lp-rounding"):
        assert result.makespan == pytest.approx(optimum)


@pytest.mark.parametrize("method", METHODS)
def test_no_method_takes_a_leg_that_does_not_exist(method):
    """The short way round lacks a leg, so the ring must be driven the long way."""
    document = {
        "distances": [[0, 1, 5], [5, 0, None], [1, 5, 0]],
        "vehicles": [{"id": "van", "depot": {"node": 0}}],
        "targets": [{"id": "p", "node": 1}, {"id": "q", "node": 2}],
    }
    try:
        assert mdtsp.solve(mdtsp.Instance.from_dict(document), method, iterations=99).makespan == 15
    except mdtsp.InputError as refusal:
        assert method not in ("auto", "search", "exact")
        assert "distances" in str(refusal)


@pytest.mark.parametrize(("start", "warnings"), [(8 * 3600, 0), (1.8e9, 1)])
def test_a_start_time_that_makes_a_proof_meaningless_gets_a_warning(start, warnings):
    document = mdtsp.generate(targets=8).to_dict()
    for vehicle in document["vehicles"]:
        vehicle["start_time"] = start
    result = mdtsp.solve(mdtsp.Instance.from_dict(document))
    assert sum("dwarfs the routes" in each for each in result.warnings) == warnings
