"""Branch and bound on asymmetric tables with no geometry."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import mdtsp
from mdtsp.solvers.exact.bounds import subsets
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run
from mdtsp.solvers.search import Search, branching
from mdtsp.solvers.search.assignment import assign
from mdtsp.solvers.search.effort import Effort
from tests import oracle
from tests.search.test_awkward import on_matrix, search


def random_table(seed, targets, speeds=(1, 1.5, 2)):
    nodes = targets + len(speeds)
    matrix = np.random.default_rng(seed).integers(1, 1000, (nodes, nodes))
    return on_matrix(matrix.astype(float), speeds)


def new_run(document, threads=1):
    options = replace(checked_options(600), threads=threads)
    return Run(mdtsp.Instance.from_dict(document), "search", options)


def branched(document, threads=1):
    """The tree alone, from the first plan that keeps the limits."""
    run = new_run(document, threads)
    pool = Search(run)._pool
    if run.plan is not None and not run.is_settled():
        branching.Branching(pool).work(Effort(1e9, by_clock=False))
    return run


@pytest.mark.parametrize("seed", range(20))
def test_the_least_assignment_is_scipys_and_its_prices_prove_it(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 30)
    costs = np.where(rng.random((size, size)) < 0.5, np.inf, rng.integers(9, size=(size, size)))
    costs[np.arange(size), rng.permutation(size)] = 7
    matches = np.zeros(size, branching.MATCH)
    list(assign(costs, matches))
    least = costs[linear_sum_assignment(costs)].sum()
    assert sorted(matches["head"]) == list(range(size))
    assert costs[matches["tail"], matches["head"]].sum() == least
    assert (matches["tail_price"] + matches["head_price"]).sum() == least
    assert (
        costs[:, matches["head"]] >= matches["tail_price"][:, None] + matches["head_price"]
    ).all()


@pytest.mark.parametrize("first_seed", range(0, 300, 50))
def test_the_tree_agrees_with_brute_force_on_every_field_that_it_takes(first_seed):
    proved = 0
    for seed in range(first_seed, first_seed + 50):
        document = oracle.mixed_document(seed)
        for vehicle in document["vehicles"]:
            for field in ("endurance", "turnaround", "max_targets"):
                vehicle.pop(field, None)
        run = branched(document, threads=1 + seed % 3)
        if run.plan is not None and document["targets"]:
            optimum = oracle.brute_force(document)
            assert run.makespan == pytest.approx(optimum, rel=1e-6), seed
            assert run.lower_bound == pytest.approx(optimum, rel=1e-6), seed
            proved += 1
    assert proved >= 15


@pytest.mark.parametrize("seed", range(12))
def test_the_tree_agrees_with_the_optimum_over_subsets(seed):
    rng = np.random.default_rng(seed)
    document = random_table(seed, 12, rng.choice([1, 1.5, 2], 1 + seed % 4).tolist())
    for target in document["targets"]:
        target["service_time"] = float(rng.uniform(0, 100) * (seed % 2))
    other = new_run(document)
    for _ in subsets.solve_by_subsets(other):
        pass
    run = branched(document, threads=1 + seed % 3)
    assert other.is_settled() and run.is_settled()
    assert run.makespan == pytest.approx(other.makespan, rel=1e-6)


def test_a_late_start_does_not_round_away_a_route_that_just_keeps_its_limit():
    matrix = np.random.default_rng(0).uniform(1, 2, (20, 20))
    matrix[np.arange(20), np.roll(np.arange(20), -1)] = 0.1
    document = on_matrix(matrix)
    (own,) = document["vehicles"]
    document["vehicles"] = [
        own | {"start_time": 1e9, "max_time": 2},
        own | {"id": "later", "start_time": 2e9},
    ]
    run = new_run(document)
    run.offer([(), range(19)])
    branching.Branching(Search(run)._pool).work(Effort(1e9, by_clock=False))
    assert run.is_settled() and run.makespan == pytest.approx(1e9 + 2, abs=1e-3)


def test_search_proves_a_random_table_of_thirty_targets_and_repeats_itself():
    first, again = (search(random_table(1, 30), 200_000, threads=2) for _ in range(2))
    assert (first.status, first.stopped_by) == ("optimal", "proof")
    assert first.routes == again.routes


def test_an_unfinished_tree_shortens_the_plan_and_claims_no_bound(monkeypatch):
    document = random_table(0, 90, [1, 1.5, 2] * 3)
    result = search(document, 60_000)
    monkeypatch.setattr(branching, "_MOST_STOPS", 0)
    assert result.makespan < 0.97 * search(document, 60_000).makespan
    assert (result.status, result.lower_bound) == ("feasible", None)
