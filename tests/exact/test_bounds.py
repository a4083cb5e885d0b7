"""The bounds that need no tree. Lowered size limits bring large instances' code to small ones."""

import math

import numpy as np
import pytest

import mdtsp
from mdtsp.problem import Instance
from mdtsp.solvers.exact.assignment.tree import PAUSED
from mdtsp.solvers.exact.bounds import forest_bound, shortest_paths, target_sets, workload
from mdtsp.solvers.exact.bounds.forest_bound import ForestBound
from mdtsp.solvers.exact.scheduling.prover import Prover
from tests.exact.proving import assert_holds, bounded, new_run, poor_plan, prove, prove_by_subsets
from tests.oracle import brute_force, mixed_document, random_document

WITH_COORDINATES = ("planar", "grid", "rounded", "geographic")


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(workload, "_STAGES", ((1, 0.08, 0.003, 100, 1),))


@pytest.mark.parametrize("most_tabulated", [1_000, -1])
def test_no_bound_exceeds_brute_force(monkeypatch, quick, most_tabulated):
    monkeypatch.setattr(shortest_paths, "_MOST_TABULATED_TARGETS", most_tabulated)
    for seed in range(200):
        document = random_document(seed)
        assert_holds(bounded(document), brute_force(document))
    for seed in range(150):
        document = mixed_document(seed, targets=seed % 10)
        assert_holds(bounded(document), prove_by_subsets(document).makespan)


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_from_neighbours_never_exceeds_the_optimum(monkeypatch, quick, seed):
    document = random_document(seed, targets=22, kinds=WITH_COORDINATES)
    optimum = prove(document).makespan
    monkeypatch.setattr(shortest_paths, "_MOST_TABULATED_TARGETS", -1)
    monkeypatch.setattr(forest_bound, "_MOST_TABULATED", 14)
    assert_holds(bounded(document), optimum)


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_from_neighbours_holds_in_wind_and_sorties(monkeypatch, quick, seed):
    document = mixed_document(seed, False, seed % 2, targets=14, kinds=["planar", "geographic"])
    breeze = 0.8 * min(vehicle["speed"] for vehicle in document["vehicles"])
    document["profiles"] = {"air": {"wind": {"speed": breeze, "from": 12 * seed}}}
    for vehicle in document["vehicles"][:2]:
        vehicle["profile"] = "air"
    monkeypatch.setattr(shortest_paths, "_MOST_TABULATED_TARGETS", -1)
    monkeypatch.setattr(forest_bound, "_MOST_TABULATED", 13)
    assert_holds(bounded(document), prove_by_subsets(document).makespan)


def test_the_workload_counts_the_returns_to_the_depot(quick):
    """Forty jobs of 10 lie 20 away, and a sortie has room for two: 20 × 60, and 19 × 5."""
    drone = {"id": "a", "depot": {"x": 0, "y": 0}, "endurance": 60, "turnaround": 5}
    jobs = [{"id": f"t{n}", "x": 20, "y": 0, "service_time": 10} for n in range(40)]
    assert 0.99 * 1295 < bounded({"vehicles": [drone], "targets": jobs}).lower_bound <= 1295


@pytest.mark.parametrize("side", [20, 60])
def test_the_bound_on_a_grid_is_close_to_its_known_tour(quick, side):
    """A grid with an even side has a tour of unit steps."""
    places = [{"id": f"{x},{y}", "x": x, "y": y} for x in range(side) for y in range(side)]
    document = {"vehicles": [{"id": "a", "depot": {"x": 0, "y": 0}}], "targets": places}
    assert 0.99 * side**2 <= bounded(document).lower_bound <= side**2


def test_each_vehicle_pays_for_its_way_to_distant_work(quick):
    """Four vehicles share 400 units of line that begin 1,000 away: the farthest trip is 2,800."""
    vehicles = [{"id": f"v{n}", "depot": {"x": -1000, "y": 0}} for n in range(4)]
    places = [{"id": f"t{x}", "x": x, "y": 0, "service_time": 10} for x in range(401)]
    bound = bounded({"vehicles": vehicles, "targets": places}).lower_bound
    assert 2_000 + 4_010 / 4 < bound <= 2_800 + 4_010 / 4


def test_pinned_targets_bound_their_vehicle_at_any_size(quick):
    """Only the slow vehicle may visit a ring of 2,500, which it cannot go round in less."""
    turns = [2 * math.pi * n / 2_500 for n in range(2_500)]
    ring = [{"x": 100 * math.cos(turn), "y": 100 * math.sin(turn)} for turn in turns]
    document = {
        "vehicles": [
            {"id": "slow", "depot": ring[0]},
            {"id": "fast", "depot": ring[0], "speed": 50},
        ],
        "targets": [
            {"id": "free", "x": 0, "y": 0},
            *({"id": f"t{n}", **place, "vehicles": ["slow"]} for n, place in enumerate(ring)),
        ],
    }
    assert 0.99 * 200 * math.pi < bounded(document).lower_bound < 200 * math.pi


@pytest.mark.parametrize(("targets", "gap"), [(300, 0.1), (2_500, 0.2)])
def test_auto_certifies_a_plan_that_it_cannot_prove(targets, gap):
    result = mdtsp.solve(mdtsp.generate(targets, seed=1), iterations=20_000, threads=1)
    assert (result.status, result.stopped_by) == ("feasible", "iterations")
    assert 0 < result.gap < gap
    bounds = [point.lower_bound or 0 for point in result.trace]
    assert bounds == sorted(bounds)


def test_whole_times_round_the_bound_up():
    document = random_document(3, targets=12, kinds=["rounded"], limits=False)
    document["vehicles"] = [{**vehicle, "speed": 1} for vehicle in document["vehicles"]]
    document["targets"] = [{**target, "service_time": 1} for target in document["targets"]]
    assert mdtsp.solve(Instance.from_dict(document), threads=1).gap == 0


def test_an_abandoned_pass_is_followed_by_a_lower_one():
    run = new_run(mdtsp.generate(targets=140, speeds=[1, 1]))
    run.offer(poor_plan(run.travel))
    prover = Prover(run)
    prover.presolve(120)
    thresholds = prover._trees[0]
    for _ in range(3):
        thresholds._begin_pass()
        abandoned, thresholds._spent = thresholds._threshold, math.inf
        thresholds._review(0, None, PAUSED)
    thresholds._stride = (thresholds._top() - run.lower_bound) / 2
    thresholds._begin_pass()
    assert abandoned < thresholds._threshold < thresholds._top()


def test_the_bound_from_neighbours_allows_for_an_empty_last_sortie(monkeypatch, quick):
    """Each drone flies its three jobs one at a time, and only then to its distant end."""
    drone = {"depot": {"x": 0, "y": 0}, "end": {"x": 90, "y": 0}, "endurance": 100}
    drones = [{"id": f"v{n}", **drone, "max_targets": 3} for n in range(6)]
    jobs = [{"id": f"t{n}", "x": n / 18, "y": n % 2 / 9, "service_time": 90} for n in range(18)]
    monkeypatch.setattr(shortest_paths, "_MOST_TABULATED_TARGETS", -1)
    monkeypatch.setattr(forest_bound, "_MOST_TABULATED", 13)
    assert_holds(bounded({"vehicles": drones, "targets": jobs}), 3 * 92 + 90)


def test_no_set_of_targets_needs_a_table_beyond_its_limit(monkeypatch):
    """Permissions make many sites of few places."""
    monkeypatch.setattr(target_sets, "_MOST_SITES", 30)
    points = np.random.default_rng(0).uniform(0, 1_000, (20, 2)).tolist()
    names = [f"v{n}" for n in range(5)]
    document = {
        "rounding": "nearest",
        "vehicles": [{"id": name, "depot": {"x": 0, "y": 0}} for name in names],
        "targets": [
            {"id": f"t{n} {barred}", "x": x, "y": y, "vehicles": sorted({*names} - {barred})}
            for n, (x, y) in enumerate(points)
            for barred in names
        ],
    }
    sizes, begin = [], ForestBound.__init__

    def recording(forest, run, targets, kinds):
        sizes.append(len(targets))
        begin(forest, run, targets, kinds)

    monkeypatch.setattr(ForestBound, "__init__", recording)
    bounded(document)
    assert sizes[0] == 100 and max(sizes[1:]) == 30
