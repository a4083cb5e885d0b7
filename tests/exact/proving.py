"""The prover alone, with no search to hide a wrong pruning behind a good plan."""

import math

import pytest

from mdtsp.problem import Instance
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


def assert_proves(result, optimum):
    if optimum is None:
        assert result.status == "infeasible"
        assert result.message.startswith("No plan exists")
        return
    assert_valid(result)
    assert (result.status, result.stopped_by) == ("optimal", "proof")
    assert result.makespan == pytest.approx(optimum, rel=1e-6, abs=1e-12)
    assert result.lower_bound <= optimum * (1 + 1e-9)
