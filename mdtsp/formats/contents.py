"""What a reader finds in a file, before a fleet makes it an instance."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdtsp.formats.options import ReadOptions
from mdtsp.problem import InputError
from mdtsp.problem.errors import counted, listed

Fields = dict[str, Any]
"""A place or a vehicle, with the fields that it has in an instance file."""

SECONDS_IN = {"s": 1.0, "min": 60.0, "h": 3600.0}
_MOST_SKIPPED_ROWS_NAMED = 10


class GivenName(str):
    """An id by which the file names a place, as against one that only numbers it."""


@dataclass
class Contents:
    """A vehicle's `depot` and `end` may be a place's id; with no `depot`, it is dealt one."""

    targets: list[Fields]
    depots: list[Fields] = field(default_factory=list)
    vehicles: list[Fields] = field(default_factory=list)
    name: str | None = None
    distances: NDArray[np.float64] | None = None
    rounding: str | None = None
    profiles: dict[str, Fields] = field(default_factory=dict)  # as in an instance file
    profile: str | None = None  # of every vehicle that names none
    units: dict[str, str] = field(default_factory=dict)
    crs: str | None = None  # of any x and y, which end as latitude and longitude
    seconds_per_unit: float | None = None  # where `distances` are times in a known unit
    copies_vehicle: bool = False  # more vehicles are like the file's only one, as in a mission
    # Of a saved instance, by id. A vehicle of that name in another fleet travels the same way.
    former_profiles: dict[str, str | None] = field(default_factory=dict)
    depot_rows: list[int] = field(default_factory=list)  # where, among all places, each depot stood

    @property
    def is_geographic(self) -> bool:
        """Whether the instance will be in kilometres and minutes."""
        first = next(iter(self.depots or self.targets), {})
        return bool(self.crs) or (self.distances is None and "lat" in first)

    @property
    def has_coordinates(self) -> bool:
        return all("x" in place or "lat" in place for place in (*self.depots, *self.targets))

    @property
    def seconds_in_unit(self) -> float | None:
        """The instance's unit of time, if it has one."""
        if self.is_geographic:
            return SECONDS_IN["min"]
        return self.seconds_per_unit or SECONDS_IN.get(self.units.get("time", ""))


@dataclass
class Notes:
    """What the readers have to tell. It survives an error, so that a page can offer a way out."""

    understood: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    guesses: dict[str, Any] = field(default_factory=dict)  # by option name
    sheets: list[str] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)
    bad_rows: int = 0

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def left_out(self, what: Iterable[str]) -> None:
        if things := list(dict.fromkeys(what)):
            self.warn(f"Left out, since mdtsp does not model them: {listed(things, 12)}.")

    def bad_row(self, fault: str, options: ReadOptions) -> None:
        """Stop at a bad row, or note it where the caller asked to skip such rows."""
        self.bad_rows += 1
        if not options.skip_bad_rows:
            raise InputError(f"{fault}. Correct it, or skip bad rows with --skip-bad-rows.")
        if self.bad_rows <= _MOST_SKIPPED_ROWS_NAMED:
            self.warn(f"Skipped {fault}.")


def numbered_fleet(depots: Iterable[Fields], **shared: Any) -> list[Fields]:
    """A vehicle at each of these depots, named v1, v2 and so on."""
    return [
        {"id": f"v{n}", "depot": named_position(at), **shared} for n, at in enumerate(depots, 1)
    ]


def with_vehicles(contents: Contents, vehicles: list[Fields], notes: Notes) -> Contents:
    if contents.vehicles:
        notes.warn(
            f"The file's own fleet of {counted(len(contents.vehicles), 'vehicle')} was replaced, "
            "with any speeds, limits and ends that it had."
        )
    return replace(contents, vehicles=vehicles)


def remember_profiles(contents: Contents) -> None:
    """Of a saved instance, so that another fleet can travel as its own did."""
    contents.former_profiles = {each["id"]: each.get("profile") for each in contents.vehicles}
    if len(used := set(contents.former_profiles.values())) == 1:
        contents.profile = used.pop()
    for vehicle in contents.vehicles:
        is_timed = "durations" in contents.profiles.get(vehicle.get("profile", ""), ())
        if is_timed and vehicle.get("speed") == 1:  # it only stands in for no speed
            del vehicle["speed"]


def position_of(place: Fields) -> Fields:
    return {key: place[key] for key in ("x", "y", "lat", "lon", "node") if key in place}


def as_given(name: str) -> str:
    """A bare number counts as a name only where its reader has marked it as one."""
    return name if name.isdecimal() else GivenName(name)


def named_position(place: Fields) -> Fields:
    """The place as a vehicle's depot or end."""
    name = place.get("id") if type(place.get("id")) is GivenName else place.get("name")
    return {"name": str(name), **position_of(place)} if name else position_of(place)


def give_distinct_ids(places: list[Fields], notes: Notes, blank: str = "") -> None:
    """Number the places that have no name, and tell apart those that share one."""
    taken = {place["id"] for place in places}
    uses: dict[str, int] = {}
    renamed = []
    for number, place in enumerate(places, 1):
        name = place["id"] or f"{blank}{number}"
        if name not in (uses if place["id"] else taken):
            uses[name] = 1
        else:
            base, copy = name, uses.get(name, 1)
            while name in taken:
                copy += 1
                name = f"{base} ({copy})"
            if place["id"]:
                uses[base] = copy
                renamed.append(name)
        is_given = place["id"] and type(as_given(place["id"])) is GivenName
        place["id"] = GivenName(name) if is_given else name
        taken.add(name)
    if renamed:
        notes.warn(
            f'{counted(len(renamed), "repeated name")} got a number, as in "{renamed[0][:80]}".'
        )
