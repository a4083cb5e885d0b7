"""The vehicles and targets as rows. A row holds every field, whether a column shows it or not."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from mdtsp.dashboard.editing.columns import Column, Table, columns_of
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
    depots_only: frozenset[str] = frozenset()  # places that are known never to have been targets

    @cached_property
    def places_in_use(self) -> set[str]:
        links = (row.get(f"{role}.{PLACE_ROW}") for row in self.vehicles.values() for role in ROLES)
        return {key for key in links if key}

    @cached_property
    def targets(self) -> Rows:
        hidden = self.places_in_use | self.depots_only
        return {key: row for key, row in self.places.items() if key not in hidden}

    def columns(self, table: Table) -> dict[str, Column]:
        return columns_of(self.original, table)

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


def tables_of(instance: Instance) -> Tables:
    token = secrets.token_hex(4)
    keys = {own.id: f"{token}-v{n}" for n, own in enumerate(instance.vehicles)}
    vehicles = {keys[own.id]: _vehicle_row(own.to_dict()) for own in instance.vehicles}
    places = {}
    for number, target in enumerate(instance.targets):
        pins = {"vehicles": tuple(map(keys.get, target.vehicles))} if target.vehicles else {}
        places[f"{token}-t{number}"] = target.to_dict() | pins
    return Tables(instance, token, vehicles, places)


def document_of(tables: Tables) -> dict[str, Any]:
    """The tables as an instance document."""
    original = tables.original
    document = replace(original, targets=(), distances=None).to_dict()  # a matrix is slow to list
    del document["version"]  # an edit may bring a field of a later one
    if original.distances is not None:
        document["distances"] = original.distances
    document["vehicles"] = list(map(_vehicle_fields, tables.vehicles.values()))
    document["targets"] = [
        {**row, "vehicles": [tables.vehicles[key]["id"] for key in row["vehicles"]]}
        if "vehicles" in row
        else dict(row)
        for row in tables.targets.values()
    ]
    return document


def changed(row: Row, cells: Mapping[str, Any]) -> Row:
    """A row with other values. None empties a cell."""
    return {name: value for name, value in {**row, **cells}.items() if value is not None}


def position_in(row: Row, prefix: str = "") -> dict[str, Any]:
    return {axis: row[prefix + axis] for axis in Position._fields if prefix + axis in row}


def position_cells(position: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """What `changed` needs to put this position in the place of another."""
    return {prefix + axis: position.get(axis) for axis in Position._fields}


def _vehicle_row(fields: dict[str, Any]) -> Row:
    row = {"end": "depot"} | fields
    for role in ROLES:
        if isinstance(row[role], dict):
            row |= {f"{role}.{name}": value for name, value in fields[role].items()}
            row[role] = "place"
    del row["depot"]
    return row


def _vehicle_fields(row: Row) -> dict[str, Any]:
    fields = {name: value for name, value in row.items() if "." not in name}
    for role in ROLES:
        if row.get(role, "place") == "place":
            inner = (name.partition(".")[2] for name in row if name.startswith(f"{role}."))
            fields[role] = {name: row[f"{role}.{name}"] for name in inner if name != PLACE_ROW}
    return fields
