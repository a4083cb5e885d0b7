"""Reading a row's fields, once their columns are known."""

import json
import re
from contextlib import suppress

from mdtsp.formats.contents import Fields, Notes
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import BadCell, number
from mdtsp.formats.tables.cells.times_of_day import delays_by_clock, is_time_of_day
from mdtsp.formats.tables.cells.wind import bearing, speed_and_direction
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.formats.tables.columns.amounts import AMOUNTS, AmountColumn
from mdtsp.formats.tables.columns.headings import is_one_of
from mdtsp.formats.tables.columns.vehicle_headings import is_no_value
from mdtsp.formats.tables.table import Layout, Row
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.limits import MAX_VEHICLES

_ENDS = {"": "depot", "depot": "depot", "return": "depot", "open": "open", "offen": "open"}
_OPTIONAL_AMOUNTS = (
    *("speed", "max_time", "endurance", "turnaround"),
    *("service_factor", "max_targets", "clearance"),
)


class FieldReader:
    """Reads a row's fields. `seconds_per_unit` is the instance's unit of time, if it has one."""

    def __init__(
        self, layout: Layout, seconds_per_unit: float | None, mark: str | None, notes: Notes
    ) -> None:
        self._layout, self._columns, self._notes = layout, layout.columns, notes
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
        """A start time stays text, until `settle_start_times` has seen them all."""
        cells = {field: row.at(column) for field, column in self._columns.items()}
        given = {field: cell for field, cell in cells.items() if not is_no_value(cell, field)}
        fields: Fields = {
            field: given[field] for field in ("travel", "zones", "matrix") if field in given
        }
        fields |= self.wind(row)
        for field in _OPTIONAL_AMOUNTS:
            fields |= self.amount(row, field) if field in given else {}
        if "max_targets" in fields:
            fields["max_targets"] = int(fields["max_targets"])
        if "matrix" in fields:
            fields["matrix_heading"] = self._layout.headings[self._columns["matrix"]]
        if start := given.get("start_time"):
            is_by_clock = (
                is_time_of_day(start) and not self._amounts["start_time"].clock_lacks_hours
            )
            fields |= {"start_time": start} if is_by_clock else self.amount(row, "start_time")
        end = self.cell(row, "end")
        return {**fields, "end": _ENDS.get(end.lower(), name_in(end))}

    def wind(self, row: Row) -> Fields:
        """From one cell, or from two."""
        speed, direction = self.cell(row, "wind"), self.cell(row, "wind_from")
        if is_no_value(speed, "wind") or (speed == "0" and not direction):
            if not is_no_value(direction, "wind") and speed != "0":
                raise self._fault("wind_from", 'the wind has no speed, under a heading "wind"')
            return {}
        try:
            speed, direction = (speed, direction) if direction else speed_and_direction(speed)
            return {
                "wind": {"speed": self._amounts["wind"].read(speed), "from": bearing(direction)}
            }
        except BadCell as fault:
            raise self._fault("wind", str(fault)) from None

    def settle_start_times(self, vehicles: list[Fields]) -> None:
        starts = [vehicle.get("start_time", "") for vehicle in vehicles]
        delays = delays_by_clock([*map(str, starts)], self._notes)
        for vehicle, start in zip(vehicles, starts, strict=True):
            if start and isinstance(start, str):
                try:
                    cell = f"{delays[start]:.10g} min" if delays else start
                    vehicle["start_time"] = self._amounts["start_time"].read(cell)
                except BadCell:
                    raise InputError(
                        f"the start time {quote(start)} is a time of day, but not all are. Write "
                        "them all alike."
                    ) from None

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
