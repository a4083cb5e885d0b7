"""The bound from covering the targets with sorties, and its two parts."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import mdtsp
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.covering import labelling
from mdtsp.solvers.exact.covering.pricing import EXACT, Pricing
from mdtsp.solvers.exact.covering.simplex import Columns, Simplex
from tests.exact.proving import assert_holds, covered, new_run, prove_by_subsets
from tests.oracle import Timer, mixed_document


def with_batteries(targets, seed):
    document = mdtsp.generate(targets, speeds=[1, 1.5], grid=100, seed=seed).to_dict()
    for vehicle in document["vehicles"]:
        vehicle |= {"depot": {"x": 50, "y": 50}, "endurance": 150, "turnaround": 15}
    for target in document["targets"]:
        target["service_time"] = 8
    return document


@pytest.mark.parametrize("first", [0, 36])
def test_it_never_exceeds_the_optimum(first):
    for seed in range(first, first + 36):
        document = mixed_document(seed, travel=seed % 2, targets=1 + seed % 12)
        if optimum := prove_by_subsets(document).makespan:
            assert_holds(covered(document, optimum * (1.001 + seed % 3)), optimum)


def test_it_certifies_a_plan_in_sorties_far_better_than_the_workload():
    instance = mdtsp.Instance.from_dict(with_batteries(40, seed=1))
    assert 0 < mdtsp.solve(instance, "exact", iterations=20_000, threads=1).gap < 0.1


def test_labels_that_run_out_of_room_prove_nothing(monkeypatch):
    monkeypatch.setattr(labelling, "_MOST_LABELS", 60)
    assert covered(with_batteries(20, seed=1), 1_000).lower_bound is None


@pytest.mark.parametrize("seed", range(15))
def test_labelling_finds_the_most_profitable_sortie(seed):
    """With no more targets than a path remembers, the relaxation is exact."""
    document = mixed_document(seed, targets=6, limits=False)
    vehicle = document["vehicles"][0]
    vehicle |= {"endurance": 55, "start_time": 0, "max_targets": 6}
    for target in document["targets"]:
        target.pop("vehicles", None)
    prizes, price = np.random.default_rng(seed).random(6), 0.02
    timer, best = Timer(document, vehicle), -np.inf
    for order in itertools.chain(*(itertools.permutations(range(6), n) for n in range(1, 7))):
        time = timer.sortie([document["targets"][each] for each in order], is_last=False)
        if time <= 55:
            best = max(best, prizes[list(order)].sum() - price * time)

    travel = new_run(document).travel
    shortest = Shortest(travel)
    list(shortest.tabulate())
    pricing, state = Pricing(travel, shortest, 0, 1e6), labelling.new_labels(6)
    list(pricing.label(state, prizes, price, EXACT))
    labels = state.labels[state.settled[: state.counts[labelling.SETTLED]]]
    assert pricing.finished(labels, price, is_last=False)[0].max() == pytest.approx(best)


@pytest.mark.parametrize("seed", range(5))
def test_the_simplex_method_agrees_with_scipy(seed):
    rng, size = np.random.default_rng(seed), 30

    def columns(rows, cost):
        rows = rows.astype(np.uint32)
        return Columns(cost, np.full(len(rows), 4, np.uint32), rows, np.ones(rows.shape))

    identity = columns(np.repeat(np.arange(size)[:, None], 4, axis=1), np.full(size, 9.0))
    identity.coefficients[:] = 0.25
    added = [columns(rng.integers(size, size=(80, 4)), 1 + rng.random(80)) for _ in range(3)]
    simplex = Simplex(np.ones(size), identity)
    for each in added:
        simplex.add(each, spare=1_000)
        list(simplex.optimise())
        simplex._invert()
    every = simplex.columns
    matrix = np.zeros((len(every.cost), size))
    np.add.at(matrix, (np.arange(len(matrix))[:, None], every.rows), every.coefficients)
    expected = linprog(every.cost, A_eq=matrix.T, b_eq=np.ones(size)).fun
    assert simplex.duals().sum() == pytest.approx(expected)
