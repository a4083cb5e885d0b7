"""Text in cells: kept from being a formula on the way out, and restored on the way in."""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from mdtsp.formats.tables.cells.cleaning import clean

_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")


def spreadsheet_text(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would otherwise run it."""
    return f"'{text}" if _FORMULA.match(text) else text


def name_cell(name: str) -> str:
    """A cell from which `name_in` recovers exactly this name."""
    cell = spreadsheet_text(name)
    return (
        cell
        if name.isprintable() and name == name_in(clean(cell)) != ""
        else "'" + json.dumps(name)
    )


def name_in(cell: str) -> str:
    if cell.startswith("'\""):
        with suppress(ValueError):
            return str(json.loads(cell[1:]).encode().decode())
    if cell.startswith("'") and _FORMULA.match(cell):
        cell = cell[1:]
    return " ".join(cell.split()) if "\n" in cell or "\r" in cell else str(cell)


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    # Excel reads UTF-8 only behind a byte-order mark, which other programs may trip over.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
