"""The bound from covering the targets with sorties, and its two parts."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import mdtsp
from mdtsp.solvers.exact.cases.conditions import no_conditions
from mdtsp.solvers.exact.covering import labelling, simplex
from mdtsp.solvers.exact.covering.kinds import Kinds
from mdtsp.solvers.exact.covering.neighbourhoods import nearest
from mdtsp.solvers.exact.covering.pricing import EXACT, Pricing, Workspace
from tests.exact.proving import bounded_by_cases, new_run, tables_of
from tests.oracle import Timer, mixed_document


def with_batteries(targets, seed):
    document = mdtsp.generate(targets, speeds=[1, 1.5], grid=100, seed=seed).to_dict()
    for vehicle in document["vehicles"]:
        vehicle |= {"depot": {"x": 50, "y": 50}, "endurance": 150, "turnaround": 15}
    for target in document["targets"]:
        target["service_time"] = 8
    return document


def test_it_certifies_a_plan_in_sorties_far_better_than_the_workload():
    instance = mdtsp.Instance.from_dict(with_batteries(40, seed=1))
    assert 0 < mdtsp.solve(instance, "exact", iterations=20_000, threads=1).gap < 0.1


def test_labels_that_run_out_of_room_prove_nothing(monkeypatch):
    monkeypatch.setattr(labelling, "_MOST_LABELS", 60)
    run = bounded_by_cases(with_batteries(20, seed=1), "branch and price, in sorties", 1_000)
    assert run.lower_bound == 0


@pytest.mark.parametrize("seed", range(25))
def test_labelling_finds_the_best_sortie_and_the_legs_of_all_good_ones(seed):
    """With no more targets than a path remembers, the relaxation is exact."""
    document = mixed_document(seed, targets=6, limits=False)
    vehicle = document["vehicles"][0]
    vehicle |= {"endurance": 55, "start_time": 0, "max_targets": 6}
    for target in document["targets"]:
        target.pop("vehicles", None)
    prizes, price = np.random.default_rng(seed).random(6), 0.02
    timer, profits = Timer(document, vehicle), {}
    for order in itertools.chain(*(itertools.permutations(range(6), n) for n in range(1, 7))):
        time = timer.sortie([document["targets"][each] for each in order], is_last=True)
        if time <= 55:
            profits[order] = prizes[list(order)].sum() - price * time
    best = max(profits.values(), default=-np.inf)

    travel = new_run(document).travel
    legs = Kinds(travel, tables_of(travel)[0]).legs[0]
    pricing, near = Pricing(legs, 55 + 1e-9, Workspace(6)), nearest(np.ones((6, 6)), 5)
    pricing.weigh(no_conditions(6), prizes, 0, price)
    list(pricing.label(near, EXACT))
    assert pricing.best(-np.inf) == pytest.approx(best)

    list(pricing.label(near, EXACT, is_whole=True))
    is_useful = pricing.useful_legs(near, best - 0.3)
    good = [(6, *order, 6) for order, profit in profits.items() if profit > best - 0.3]
    used = {leg for stops in good for leg in itertools.pairwise(stops)}
    assert all(is_useful[leg] for leg in used)
    assert all(head == 6 or (tail, head) in used for tail, head in np.argwhere(is_useful).tolist())


@pytest.mark.parametrize("seed", range(5))
def test_the_simplex_method_agrees_with_scipy(seed):
    rng, size, count = np.random.default_rng(seed), 30, 270
    columns = simplex.new_columns(count, 4)
    columns.size[:], columns.rows[:] = 4, rng.integers(size, size=(count, 4))
    columns.coefficients[:], columns.cost[:] = 1, 1 + rng.random(count)
    columns.rows[:size], columns.coefficients[:size] = np.arange(size)[:, None], 0.25
    columns.cost[:size] = 9
    basis = simplex.new_basis(np.ones(size))
    for first in 110, 190, count:
        assert simplex.optimise(columns, first, basis, 10_000) < 10_000
    matrix = np.zeros((count, size))
    np.add.at(matrix, (np.arange(count)[:, None], columns.rows), columns.coefficients)
    expected = linprog(columns.cost, A_eq=matrix.T, b_eq=np.ones(size)).fun
    assert basis.duals.sum() == pytest.approx(expected)
