"""`lp-rounding`: the LP bound, and the plan that gives each target to its likeliest vehicle."""

from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers.milp.model import Model, refuse_large
from mdtsp.solvers.milp.relaxation import solve_relaxation
from mdtsp.solvers.reach import surveyed
from mdtsp.solvers.refusals import BEYOND_THE_PAPER, refuse_fields, refuse_no_way
from mdtsp.solvers.run import Run
from mdtsp.solvers.tours import TourSolver


def prepare() -> None:
    """Importing this module has loaded all that it needs."""


def solve(run: Run) -> StoppedBy:
    refuse_fields(run.travel, "lp-rounding", ["max_time", *BEYOND_THE_PAPER])
    refuse_large(run.travel, "lp-rounding")
    refuse_no_way(run.travel, "lp-rounding")
    if run.start is not None:
        run.warn("lp-rounding builds its own plan; a warm start is returned only if better.")
    model = Model(run.travel, surveyed(run.travel)[1])
    relaxation = solve_relaxation(model, run)
    stopped_early = None if relaxation.is_complete else run.stop_reason()
    if relaxation.values is not None:
        if not relaxation.is_complete and not run.is_settled():
            run.warn(
                "The LP stopped before it had all its subtour cuts. Its bound is valid, "
                "but weaker than the paper's."
            )
        began = run.elapsed()
        with TourSolver(run) as tours:
            plan = tours.plan(run.travel, model.assignment_in(relaxation.values))
        run.record_stage("lp_rounding", plan, run.elapsed() - began)
        run.offer(plan)
    return run.stop_reason() or stopped_early or "finished"
