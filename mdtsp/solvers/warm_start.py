"""Starting from an earlier result or a given plan, which need not suit the instance."""

import math

from mdtsp.problem import Plan, Result, Travel
from mdtsp.problem.errors import counted
from mdtsp.problem.given_plan import GivenPlan, broken_rules
from mdtsp.problem.plan import assignment_fault
from mdtsp.problem.routes import plan_of
from mdtsp.problem.travel import joined, sorties_of
from mdtsp.solvers.run import Run
from mdtsp.solvers.splitting import split
from mdtsp.solvers.tolerances import loosened

_MOST_RULES_NAMED = 5


def adopt(run: Run, earlier: Result | GivenPlan) -> None:
    """Keep the visits that are still allowed, and offer them at once if they form a plan."""
    travel = run.travel
    placed: set[int] = set()
    routes = []
    for vehicle, route in enumerate(_plan_in(run, earlier)):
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


def saved_result(start: Result | GivenPlan | None) -> Result | None:
    """The result behind a start, if any. It may know the streets that a plan takes."""
    return start.saved if isinstance(start, GivenPlan) else start


def _plan_in(run: Run, earlier: Result | GivenPlan) -> Plan:
    """A result is expected to be out of date. In a given plan, a fault may be a slip."""
    if isinstance(earlier, Result):
        return plan_of(run.instance, earlier.routes)
    for warning in earlier.warnings:
        run.warn(f"In the warm start: {warning}")
    if rules := broken_rules(run.travel, earlier):
        run.warn(
            f"The warm start breaks {counted(len(rules), 'rule')}, so it could not be kept as it "
            f"is. {' '.join(rules[:_MOST_RULES_NAMED])}{' …' * (len(rules) > _MOST_RULES_NAMED)}"
        )
    return earlier.plan


def _flyable(travel: Travel, vehicle: int, sorties: list[list[int]]) -> list[int]:
    """The same order, cut afresh unless its sorties still suit the vehicle."""
    route, endurance = joined(sorties), travel.endurance[vehicle]
    is_kept = math.isfinite(endurance) and all(sorties[:-1])
    if is_kept and (travel.sortie_times(vehicle, route) <= loosened(endurance)).all():
        return route if sorties[-1] or travel.ends_elsewhere(vehicle) else route[:-1]
    return split(travel, vehicle, route)
