"""The ways of travelling that a vehicle's row may name, whether or not one does so now."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from mdtsp.formats.fleet.travel import unused_name
from mdtsp.formats.writers.travel_words import BY_ROAD
from mdtsp.formats.zones import Area
from mdtsp.problem import Instance, Position
from mdtsp.problem.errors import quote
from mdtsp.problem.profile import Profile, Wind, Zone

NO_PROFILE = ""
ROAD_USERS = {user: words.capitalize() for user, words in BY_ROAD.items()}

Point = tuple[Any, ...]  # x, y, lat and lon


@dataclass(frozen=True, eq=False)
class ZoneSource:
    file_name: str
    areas: Sequence[Area]
    warnings: tuple[str, ...]

    @cached_property
    def corners(self) -> int:
        return sum(len(area.shape.exterior.coords) for area in self.areas)


@dataclass(frozen=True)
class Airspace:
    """The zones and the wind of a profile that has no table, finished or not."""

    cells: Mapping[str, Any]  # the wind and the clearance, as typed
    zones: tuple[Zone, ...] = ()  # with the clearance round them
    given: tuple[Zone, ...] = ()  # as the instance came with them,
    source: ZoneSource | None = None  # or as a file of zones has them
    drawn_for: tuple[float, int] | None = None  # the clearance, and a hash of the places
    warnings: tuple[str, ...] = ()
    fault: str | None = None  # why they could not be drawn

    def profile(self) -> Profile:
        speed, direction = self.cells.get("wind.speed"), self.cells.get("wind.from")
        wind = None if speed is None or direction is None else Wind(speed, direction)
        return Profile(zones=self.zones, wind=wind)


@dataclass(frozen=True, eq=False)
class Profiles:
    airspaces: Mapping[str, Airspace]  # the first is for vehicles that simply go direct
    tabled: Mapping[str, Profile]  # one that follows roads may have no tables yet
    nodes: Mapping[Point, tuple[int, ...]]  # where the tables' nodes are known to lie
    offers_no_profile: bool  # only zones or wind make that differ from going direct
    road_warnings: tuple[str, ...] = ()  # from the last fetch

    @property
    def direct(self) -> str:
        return next(iter(self.airspaces))

    @cached_property
    def from_files(self) -> set[str]:
        """The profiles whose tables cannot be fetched again."""
        return {name for name, own in self.tabled.items() if not own.roads}

    def profile(self, name: str) -> Profile:
        return self.tabled[name] if name in self.tabled else self.airspaces[name].profile()

    def sets_times(self, name: object) -> bool:
        """Whether a vehicle that travels so has no use for a speed."""
        own = self.tabled.get(name) if isinstance(name, str) else None
        return own is not None and bool(own.roads or own.durations is not None)

    def knows(self, position: Mapping[str, Any]) -> bool:
        """Whether the tables were made for this position, at this node."""
        return position.get("node") in self.nodes.get(point_of(position), ())

    def node_at(self, position: Mapping[str, Any]) -> int | None:
        return self.nodes.get(point_of(position), (None,))[0]

    def on_roads(self, user: str) -> str:
        return next(name for name, own in self.tabled.items() if own.roads == user)

    def with_airspace(self, name: str, airspace: Airspace) -> Self:
        return replace(self, airspaces={**self.airspaces, name: airspace}, offers_no_profile=True)

    def labels(self, instance: Instance) -> dict[str, str]:
        """What the page calls each, by name."""
        labels = {name: f"Direct, as {quote(name)}" for name in self.airspaces}
        labels[self.direct] = "Direct" if instance.distances is None else "By the matrix"
        for name, own in self.tabled.items():
            usual = ROAD_USERS.get(own.roads or "")
            is_first = usual is not None and usual not in labels.values()
            labels[name] = usual if usual and is_first else f"By the table {quote(name)}"
        if self.offers_no_profile:
            labels[NO_PROFILE] = "Direct, ignoring zones and wind"
        return labels


def profiles_of(instance: Instance) -> Profiles:
    used = {vehicle.profile for vehicle in instance.vehicles}
    given = sorted(instance.profiles.items(), key=lambda item: item[0] not in used)
    tabled = {name: own for name, own in given if own.tables()}
    airspaces = {name: _airspace(own) for name, own in given if name not in tabled}
    for user in ROAD_USERS if instance.kind == "geographic" else ():
        if all(own.roads != user for own in tabled.values()):
            tabled[unused_name(user, instance.profiles)] = Profile(roads=user)
    direct = airspaces or {unused_name("direct", instance.profiles): Airspace({})}
    return Profiles(direct, tabled, nodes_of(instance), offers_no_profile=bool(airspaces))


def nodes_of(instance: Instance) -> dict[Point, tuple[int, ...]]:
    homes = (place for own in instance.vehicles for place in (own.depot, own.end))
    nodes: dict[Point, tuple[int, ...]] = {}
    for place in (*homes, *(own.position for own in instance.targets)) if instance.tables() else ():
        if isinstance(place, Position) and place.node is not None:
            point = point_of(place.to_dict())
            if place.node not in (known := nodes.get(point, ())):
                nodes[point] = (*known, place.node)
    return nodes


def point_of(position: Mapping[str, Any]) -> Point:
    return tuple(map(position.get, ("x", "y", "lat", "lon")))


def _airspace(profile: Profile) -> Airspace:
    wind = profile.wind
    cells = {"wind.speed": wind.speed, "wind.from": wind.direction} if wind else {}
    return Airspace(cells, profile.zones, profile.zones)
