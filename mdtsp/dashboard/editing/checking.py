"""Tables become an instance, or a list of what is unfinished in them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from mdtsp.dashboard.editing.cells import Unreadable
from mdtsp.dashboard.editing.columns import Table
from mdtsp.dashboard.editing.rows import Tables, document_of
from mdtsp.problem import InputError, Instance
from mdtsp.problem.errors import quote

_PLACED_ERROR = re.compile(
    r'(vehicles|targets)\[(\d+)\]\.?([\w.]*)(?: \(id ".*?"\))?: (.*)', re.DOTALL
)


class Fault(NamedTuple):
    message: str
    row: str | None = None  # its key
    column: str | None = None


def checked(tables: Tables, check_size: Callable[[Instance], None]) -> Instance | list[Fault]:
    faults = [*_cell_faults(tables, "vehicles"), *_cell_faults(tables, "targets")]
    if not tables.vehicles:
        faults.insert(0, Fault("There is no vehicle. Add one, or press Undo."))
    if faults:
        return faults
    try:
        instance = Instance.from_dict(document_of(tables))  # which holds the rules for values
        check_size(instance)
    except InputError as error:
        return [_placed(tables, str(error))]
    return replace(instance, distances=tables.original.distances)  # one copy for all the history


def _cell_faults(tables: Tables, table: Table) -> Iterator[Fault]:
    columns, names = tables.columns(table), set()
    for key, row in tables.rows(table).items():
        has_end = row.get("end") == "place"
        for name, column in columns.items():
            if isinstance(value := row.get(name), Unreadable):
                yield _fault(tables, table, key, name, value.reason)
            elif value is None and column.is_required and (has_end or not name.startswith("end.")):
                yield _fault(tables, table, key, name, "fill it in, or remove the row.")
        if "id" in row and row["id"] in names:
            yield _fault(tables, table, key, "id", "another row has it too. Give each its own.")
        names.add(row.get("id"))


def _placed(tables: Tables, message: str) -> Fault:
    """An error about the instance document, moved to the cell that it is about."""
    if not (found := _PLACED_ERROR.fullmatch(message)):
        return Fault(message)
    table: Table = "vehicles" if found[1] == "vehicles" else "targets"
    key = list(tables.rows(table))[int(found[2])]
    name = f"{found[3]}.node".lstrip(".") if found[4].startswith("node ") else found[3]
    return _fault(tables, table, key, name, found[4])


def _fault(tables: Tables, table: Table, key: str, name: str, reason: str) -> Fault:
    row, column = tables.rows(table)[key], tables.columns(table).get(name)
    noun = table.removesuffix("s")
    owner = f"{noun.capitalize()} {quote(row['id'])}" if "id" in row else f"An unnamed {noun}"
    cell = column.label.lower() if column else name
    return Fault(f"{owner}, {cell}: {reason}" if cell else f"{owner}: {reason}", key, name)
