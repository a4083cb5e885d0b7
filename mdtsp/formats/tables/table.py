"""Rows of text, whatever file they came from."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple

from mdtsp.formats.limits import MAX_COLUMNS, MAX_ROWS
from mdtsp.formats.tables.cells.cleaning import clean
from mdtsp.problem import InputError
from mdtsp.problem.errors import quote

HEAD_ROWS = 200  # enough to pass any title, and to judge what a column holds


class Row(NamedTuple):
    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        cells = self.cells
        return clean(cells[column]) if column < len(cells) else ""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


class Table:
    """The `head` is there to be looked at. The rest streams by once, to spare memory."""

    def __init__(
        self, rows: Iterable[Row], separator: str | None = None, unit: str = "row"
    ) -> None:
        self.separator, self.unit = separator, unit
        self._rest = _not_empty(rows)
        self.head = [
            Row(row.number, [clean(cell) for cell in row.cells])
            for row in islice(self._rest, HEAD_ROWS)
        ]

    def rows_after(self, number: int) -> Iterator[Row]:
        return (row for row in chain(self.head, self._rest) if row.number > number)

    def under(self, header: Row | None) -> "Layout":
        start = header.number if header else 0
        sample = [row for row in self.head if row.number > start]
        return self.layout(start, header.cells if header else [], sample)

    def layout(self, start: int, headings: list[str], sample: list[Row]) -> "Layout":
        width = len(headings) or commonest(len(row.cells) for row in sample)
        if self.separator is None:
            width = max([width, *(len(row.cells) for row in sample)])
        return Layout(self, start, headings + [""] * (width - len(headings)), sample)


@dataclass
class Layout:
    """Where a table's data starts, and which column holds which field."""

    table: Table
    start: int  # the number of the last row before the data
    headings: list[str]
    sample: list[Row]
    columns: dict[str, int] = field(default_factory=dict)

    def values(self, column: int) -> list[str]:
        """The filled cells among the column's first."""
        return [cell for row in self.sample if (cell := row.at(column))]

    def label(self, column: int) -> str:
        heading = " ".join(self.headings[column].split())
        return quote(heading) if heading else f"column {column + 1}"

    def place(self, row: int, column: int | None = None, name: str = "") -> str:
        place = f"{self.table.unit} {row}" + (f" ({quote(name)})" if name else "")
        if column is None:
            return place
        noun = "column" if self.table.unit == "row" else "field"
        return f"{place}, {noun} {self.label(column).removeprefix('column ')}"


def commonest(numbers: Iterable[int]) -> int:
    counts = Counter(numbers)
    return max(counts, key=lambda number: (counts[number], number), default=0)


def _not_empty(rows: Iterable[Row]) -> Iterator[Row]:
    for count, row in enumerate(rows):
        if count > MAX_ROWS:
            raise InputError(f"more rows than the limit of {MAX_ROWS:,}. Split the table.")
        if len(row.cells) > MAX_COLUMNS:
            raise InputError(f"row {row.number}: more columns than the limit of {MAX_COLUMNS:,}.")
        if any(row.cells) and any(map(clean, row.cells)):
            yield row
