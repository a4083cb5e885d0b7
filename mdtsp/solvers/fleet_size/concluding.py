"""The answer, from the findings. Its plan is validated and timed once more."""

import math
from dataclasses import replace

from mdtsp.problem import Result
from mdtsp.problem.evidence import StoppedBy
from mdtsp.problem.plan import unit_suffix
from mdtsp.problem.road_paths import with_road_paths
from mdtsp.solvers import explanations
from mdtsp.solvers.fleet_size.answer import FleetSize
from mdtsp.solvers.fleet_size.findings import Findings
from mdtsp.solvers.fleet_size.fleets import fleet_of, idle_times, with_vehicles
from mdtsp.solvers.large_numbers import warn_of_large_numbers
from mdtsp.solvers.run import Run


def answer_from(whole: Run, findings: Findings) -> FleetSize:
    stopped_by: StoppedBy = "cancelled" if whole.is_cancelled() else "time_limit"
    if findings.count == 0:
        run = _staying_at_home(whole)
    elif findings.best(findings.fleet_size).plan:
        run = _with_best_plan(whole, findings)
    else:
        run = _without_a_plan(whole, findings)
    result = with_road_paths(run.result("proof" if run.is_settled() else stopped_by))
    standing = findings.standing()
    return FleetSize(
        **vars(standing),
        vehicles=tuple(route.vehicle for route in result.routes) if standing.count else (),
        result=_timed(result, standing.seconds),
        stopped_by="proof" if findings.is_settled() else stopped_by,
    )


def _timed(result: Result, seconds: float) -> Result:
    """The plan came from many solves, so the last one's clock says nothing."""
    return replace(result, seconds=seconds, trace=())


def _staying_at_home(whole: Run) -> Run:
    """An instance needs a vehicle, even where none is used."""
    alone = with_vehicles(whole.instance, (0,))
    at_home = alone.vehicles[0]._replace(end="depot", end_name=None)
    run = Run(replace(alone, vehicles=(at_home,)), whole.method, whole.options)
    run.offer([()])
    return run


def _with_best_plan(whole: Run, findings: Findings) -> Run:
    best = findings.best(findings.count or findings.fleet_size)
    fleet = fleet_of(best.plan)
    if findings.count is None:  # none is chosen, so only those that would travel for nothing go
        fleet = fleet_of({*fleet, *(idle_times(whole.travel) == 0).nonzero()[0].tolist()})
    instance = with_vehicles(whole.instance, fleet)
    run = whole if instance is whole.instance else Run(instance, whole.method, whole.options)
    if not run.offer(best.plan.get(vehicle, ()) for vehicle in fleet):
        raise RuntimeError("the chosen vehicles' plan is not valid")
    tried = findings.tried[fleet]
    for bound, basis in (tried.bound, tried.basis), findings.bound(len(fleet)):
        if bound > 0:
            run.raise_bound(bound, basis)
    if findings.count is None:
        deadline, unit = findings.deadline, unit_suffix(run.travel)
        late = f"{run.makespan - deadline:.6g}{unit}"
        run.warn(f"This plan ends {late} after the deadline of {deadline:.10g}{unit}.")
    warn_of_large_numbers(run)
    return run


def _without_a_plan(whole: Run, findings: Findings) -> Run:
    if findings.bound(findings.fleet_size)[0] == math.inf:
        hopeless = (each for each, tried in findings.tried.items() if tried.bound == math.inf)
        largest = max(hopeless, key=len, default=())
        whole.prove_infeasible(
            findings.tried[largest].basis or explanations.too_much_work(whole.travel)
        )
    return whole
