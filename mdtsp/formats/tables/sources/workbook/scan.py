"""What a look through a workbook finds, before its values are read. Rows count from 0."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from mdtsp.formats.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_NESTING,
    MAX_ROWS,
    check_nesting,
)
from mdtsp.problem import InputError

Cell = tuple[int, int]
Attributes = dict[str, str]

_MOST_SHEETS = 100
_MOST_CHARACTERS = 2 * MAX_FILE_BYTES  # a text that many cells share is copied for each


@dataclass
class SheetScan:
    height: int = 0
    width: int = 0
    texts: dict[int, dict[int, str]] = field(default_factory=dict)  # in place of calamine's values
    uncalculated: list[Cell] = field(default_factory=list)
    doubtful_zeros: list[Cell] = field(default_factory=list)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)  # where calamine gives none
    hidden_rows: int = 0

    def show_as(self, row: int, column: int, text: str) -> None:
        self.texts.setdefault(row, {})[column] = text

    def add_uncalculated(self, row: int, column: int, formula: str) -> None:
        self.uncalculated.append((row, column))
        self.show_as(row, column, f"={formula}")


@dataclass
class BookScan:
    """Counts the cells and the text of all sheets against the limits."""

    checked_file: bytes = b""  # what calamine is to read
    sheets: list[SheetScan] = field(default_factory=list)  # all of them, in the file's order
    _cells: int = 0
    _characters: int = 0

    def add_sheet(self) -> SheetScan:
        if len(self.sheets) == _MOST_SHEETS:
            raise InputError(f"more sheets than the limit of {_MOST_SHEETS}. Remove some.")
        self.sheets.append(SheetScan())
        return self.sheets[-1]

    def reach(self, sheet: SheetScan, row: int, column: int) -> None:
        """Make room for a cell that holds something."""
        height, width = max(sheet.height, row + 1), max(sheet.width, column + 1)
        self._cells += height * width - sheet.height * sheet.width
        sheet.height, sheet.width = height, width
        for count, limit, what in (
            (height, MAX_ROWS, "rows"),
            (width, MAX_COLUMNS, "columns"),
            (self._cells, MAX_CELLS, "cells"),
        ):
            if count > limit:
                raise InputError(
                    f"more {what} than the limit of {limit:,}, counting the empty ones up to row "
                    f"{height:,} and column {width:,}. Clear what lies outside the table."
                )

    def add_text(self, characters: int) -> None:
        self._characters += characters
        if self._characters > _MOST_CHARACTERS:
            raise InputError("its cells hold more text than the limit. Remove columns.")


def cell_name(row: int, column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


class Scanner:
    """Streams through XML. A subclass sees each element, whatever its prefix, open and close."""

    def __init__(self) -> None:
        self.text: list[str] = []  # since it was last cleared

    def opened(self, tag: str, attributes: Attributes) -> None: ...

    def closed(self, tag: str) -> None: ...

    def scan(self, xml: bytes) -> None:
        depth, opened, closed = 0, self.opened, self.closed

        def start(name: str, attributes: Attributes) -> None:
            nonlocal depth
            if (depth := depth + 1) > MAX_NESTING:
                check_nesting(depth)
            opened(name.rpartition(":")[2] if ":" in name else name, attributes)

        def end(name: str) -> None:
            nonlocal depth
            depth -= 1
            closed(name.rpartition(":")[2] if ":" in name else name)

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = self.text.append
        parser.StartDoctypeDeclHandler = _refuse_entities
        parser.Parse(xml, True)


def archive_of(members: Mapping[str, bytes | str]) -> bytes:
    """Calamine gets only the parts that were checked, under the names that it expects."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def _refuse_entities(*declaration: object) -> None:
    raise InputError("it declares XML entities, which are not expanded. Save it again.")
