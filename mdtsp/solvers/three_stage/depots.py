"""Moving depots, which the first and the third stage both do."""

import math
from collections.abc import Iterable
from dataclasses import replace

from mdtsp.problem import Position, Travel
from mdtsp.problem.travel import EARTH_RADIUS_KM


def can_move_depots(travel: Travel) -> bool:
    return travel.instance.kind != "matrix" and not any(v.profile for v in travel.instance.vehicles)


def with_moved_depots(travel: Travel, radii: Iterable[float], angles: Iterable[float]) -> Travel:
    """The same instance with each depot moved by a distance, at an angle in radians."""
    vehicles = tuple(
        vehicle._replace(depot=_moved(vehicle.depot, radius, angle)) if radius else vehicle
        for vehicle, radius, angle in zip(travel.instance.vehicles, radii, angles, strict=True)
    )
    return Travel(replace(travel.instance, vehicles=vehicles))


def _moved(depot: Position, radius: float, angle: float) -> Position:
    if depot.x is not None and depot.y is not None:
        return Position(x=depot.x + radius * math.cos(angle), y=depot.y + radius * math.sin(angle))
    assert depot.lat is not None and depot.lon is not None
    latitude, arc = math.radians(depot.lat), radius / EARTH_RADIUS_KM
    east, north = math.sin(arc) * math.cos(angle), math.sin(arc) * math.sin(angle)
    polewards = math.cos(arc) * math.sin(latitude) + north * math.cos(latitude)
    outwards = math.cos(arc) * math.cos(latitude) - north * math.sin(latitude)
    return Position(
        lat=math.degrees(math.atan2(polewards, math.hypot(outwards, east))),
        lon=depot.lon + math.degrees(math.atan2(east, outwards)),
    )
