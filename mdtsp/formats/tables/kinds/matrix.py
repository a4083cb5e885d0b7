"""Distances as a square table, with or without names along its edges."""

from itertools import islice

import numpy as np
from numpy.typing import NDArray

from mdtsp.formats.contents import Contents, Notes, give_distinct_ids
from mdtsp.formats.limits import check_matrix_size
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.cells.cleaning import clean
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import BadCell, number, settled_mark
from mdtsp.formats.tables.columns.square import BLANKS, Square, width_of
from mdtsp.formats.tables.table import Row, Table
from mdtsp.problem.errors import InputError, counted, quote
from mdtsp.problem.limits import LARGEST_NUMBER

_MANY_ZEROS = 0.1  # of all entries: fewer are likely short ways that were rounded


def read_square(table: Table, square: Square, options: ReadOptions, notes: Notes) -> Contents:
    size, margin = square.size, square.margin
    check_matrix_size(size)
    if square.doubt:
        notes.warn(square.doubt)
    sample = [row for row in table.head if row.number >= square.first_row]
    cells = [cell for row in sample for cell in row.cells[margin : margin + 100]]
    mark = options.decimal or settled_mark(cells, table.separator, notes)
    rows: list[NDArray[np.float64]] = []
    names, numbers = [], []
    for row in islice(table.rows_after(square.first_row - 1), size + 1):
        if len(rows) == size or width_of(row) > margin + size:
            raise InputError(
                f"row {row.number}: it does not fit a square matrix of {size} places. Remove it, "
                "or give each place a row and a column."
            )
        names.append(name_in(row.at(square.names_at)) if margin else "")
        numbers.append(row.number)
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
    if (gap := complete(matrix, notes)) is not None:
        raise InputError(
            f"row {numbers[gap[0]]}, column {margin + columns[gap[1]] + 1}: the distance is "
            "missing. Fill it in, with a large number where there is no way."
        )
    return matrix_contents(names if margin else header or names, matrix, notes)


def complete(matrix: NDArray[np.float64], notes: Notes) -> tuple[int, int] | None:
    """Fill the diagonal, and a triangle that was left out. Return a gap that remains."""
    np.fill_diagonal(matrix, 0)
    below = np.tri(len(matrix), k=-1, dtype=bool)
    for half in (below, below.T):
        is_zeroed = len(matrix) > 2 and not matrix[half].any() and matrix.T[half].any()
        if np.isnan(matrix[half]).all() or is_zeroed:
            matrix[half] = matrix.T[half]
            notes.warn("Half of the matrix is empty, so each distance serves in both directions.")
            break
    gaps = np.isnan(matrix)
    return divmod(int(gaps.argmax()), len(matrix)) if gaps.any() else None


def matrix_contents(names: list[str], matrix: NDArray[np.float64], notes: Notes) -> Contents:
    places = [{"id": name, "node": node} for node, name in enumerate(names)]
    give_distinct_ids(places, notes)
    notes.guesses["format"] = "matrix"
    kind = "a symmetric" if (matrix == matrix.T).all() else "an asymmetric"
    notes.understood.append(f"{counted(len(names), 'place')} in {kind} matrix")
    _warn_of_zeros(matrix, notes)
    return Contents(places, distances=matrix)


def _warn_of_zeros(matrix: NDArray[np.float64], notes: Notes) -> None:
    """Lists of roads have 0 where there is none. Places at one spot have it too, and equal rows."""
    is_zero = matrix == 0
    np.fill_diagonal(is_zero, False)
    entries, zeros = matrix.size - len(matrix), int(is_zero.sum())
    if zeros <= _MANY_ZEROS * entries:
        return
    spots = np.array([hash(row.tobytes()) for row in matrix])
    is_free = (matrix == 0).all(axis=0)  # a column of zeros is a way to leave routes open
    is_most = 2 * zeros > entries
    if is_most or (is_zero & (spots[:, None] != spots) & ~is_free).sum() > _MANY_ZEROS * entries:
        notes.warn(
            f"{'Most' if is_most else 'Many'} entries of the matrix are 0 ({zeros:,} of "
            f"{entries:,}), and such a leg takes no time. If 0 means that there is no way, write "
            "a large number instead."
        )


def distance(cell: str, mark: str | None) -> float:
    if (value := number(cell, mark, "a distance")) < 0:
        raise BadCell(f"a distance cannot be negative, as {quote(cell)} is")
    return value


def _distances(row: Row, square: Square, mark: str | None) -> NDArray[np.float64]:
    cells = row.cells[square.margin : square.margin + square.size]
    if mark != "," and len(cells) == square.size and "_" not in "".join(cells):
        try:  # nine million cells need a quick way
            values = np.array(cells, dtype=np.float64)
            if ((values >= 0) & (values <= LARGEST_NUMBER)).all():
                return values
        except ValueError:
            pass
    values = np.full(square.size, np.nan)
    for column, cell in enumerate(map(clean, cells)):
        try:
            if cell not in BLANKS:
                values[column] = distance(cell, mark)
        except BadCell as fault:
            raise InputError(
                f"row {row.number}, column {square.margin + column + 1}: {fault}. Correct it, "
                "with a large number where there is no way."
            ) from None
    return values


def _check_order(
    names: list[str], header: list[str], matrix: NDArray[np.float64], rows: list[int], notes: Notes
) -> None:
    """Where the edges differ, only an empty diagonal shows that they mean the same places."""
    row = next(n for n, name in enumerate(names) if name.casefold() != header[n].casefold())
    mismatch = f"{quote(names[row])} faces the column {quote(header[row])}"
    if np.nan_to_num(matrix.diagonal()).any():
        raise InputError(f"row {rows[row]}: {mismatch}. Give rows and columns the same names.")
    notes.warn(f"Rows and columns were matched by their order, although {mismatch}.")
