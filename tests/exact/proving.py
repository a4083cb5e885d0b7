"""The prover alone, with no search to hide a wrong pruning behind a good plan."""

import math
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import numpy as np
import pytest

from mdtsp.problem import Instance
from mdtsp.solvers.exact.assignment.state import new_model
from mdtsp.solvers.exact.assignment.tree import PAUSED
from mdtsp.solvers.exact.bounds import subsets
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.cases.completion import Completion
from mdtsp.solvers.exact.scheduling.prover import Prover
from mdtsp.solvers.exact.scheduling.trees import branch_and_cut, branch_and_price
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.reach import Trips
from mdtsp.solvers.run import Run
from tests.oracle import assert_valid


def new_run(instance, on_progress=None, **options):
    if isinstance(instance, dict):
        instance = Instance.from_dict(instance)
    return Run(instance, "exact", checked_options(**{"time_limit": 120, **options}), on_progress)


def poor_plan(travel):
    """Each target goes to its first allowed vehicle, in the order of the file."""
    owners = travel.allowed().argmax(axis=1)
    return [(owners == vehicle).nonzero()[0] for vehicle in range(travel.vehicle_count)]


def prove(instance, from_poor_plan=True, threads=1, steps=math.inf, **options):
    run = new_run(instance, **options)
    if from_poor_plan:
        run.offer(poor_plan(run.travel))
    Prover(run).work(steps=steps, threads=threads)
    return run.result(run.stop_reason() or "finished")


def without_subsets():
    """The optimum over subsets settles any small instance before the rest is put to the test."""
    return patch.object(subsets, "_MOST_TARGETS", -1)


def prove_by_tree(instance, **options):
    with (
        without_subsets(),
        patch("mdtsp.solvers.exact.scheduling.prover.case_trees", lambda *_: []),
    ):
        return prove(instance, **options)


def prove_by_subsets(instance):
    run = new_run(instance)
    list(subsets.solve_by_subsets(run))
    return run.result("proof")


def bounded(instance):
    """A run that has had the workload's bounds, and no plan to cap them."""
    run = new_run(instance)
    prover = Prover(run)
    with without_subsets():
        while prover.is_bounding:
            prover._advance_bounds()
    return run


def tables_of(travel):
    shortest = Shortest(travel)
    list(shortest.tabulate())
    targets = np.arange(travel.target_count)
    trip = Trips(travel, shortest.tables).times(np.arange(travel.vehicle_count)[:, None], targets)
    return shortest, new_model(travel, shortest.direct, shortest.tables, trip)


GIVEN = "It is given."
CASE_TREES = {
    "branch and cut": lambda run, shortest, model: branch_and_cut(
        run, model, np.arange(run.travel.vehicle_count), is_proving=True
    ),
    "branch and cut, by kinds": lambda run, shortest, model: branch_and_cut(
        run, model, run.travel.kinds(), is_proving=False
    ),
    "branch and price": lambda run, shortest, model: branch_and_price(run, model, shortest, False),
    "branch and price, in sorties": lambda run, shortest, model: branch_and_price(
        run, model, shortest, True
    ),
}


def bounded_by_cases(
    instance, name, threshold, known=0.0, is_completing=False, slices=100, first=None
):
    """A run that has had one tree of cases alone. It takes no plan, and aims at the threshold.

    With a `first` threshold, it falls from that, as when the search finds better plans.
    """
    run = new_run(instance)
    run.offer = lambda routes: False
    run.raise_bound(known, GIVEN)
    tree = CASE_TREES[name](run, *tables_of(run.travel))
    with patch.object(Completion, "_explore", Completion._explore if is_completing else _give_up):
        for done in range(slices):
            run.makespan = float(np.interp(done // 8, [0, 3], [first or threshold, threshold]))
            if not tree.work(0):
                break
    return run


def _give_up(*arguments):
    yield 0.0
    return PAUSED


def prove_by_cases(instance, name, threads=1):
    """From a poor plan, with no other bound."""
    run = new_run(instance)
    run.offer(poor_plan(run.travel))
    tree = CASE_TREES[name](run, *tables_of(run.travel))

    def work(thread):
        while not (tree.is_stuck or run.stop_reason()):
            tree.work(thread)

    with ThreadPoolExecutor(threads) as executor:
        list(executor.map(work, range(threads)))
    return run.result(run.stop_reason() or "finished")


def assert_holds(run, optimum):
    if optimum is not None:
        assert run.infeasibility is None
        assert (run.lower_bound or 0) <= optimum * (1 + 1e-12)


def assert_proves(result, optimum):
    if optimum is None:
        assert result.status == "infeasible"
        assert result.message.startswith("No plan exists")
        return
    assert_valid(result)
    assert (result.status, result.stopped_by) == ("optimal", "proof")
    assert result.makespan == pytest.approx(optimum, rel=1e-6, abs=1e-12)
    assert result.lower_bound <= optimum * (1 + 1e-9)
