"""The scan of an ods file, in which one element may stand for any number of rows or cells."""

import zipfile

from mdtsp.formats.tables.cells.cleaning import ExactNumber
from mdtsp.formats.tables.sources.workbook.scan import (
    Attributes,
    BookScan,
    Scanner,
    SheetScan,
    archive_of,
)
from mdtsp.formats.tables.sources.workbook.values import text_of_iso
from mdtsp.problem import InputError

_CELLS = ("table-cell", "covered-table-cell")
_VALUES = tuple(f"office:{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-"))
_BYTES_A_STORED_CELL = 100
_MANIFEST = "META-INF/manifest.xml"


def scan(archive: zipfile.ZipFile) -> BookScan:
    if _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST):
        raise InputError("the workbook is password-protected. Save it with no password.")
    content, cells = archive.read("content.xml"), _Cells()
    cells.scan(content)
    cells.book.checked_file = archive_of(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            _MANIFEST: "<manifest:manifest/>",
            "content.xml": content,
        }
    )
    return cells.book


class _Cells(Scanner):
    def __init__(self) -> None:
        super().__init__()
        self.book, self._sheet = BookScan(), SheetScan()
        self._row = self._column = self._spaces = 0
        self._rows = 1  # that the current element stands for
        self._cell: Attributes = {}
        self._is_hidden = self._is_in_cell = False

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag == "s":
            self._spaces += _count(attributes, "text:c")
        elif self._is_in_cell:
            if tag in (*_CELLS, "table", "table-row"):
                raise InputError("a cell holds a table of its own. Save the workbook as xlsx.")
        elif tag in _CELLS:
            self._cell, self._spaces, self._is_in_cell = attributes, 0, True
            self.text.clear()
        elif tag == "table-row":
            self._rows, self._column = _count(attributes, "table:number-rows-repeated"), 0
            self._is_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table" and "table:name" in attributes:
            self._sheet, self._row = self.book.add_sheet(), 0

    def closed(self, tag: str) -> None:
        if tag in _CELLS:
            self._is_in_cell = False
            self._add_cells(_count(self._cell, "table:number-columns-repeated"))
        elif tag == "table-row":
            self._sheet.hidden_rows += self._rows * (
                self._is_hidden and self._sheet.height > self._row
            )
            self._row += self._rows

    def _add_cells(self, columns: int) -> None:
        cell, sheet, row, column = self._cell, self._sheet, self._row, self._column
        self._column += columns
        shown, formula = "".join(self.text), cell.get("table:formula")
        has_value = cell.get("office:value-type") == "string" or any(key in cell for key in _VALUES)
        if not has_value and formula is None:
            return
        self.book.reach(sheet, row + self._rows - 1, column + columns - 1)
        length = (
            len(shown) + self._spaces + len(cell.get("office:string-value", "") + (formula or ""))
        )
        self.book.add_text(length * self._rows * columns)
        if (spanned := _count(cell, "table:number-rows-spanned")) > 1:
            sheet.merged.append(((row, column), (row + spanned - 1, column)))
        text = _text_of(cell, shown.strip())
        if has_value and text is None:
            return
        self.book.add_text(_BYTES_A_STORED_CELL * self._rows * columns)
        for each_row in range(row, row + self._rows):
            for each_column in range(column, column + columns):
                if has_value:
                    sheet.show_as(each_row, each_column, text or "")
                else:
                    sheet.add_uncalculated(each_row, each_column, (formula or "").partition("=")[2])


def _text_of(cell: Attributes, shown: str) -> str | None:
    """Only for an error, a time, a date, and a number such as 007."""
    if cell.get("calcext:value-type") == "error" or ("table:formula" in cell and shown[:1] == "#"):
        return shown
    if moment := cell.get("office:time-value") or cell.get("office:date-value"):
        return text_of_iso(moment)
    is_padded = shown[:1] == "0" and shown.isdecimal()
    return (
        ExactNumber(shown) if is_padded and shown.lstrip("0") == cell.get("office:value") else None
    )


def _count(attributes: Attributes, key: str) -> int:
    if (count := int(attributes.get(key, 1))) < 1:
        raise ValueError("a count is below 1")
    return count
