"""Each sortie as the steps that every format writes: take off, fly these waypoints, land."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mdtsp.formats.missions.mavlink import KMH_IN_METRE_A_SECOND
from mdtsp.formats.missions.writing.altitudes import Altitudes
from mdtsp.formats.missions.writing.geometry import Point, rounded
from mdtsp.formats.missions.writing.zone_margin import ZoneMargin
from mdtsp.problem import InputError, Position, Result, Vehicle
from mdtsp.problem.errors import quote
from mdtsp.problem.itinerary import Itinerary, Sortie, itineraries
from mdtsp.problem.polygons import points_of
from mdtsp.problem.profile import Profile, Wind
from mdtsp.problem.travel.network import Stops
from mdtsp.problem.travel.straight import great_circle
from mdtsp.problem.travel.wind import InWind

_SLOWEST = 0.2  # m/s; autopilots ignore a lower speed, and to Litchi 0 means its own
_ON_THE_GLOBE = Stops(np.empty((0, 2)), np.empty(0, np.int64), np.empty(0, bool), True)


class Waypoint(NamedTuple):
    point: Point
    speed: float  # m/s over the ground, on the way here
    hold: float = 0.0  # seconds
    target: str | None = None  # the first, if several share the place


class Mission(NamedTuple):
    """The first waypoint is above home. Unless the route is open, the last is above the landing."""

    vehicle: Vehicle
    profile: Profile
    sortie: Sortie
    altitude: float
    waypoints: tuple[Waypoint, ...]
    lands: bool
    tight_legs: tuple[str, ...]  # in words: those with no room for the margin from zones

    @property
    def home(self) -> Point:
        return self.waypoints[0].point

    @property
    def name(self) -> str:
        return f"sortie {self.sortie.number} of {quote(self.vehicle.id)}"

    def refusal(self, reason: str) -> InputError:
        return InputError(f"{self.name}: {reason}")


def missions_of(result: Result, altitudes: Altitudes) -> list[Mission]:
    """One for each sortie of the vehicles that have an altitude."""
    return [
        mission
        for itinerary in itineraries(result.instance, result.routes)
        if itinerary.vehicle.id in altitudes
        for mission in _missions(
            itinerary,
            result.instance.profile_of(itinerary.vehicle),
            altitudes[itinerary.vehicle.id],
        )
    ]


def merged(kept: Waypoint, other: Waypoint) -> Waypoint:
    """One waypoint that does the work of two at the same place."""
    return kept._replace(hold=round(kept.hold + other.hold, 3), target=kept.target or other.target)


def _missions(itinerary: Itinerary, profile: Profile, altitude: float) -> Iterator[Mission]:
    vehicle = itinerary.vehicle
    (home,) = _points([vehicle.depot])
    margin = ZoneMargin(profile.zones, home) if profile.zones and itinerary.sorties else None
    for sortie in itinerary.sorties:
        waypoints, tight_legs = _waypoints(sortie, vehicle, profile.wind, margin)
        if len(waypoints) == 1 and not sortie.target_count:
            continue
        lands = sortie.stops[-1].kind != "target"
        mission = Mission(vehicle, profile, sortie, altitude, waypoints, lands, tight_legs)
        if min(each.speed for each in waypoints) < _SLOWEST:
            raise mission.refusal(
                f"against the wind it makes less than {_SLOWEST:g} m/s, which no autopilot "
                "takes as a speed. Plan with a faster vehicle, or for less wind."
            )
        yield mission


def _waypoints(
    sortie: Sortie, vehicle: Vehicle, wind: Wind | None, margin: ZoneMargin | None
) -> tuple[tuple[Waypoint, ...], tuple[str, ...]]:
    """And the tight legs."""
    airspeed = vehicle.speed / KMH_IN_METRE_A_SECOND
    (home,) = _points([vehicle.depot])
    waypoints, tight_legs = [Waypoint(rounded(home), round(airspeed, 3))], []
    for last, stop in pairwise(sortie.stops):
        path = _points(stop.path)
        if margin and path[0] != path[-1]:
            moved = margin.moved(path)
            if moved is None:
                tight_legs.append(f"from {quote(last.name)} to {quote(stop.name)}")
            path = margin.divided(moved or path)
        for origin, destination in pairwise(path):
            if rounded(destination) != waypoints[-1].point:
                speed = airspeed * _ground_share(origin, destination, vehicle, wind)
                waypoints.append(Waypoint(rounded(destination), round(speed, 3)))
        if stop.kind == "target":
            hold = 60 * (stop.departure - stop.arrival)
            waypoints[-1] = merged(waypoints[-1], Waypoint(path[-1], airspeed, hold, stop.name))
    return tuple(waypoints), tuple(tight_legs)


def _ground_share(origin: Point, destination: Point, vehicle: Vehicle, wind: Wind | None) -> float:
    """Ground speed, which a multicopter is told, as a share of the planned airspeed."""
    if wind is None:
        return 1.0
    ends = np.array(origin), np.array(destination)
    return float(great_circle(*ends) / InWind(_ON_THE_GLOBE, wind, vehicle.speed).between(*ends))


def _points(positions: Sequence[Position]) -> list[Point]:
    return [(lon, lat) for lon, lat in points_of(positions).tolist()]
