"""The tree alone on shared sites, like targets, tight clusters and legs that stand for no way."""

import math
import random

import numpy as np
import pytest

from benchmarks.jobs import KINDS, job
from mdtsp.problem import Instance
from mdtsp.problem.plan import route_times
from mdtsp.solvers.exact.assignment.pinned import pinned_targets
from mdtsp.solvers.exact.assignment.tree import EXHAUSTED, FOUND, PAUSED
from mdtsp.solvers.exact.assignment.tree_search import Job
from tests.exact.proving import assert_proves, prove_by_subsets, prove_by_tree
from tests.exact.structured import tied_document
from tests.exact.test_tree import tree_search_of
from tests.oracle import brute_force


def best_with_interruptions(travel, tree_search, threshold, draw):
    """The least makespan within the threshold, by a tree that often gives branches away."""
    jobs, best = [Job(pinned_targets(travel))], math.inf
    while jobs:
        tree_search.begin(jobs.pop(draw.randrange(len(jobs))), threshold)
        while (outcome := tree_search.explore(draw.choice([1, 3_000]))[0]) != EXHAUSTED:
            if outcome == FOUND:
                best = max(route_times(travel, tree_search.routes()))
                tree_search.tighten(threshold := best * (1 - 1e-7))
            if outcome == PAUSED and draw.random() < 0.2 and (spare := tree_search.donate()):
                jobs.append(spare)
    return best


def check_against_brute_force(seed):
    document = tied_document(seed, targets=3 + seed % 3)
    assert_proves(prove_by_tree(document, from_poor_plan=seed % 3), brute_force(document))


def check_sorties(seed):
    """The tree relaxes them, so it must find some plan within the optimum."""
    document = tied_document(seed, targets=3 + seed % 2, sorties=True)
    if (optimum := brute_force(document)) is not None:
        travel, tree_search = tree_search_of(Instance.from_dict(document))
        tree_search.begin(Job(pinned_targets(travel)), optimum)
        assert tree_search.explore(1e9)[0] == FOUND


def check_interruptions(seed):
    instance = Instance.from_dict(tied_document(seed, targets=8 + seed % 4))
    if optimum := prove_by_subsets(instance).makespan:
        travel, tree_search = tree_search_of(instance)
        draw = random.Random(seed)
        for too_low in optimum / 2, optimum * 0.99:  # these leave their nogoods behind
            assert best_with_interruptions(travel, tree_search, too_low, draw) == math.inf
        best = best_with_interruptions(travel, tree_search, optimum * (1, 1.1, 3)[seed % 3], draw)
        assert best == pytest.approx(optimum, rel=1e-6)


def check_one_route(seed):
    """Far from metric, with up to three targets a site, so that the tour search must branch."""
    rng = np.random.default_rng(seed)
    lengths = rng.integers(1, 30, (10, 10)) ** 2
    document = {
        "distances": (lengths + lengths.T * (seed % 2)).tolist(),
        "vehicles": [{"id": "v", "depot": {"node": 9}, "end": "depot" if seed % 3 else "open"}],
        "targets": [{"id": f"t{n}", "node": n % (6 + seed % 4)} for n in range(13)],
    }
    travel, tree_search = tree_search_of(Instance.from_dict(document))
    tree_search.begin(Job(pinned_targets(travel)), prove_by_subsets(document).makespan)
    assert tree_search.explore(1e9)[0] == FOUND


@pytest.mark.parametrize(
    "check", [check_against_brute_force, check_sorties, check_interruptions, check_one_route]
)
def test_tied_instances_lose_no_plan(check):
    for seed in range(150):
        check(seed)


def test_a_second_job_at_a_hub_lets_a_vehicle_pass_through_it_twice():
    """Out by the hub and back by it is 4; any route that passes it once takes a leg of 50."""
    document = {
        "distances": [[0, 1, 50], [1, 0, 1], [50, 1, 0]],
        "vehicles": [{"id": "v", "depot": {"node": 0}}],
        "targets": [{"id": f"t{n}", "node": node} for n, node in enumerate([1, 1, 2])],
    }
    assert_proves(prove_by_tree(document), 4)


@pytest.mark.parametrize(("vehicles", "jobs"), [(4, 17), (2, 21), (12, 100)])
def test_some_vehicle_gets_the_odd_one_of_identical_jobs(vehicles, jobs):
    document = {
        "vehicles": [{"id": f"v{n}", "depot": {"x": 0, "y": 0}} for n in range(vehicles)],
        "targets": [{"id": f"t{n}", "x": 1, "y": 0, "service_time": 10} for n in range(jobs)],
    }
    assert_proves(prove_by_tree(document, steps=1e8), 2 + 10 * math.ceil(jobs / vehicles))


@pytest.mark.parametrize("seed", range(3))
def test_more_jobs_at_the_same_sites_leave_one_vehicles_optimum_as_it_is(seed):
    document = KINDS["one vehicle at sites"](seed).to_dict()
    one_each = prove_by_subsets({**document, "targets": document["targets"][:15]})
    assert_proves(prove_by_tree(document, steps=1e8), one_each.makespan)


@pytest.mark.parametrize("seed", range(6))
def test_shared_sites_do_not_stall_a_matrix_that_rounding_left_not_quite_metric(seed):
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 1000, (16, 2))
    lengths = np.hypot(*(points[:, None] - points).T) * rng.uniform(1, 1.3, (16, 16))
    for via in range(16):
        lengths = np.minimum(lengths, lengths[:, [via]] + lengths[[via]])
    document = {
        "distances": lengths.round().tolist(),
        "vehicles": [{"id": "v", "depot": {"node": 15}}],
        "targets": [{"id": f"t{n}", "node": n % 15} for n in range(60)],
    }
    assert prove_by_tree(document, steps=1e9).status == "optimal"


@pytest.mark.parametrize("seed", range(4))
def test_tight_clusters_do_not_stall_the_tour_search(seed):
    result = prove_by_tree(job(seed, vehicles=1, targets=60, clusters=5), steps=3e8)
    assert result.status == "optimal"


def test_a_leg_left_out_under_one_threshold_is_there_under_the_next():
    """The only route is that leg of 5, and others of 0."""
    document = {
        "distances": [[0, 0, 0], [0, 0, 5], [0, 5, 0]],
        "vehicles": [
            {"id": "a", "depot": {"node": 0}},
            {"id": "b", "depot": {"node": 0}, "max_targets": 0},
        ],
        "targets": [{"id": f"t{n}", "node": n} for n in (1, 2)],
    }
    travel, tree_search = tree_search_of(Instance.from_dict(document))
    for threshold, outcome in (4, EXHAUSTED), (5, FOUND):
        tree_search.begin(Job(pinned_targets(travel)), threshold)
        assert tree_search.explore(1e6)[0] == outcome


def test_a_huge_leg_costs_no_more_steps_than_no_way():
    """Not even after a threshold that allowed such legs."""
    document, steps = job(0, vehicles=2, targets=24, one_depot=True, is_sparse=True).to_dict(), []
    optimum = prove_by_tree(document).makespan
    for missing in (np.inf, 1e9):
        rows = [[missing if leg is None else leg for leg in row] for row in document["distances"]]
        travel, tree_search = tree_search_of(Instance.from_dict({**document, "distances": rows}))
        for threshold in (1.5e9, optimum * (1 - 1e-7)):
            tree_search.begin(Job(pinned_targets(travel)), threshold)
            outcome, taken = tree_search.explore(1e8)
        assert outcome == EXHAUSTED
        steps.append(taken)
    assert steps[1] < 1.5 * steps[0]
