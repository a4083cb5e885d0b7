"""The public functions that take a plan in any form: `formats` reads it, and `solvers` use it."""

from collections.abc import Callable

from mdtsp import solvers
from mdtsp.formats.plans.reading import PlanLike, read_plan
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.given_plan import GivenPlan
from mdtsp.problem.instance import check_is_instance
from mdtsp.solvers.evaluation import evaluated
from mdtsp.solvers.run import Cancel, Progress


def evaluate(instance: Instance, plan: PlanLike) -> Result:
    """Time a plan that was made elsewhere, or raise an `InputError` that lists every broken rule.

    `plan` is a mapping from vehicles to their stops, a list of stops for each vehicle, a
    DataFrame, a `Result`, or the path of a table, a VRPLIB solution or a saved result. A stop is a
    target's id or its index. "depot" among the stops is a return between two sorties.
    Whatever was assumed is in the result's `warnings`.
    """
    check_is_instance(instance)
    return evaluated(instance, read_plan(instance, plan))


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
    start: PlanLike | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """Plan routes that minimise the makespan.

    The solve ends at a proof, or at the first of: `time_limit` seconds (10, unless `iterations`
    is given), `iterations` of search, `stagnation` seconds without a shorter makespan, a proved
    `gap` (0.01 is 1%), `cancel` being set, and Ctrl-C. It then returns its best plan.

    `threads` defaults to every core. At equal makespan, `tie_break` prefers less "total_time",
    or "balance": a shorter second-longest route, and so on. `start` is an earlier result, or any
    plan that `evaluate` takes, to go on from, even if targets have changed. `on_progress` hears
    of each better plan or bound.
    """
    check_is_instance(instance)
    return solvers.solve(
        instance,
        method,
        time_limit,
        seed,
        threads,
        iterations=iterations,
        stagnation=stagnation,
        gap=gap,
        tie_break=tie_break,
        start=None if start is None else read_start(instance, start),
        on_progress=on_progress,
        cancel=cancel,
    )


def read_start(instance: Instance, start: PlanLike) -> Result | GivenPlan:
    if isinstance(start, Result):
        return start
    try:
        given = read_plan(instance, start)
    except InputError as error:
        raise InputError(f"start: {error}") from None
    return given.saved or given
