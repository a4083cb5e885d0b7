"""Columns of speeds, times and lengths, in whatever unit their heading or their cells give."""

import re

from mdtsp.formats.contents import Notes
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.cleaning import ExactNumber
from mdtsp.formats.tables.cells.numbers import BadCell, decimal_mark, quantity
from mdtsp.formats.tables.cells.times_of_day import warn_of_long_endurance
from mdtsp.formats.tables.columns.headings import remark_in, unit_in
from mdtsp.formats.tables.table import Layout
from mdtsp.problem.errors import quote
from mdtsp.problem.limits import LARGEST_NUMBER

AMOUNTS: dict[str, tuple[str, dict[str, float]]] = {
    "service_time": ("a service time", vocabulary.MINUTES_IN),
    "max_time": ("a time limit", vocabulary.MINUTES_IN),
    "speed": ("a speed", vocabulary.KMH_IN),
    "endurance": ("an endurance", vocabulary.MINUTES_IN),
    "turnaround": ("a turnaround", vocabulary.MINUTES_IN),
    "start_time": ("a start time", vocabulary.MINUTES_IN),
    "wind": ("a wind's speed", vocabulary.KMH_IN),
    "clearance": ("a clearance", vocabulary.METRES_IN),
    "service_factor": ("a service factor", {}),
    "max_targets": ("a number of targets", {}),
}
_USUAL_UNITS = {"speed": "km/h", "wind": "km/h", "clearance": "metres"}  # else minutes
_MINUTES_AND_SECONDS = re.compile(r"(?<![:a-z])(mm?|min):(ss?|sec)", re.IGNORECASE)
SECONDS_ON_GLOBE = 60.0  # beside latitudes and longitudes, times are minutes and speeds km/h


class AmountColumn:
    """`seconds_per_unit` is the instance's unit of time, or None where its distances have none."""

    def __init__(
        self,
        layout: Layout,
        field: str,
        seconds_per_unit: float | None,
        mark: str | None,
        notes: Notes,
    ) -> None:
        column = layout.columns[field]
        self._what, self._units = AMOUNTS[field]
        self._field, self._notes, self._label = field, notes, layout.label(column)
        self._usual = _USUAL_UNITS.get(field, "minutes")
        self._mark = mark or decimal_mark(layout.values(column))
        self._has_warned = False
        self.clock_lacks_hours = bool(_MINUTES_AND_SECONDS.search(layout.headings[column]))
        # From the usual unit to the instance's units.
        self._scale = None
        if seconds_per_unit == SECONDS_ON_GLOBE or (seconds_per_unit and self._usual == "minutes"):
            self._scale = 60 / seconds_per_unit
        remark = remark_in(layout.headings[column]) if self._units else ""
        unit = unit_in(layout.headings[column], self._units)
        self._factor = unit * self._scale if unit and self._scale else 1.0
        if unit and not self._scale:
            notes.warn(
                f"The unit in {self._label} was not converted: without latitudes and "
                "longitudes, time is simply distance divided by speed."
            )
        elif not unit and self._scale == 1 and remark:
            notes.warn(
                f"Took {self._label} for {self._usual}, since {quote(remark)} is no known unit."
            )

    def read(self, cell: str) -> float:
        text = f"0:{cell:0>5}" if self.clock_lacks_hours and cell.count(":") == 1 else cell
        value, has_unit = quantity(text, self._mark, self._what, self._units)
        if self._scale and type(cell) is ExactNumber and cell.unit in self._units:
            value, has_unit = value * self._units[cell.unit], True
        value *= (self._scale or 1) if has_unit else self._factor
        if not 0 <= value <= LARGEST_NUMBER:
            raise BadCell(f"{self._what} must be from 0 to {LARGEST_NUMBER:g}, not {quote(cell)}")
        if self._field in ("speed", "endurance") and value < 1 / LARGEST_NUMBER:
            raise BadCell(f"{self._what} must be above 0, not {quote(cell)}")
        if self._field == "endurance":
            warn_of_long_endurance(text, self._notes)
        if self._field == "max_targets" and value != int(value):
            raise BadCell(f"{self._what} must be whole, not {quote(cell)}")
        if has_unit and value and not self._scale and not self._has_warned:
            self._has_warned = True
            self._notes.warn(
                f"Took {quote(cell)} in {self._label} for {value:g}, in "
                f"{self._usual}, but the distances have no unit. "
                "Unless that suits them, give plain numbers: time is distance divided by speed."
            )
        return value
