"""The prover alone, with no search to hide a wrong pruning behind a good plan."""

import math
from unittest.mock import patch

import pytest

from mdtsp.problem import Instance
from mdtsp.solvers.exact.bounds import subsets
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.covering.generation import Covering
from mdtsp.solvers.exact.scheduling.prover import Prover
from mdtsp.solvers.options import checked_options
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
    with without_subsets():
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


def covered(instance, threshold):
    """A run that has had the bound from covering alone."""
    run = new_run(instance)
    shortest = Shortest(run.travel)
    list(shortest.tabulate())
    list(Covering(run, shortest, threshold).bound())
    return run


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
