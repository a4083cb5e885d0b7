"""The sheets of an xlsx file, to rows."""

import datetime
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl
from defusedxml import DefusedXmlException

from mdtsp.formats.cells import ExactNumber
from mdtsp.formats.limits import MAX_CELLS
from mdtsp.formats.tables.table import Row, Table
from mdtsp.problem import InputError

_MOST_SHEETS = 100


def sheets_of(data: bytes) -> dict[str, Table]:
    """The visible sheets that hold something, by name."""
    with _reporting_damage(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        if len(visible) > _MOST_SHEETS:
            raise InputError(f"more sheets than the limit of {_MOST_SHEETS}. Remove some.")
        tables = {sheet.title: Table(_rows(sheet)) for sheet in visible}
    return {name: table for name, table in tables.items() if table.head}


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl raises every kind on a damaged file
        if isinstance(error.__cause__ or error, DefusedXmlException):
            raise InputError("it declares XML entities, which are not expanded.") from None
        raise InputError("the workbook is damaged. Open it, and save it again.") from None


def _rows(sheet: Any) -> Iterator[Row]:
    with _reporting_damage():
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        cell_count = 0
        for number, cells in enumerate(sheet.iter_rows(), 1):
            cell_count += len(cells)
            if cell_count > MAX_CELLS:
                raise InputError(f"more cells than the limit of {MAX_CELLS:,}. Remove columns.")
            texts = [_text(cell) for cell in cells]
            while texts and not texts[-1]:
                texts.pop()
            yield Row(number, texts)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return ExactNumber(repr(value).removesuffix(".0"))
    if isinstance(value, int):
        padding = cell.number_format if set(cell.number_format) == {"0"} else ""
        return ExactNumber(str(value).zfill(len(padding)))  # 7 that is shown as 007
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).removesuffix(" 00:00:00")
