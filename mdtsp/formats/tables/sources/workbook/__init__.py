"""The sheets of an xlsx, xls or ods file, to rows.

python-calamine reads the values. It builds a dense grid, and gives an error or a formula with no
result as an empty cell, so a scan of each format first checks the size and finds such cells.
"""

import io
import os
import struct
import threading
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import Any
from xml.parsers import expat

import python_calamine as calamine

from mdtsp.formats.contents import Notes
from mdtsp.formats.tables.sources.workbook import ods, xls, xlsx
from mdtsp.formats.tables.sources.workbook.scan import SheetScan, cell_name
from mdtsp.formats.tables.sources.workbook.values import text_of
from mdtsp.formats.tables.table import Row, Table
from mdtsp.problem.errors import InputError, counted, listed, quote

_RECALCULATE = "Open the workbook in a spreadsheet program, and save it as xlsx."
_ROWS_AT_ONCE = 200  # silencing Rust takes system calls, too slow for each row
_STDERR_LOCK = threading.Lock()
_DAMAGE = (
    *(calamine.CalamineError, zipfile.BadZipFile, zlib.error, expat.ExpatError, struct.error),
    *(EOFError, OSError, RuntimeError, LookupError, ValueError, OverflowError),
)


class Sheet(Table):
    def __init__(self, name: str, rows: Iterator[Row], scan: SheetScan) -> None:
        super().__init__(rows)
        self._name, self._scan = name, scan

    @contextmanager
    def being_read(self, notes: Notes) -> Iterator[None]:
        """Name the sheet in any error, and tell of what it holds that may mislead."""
        sheet, formulas = f"sheet {quote(self._name)}", self._scan.uncalculated
        where = f"{sheet}, cell {cell_name(*min(formulas))}" if formulas else ""
        try:
            yield
        except InputError as error:
            if formulas and '"=' in str(error):
                raise InputError(
                    f"{where}: the formula was never calculated. {_RECALCULATE}"
                ) from None
            joint = "," if str(error).startswith("row ") else ":"
            hint = f" Its formulas were never calculated. {_RECALCULATE}" if formulas else ""
            raise InputError(f"{sheet}{joint} {error}{hint}") from None
        if formulas:
            notes.warn(f"A formula was never calculated, in {where}. {_RECALCULATE}")
        elif self._scan.doubtful_zeros:
            cell = cell_name(*min(self._scan.doubtful_zeros))
            notes.warn(f"The 0 in {sheet}, cell {cell} may be no formula's result. {_RECALCULATE}")
        if hidden := self._scan.hidden_rows:
            notes.warn(
                f"Read {counted(hidden, 'hidden row')} of {sheet} too. Delete any not wanted."
            )


def sheets_of(data: bytes, notes: Notes) -> dict[str, Sheet]:
    """The visible sheets that hold something, by name."""
    sheets, hidden = {}, []
    with _reporting_damage():
        if not data.startswith(b"PK"):
            scan = xls.scan(data)
        else:
            archive = zipfile.ZipFile(io.BytesIO(data))
            scan = (ods if "mimetype" in archive.namelist() else xlsx).scan(archive)
        with _without_panic_messages():
            book = calamine.load_workbook(io.BytesIO(scan.checked_file))
        for number, (about, own) in enumerate(zip(book.sheets_metadata, scan.sheets, strict=True)):
            if about.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            if about.visible != calamine.SheetVisibleEnum.Visible:
                hidden.append(quote(about.name))
            elif own.height:
                rows = _rows(book.get_sheet_by_index(number), own)
                sheets[about.name] = Sheet(about.name, rows, own)
    sheets = {name: sheet for name, sheet in sheets.items() if sheet.head}
    if hidden and not sheets:
        raise InputError(f"only hidden sheets may hold something: {listed(hidden)}. Unhide one.")
    if hidden:
        notes.warn(f"Hidden sheets were not read: {listed(hidden)}.")
    return sheets


def _rows(sheet: calamine.CalamineSheet, scan: SheetScan) -> Iterator[Row]:
    """A merged cell's value holds for each of its rows that has something else in it."""
    with _reporting_damage():
        spans = _row_spans(sheet, scan)
        merged: dict[int, tuple[int, str]] = {}  # by column: its last row, and its value
        # Calamine starts at the first row, but at the first column that holds something.
        values = _values(sheet)
        margin = [""] * (sheet.start[1] if sheet.start else 0)
        for row in range(scan.height):
            cells = margin + [text_of(value) for value in next(values, ())]
            cells += [""] * (scan.width - len(cells))
            for column, text in scan.texts.get(row, {}).items():
                cells[column] = text
            if merged and any(cells):
                merged = {column: own for column, own in merged.items() if own[0] >= row}
                for column, (_, text) in merged.items():
                    cells[column] = text
            merged.update((column, (last, cells[column])) for column, last in spans.get(row, ()))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(row + 1, cells)


def _values(sheet: calamine.CalamineSheet) -> Iterator[list[Any]]:
    rows: Iterator[list[Any]] = sheet.iter_rows() if sheet.start else iter(())
    while True:
        with _without_panic_messages():
            batch = list(islice(rows, _ROWS_AT_ONCE))
        if not batch:
            return
        yield from batch


def _row_spans(sheet: calamine.CalamineSheet, scan: SheetScan) -> dict[int, list[tuple[int, int]]]:
    """By first row: the column and the last row of each merged cell that spans rows."""
    spans: dict[int, list[tuple[int, int]]] = {}
    for (row, column), (last, _) in sheet.merged_cell_ranges or scan.merged:
        if last > row and column < scan.width:
            spans.setdefault(row, []).append((column, last))
    return spans


@contextmanager
def _without_panic_messages() -> Iterator[None]:
    """Damage or an absurd date can make Rust print a backtrace, straight to the descriptor."""
    with _STDERR_LOCK, open(os.devnull, "wb") as nowhere, ExitStack() as restore:
        with suppress(OSError):  # a windowed program has no standard error
            restore.callback(os.close, original := os.dup(2))
            restore.callback(os.dup2, original, 2)
            os.dup2(nowhere.fileno(), 2)
        yield


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except calamine.PasswordError:
        raise InputError("the workbook is password-protected. Save it with no password.") from None
    except BaseException as error:
        # A panic in Rust is no Exception, and its class cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise InputError("the workbook is damaged. Open it, and save it as xlsx again.") from None
