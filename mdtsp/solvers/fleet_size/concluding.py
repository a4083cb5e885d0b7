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
from mdtsp.solvers.fleet_size.part_run import PartRun
from mdtsp.solvers.large_numbers import warn_of_large_numbers
from mdtsp.solvers.run import Run


def answer_from(whole: Run, findings: Findings, earlier: Result | None) -> FleetSize:
    """`earlier` may know the streets that the plan takes."""
    stopped_by: StoppedBy = "cancelled" if whole.is_cancelled() else "time_limit"
    if findings.count == 0:
        run = _staying_at_home(whole)
    elif findings.best(findings.fleet_size).plan:
        run = _with_best_plan(whole, findings)
    else:
        run = _without_a_plan(whole, findings)
    of_warm_start = whole.result(stopped_by)
    for warning in of_warm_start.warnings[bool(of_warm_start.message) :]:
        run.warn(warning)
    result = with_road_paths(run.result("proof" if run.is_settled() else stopped_by), earlier)
    standing = findings.standing()
    return FleetSize(
        **vars(standing),
        vehicles=tuple(route.vehicle for route in result.routes) if standing.count else (),
        # The plan came from many solves, so the last one's clock says nothing.
        result=replace(result, seconds=standing.seconds, trace=()),
        stopped_by="proof" if findings.is_settled() else stopped_by,
    )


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
    run = PartRun(whole, with_vehicles(whole.instance, fleet), whole.options)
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
    run = PartRun(whole, whole.instance, whole.options)
    if findings.bound(findings.fleet_size)[0] == math.inf:
        hopeless = (each for each, tried in findings.tried.items() if tried.bound == math.inf)
        largest = max(hopeless, key=len, default=())
        run.prove_infeasible(
            findings.tried[largest].basis or explanations.too_much_work(whole.travel)
        )
    return run
