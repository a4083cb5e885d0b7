"""The columns beside the position: names, roles, vehicles, speeds and times."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress

from mdtsp.formats.contents import Fields, Notes
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.coordinates import geometry, is_coordinate
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import BadCell, is_clock_time, is_number, number
from mdtsp.formats.tables.cells.words import key_of, words_in
from mdtsp.formats.tables.columns.amounts import AMOUNTS, AmountColumn
from mdtsp.formats.tables.columns.headings import is_one_of, names_field
from mdtsp.formats.tables.columns.layout import named_column
from mdtsp.formats.tables.columns.rules import rule_in
from mdtsp.formats.tables.table import Layout, Row
from mdtsp.problem.errors import quote
from mdtsp.problem.limits import MAX_VEHICLES

DESCRIPTIONS = {
    "name": "names",
    "role": "roles",
    "vehicles": "vehicles",
    "service_time": "service times",
    "speed": "speeds",
    "max_time": "time limits",
    "end": "ends",
}
_ENDS = {"": "depot", "depot": "depot", "return": "depot", "open": "open", "offen": "open"}
_DISTINCT_ENOUGH = 0.8


def find_fields(layout: Layout, taken: Iterable[int], options: ReadOptions, notes: Notes) -> None:
    """Fill in `layout.columns`."""
    named = {field: name for field, name in options.column.items() if field in DESCRIPTIONS}
    columns = {field: named_column(layout, field, name) for field, name in named.items() if name}
    used = {*taken, *columns.values()}
    free = [column for column in range(len(layout.headings)) if column not in used]
    for field in (*vocabulary.FIELDS, "name"):
        if field not in named and (found := _column_for(field, layout, free)) is not None:
            columns[field] = found
            free.remove(found)
    layout.columns = columns
    for column in free:
        heading, values = layout.headings[column], set(layout.values(column))
        if key_of(heading) in ("utmzone", "zoneutm") and len({v[:2] for v in values}) > 1:
            notes.warn(f"{layout.label(column)} varies: x and y from two zones do not compare.")


def _column_for(field: str, layout: Layout, free: list[int]) -> int | None:
    if field == "name":
        return _name_column(layout, free)
    if field == "role":
        return next((column for column in free if _holds_roles(layout, column)), None)
    for column in free:
        heading = layout.headings[column]
        if names_field(heading, field):
            # "Service" or "Shift" alone often heads a column of words.
            is_vague = key_of(heading) in ("service", "shift", "battery", "tempo")
            if not is_vague or all(map(is_number, layout.values(column))):
                return column
    return None


def _holds_roles(layout: Layout, column: int) -> bool:
    heading = layout.headings[column]
    if not is_one_of(heading, vocabulary.FIELDS["role"] | vocabulary.KIND):
        return False
    values = {key_of(value) for value in layout.values(column)}
    if "depot" in key_of(heading):
        return values <= vocabulary.YES | vocabulary.NO | {"depot"}
    if is_one_of(heading, vocabulary.KIND):
        is_telling = bool(values & vocabulary.DEPOT and values & vocabulary.TARGET)
        return "depot" in values or (is_telling and values <= vocabulary.DEPOT | vocabulary.TARGET)
    return not values or bool(values & (vocabulary.DEPOT | vocabulary.TARGET))


def _name_column(layout: Layout, free: list[int]) -> int | None:
    def variety(column: int) -> float:
        return len(set(layout.values(column))) / max(1, len(layout.sample))

    def rank(column: int) -> int:
        heading = layout.headings[column]
        words, key = set(words_in(heading)), key_of(heading)
        values = layout.values(column)
        is_text = not all(map(is_number, values))
        is_padded = column == 0 and any(re.fullmatch("0[0-9]+", value) for value in values)
        tests = (
            key in vocabulary.NAME and 2 * len(values) >= len(layout.sample),
            key == "id",
            bool(words & vocabulary.NAME or key.endswith(vocabulary.NAME_ENDINGS)) and is_text,
            key in vocabulary.IDENTIFIER | vocabulary.SITE,
            bool(words & vocabulary.IDENTIFIER),
            bool(words & vocabulary.SITE) and is_text,
            not all(map(is_coordinate, values)) or (column == 0 and not words) or is_padded,
            True,
        )
        found = tests.index(True)
        is_no_name = rule_in(heading) or geometry(values[0]) or all(map(is_clock_time, values))
        return 7 if found > 2 and is_no_name else found

    ranks = {column: rank(column) for column in free[:200] if layout.values(column)}
    candidates = sorted((column for column in ranks if ranks[column] < 7), key=ranks.__getitem__)
    for column in candidates:
        is_only_a_guess = ranks[column] == 6 and ranks[candidates[0]] < 4
        is_exact = key_of(layout.headings[column]) in vocabulary.NAME | {"id"} and ranks[column] < 2
        if is_exact or (variety(column) >= _DISTINCT_ENOUGH and not is_only_a_guess):
            return column
    return max((c for c in candidates if ranks[c] < 6 or c == 0), key=variety, default=None)


class FieldReader:
    """Reads a row's fields. `seconds_per_unit` is the instance's unit of time, if it has one."""

    def __init__(
        self, layout: Layout, seconds_per_unit: float | None, mark: str | None, notes: Notes
    ) -> None:
        self._layout, self._columns = layout, layout.columns
        self._amounts = {
            field: AmountColumn(layout, field, seconds_per_unit, mark, notes)
            for field in AMOUNTS
            if field in layout.columns
        }

    def cell(self, row: Row, field: str) -> str:
        return row.at(self._columns[field]) if field in self._columns else ""

    def name(self, row: Row) -> str:
        cell = self.cell(row, "name")
        is_literal = cell.startswith("'") and not self._layout.table.separator
        return str(cell) if is_literal else name_in(cell)  # only a CSV file guards its text

    def is_depot(self, row: Row) -> bool:
        role = key_of(cell := self.cell(row, "role"))
        if not role or role in vocabulary.TARGET or role in vocabulary.NO:
            return False
        if is_one_of(self._layout.headings[self._columns["role"]], vocabulary.KIND):
            return role in vocabulary.DEPOT
        if role in vocabulary.DEPOT or role in vocabulary.YES:
            return True
        raise self._fault("role", f'the role must be "depot" or "target", not {quote(cell)}')

    def amount(self, row: Row, field: str) -> Fields:
        """The field and its value, or nothing for an empty cell."""
        if not (cell := self.cell(row, field)):
            return {}
        try:
            return {field: self._amounts[field].read(cell)}
        except BadCell as fault:
            raise self._fault(field, str(fault)) from None

    def target(self, row: Row) -> Fields:
        fields = self.amount(row, "service_time")
        cell = self.cell(row, "vehicles")
        if cell and cell.lower() not in vocabulary.ANY_VEHICLE and (names := names_in(cell)):
            fields["vehicles"] = names
        return fields

    def vehicle(self, row: Row) -> Fields:
        end = self.cell(row, "end")
        fields = {**self.amount(row, "speed"), **self.amount(row, "max_time")}
        return {**fields, "end": _ENDS.get(end.lower(), name_in(end))}

    def count(self, row: Row, field: str) -> int:
        cell = self.cell(row, field) or "1"
        with suppress(BadCell):
            if (count := number(cell, ".")).is_integer() and 0 <= count <= MAX_VEHICLES:
                return int(count)
        raise self._fault(field, f"{quote(cell)} is not a count from 0 to {MAX_VEHICLES:,}")

    def _fault(self, field: str, cause: str) -> BadCell:
        fault = BadCell(cause)
        fault.column = self._columns[field]
        return fault


def names_in(cell: str) -> list[str]:
    """Vehicles' names between semicolons, commas or bars; or a JSON list, for any names."""
    if cell.startswith('["'):
        with suppress(ValueError, RecursionError):
            names = json.loads(cell)
            if all(isinstance(name, str) and name.encode() for name in names):
                return list(names)
    names = re.split(r"[;|]" if re.search(r"[;|]", cell) else r"[,\n]", cell, maxsplit=MAX_VEHICLES)
    return list(dict.fromkeys(name_in(name.strip()) for name in names if name.strip()))


def copies_of(name: str, count: int) -> list[str]:
    return [name] if count == 1 else [f"{name} {copy}".strip() for copy in range(1, count + 1)]
