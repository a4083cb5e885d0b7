"""A pandas DataFrame, to rows. They count from 1, below the headings."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from mdtsp.formats.limits import MAX_CELLS
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.cleaning import ExactNumber
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.formats.tables.sources.workbook.values import text_of
from mdtsp.formats.tables.table import Row, Table
from mdtsp.problem import InputError


def frame_table(frame: pd.DataFrame) -> Table:
    if frame.size > MAX_CELLS:
        raise InputError(f"more cells than the limit of {MAX_CELLS:,}. Remove columns.")
    labels = _index_columns(frame)
    columns: list[Any] = [
        *(values for _, values in labels),
        *(values for _, values in frame.items()),
    ]
    cells = zip(*map(_cells, columns), strict=True)
    rows = (Row(number, list(row)) for number, row in enumerate(cells, 1))
    if _only_counts(frame.columns):
        return Table(rows)
    headings = [*(heading for heading, _ in labels), *map(_heading, frame.columns)]
    return Table(chain([Row(0, headings)], rows))


def _index_columns(frame: pd.DataFrame) -> list[tuple[str, pd.Index]]:
    """The levels of the index that say something: row numbers, even filtered, do not."""
    index, headings = frame.index, [*map(_heading, frame.columns)]
    if len(index) and not _only_counts(index) and set(index) == set(frame.columns):
        return [("name", index)]  # the edge of a matrix
    has_names = any(key_of(h) in vocabulary.NAME | vocabulary.IDENTIFIER for h in headings)
    levels = []
    for level in map(index.get_level_values, range(index.nlevels)):
        if level.name is not None:
            if _heading(level.name) not in headings:
                levels.append((_heading(level.name), level))
        elif not pd.api.types.is_integer_dtype(level.dtype):
            levels.append(("index" if has_names or levels else "name", level))
    return levels


def _only_counts(labels: pd.Index) -> bool:
    return labels.name is None and labels.equals(pd.RangeIndex(len(labels)))


def _heading(label: Any) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(filter(None, map(_cell, parts)))


def _cells(column: pd.Series | pd.Index) -> Iterator[str]:
    # As a Python float, a float32 would gain digits that it never had.
    return map(_cell, column.to_numpy() if column.dtype.kind == "f" else column)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return str(value).encode(errors="replace").decode()
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return "; ".join(map(_cell, np.ravel(value) if isinstance(value, np.ndarray) else value))
    if pd.isna(value):
        return ""
    if isinstance(value, timedelta | np.timedelta64):
        seconds = pd.Timedelta(value) / pd.Timedelta(seconds=1)
        return f"{seconds:.6f} s" if seconds % 1 else text_of(timedelta(seconds=seconds))
    if isinstance(value, datetime):
        return str(value.replace(tzinfo=None)).removesuffix(" 00:00:00")
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | int | np.number | Decimal):
        return ExactNumber(str(value).removesuffix(".0"))
    return text_of(value) if hasattr(value, "hour") else str(value)
