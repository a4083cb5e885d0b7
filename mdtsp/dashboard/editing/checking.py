"""Tables become an instance, or a list of what is unfinished in them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from mdtsp.dashboard.editing.cells import Unreadable
from mdtsp.dashboard.editing.columns import Table, airspace_columns
from mdtsp.dashboard.editing.document import document_of
from mdtsp.dashboard.editing.profiles import Airspace
from mdtsp.dashboard.editing.rows import Row, Tables
from mdtsp.dashboard.limits import Limits
from mdtsp.formats.reading import Draft
from mdtsp.problem import InputError, Instance
from mdtsp.problem.errors import quote
from mdtsp.problem.immutable import FrozenDict
from mdtsp.problem.limits import LARGEST_NUMBER

_PLACED_ERROR = re.compile(
    r'(vehicles|targets)\[(\d+)\]\.?([\w.]*)(?: \(id ".*?"\))?: (.*)', re.DOTALL
)
_ZONES_ERROR = re.compile(r'profiles\[".*?"\]\.zones: ', re.DOTALL)
_RANGES = {"wind.from": (-360, 360)}
_NO_NODE = (
    "the table of times or distances from your file has none for this position. If the table "
    "does hold it, type its node. If not, press Undo, or upload a table that does."
)


class Fault(NamedTuple):
    message: str
    row: str | None = None  # its key
    column: str | None = None


NO_ROAD_TIMES = Fault("The times along the roads have yet to be fetched.")


class Checked(NamedTuple):
    instance: Instance | None  # beside `NO_ROAD_TIMES` it is a draft, fit only to be drawn
    faults: list[Fault]


def checked(tables: Tables, limits: Limits) -> Checked:
    faults = [*_cell_faults(tables, "vehicles"), *_cell_faults(tables, "targets")]
    for key, profile in tables.airspace_rows.items():
        faults += _airspace_faults(tables, key, tables.profiles.airspaces[profile])
    if not tables.vehicles:
        faults.insert(0, Fault("There is no vehicle. Add one, or press Undo."))
    if faults:
        return Checked(None, faults)
    draft = Draft(document_of(tables), (), ())
    try:
        built = draft.without_roads()  # which holds the rules for values
        limits.check_size(built, draft.awaited_roads.values())
    except InputError as error:
        return Checked(None, [_placed(tables, str(error))])
    # The history shares one copy of each table, and no document holds a router.
    own = {name: tables.profiles.tabled.get(name, each) for name, each in built.profiles.items()}
    instance = replace(built, distances=tables.original.distances, profiles=FrozenDict(own))
    return Checked(instance, [NO_ROAD_TIMES] * bool(draft.awaited_roads))


def _cell_faults(tables: Tables, table: Table) -> Iterator[Fault]:
    columns, names = tables.columns(table), set()
    for key, row in tables.rows(table).items():
        for name, column in columns.items():
            value = row.get(name)
            if isinstance(value, Unreadable) and not tables.is_unused(row, name):
                yield _fault(tables, table, key, name, value.reason)
            elif value is None and column.is_required and (why := _why_needed(tables, row, name)):
                yield _fault(tables, table, key, name, why)
        if "id" in row and row["id"] in names:
            yield _fault(tables, table, key, "id", "another row has it too. Give each its own.")
        names.add(row.get("id"))


def _why_needed(tables: Tables, row: Row, name: str) -> str | None:
    if tables.is_unused(row, name) or (name.startswith("end.") and row.get("end") != "place"):
        return None
    if name.endswith("node") and tables.original.kind != "matrix":
        return _NO_NODE if tables.uses_file_tables else None
    return "fill it in, or remove the row."


def _airspace_faults(tables: Tables, key: str, airspace: Airspace) -> Iterator[Fault]:
    cells = airspace.cells
    for name, column in airspace_columns(tables.original).items():
        least, most = _RANGES.get(name, (0, LARGEST_NUMBER))
        if isinstance(value := cells.get(name, 0), Unreadable):
            yield Fault(f"{column.label}: {value.reason}", key, name)
        elif not least <= value <= most:
            reason = f"must be from {least} to {most:g}, not {value:g}."
            yield Fault(f"{column.label}: {reason}", key, name)
    if cells.get("wind.speed") and "wind.from" not in cells:
        advice = "fill it in, as 270 for a wind from the west, or empty the wind speed."
        yield Fault(f"Wind from: {advice}", key, "wind.from")
    if airspace.fault:
        yield Fault(f"No-fly zones: {airspace.fault}")


def _placed(tables: Tables, message: str) -> Fault:
    """An error about the instance document, moved to the cell that it is about."""
    if not (found := _PLACED_ERROR.fullmatch(message)):
        return Fault(_ZONES_ERROR.sub("No-fly zones: ", message))
    table: Table = "vehicles" if found[1] == "vehicles" else "targets"
    key = list(tables.rows(table))[int(found[2])]
    name = f"{found[3]}.node".lstrip(".") if found[4].startswith("node ") else found[3]
    name, reason = "depot.name" if name == "depot" else name, found[4]
    airspace = tables.profiles.airspaces.get(tables.rows(table)[key].get("profile", ""))
    if airspace and airspace.cells.get("clearance") and "inside a zone" in reason:
        reason += " The zone includes its “Clearance”, which you could lower."
    return _fault(tables, table, key, name, reason)


def _fault(tables: Tables, table: Table, key: str, name: str, reason: str) -> Fault:
    row, column = tables.rows(table)[key], tables.columns(table).get(name)
    noun = table.removesuffix("s")
    owner = f"{noun.capitalize()} {quote(row['id'])}" if "id" in row else f"An unnamed {noun}"
    cell = column.label.lower() if column else name
    return Fault(f"{owner}, {cell}: {reason}" if cell else f"{owner}: {reason}", key, name)
