"""Carrying an earlier result over to an instance that may have changed since."""

import math

from mdtsp.problem import InputError, Result, Travel
from mdtsp.problem.plan import assignment_fault
from mdtsp.problem.routes import plan_of
from mdtsp.problem.travel import joined, sorties_of
from mdtsp.solvers.run import Run
from mdtsp.solvers.splitting import split
from mdtsp.solvers.tolerances import loosened


def adopt(run: Run, earlier: Result) -> None:
    """Keep the visits that are still allowed, and offer them at once if they form a plan."""
    if not isinstance(earlier, Result):
        raise InputError("start: must be a result, as solve() or Result.from_dict() returns.")
    travel = run.travel
    placed: set[int] = set()
    routes = []
    for vehicle, route in enumerate(plan_of(run.instance, earlier.routes)):
        sorties = []
        for sortie in sorties_of(route):
            kept = [
                target
                for target in dict.fromkeys(sortie)
                if target not in placed and travel.permits[travel.group[target], vehicle]
            ]
            placed.update(kept)
            sorties.append(kept)
        routes.append(tuple(_flyable(travel, vehicle, sorties)))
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


def _flyable(travel: Travel, vehicle: int, sorties: list[list[int]]) -> list[int]:
    """The same order, cut afresh unless its sorties still suit the vehicle."""
    route, endurance = joined(sorties), travel.endurance[vehicle]
    is_kept = math.isfinite(endurance) and all(sorties[:-1])
    if is_kept and (travel.sortie_times(vehicle, route) <= loosened(endurance)).all():
        return route if sorties[-1] or travel.ends_elsewhere(vehicle) else route[:-1]
    return split(travel, vehicle, route)
