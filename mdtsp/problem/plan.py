"""Plans, and what makes one valid."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from mdtsp.problem.errors import counted, quote
from mdtsp.problem.travel import RETURN, Travel

Plan = tuple[tuple[int, ...], ...]
"""A route per vehicle, in the instance's order.

Each lists indices into `instance.targets`, with `RETURN` between two sorties.
"""

MAX_TIME_TOLERANCE = 1e-10
"""The share by which a route may exceed `max_time`, or a sortie `endurance`: rounding error."""


class Breach(NamedTuple):
    """A vehicle's limit that its route breaks."""

    excess: float  # as a time; infinite if it is not a matter of time
    text: str
    vehicle: int
    legs: range | None  # those at fault, unless it is the whole route; leg 0 leaves the depot


class Misassignment(NamedTuple):
    """A target that is not visited exactly once, or is visited by a `vehicle` that may not."""

    text: str
    target: int
    vehicle: int | None = None


def as_plan(routes: Iterable[Iterable[int]]) -> Plan:
    return tuple(tuple(map(int, route)) for route in routes)


def route_times(travel: Travel, plan: Plan) -> list[float]:
    return [travel.route_time(vehicle, route) for vehicle, route in enumerate(plan)]


def assignment_fault(travel: Travel, plan: Plan) -> str | None:
    """Say how the plan fails to give each target to one allowed vehicle, if it does."""
    if len(plan) != travel.vehicle_count:
        return (
            f"it has {counted(len(plan), 'route')} for {counted(travel.vehicle_count, 'vehicle')}"
        )
    if any(
        len(route) and (min(route) < RETURN or max(route) >= travel.target_count) for route in plan
    ):
        return "a route holds a stop that is not a target"
    return next((fault.text for fault in misassignments(travel, plan)), None)


def misassignments(travel: Travel, plan: Plan) -> Iterator[Misassignment]:
    """All of them, for a plan with a route for each vehicle."""
    targets, vehicles = travel.instance.targets, travel.instance.vehicles
    visited = np.fromiter(chain.from_iterable(plan), dtype=np.int64)
    visitors = np.repeat(np.arange(len(plan)), [len(route) for route in plan])
    visitors, visited = visitors[visited != RETURN], visited[visited != RETURN]
    visits = np.bincount(visited, minlength=travel.target_count)
    for target in np.flatnonzero(visits != 1).tolist():
        how = f"visited {visits[target]:,} times" if visits[target] else "not visited"
        yield Misassignment(f"target {quote(targets[target].id)} is {how}", target)
    barred = ~travel.permits[travel.group[visited], visitors]
    pairs = zip(visited[barred].tolist(), visitors[barred].tolist(), strict=True)
    for target, vehicle in dict.fromkeys(pairs):
        who, what = quote(vehicles[vehicle].id), quote(targets[target].id)
        yield Misassignment(f"vehicle {who} may not visit target {what}", target, vehicle)


def worst_breach(travel: Travel, plan: Plan, times: Sequence[float]) -> Breach | None:
    return max(breaches(travel, plan, times), key=lambda each: each.excess, default=None)


def breaches(travel: Travel, plan: Plan, times: Sequence[float]) -> Iterator[Breach]:
    """Every limit that the routes break, given their times."""
    for vehicle, (route, time) in enumerate(zip(plan, times, strict=True)):
        for excess, text, legs in _breaches_of(travel, vehicle, route, time):
            who = quote(travel.instance.vehicles[vehicle].id)
            yield Breach(excess, f"vehicle {who} {text}", vehicle, legs)


def plan_fault(travel: Travel, plan: Plan) -> str | None:
    """Say why the plan is invalid, or return None."""
    if fault := assignment_fault(travel, plan):
        return fault
    breach = worst_breach(travel, plan, route_times(travel, plan))
    return breach.text if breach else None


def batteries_hint(travel: Travel, vehicles: Iterable[int]) -> str:
    """A sentence to add where one of these vehicles' `max_time` may be what forbids a plan."""
    chosen = list(vehicles)
    if not (np.isfinite(travel.max_time[chosen]) & np.isinf(travel.endurance[chosen])).any():
        return ""
    return (
        " If max_time stands for a battery or a shift, give it as endurance instead: the vehicle "
        "may then return and go out again."
    )


def _breaches_of(
    travel: Travel, vehicle: int, route: tuple[int, ...], time: float
) -> Iterator[tuple[float, str, range | None]]:
    own, returns = travel.instance.vehicles[vehicle], route.count(RETURN)
    if own.max_targets is not None and (count := len(route) - returns) > own.max_targets:
        text = f"visits {count:,} of the targets, and its max_targets is {own.max_targets:,}"
        yield np.inf, text, None
    if returns and own.endurance is None:
        first = route.index(RETURN)
        yield np.inf, "goes out more than once, but has no endurance", range(first + 1, first + 2)
    if time == np.inf:
        stops = travel.stops(vehicle, route)
        for leg in np.flatnonzero(np.isinf(travel.legs(vehicle, route))).tolist():
            origin, destination = (_name(travel, vehicle, stop) for stop in stops[leg : leg + 2])
            text = f"goes from {origin} to {destination}, where there is no way"
            yield np.inf, text, range(leg, leg + 1)
    elif own.max_time is not None:
        busy = travel.busy_time(vehicle, route) if own.start_time else time
        for excess, text in _over(travel, busy, own.max_time, "", "max_time"):
            yield excess, text, None
    if own.endurance is not None:
        starts = [0, *(leg for leg, stop in enumerate(route, 1) if stop == RETURN), len(route) + 1]
        for number, flown in enumerate(travel.sortie_times(vehicle, route).tolist(), 1):
            part = f" for sortie {number}"
            for excess, text in _over(travel, flown, own.endurance, part, "endurance"):
                yield excess, text, range(starts[number - 1], starts[number])


def unit_suffix(travel: Travel) -> str:
    """To follow a time in a message."""
    return f" {unit}" if (unit := travel.instance.time_unit) else ""


def _over(
    travel: Travel, time: float, limit: float, part: str, field: str
) -> Iterator[tuple[float, str]]:
    if limit * (1 + MAX_TIME_TOLERANCE) < time < np.inf:  # no way is a breach of its own
        taken, excess, most = (
            f"{each:.6g}{unit_suffix(travel)}" for each in (time, time - limit, limit)
        )
        yield time - limit, f"takes {taken}{part}, which is {excess} over its {field} of {most}"


def _name(travel: Travel, vehicle: int, stop: int) -> str:
    if stop < travel.target_count:
        return quote(travel.instance.targets[stop].id)
    own = travel.instance.vehicles[vehicle]
    if stop == travel.start(vehicle) or own.end == "depot":
        return quote(own.depot_name) if own.depot_name else "its depot"
    return quote(own.end_name) if own.end_name else "its end"
