"""The tree against brute force, against published optima, and against plans known to exist."""

import csv
import random
from unittest.mock import Mock

import pytest

import mdtsp
from mdtsp.problem import Instance, Travel
from mdtsp.problem.plan import plan_fault, route_times
from mdtsp.solvers.exact.assignment.pinned import pinned_targets
from mdtsp.solvers.exact.assignment.tree import EXHAUSTED, FOUND, PAUSED
from mdtsp.solvers.exact.assignment.tree_search import Job, TreeSearch
from mdtsp.solvers.exact.scheduling.prover import Prover
from tests.exact.proving import assert_proves, new_run, prove, tables_of, without_subsets
from tests.oracle import brute_force, data_folder, mixed_document, random_document


def tree_search_of(instance):
    travel = Travel(instance)
    return travel, TreeSearch(travel, tables_of(travel)[1])


@pytest.fixture(autouse=True)
def tree_alone():
    with without_subsets():
        yield


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_tiny_instances_agree_with_brute_force(first):
    for seed in range(first, first + 100):
        document = random_document(seed)
        optimum = brute_force(document)
        assert_proves(prove(document, from_poor_plan=True), optimum)
        assert_proves(prove(document, from_poor_plan=False), optimum)
        if seed % 4 == 0:
            assert_proves(mdtsp.solve(Instance.from_dict(document), "exact", threads=1), optimum)


@pytest.mark.parametrize("first", range(0, 240, 80))
def test_every_kind_of_travel_and_shift_agrees_with_brute_force(first):
    """The tree only bounds a plan with sorties."""
    for seed in range(first, first + 80):
        document = mixed_document(seed, shifts=seed % 2, targets=seed % 5)
        optimum, result = brute_force(document), prove(document, from_poor_plan=seed % 3)
        if not any("endurance" in vehicle for vehicle in document["vehicles"]):
            assert_proves(result, optimum)
        elif optimum is not None:
            assert result.lower_bound <= optimum * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_medium_instances_agree_with_milp(seed):
    instance = Instance.from_dict(random_document(seed, targets=10))
    second = mdtsp.solve(instance, "milp", time_limit=120, threads=1)
    assert second.stopped_by == "proof"
    assert_proves(prove(instance), second.makespan)


@pytest.mark.parametrize("seed", range(120))
def test_the_makespan_of_a_known_plan_is_never_refuted(seed):
    """Few plans are as good as the search's, so a wrong pruning would seldom leave one."""
    document = random_document(seed, targets=10 + seed % 9)
    if seed % 2:  # one long route, for the branches of the tour search
        document = random_document(seed, targets=20 + seed % 25, limits=False)
        document["vehicles"] = document["vehicles"][:1]
        for target in document["targets"]:
            target.pop("vehicles", None)
    instance = Instance.from_dict(document)
    known = mdtsp.solve(instance, "search", iterations=2_000, threads=1)
    travel, tree_search = tree_search_of(instance)
    tree_search.begin(Job(pinned_targets(travel)), known.makespan or 1e6)
    outcome, _ = tree_search.explore(2e9)
    assert outcome == FOUND or (outcome == EXHAUSTED and known.makespan is None)
    if outcome == FOUND:
        assert plan_fault(travel, tree_search.routes()) is None
        assert max(route_times(travel, tree_search.routes())) <= tree_search.threshold * (1 + 1e-11)


@pytest.mark.parametrize("seed", range(30))
def test_pausing_donating_and_tightening_lose_no_plan(seed):
    instance = Instance.from_dict(random_document(seed, targets=13, limits=False))
    optimum, draw = prove(instance).makespan, random.Random(seed)
    travel, tree_search = tree_search_of(instance)
    jobs, threshold = [Job(pinned_targets(travel))], 2 * optimum + 1
    while jobs:
        tree_search.begin(jobs.pop(draw.randrange(len(jobs))), threshold)
        while (outcome := tree_search.explore(draw.choice([1, 3_000]))[0]) != EXHAUSTED:
            if outcome == FOUND:
                best = max(route_times(travel, tree_search.routes()))
                tree_search.tighten(threshold := best * (1 - 1e-7) - 1e-12)
            if outcome == PAUSED and draw.random() < 0.05 and (job := tree_search.donate()):
                jobs.append(job)
    assert best == pytest.approx(optimum, rel=1e-6)


def test_threads_share_a_tree_and_agree_with_one():
    instance = mdtsp.generate(targets=48, seed=1)
    assert_proves(prove(instance, threads=4), prove(instance).makespan)


def test_a_detour_that_shortens_a_route_is_found():
    """The far target is 50 away, but 2 by way of the other, which the second vehicle covets."""
    document = {
        "distances": [[0, 1, 50], [1, 0, 1], [1, 50, 0]],
        "vehicles": [{"id": "a", "depot": {"node": 0}}, {"id": "b", "depot": {"node": 1}}],
        "targets": [{"id": "via", "node": 1}, {"id": "far", "node": 2, "vehicles": ["a"]}],
    }
    assert_proves(prove(document), 3)


def test_identical_vehicles_are_not_tried_in_every_order():
    """Thirteen spokes for twelve vehicles: without symmetry breaking, 12! branches."""
    spokes = [[0 if a == b else 1 if 0 in (a, b) else 2 for b in range(14)] for a in range(14)]
    document = {
        "distances": spokes,
        "vehicles": [{"id": f"v{n}", "depot": {"node": 0}} for n in range(12)],
        "targets": [{"id": f"t{n}", "node": n} for n in range(1, 14)],
    }
    assert_proves(prove(document, steps=1e7), 4)


def test_the_papers_instances_have_their_published_optima():
    folder = data_folder("paper_style")
    with open(folder / "optima.csv") as file:
        for row in csv.DictReader(file):
            result = prove(mdtsp.read(folder / row["file"]))
            assert result.status == "optimal"
            assert result.makespan == pytest.approx(float(row["optimum"]), rel=1e-6)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "optimum"),
    [("br17.atsp", 39), ("ftv33.atsp", 1286), ("eil51.tsp", 426), ("brazil58.tsp", 25395)],
)
def test_tsplib_tours_are_proved_to_the_unit(name, optimum):
    result = prove(mdtsp.read(data_folder("tsplib") / name, vehicles=1))
    assert (result.makespan, result.lower_bound) == (optimum, optimum)


def test_a_job_lost_to_ctrl_c_is_not_taken_for_refuted(monkeypatch):
    run = new_run(mdtsp.generate(targets=12))
    prover = Prover(run)
    prover.presolve(120)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(TreeSearch, "begin", Mock(side_effect=KeyboardInterrupt))
        prover.work()
    assert not prover.has_tree
