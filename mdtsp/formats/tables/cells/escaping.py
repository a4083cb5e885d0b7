"""Text in cells: kept from being a formula on the way out, and restored on the way in."""

import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from mdtsp.formats.tables.cells.cleaning import clean

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]| [=+\-@]')
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")


def spreadsheet_text(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would otherwise run it."""
    return f"'{text}" if _FORMULA.match(text) else text


def xml_text(text: str) -> str:
    """XML has no way at all to write some characters."""
    return _NOT_XML.sub("\ufffd", text)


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
    text = "".join((",".join(map(_quoted, row)) or '""') + "\r\n" for row in rows)
    # Excel reads UTF-8 only behind a byte-order mark, which other programs may trip over.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _quoted(cell: object) -> str:
    """`csv` would leave x;=1+1 bare, for a spreadsheet that also splits at semicolons to run."""
    text = "" if cell is None else str(cell)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
