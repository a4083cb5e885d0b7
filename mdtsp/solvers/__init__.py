"""`solve`, the one way in to every method."""

from collections.abc import Callable
from functools import partial

from mdtsp.problem import Instance, Result
from mdtsp.problem.evidence import StoppedBy
from mdtsp.problem.given_plan import GivenPlan
from mdtsp.problem.instance import check_is_instance
from mdtsp.problem.road_paths import with_road_paths
from mdtsp.solvers import warm_start
from mdtsp.solvers.large_numbers import warn_of_large_numbers
from mdtsp.solvers.methods import find_method, prepare
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Cancel, Progress, Run

__all__ = ["Progress", "solve"]


def solve(
    instance: Instance,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    *,
    iterations: int | None = None,
    stagnation: float | None = None,
    gap: float | None = None,
    tie_break: str = "total_time",
    start: Result | GivenPlan | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """As `mdtsp.solve`, once any `start` has been read."""
    check_is_instance(instance)
    chosen = find_method(method)
    options = checked_options(time_limit, seed, threads, iterations, stagnation, gap, tie_break)
    run = Run(instance, method, options, on_progress, cancel)
    stopped_by: StoppedBy
    try:
        run.prepare(partial(prepare, method, travel=run.travel))
        if start is not None:
            warm_start.adopt(run, start)
        stopped_by = chosen.load().solve(run)
    except KeyboardInterrupt:
        run.interrupted, stopped_by = True, "cancelled"
    warn_of_large_numbers(run)
    earlier = warm_start.saved_result(start) if run.start else None
    return with_road_paths(run.result(stopped_by), earlier)
