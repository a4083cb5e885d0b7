"""Plans, and what makes one valid."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from mdtsp.problem.errors import counted, quote
from mdtsp.problem.travel import Travel

Plan = tuple[tuple[int, ...], ...]
"""A route per vehicle, in the instance's order; each lists indices into `instance.targets`."""

MAX_TIME_TOLERANCE = 1e-10
"""The share by which a route may exceed `max_time`: rounding error, and nothing more."""


def as_plan(routes: Iterable[Iterable[int]]) -> Plan:
    return tuple(tuple(map(int, route)) for route in routes)


def route_times(travel: Travel, plan: Plan) -> list[float]:
    return [travel.route_time(vehicle, route) for vehicle, route in enumerate(plan)]


def assignment_fault(travel: Travel, plan: Plan) -> str | None:
    """Say how the plan fails to give each target to one allowed vehicle, if it does."""
    instance = travel.instance
    if len(plan) != travel.vehicle_count:
        return (
            f"it has {counted(len(plan), 'route')} for {counted(travel.vehicle_count, 'vehicle')}"
        )
    visited = np.fromiter(chain.from_iterable(plan), dtype=np.int64)
    if ((visited < 0) | (visited >= travel.target_count)).any():
        return "a route holds a stop that is not a target"
    visits = np.bincount(visited, minlength=travel.target_count)
    if (visits != 1).any():
        target = int(np.argmax(visits != 1))
        return f"target {quote(instance.targets[target].id)} is visited {visits[target]} times"
    visitors = np.repeat(np.arange(len(plan)), [len(route) for route in plan])
    barred = ~travel.permits[travel.group[visited], visitors]
    if barred.any():
        first = int(np.argmax(barred))
        vehicle_id = instance.vehicles[visitors[first]].id
        target_id = instance.targets[visited[first]].id
        return f"vehicle {quote(vehicle_id)} may not visit target {quote(target_id)}"
    return None


def overtime_fault(travel: Travel, times: list[float]) -> str | None:
    """Name the vehicle that is furthest over its `max_time`, if any is."""
    overtime = np.array(times) - travel.max_time * (1 + MAX_TIME_TOLERANCE)
    worst = int(np.argmax(overtime))
    if overtime[worst] <= 0:
        return None
    limit = travel.max_time[worst]
    return (
        f"vehicle {quote(travel.instance.vehicles[worst].id)} takes {times[worst]:.6g}, "
        f"which is {times[worst] - limit:.6g} over its max_time of {limit:.6g}"
    )


def plan_fault(travel: Travel, plan: Plan) -> str | None:
    """Say why the plan is invalid, or return None."""
    return assignment_fault(travel, plan) or overtime_fault(travel, route_times(travel, plan))
