"""`milp`: the paper's branch and cut, started from its heuristic."""

import contextlib

from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers import three_stage
from mdtsp.solvers.milp import with_highs
from mdtsp.solvers.milp.model import Model, Row, refuse_large
from mdtsp.solvers.milp.relaxation import solve_relaxation
from mdtsp.solvers.milp.solutions import SolutionChecker
from mdtsp.solvers.reach import surveyed
from mdtsp.solvers.refusals import BEYOND_THE_PAPER, refuse_fields, refuse_no_way
from mdtsp.solvers.run import Run
from mdtsp.solvers.tours import TourSolver

_HEURISTIC_SHARE = 0.5  # of the time limit, at most, so that there is time for a bound


def prepare() -> None:
    with contextlib.suppress(ImportError):
        import gurobipy  # noqa: F401


def solve(run: Run) -> StoppedBy:
    refuse_fields(run.travel, "milp", BEYOND_THE_PAPER)
    refuse_large(run.travel, "milp")
    refuse_no_way(run.travel, "milp")
    trips, trip_bound = surveyed(run.travel)
    if trips.infeasibility:
        run.prove_infeasible(trips.infeasibility)
        return "proof"
    with TourSolver(run) as tours:
        _start_from_heuristic(run, tours)
        began = run.elapsed()
        stopped_by = run.stop_reason() or _cut_and_branch(run, tours, trip_bound)
    if run.plan:
        run.record_stage("branch_and_cut", run.plan, run.elapsed() - began)
    return stopped_by


def _start_from_heuristic(run: Run, tours: TourSolver) -> None:
    must_stop, deadline = tours.must_stop, run.options.time_limit * _HEURISTIC_SHARE
    tours.must_stop = lambda: must_stop() or run.elapsed() > deadline
    for _, plan in three_stage.stages(run.travel, tours, run.options.seed):
        run.offer(plan)
    tours.must_stop = must_stop
    if run.plan:  # the heuristic knows nothing of max_time, so its plans may all be refused
        run.record_stage("heuristic_start", run.plan, run.elapsed())


def _cut_and_branch(run: Run, tours: TourSolver, trip_bound: float) -> StoppedBy:
    model = Model(run.travel, trip_bound)
    relaxation = solve_relaxation(model, run)
    return run.stop_reason() or _branch(SolutionChecker(model, run, tours), relaxation.cuts)


def _branch(checker: SolutionChecker, cuts: list[Row]) -> StoppedBy:
    try:
        from gurobipy import GRB, GurobiError

        from mdtsp.solvers.milp import with_gurobi
    except ImportError:
        cause = 'Gurobi is not installed (it comes with the extra "gurobi")'
    else:
        try:
            return with_gurobi.branch_and_cut(checker, cuts)
        except GurobiError as error:
            is_too_large = error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED
            cause = f"Gurobi could not run ({error})"
            if is_too_large:
                cause = "This model is larger than the Gurobi licence allows"
    checker.run.warn(f"{cause}, so HiGHS took over, which is slower.")
    return with_highs.branch_and_cut(checker, cuts)
