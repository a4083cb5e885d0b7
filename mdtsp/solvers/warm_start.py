"""Carrying an earlier result over to an instance that may have changed since."""

from mdtsp.problem import InputError, Result
from mdtsp.problem.plan import assignment_fault
from mdtsp.problem.routes import plan_of
from mdtsp.solvers.run import Run


def adopt(run: Run, earlier: Result) -> None:
    """Keep the visits that are still allowed, and offer them at once if they form a plan."""
    if not isinstance(earlier, Result):
        raise InputError("start: must be a result, as solve() or Result.from_dict() returns.")
    travel = run.travel
    placed: set[int] = set()
    routes = []
    for vehicle, route in enumerate(plan_of(run.instance, earlier.routes)):
        kept = [
            target
            for target in dict.fromkeys(route)
            if target not in placed and travel.permits[travel.group[target], vehicle]
        ]
        placed.update(kept)
        routes.append(tuple(kept))
    if travel.target_count and not placed:
        run.warn("The warm start shares no visit with this instance, so it was not used.")
        return
    run.start = tuple(routes)
    if assignment_fault(travel, run.start) is None:
        run.offer(run.start)
    else:
        missing = travel.target_count - len(placed)
        run.warn(
            f"The warm start was repaired: {missing} of the targets had no allowed vehicle in it."
        )
