"""Which places serve as depots and ends. One that stops serving is a target again."""

import secrets
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from mdtsp.dashboard.editing.cells import rows_named, value_of
from mdtsp.dashboard.editing.rows import (
    PLACE_ROW,
    ROLES,
    Row,
    Tables,
    changed,
    position_cells,
    position_in,
)
from mdtsp.formats.contents import Fields
from mdtsp.problem.errors import listed, quote


def with_depot_rows(tables: Tables, file_targets: Sequence[Fields] | None = None) -> Tables:
    """Give a row among the places to each depot and end that has a name, or was a target.

    `file_targets` are the places that the file did not itself list as depots, if that is known.
    They keep their order, service times and pins; any other depot never becomes a target.
    """
    keys = {row["id"]: key for key, row in tables.places.items()}
    taken = {place["id"]: place for place in file_targets or () if place["id"] not in keys}
    taken_at = {tuple(position_in(place).items()): name for name, place in taken.items()}
    vehicles, places, depots_only = dict(tables.vehicles), dict(tables.places), set()
    links: dict[object, str] = {}
    for vehicle, row in tables.vehicles.items():
        for role in ROLES:
            name, position = row.get(f"{role}.name"), position_in(row, f"{role}.")
            name = name or taken_at.get(tuple(position.items()))
            if name is None or (name in keys and position_in(places[keys[name]]) == position):
                continue
            key = links.setdefault((name, *position.items()), secrets.token_hex(8))
            places[key] = _place_row(tables, taken.get(name, {"id": name}), position)
            vehicles[vehicle] = changed(vehicles[vehicle], {f"{role}.{PLACE_ROW}": key})
            if file_targets is not None and name not in taken:
                depots_only.add(key)
    order = {place["id"]: number for number, place in enumerate(file_targets or ())}
    if order.keys() >= keys.keys():
        places = dict(sorted(places.items(), key=lambda item: order.get(item[1]["id"], -1)))
    return replace(tables, vehicles=vehicles, places=places, depots_only=frozenset(depots_only))


def use_place(tables: Tables, vehicles: Collection[str], role: str, place: str) -> Tables:
    """The vehicles start or end at this place."""
    row = tables.places[place]
    cells = position_cells(position_in(row), f"{role}.")
    cells |= {f"{role}.name": row.get("id"), f"{role}.{PLACE_ROW}": place}
    return _with_cells(tables, vehicles, role, cells)


def rename(tables: Tables, vehicles: Collection[str], role: str, name: str | None) -> Tables:
    """A known place's name takes the vehicles there. Any other only names where they are."""
    if places := rows_named(name or "", tables.places):
        return use_place(tables, vehicles, role, places[0])
    return _with_cells(tables, vehicles, role, {f"{role}.name": name})


def move(tables: Tables, vehicles: Collection[str], role: str, cells: dict[str, Any]) -> Tables:
    """Give these vehicles' depots or ends other coordinates. `cells` are keyed by axis."""
    link, own = f"{role}.{PLACE_ROW}", {f"{role}.{axis}": value for axis, value in cells.items()}
    moved = {key for key in vehicles if changed(tables.vehicles[key], own) != tables.vehicles[key]}
    staying = {
        row.get(f"{each}.{PLACE_ROW}")
        for key, row in tables.vehicles.items()
        for each in ROLES
        if each != role or key not in moved
    }
    names = {row.get("id") for row in tables.places.values()}
    rows, corrected = {}, {}
    for key in moved:
        row = rows[key] = tables.vehicles[key]
        if (place := row.get(link)) in tables.depots_only and place not in staying:
            corrected[place] = changed(tables.places[place], cells)  # a yard goes with its fleet
        else:
            name = row.get(f"{role}.name")
            rows[key] = changed(row, {link: None, f"{role}.name": None if name in names else name})
    tables = tables.with_rows("targets", corrected).with_rows("vehicles", rows)
    return _with_cells(tables, moved, role, own)


def changes_of_role(before: Tables, after: Tables) -> list[str]:
    """What a visitor should hear of, since it shows in another table than the one they edit."""
    freed = before.places_in_use - after.places_in_use
    claimed = after.places_in_use - before.places_in_use
    kept = after.places_in_use & after.depots_only
    moved = {key for key in kept if after.places[key] != before.places[key]}
    groups = {
        "Moved, leaving no target behind, since it was given as a depot": moved,
        "A target again, since no vehicle starts or ends there now": freed - after.depots_only,
        "No longer a target, since a vehicle starts or ends there": claimed - after.depots_only,
        "Left out, as a depot with no vehicle": freed & after.depots_only,
    }
    return [
        f"{news}: {listed(sorted(quote(after.places[key].get('id', '')) for key in keys))}."
        for news, keys in groups.items()
        if keys
    ]


def _with_cells(tables: Tables, vehicles: Collection[str], role: str, cells: Row) -> Tables:
    if role == "end" and any(value is not None for value in cells.values()):
        cells = {**cells, "end": "place"}
    rows = {key: changed(tables.vehicles[key], cells) for key in vehicles}
    return tables.with_rows("vehicles", rows)


def _place_row(tables: Tables, fields: Fields, position: dict[str, Any]) -> Row:
    pins = "; ".join(fields.get("vehicles") or ())
    column = tables.columns("targets")["vehicles"]
    cells = {"vehicles": value_of(pins, column, tables.vehicles)}
    return changed(fields, position_cells(position) | cells)
