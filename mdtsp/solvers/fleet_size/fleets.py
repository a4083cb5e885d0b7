"""Parts of a fleet, and how its vehicles compare. Vehicles have their numbers in the whole."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem import Instance, Position, Travel
from mdtsp.problem.travel.network import Floats

Fleet = tuple[int, ...]
"""Some vehicles, in ascending order."""

FleetPlan = dict[int, tuple[int, ...]]
"""By vehicle: its route, as in a `Plan`."""


def fleet_of(vehicles: Iterable[int]) -> Fleet:
    return tuple(sorted(map(int, vehicles)))


def routes_for(fleet: Iterable[int], plan: FleetPlan) -> FleetPlan:
    """What a plan gives these vehicles, which may be nothing."""
    return {vehicle: plan.get(vehicle, ()) for vehicle in fleet}


def with_vehicles(instance: Instance, fleet: Fleet) -> Instance:
    """The instance with only these. A target that allows none of them then allows all."""
    if len(fleet) == len(instance.vehicles):
        return instance
    vehicles = tuple(instance.vehicles[number] for number in fleet)
    names = {vehicle.id for vehicle in vehicles}

    @cache
    def remaining(allowed: tuple[str, ...]) -> tuple[str, ...] | None:
        return tuple(name for name in allowed if name in names) or None

    targets = tuple(
        target._replace(vehicles=remaining(target.vehicles)) if target.vehicles else target
        for target in instance.targets
    )
    smaller = replace(instance, vehicles=vehicles, targets=targets)
    if smaller.kind == instance.kind:
        return smaller
    # Coordinates that served only for drawing must not come to set the unit of time.
    first = vehicles[0]._replace(depot=Position(node=vehicles[0].depot.node))
    return replace(smaller, vehicles=(first, *vehicles[1:]))


def is_allowed_everywhere(travel: Travel, fleet: Fleet) -> bool:
    """Whether every target allows one of these."""
    return bool(travel.permits[:, list(fleet)].any(axis=1).all())


def idle_times(travel: Travel) -> Floats:
    """By vehicle: when it ends with no targets; infinite if that breaks a limit."""
    times = np.zeros(travel.vehicle_count)
    for number, vehicle in enumerate(travel.instance.vehicles):
        if isinstance(vehicle.end, Position):
            limit = min(travel.max_time[number], travel.endurance[number])
            is_valid = travel.busy_time(number, ()) <= limit
            times[number] = travel.route_time(number, ()) if is_valid else np.inf
    return times


def dominance(travel: Travel) -> NDArray[np.bool_]:
    """By vehicle and vehicle: whether the first can take any route of the second, as quickly.

    Of two that are as good as each other, only the earlier dominates.
    """
    has_endurance, numbers = np.isfinite(travel.endurance), dict[object, int]()
    ways = zip(travel.instance.vehicles, travel.network_of, has_endurance, strict=True)
    way = np.array([numbers.setdefault((v.depot, v.end, *rest), len(numbers)) for v, *rest in ways])
    is_as_good = way[:, None] == way
    costs = travel.pace, travel.start_time, travel.service_factor, travel.turnaround * has_endurance
    for cost in (*costs, -travel.endurance, -travel.max_time, -travel.max_targets):
        is_as_good &= cost[:, None] <= cost
    permits = travel.permits.astype(np.float32)
    is_as_good &= (1 - permits).T @ permits == 0
    return is_as_good & (~is_as_good.T | np.triu(is_as_good, 1))
