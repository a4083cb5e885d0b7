import itertools
import json
import math
import threading
from pathlib import Path
from random import Random

import numpy as np
import pytest

import mdtsp
from mdtsp import samples
from mdtsp.problem import Travel
from mdtsp.problem.routes import plan_of
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run
from mdtsp.solvers.three_stage import perturbation
from mdtsp.solvers.three_stage.depots import with_moved_depots
from mdtsp.solvers.three_stage.load_balancing import balance_load, quotas, spread_shared_depots
from mdtsp.solvers.three_stage.local_search import (
    by_descending_savings,
    cheapest_receiver,
    relieve_bottleneck,
)
from mdtsp.solvers.tours import TourSolver
from tests.oracle import assert_valid, brute_force, distance, random_document

WITH_COORDINATES = ("planar", "grid", "rounded", "geographic")


def solve(instance, method="three-stage", **options):
    return mdtsp.solve(instance, method, **{"time_limit": 600, **options})


def travel_of(depots, points, speeds=(1, 1, 1)):
    vehicles = [
        {"id": f"v{number}", "depot": {"x": x, "y": y}, "speed": speeds[number]}
        for number, (x, y) in enumerate(depots)
    ]
    targets = [{"id": f"t{number}", "x": x, "y": y} for number, (x, y) in enumerate(points)]
    return Travel(mdtsp.Instance.from_dict({"vehicles": vehicles, "targets": targets}))


@pytest.mark.parametrize("has_lkh", [True, False])
def test_three_stages_are_kept_and_repeat_for_a_seed(has_lkh, without):
    pytest.importorskip("elkai") if has_lkh else without("elkai")
    instance = samples.load("shared-depot")
    result = solve(instance, seed=5)
    assert_valid(result)
    assert [s.name for s in result.stages] == ["load_balancing", "local_search", "perturbation"]
    first, second, third = (stage.makespan for stage in result.stages)
    assert first > second >= third == result.makespan
    assert (result.status, result.stopped_by, result.lower_bound) == ("feasible", "finished", None)
    assert any("elkai" in warning for warning in result.warnings) != has_lkh
    assert solve(instance, seed=5).routes == result.routes


def test_the_first_releases_stages_come_out_again():
    pytest.importorskip("elkai")
    file = Path(__file__).parents[1] / "releases/6fc770a/seed7-three-stage.result.json"
    saved = mdtsp.Result.from_dict(json.loads(file.read_text()))
    stages = solve(saved.instance, seed=saved.seed).stages
    assert [stage.routes for stage in stages] == [stage.routes for stage in saved.stages]


def test_plus_shares_the_early_stages_and_ends_where_no_move_helps():
    instance = mdtsp.generate(seed=2)
    text, plus = solve(instance), solve(instance, "three-stage-plus")
    assert_valid(plus)
    assert [stage.routes for stage in plus.stages[:2]] == [
        stage.routes for stage in text.stages[:2]
    ]
    assert plus.stages[2].name == "perturbation" and plus.makespan < plus.stages[1].makespan
    run = Run(instance, "three-stage", checked_options(time_limit=600))
    with TourSolver(run) as tours:
        better = [
            relieve_bottleneck(run.travel, plan_of(instance, each.routes), tours)
            for each in (text, plus)
        ]
    assert better[0] is not None and better[1] is None


@pytest.mark.parametrize(
    ("method", "seed"),
    [
        *itertools.product(["three-stage"], range(60)),
        *itertools.product(["three-stage-plus"], range(20)),
    ],
)
def test_plans_are_valid_with_every_field_that_it_accepts(method, seed):
    document = random_document(seed, kinds=WITH_COORDINATES, limits=False)
    result = solve(mdtsp.Instance.from_dict(document), method)
    assert_valid(result)
    assert result.makespan >= brute_force(document) * (1 - 1e-9)


@pytest.mark.parametrize(
    ("pinned", "expected"),
    [([0, 0, 0], [6, 10, 13]), ([2, 1, 0], [4, 9, 13]), ([10, 0, 0], [0, 8, 11])],
)
def test_quotas_follow_speeds_and_shrink_to_fit(pinned, expected):
    """In the last case the paper's formula asks for 23 of the 20 free targets."""
    assert quotas(Travel(mdtsp.generate(30)), np.array(pinned)).tolist() == expected


@pytest.mark.parametrize("seed", range(5))
def test_load_balancing_is_the_cheapest_allocation_that_meets_the_quotas(seed):
    instance = mdtsp.generate(7, seed=seed)
    document = instance.to_dict()
    times = [
        [distance(document, each["depot"], target) / each["speed"] for each in document["vehicles"]]
        for target in document["targets"]
    ]
    cheapest = min(
        sum(row[owner] for row, owner in zip(times, owners, strict=True))
        for owners in itertools.product(range(3), repeat=7)
        if all(owners.count(vehicle) >= least for vehicle, least in enumerate([1, 2, 3]))
    )
    shares = enumerate(balance_load(Travel(instance), Random(0)))
    cost = sum(times[target][vehicle] for vehicle, targets in shares for target in targets)
    assert cost == pytest.approx(cheapest)


def test_a_quota_that_allowed_vehicles_put_out_of_reach_gives_way():
    document = mdtsp.generate(12).to_dict()
    for target in document["targets"][1:]:
        target["vehicles"] = ["v1", "v2"]
    assert balance_load(Travel(mdtsp.Instance.from_dict(document)), Random(0))[2] == [0]


def test_shared_depots_are_spread_evenly_on_the_papers_circle():
    travel = travel_of([(0, 0), (0, 0), (100, 0)], [(200, 0)])
    first, second, alone = spread_shared_depots(travel, Random(0)).points[1:4]
    assert math.hypot(*first) == pytest.approx(0.1)
    assert first == pytest.approx(-second)
    assert alone.tolist() == [100, 0]


def test_savings_and_insertion_are_measured_in_time():
    travel = travel_of([(0, 0), (10, 14), (10, 16)], [(5, 0), (10, 10), (20, 0)], (1, 1, 2))
    assert by_descending_savings(travel, 0, (0, 1, 2)) == [2, 1, 0]
    assert cheapest_receiver(travel, ((0, 1, 2), (), ()), target=1, giver=0) == 2


@pytest.mark.parametrize("unit", [1, 60])
def test_the_radius_is_the_papers_in_any_unit_of_speed(unit):
    speeds = (unit, 2 * unit, unit)
    travel = travel_of([(0, 0)] * 3, [(10, 0), (0, 30), (8, 0)], speeds)
    plan = ((0, 1), (2,), ())
    assert perturbation.radii(travel, plan) == pytest.approx([20, 4, 0])
    assert perturbation.radii(travel, plan, perturbation.PLUS) == pytest.approx([20, 8, 0])


@pytest.mark.parametrize("latitude", [0, 57, 89.99, -90])
def test_a_geographic_depot_moves_by_the_radius(latitude):
    depot = {"lat": latitude, "lon": 179.99}
    document = {"vehicles": [{"id": "A", "depot": depot}], "targets": []}
    for angle in range(6):
        moved = with_moved_depots(Travel(mdtsp.Instance.from_dict(document)), [25], [angle])
        position = moved.instance.vehicles[0].depot.to_dict()
        assert distance(document, depot, position) == pytest.approx(25)


def test_depots_turn_by_144_degrees_until_five_rounds_fail(monkeypatch):
    seen = []

    def record(travel, radii, angles):
        seen.append(angles)
        return with_moved_depots(travel, radii, angles)

    monkeypatch.setattr(perturbation, "with_moved_depots", record)
    solve(travel_of([(0, 0), (100, 0)], [(1, 0), (99, 0)]).instance)
    assert np.degrees(np.diff(seen, axis=0)) == pytest.approx(np.full((4, 2), 144))


@pytest.mark.parametrize(
    ("sample", "field"), [("inspection-shifts", "max_time"), ("one-way-streets", "distances")]
)
def test_a_field_that_it_cannot_honour_is_refused_by_name(sample, field):
    with pytest.raises(mdtsp.InputError, match=field):
        solve(samples.load(sample))


def test_cancelling_returns_the_plan_so_far():
    cancel = threading.Event()
    result = solve(
        mdtsp.generate(60), cancel=cancel, on_progress=lambda news: news.makespan and cancel.set()
    )
    assert_valid(result)
    assert (result.stopped_by, len(result.stages)) == ("cancelled", 1)


def test_the_shortest_time_limit_still_gives_a_plan():
    result = solve(mdtsp.generate(300), time_limit=1e-6)
    assert_valid(result)
    assert result.stopped_by == "time_limit"
