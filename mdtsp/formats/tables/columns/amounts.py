"""Columns of speeds and times, in whatever unit their heading or their cells give."""

import re

from mdtsp.formats.contents import Notes
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.cleaning import ExactNumber
from mdtsp.formats.tables.cells.numbers import BadCell, decimal_mark, quantity
from mdtsp.formats.tables.columns.headings import remark_in, unit_in
from mdtsp.formats.tables.table import Layout
from mdtsp.problem.errors import quote
from mdtsp.problem.limits import LARGEST_NUMBER

AMOUNTS = {
    "service_time": ("a service time", vocabulary.MINUTES_IN),
    "max_time": ("a time limit", vocabulary.MINUTES_IN),
    "speed": ("a speed", vocabulary.KMH_IN),
}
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
        self._is_speed, self._notes, self._label = field == "speed", notes, layout.label(column)
        self._mark = mark or decimal_mark(layout.values(column))
        self._has_warned = False
        self._clock_lacks_hours = bool(_MINUTES_AND_SECONDS.search(layout.headings[column]))
        # From minutes or km/h to the instance's units.
        self._scale = None
        if seconds_per_unit == SECONDS_ON_GLOBE or (seconds_per_unit and not self._is_speed):
            self._scale = 60 / seconds_per_unit
        unit = unit_in(layout.headings[column], self._units)
        self._factor = unit * self._scale if unit and self._scale else 1.0
        if unit and not self._scale:
            notes.warn(
                f"The unit in {self._label} was not converted: without latitudes and "
                "longitudes, time is simply distance divided by speed."
            )
        elif not unit and self._scale == 1 and (remark := remark_in(layout.headings[column])):
            usual = "km/h" if self._is_speed else "minutes"
            notes.warn(f"Took {self._label} for {usual}, since {quote(remark)} is no known unit.")

    def read(self, cell: str) -> float:
        text = f"0:{cell:0>5}" if self._clock_lacks_hours and cell.count(":") == 1 else cell
        value, has_unit = quantity(text, self._mark, self._what, self._units)
        if self._scale and type(cell) is ExactNumber and cell.unit in self._units:
            value, has_unit = value * self._units[cell.unit], True
        value *= (self._scale or 1) if has_unit else self._factor
        if not 0 <= value <= LARGEST_NUMBER:
            raise BadCell(f"{self._what} must be from 0 to {LARGEST_NUMBER:g}, not {quote(cell)}")
        if self._is_speed and value < 1 / LARGEST_NUMBER:
            raise BadCell(f"a speed must be above 0, not {quote(cell)}")
        if has_unit and value and not self._scale and not self._has_warned:
            self._has_warned = True
            self._notes.warn(
                f"Took {quote(cell)} in {self._label} for {value:g}, in "
                f"{'km/h' if self._is_speed else 'minutes'}, but the distances have no unit. "
                "Unless that suits them, give plain numbers: time is distance divided by speed."
            )
        return value
