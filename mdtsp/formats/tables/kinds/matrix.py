"""Distances as a square table, with or without names along its edges."""

import math
import re
from contextlib import suppress
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.limits import check_matrix_size
from mdtsp.formats.matrices import INFINITE_WORDS, mark_no_way, matrix_contents, mirror_empty_half
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.cells.cleaning import clean
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import BadCell, number, plain, settled_mark
from mdtsp.formats.tables.columns.square import Square, is_empty, width_of
from mdtsp.formats.tables.table import Row, Table
from mdtsp.problem.errors import InputError, counted, quote
from mdtsp.problem.limits import LARGEST_NUMBER

_GROUPED_HUGE = re.compile(r"[1-9][0-9]{0,2}([., '][0-9]{3}){5,}([.,][0-9]*)?")
_AS_FLOAT = {"∞": "inf", **dict.fromkeys(("", "-", "x", "X", "NA", "N/A", "null", "NULL"), "nan")}


def read_square(
    table: Table, square: Square, options: ReadOptions, notes: Notes, is_sheet: bool
) -> Contents:
    size, margin = square.size, square.margin
    check_matrix_size(size)
    if square.doubt:
        notes.warn(square.doubt)
    above = [row for row in table.head if row.number < square.first_row]
    if above and (margin or not square.header):
        notes.guesses["measures"] = {0: above[-1].at(0)}  # the corner, or a title
    sample = [row for row in table.head if row.number >= square.first_row]
    cells = [cell for row in sample for cell in row.cells[margin : margin + 100]]
    mark = options.decimal or settled_mark(cells, table.separator, notes)
    rows: list[NDArray[np.float64]] = []
    names, numbers, widths = [], [], []
    for row in islice(table.rows_after(square.first_row - 1), size + 1):
        if len(rows) == size or width_of(row) > margin + size:
            raise InputError(
                f"row {row.number}: it does not fit a square matrix of {size} places. Remove it, "
                "or give each place a row and a column."
            )
        names.append(name_in(row.at(square.names_at)) if margin else "")
        numbers.append(row.number)
        widths.append(len(row.cells) - margin)
        rows.append(_distances(row, square, mark))
    if len(rows) < size:
        raise InputError(
            f"the matrix has {size} columns but {counted(len(rows), 'row')}. It must be square: "
            "ask for the same places as origins and as destinations."
        )
    matrix, columns = np.array(rows), np.arange(size)
    header = square.header and [name_in(cell) for cell in square.header]
    if header and margin:
        by_name = {name.casefold(): column for column, name in enumerate(header)}
        if len(by_name) == size and by_name.keys() == {name.casefold() for name in names}:
            columns = np.array([by_name[name.casefold()] for name in names])
            matrix = matrix[:, columns]
        elif [name.casefold() for name in names] != [name.casefold() for name in header]:
            _check_order(names, header, matrix, numbers, notes)
    mirror_empty_half(matrix, notes)
    gaps = np.isnan(matrix)
    # A sheet's rows end at their last filled cell. Any other row that ends early was cut short.
    if not is_sheet and (is_cut := (gaps & (columns >= np.c_[widths])).any(axis=1)).any():
        short = int(is_cut.argmax())
        raise InputError(
            f"row {numbers[short]}: it ends after {widths[short]} of {size} distances. "
            "Fill it in, with inf where there is no way."
        )
    if gaps.any():
        origin, destination = divmod(int(gaps.argmax()), size)
        notes.warn(
            f"Took {counted(int(gaps.sum()), 'empty cell')} to mean no way, as in row "
            f"{numbers[origin]}, column {margin + columns[destination] + 1}."
        )
    mark_no_way(matrix)
    return matrix_contents(names if margin else header or names, matrix, options, notes)


def distance(cell: str, mark: str | None) -> float:
    """NaN for an empty cell, and infinity for one that says that there is no way."""
    if is_empty(cell):
        return math.nan
    try:
        value = number(cell, mark, "a distance")
    except BadCell:
        if _is_infinite(plain(cell)):
            return math.inf
        raise
    if value < 0:
        raise BadCell(f"a distance cannot be negative, as {quote(cell)} is")
    return value


def _is_infinite(text: str) -> bool:
    with suppress(ValueError):
        return float(text.replace(",", ".")) > LARGEST_NUMBER
    return text.lower() in INFINITE_WORDS or bool(_GROUPED_HUGE.fullmatch(text))


def _distances(row: Row, square: Square, mark: str | None) -> NDArray[np.float64]:
    cells = row.cells[square.margin : square.margin + square.size]
    values = np.full(square.size, np.nan)
    if mark != "," and "_" not in "".join(cells):
        with suppress(ValueError):  # nine million cells need a quick way
            values[: len(cells)] = [*map(_AS_FLOAT.get, cells, cells)]
            if not (values < 0).any():
                return values
    for column, cell in enumerate(map(clean, cells)):
        try:
            values[column] = distance(cell, mark)
        except BadCell as fault:
            raise InputError(
                f"row {row.number}, column {square.margin + column + 1}: {fault}. Correct it, "
                "or write inf where there is no way."
            ) from None
    return values


def _check_order(
    names: list[str], header: list[str], matrix: NDArray[np.float64], rows: list[int], notes: Notes
) -> None:
    """Where the edges differ, only an empty diagonal shows that they mean the same places."""
    row = next(n for n, name in enumerate(names) if name.casefold() != header[n].casefold())
    mismatch = f"{quote(names[row])} faces the column {quote(header[row])}"
    if np.nan_to_num(matrix.diagonal(), posinf=0).any():
        raise InputError(f"row {rows[row]}: {mismatch}. Give rows and columns the same names.")
    notes.warn(f"Rows and columns were matched by their order, although {mismatch}.")
