"""Changes to the tables. Each returns new tables, and takes whatever is typed, right or wrong.

`InputError` is raised only for an edit that has nowhere to go.
"""

import csv
import io
import secrets
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count, islice
from typing import Any

from mdtsp.dashboard.editing import depots, nodes
from mdtsp.dashboard.editing.cells import Unreadable, text_of, value_of
from mdtsp.dashboard.editing.columns import Column, Tab, Table, on_tab
from mdtsp.dashboard.editing.rows import Tables, changed
from mdtsp.problem import InputError
from mdtsp.problem.errors import quote

_MOST_PASTED_ROWS = 1_000  # more are better read as a file
_GONE = "its row is no longer in the table."
_NO_COLUMN = "its column is no longer in the table."


def set_cells(tables: Tables, table: Table, keys: Collection[str], name: str, text: str) -> Tables:
    """Type this text into one column of these rows."""
    _check_present(tables, table, keys)
    value = value_of(text, _column(tables, table, name), tables.vehicles)
    role, _, inner = name.rpartition(".")
    if inner == "name":
        return depots.rename(tables, keys, role, value)
    cells = nodes.cells_at(tables, value) if inner == "node" else {inner: value}
    if role:
        return nodes.after_move(tables, depots.move(tables, keys, role, cells))
    before, rows = tables, tables.rows(table)
    keys = [key for key in keys if not tables.is_unused(rows[key], name)]
    if name == "end" and value != "place":
        cells |= {own: None for key in keys for own in rows[key] if own.startswith("end.")}
    tables = tables.with_rows(table, {key: changed(rows[key], cells) for key in keys})
    if (table, name) == ("vehicles", "id"):
        return _with_pins_reread(tables)
    return nodes.after_move(before, tables)


def add(tables: Tables, table: Table, keys: Collection[str]) -> Tables:
    """Add rows with free names. A new vehicle is a copy of the last one."""
    rows = tables.vehicles if table == "vehicles" else tables.places
    first = {"end": "depot", "profile": tables.profiles.direct}
    model = next(reversed(list(rows.values())), first) if table == "vehicles" else {}
    names = _free_names(table[0], {row.get("id") for row in rows.values()})
    new = {key: {**model, "id": next(names)} for key in keys if key not in rows}
    return _with_pins_reread(tables.with_rows(table, new))


def remove(tables: Tables, table: Table, keys: Collection[str]) -> Tables:
    _check_present(tables, table, keys)
    gone = set(keys)
    if table == "targets":
        places = {key: row for key, row in tables.places.items() if key not in gone}
        return replace(tables, places=places)
    column, repinned = tables.columns("targets")["vehicles"], {}
    for key, row in tables.places.items():
        if isinstance(pins := row.get("vehicles"), tuple) and not gone.isdisjoint(pins):
            names = text_of(pins, column, tables.vehicles)
            reason = (
                f"only {quote(names)} may visit it, and is gone. Name another, or empty the cell."
            )
            left = tuple(pin for pin in pins if pin not in gone)
            repinned[key] = changed(row, {"vehicles": left or Unreadable(names, reason)})
    vehicles = {key: row for key, row in tables.vehicles.items() if key not in gone}
    return replace(tables.with_rows("targets", repinned), vehicles=vehicles)


def paste(
    tables: Tables, table: Table, keys: list[str], name: str, text: str, tab: Tab = "main"
) -> Tables:
    """Lay a spreadsheet's cells over these rows from this column on, adding rows if need be."""
    if not keys:
        raise InputError(_GONE)
    names = list(on_tab(tables.columns(table), tab))
    if name not in names:
        raise InputError(_NO_COLUMN)
    names = names[names.index(name) :]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter="\t")
    try:
        lines = list(islice(reader, _MOST_PASTED_ROWS + 1))
    except csv.Error:
        raise InputError("the text is not a spreadsheet's cells.") from None
    if len(lines) > _MOST_PASTED_ROWS:
        raise InputError(f"it has over {_MOST_PASTED_ROWS:,} rows. Paste it under Upload instead.")
    if (width := max(map(len, lines), default=0)) > len(names):
        raise InputError(f"it has {width} columns, and there is room for {len(names)}.")
    new = [secrets.token_hex(8) for _ in lines[len(keys) :]]
    tables = add(tables, table, new)
    pasted = dict(zip([*keys, *new], lines, strict=False))
    part = tables
    if table == "targets":  # each cell's edit copies the table, so it had better be short
        part = replace(tables, places={key: tables.places[key] for key in pasted})
    for key, line in pasted.items():
        for column, cell in zip(names, line or [""], strict=False):
            part = set_cells(part, table, [key], column, cell)
    return replace(part, places={**tables.places, **part.places})


def make_depot(tables: Tables, target: str, vehicle: str) -> Tables:
    """The vehicle starts from this place, which is then no longer a target."""
    _check_present(tables, "targets", [target])
    _check_present(tables, "vehicles", [vehicle])
    return depots.use_place(tables, [vehicle], "depot", target)


def _check_present(tables: Tables, table: Table, keys: Collection[str]) -> None:
    if not tables.rows(table).keys() >= set(keys):
        raise InputError(_GONE)


def _column(tables: Tables, table: Table, name: str) -> Column:
    if (column := tables.columns(table).get(name)) is None:
        raise InputError(_NO_COLUMN)
    return column


def _with_pins_reread(tables: Tables) -> Tables:
    """A pin to an unknown vehicle comes right once the fleet has one of that name."""
    column, mended = tables.columns("targets")["vehicles"], {}
    readings: dict[str, Any] = {}
    for key, row in tables.places.items():
        if isinstance(pins := row.get("vehicles"), Unreadable):
            if pins.text not in readings:
                readings[pins.text] = value_of(pins.text, column, tables.vehicles)
            if isinstance(readings[pins.text], tuple):
                mended[key] = changed(row, {"vehicles": readings[pins.text]})
    return tables.with_rows("targets", mended) if mended else tables


def _free_names(prefix: str, taken: Collection[object]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{prefix}{number}") not in taken)
