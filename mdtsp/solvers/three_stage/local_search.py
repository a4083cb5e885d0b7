"""Stage 2: move targets off the longest route, one at a time, while that helps."""

import numpy as np

from mdtsp.problem import Plan, Travel
from mdtsp.problem.plan import route_times
from mdtsp.solvers.tours import TourSolver

IMPROVED = 1 - 1e-12  # a makespan must fall by more than rounding error


def local_search(travel: Travel, plan: Plan, tours: TourSolver) -> Plan:
    while better := relieve_bottleneck(travel, plan, tours):
        plan = better
    return plan


def relieve_bottleneck(travel: Travel, plan: Plan, tours: TourSolver) -> Plan | None:
    """Move one target off the longest route, or return None if no move helps."""
    times = route_times(travel, plan)
    giver, goal = int(np.argmax(times)), max(times) * IMPROVED
    for target in by_descending_savings(travel, giver, plan[giver]):
        if tours.must_stop():
            break
        receiver = cheapest_receiver(travel, plan, target, giver)
        if receiver is None:
            continue
        routes = list(plan)
        routes[receiver] = tours.route(travel, receiver, (*plan[receiver], target))
        if travel.route_time(receiver, routes[receiver]) >= goal:
            continue  # already lost, so spare the second tour
        routes[giver] = tours.route(travel, giver, set(plan[giver]) - {target})
        if max(route_times(travel, tuple(routes))) < goal:
            return tuple(routes)
    return None


def by_descending_savings(travel: Travel, vehicle: int, route: tuple[int, ...]) -> list[int]:
    """The route's targets, first the one whose removal saves the most time."""
    stops = np.array([travel.start(vehicle), *route, travel.end(vehicle)])
    legs = travel.legs(vehicle, route)
    detours = legs[:-1] + legs[1:] - travel.lengths(vehicle, stops[:-2], stops[2:])
    service = travel.service[stops[1:-1]] * travel.service_factor[vehicle]
    savings = detours * travel.pace[vehicle] + service
    return [route[place] for place in np.argsort(-savings, kind="stable")]


def cheapest_receiver(travel: Travel, plan: Plan, target: int, giver: int) -> int | None:
    """The other allowed vehicle whose route the target lengthens least, if there is one."""

    def cost_increase(vehicle: int) -> float:
        stops = np.array([travel.start(vehicle), *plan[vehicle], travel.end(vehicle)])
        via_target = travel.lengths(vehicle, stops[:-1], target) + travel.lengths(
            vehicle, target, stops[1:]
        )
        return (via_target - travel.legs(vehicle, plan[vehicle])).min() * travel.pace[vehicle]

    allowed = np.flatnonzero(travel.permits[travel.group[target]]).tolist()
    return min((each for each in allowed if each != giver), key=cost_increase, default=None)
