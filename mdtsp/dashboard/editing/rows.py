"""The vehicles and targets as rows. A row holds every field, whether a column shows it or not."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from mdtsp.dashboard.editing.columns import Column, Table, columns_of
from mdtsp.dashboard.editing.profiles import NO_PROFILE, Profiles, profiles_of
from mdtsp.problem import Instance, Position

Row = Mapping[str, Any]
Rows = Mapping[str, Row]  # by a key that outlasts renaming, removal of other rows, and undo

ROLES = ("depot", "end")
PLACE_ROW = "row"  # under "depot." or "end.": the key of the place that serves as it


@dataclass(frozen=True, eq=False)
class Tables:
    """Never changed in place, so that the steps of the history can share rows.

    A place that serves as a depot or an end keeps its row in `places`. It is a target whenever no
    vehicle uses it, so it cannot be left out by accident. Pins hold the keys of vehicles' rows.
    """

    original: Instance  # gives all that is not in the rows, such as a matrix
    token: str  # lets an edit that arrives late be told from one that is meant for these tables
    vehicles: Rows
    places: Rows
    profiles: Profiles
    depots_only: frozenset[str] = frozenset()  # places that are known never to have been targets

    @cached_property
    def places_in_use(self) -> set[str]:
        links = (row.get(f"{role}.{PLACE_ROW}") for row in self.vehicles.values() for role in ROLES)
        return {key for key in links if key}

    @cached_property
    def targets(self) -> Rows:
        hidden = self.places_in_use | self.depots_only
        return {key: row for key, row in self.places.items() if key not in hidden}

    @cached_property
    def profiles_in_use(self) -> set[object]:
        return {row.get("profile") for row in self.vehicles.values()}

    @property
    def airspace_rows(self) -> dict[str, str]:
        """The profiles that may have zones and wind, by the key of their row on the page."""
        return {f"airspace-{n}": name for n, name in enumerate(self.profiles.airspaces)}

    @property
    def uses_file_tables(self) -> bool:
        """Whether positions need a node that only the visitor can give."""
        is_matrix = self.original.kind == "matrix"
        return is_matrix or not self.profiles_in_use.isdisjoint(self.profiles.from_files)

    def columns(self, table: Table) -> dict[str, Column]:
        return columns_of(self.original, self.profiles, table)

    def is_unused(self, row: Row, column: str) -> bool:
        """Whether this cell has no effect, as the row now is."""
        return column == "speed" and self.profiles.sets_times(row.get("profile"))

    def rows(self, table: Table) -> Rows:
        return self.vehicles if table == "vehicles" else self.targets

    def matching(self, table: Table, search: str) -> list[str]:
        """The keys of the rows whose names hold this text."""
        wanted = search.strip().casefold()
        rows = self.rows(table).items()
        return [key for key, row in rows if wanted in row.get("id", "").casefold()]

    def with_rows(self, table: Table, rows: Rows) -> Self:
        """With these rows changed or added."""
        if table == "vehicles":
            return replace(self, vehicles={**self.vehicles, **rows})
        return replace(self, places={**self.places, **rows})


def tables_of(instance: Instance, road_users: Mapping[str, str] | None = None) -> Tables:
    token, profiles = secrets.token_hex(4), profiles_of(instance)
    keys = {own.id: f"{token}-v{n}" for n, own in enumerate(instance.vehicles)}
    roads = {
        name: {"profile": profiles.on_roads(user)} for name, user in (road_users or {}).items()
    }
    vehicles = {
        keys[own.id]: _vehicle_row(own.to_dict() | roads.get(own.id, {}), profiles)
        for own in instance.vehicles
    }
    places = {}
    for number, target in enumerate(instance.targets):
        pins = {"vehicles": tuple(map(keys.get, target.vehicles))} if target.vehicles else {}
        places[f"{token}-t{number}"] = target.to_dict() | pins
    return Tables(instance, token, vehicles, places, profiles)


def changed(row: Row, cells: Mapping[str, Any]) -> Row:
    """A row with other values. None empties a cell."""
    return {name: value for name, value in {**row, **cells}.items() if value is not None}


def position_in(row: Row, prefix: str = "") -> dict[str, Any]:
    return {axis: row[prefix + axis] for axis in Position._fields if prefix + axis in row}


def position_cells(position: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """What `changed` needs to put this position in the place of another."""
    return {prefix + axis: position.get(axis) for axis in Position._fields}


def _vehicle_row(fields: dict[str, Any], profiles: Profiles) -> Row:
    direct = NO_PROFILE if profiles.offers_no_profile else profiles.direct
    row = {"end": "depot", "profile": direct} | fields
    if profiles.sets_times(row["profile"]) and row["speed"] == 1:
        del row["speed"]  # its 1 must not pass for a real speed, should the vehicle go direct
    for role in ROLES:
        if isinstance(row[role], dict):
            row |= {f"{role}.{name}": value for name, value in fields[role].items()}
            row[role] = "place"
    del row["depot"]
    return row
