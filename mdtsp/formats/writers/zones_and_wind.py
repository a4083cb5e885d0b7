"""Each zone and wind of an instance, once, with the vehicles that it concerns."""

import numpy as np

from mdtsp.problem import Instance
from mdtsp.problem.errors import listed
from mdtsp.problem.polygons import Points, ring_of
from mdtsp.problem.profile import Wind, Zone

Owners = tuple[int, ...]
"""The numbers of some vehicles."""

_MOST_NAMED = 4


def zones_by_owners(instance: Instance) -> dict[Owners, list[Points]]:
    """Their outlines are closed and anticlockwise, as GeoJSON and KML ask."""
    owners: dict[Zone, set[int]] = {}
    for name, users in _users(instance).items():
        for zone in instance.profiles[name].zones:
            owners.setdefault(zone, set()).update(users)
    grouped: dict[Owners, list[Points]] = {}
    for zone, numbers in owners.items():
        grouped.setdefault(tuple(sorted(numbers)), []).append(_outline(zone))
    return grouped


def winds_by_owners(instance: Instance) -> dict[Owners, Wind]:
    owners: dict[Wind, list[int]] = {}
    for name, users in _users(instance).items():
        if (wind := instance.profiles[name].wind) and wind.speed:
            owners.setdefault(wind, []).extend(users)
    return {tuple(sorted(numbers)): wind for wind, numbers in owners.items()}


def for_whom(instance: Instance, owners: Owners) -> str:
    """Nothing, if it is for the whole fleet."""
    if len(owners) == len(instance.vehicles):
        return ""
    return f" for {listed([instance.vehicles[number].id for number in owners], _MOST_NAMED)}"


def _users(instance: Instance) -> dict[str, list[int]]:
    users: dict[str, list[int]] = {}
    for number, vehicle in enumerate(instance.vehicles):
        if vehicle.profile is not None:
            users.setdefault(vehicle.profile, []).append(number)
    return users


def _outline(zone: Zone) -> Points:
    ring = ring_of(zone)
    closed = np.vstack([ring, ring[:1]])
    x, y = (closed - closed[0]).T
    return closed if x[:-1] @ y[1:] >= x[1:] @ y[:-1] else closed[::-1]
