"""Distances as a square table, with or without names along its edges."""

from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdtsp.formats.contents import Contents, Notes, give_distinct_ids
from mdtsp.formats.limits import check_matrix_size
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.cells.cleaning import clean
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import BadCell, is_number, number, settled_mark
from mdtsp.formats.tables.columns.headings import axis_pairs
from mdtsp.formats.tables.table import HEAD_ROWS, Row, Table
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.limits import LARGEST_NUMBER

_BLANKS = ("", "-", "–", "—", "x", "X")
_MOST_TITLES, _ROWS_JUDGED = 30, 12


class Square(NamedTuple):
    first_row: int
    margin: int  # how many columns stand before the numbers; the last of them has the names
    size: int
    header: list[str] | None


def find_square(table: Table, is_demanded: bool) -> Square | None:
    """A matrix shows by having the same names on both edges, or else by its empty diagonal."""
    head = table.head
    starts = range(min(len(head) - 1, _MOST_TITLES))
    for index in starts:
        if square := _named_on_both_edges(head[index], head[index + 1 :]):
            return square
    for index in starts:
        if square := _with_empty_diagonal(head, index, is_demanded):
            return square
        is_data = index > 0 and _is_numeric(head[index], 1) and head[index].filled > 1
        if is_data or (not is_demanded and axis_pairs(head[index].cells)):
            break  # a table of places, in which some rows may look like a matrix
    return None


def _with_empty_diagonal(head: list[Row], index: int, is_demanded: bool) -> Square | None:
    rows, width = head[index : index + _ROWS_JUDGED], max(map(_width, head[index:]))
    for margin in (0, 1):
        size = width - margin
        if size < 2 or not all(_is_numeric(row, margin) for row in rows):
            continue
        is_square = min(size, HEAD_ROWS - index) == len(head) - index
        looks_so = (
            all(_is_zero(row.at(margin + number)) for number, row in enumerate(rows[:size]))
            and (is_square or min(size, len(rows)) >= 5)
            and (size > 3 or all(_has_no_other_zero(row, margin) for row in rows))
        )
        if looks_so or (is_demanded and is_square):
            above = head[index - 1].cells if index else []
            return Square(head[index].number, margin, size, _header(above, size))
    return None


def read_square(table: Table, square: Square, options: ReadOptions, notes: Notes) -> Contents:
    size, margin = square.size, square.margin
    check_matrix_size(size)
    sample = [row for row in table.head if row.number >= square.first_row]
    cells = [cell for row in sample for cell in row.cells[margin : margin + 100]]
    mark = options.decimal or settled_mark(cells, table.separator, notes)
    rows: list[NDArray[np.float64]] = []
    names, numbers = [], []
    for row in islice(table.rows_after(square.first_row - 1), size + 1):
        if len(rows) == size or _width(row) > margin + size:
            raise InputError(
                f"row {row.number}: it does not fit a square matrix of {size} places. Remove it, "
                "or give each place a row and a column."
            )
        names.append(name_in(row.at(margin - 1)) if margin else "")
        numbers.append(row.number)
        rows.append(_distances(row, square, mark))
    if len(rows) < size:
        raise InputError(
            f"the matrix has {size} columns but {len(rows)} rows. It must be square: ask for "
            "the same places as origins and as destinations."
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
    notes.understood.append(f"{len(names):,} places in {kind} matrix")
    return Contents(places, distances=matrix)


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
            if cell not in _BLANKS:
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


def _named_on_both_edges(top: Row, below: list[Row]) -> Square | None:
    for skipped in (1, 0):  # R leaves out the corner cell
        header = top.cells[skipped : _width(top)]
        known = {name.casefold() for name in header}
        names = [row.at(0).casefold() for row in below[: len(header)]]
        if len(header) < 2 or "" in known or len(names) < 2 or not known.issuperset(names):
            continue
        if not skipped and _width(below[0]) != len(header) + 1:
            continue
        is_named = not all(map(is_number, header)) or _are_labels(top, header, below)
        if is_named and len(set(names)) > 1 and any(map(is_number, below[0].cells[1:50])):
            return Square(below[0].number, 1, len(header), header)
    return None


def _are_labels(top: Row, numbers: list[str], below: list[Row]) -> bool:
    """With no labels at all, a symmetric matrix also has its first row as its first column."""
    from_zero = [str(number) for number in range(len(numbers) + 1)]
    if is_number(top.at(0)):  # but points in a line have the distances 0 1 2, 1 0 1
        is_line = below[0].cells[1:4] == ["0", "1", "2"][: len(numbers)]
        return top.cells == from_zero and len(below) > 2 and not is_line
    if top.at(0) in _BLANKS and below[0].at(1) == top.at(0):
        return numbers in (from_zero[1:], from_zero[:-1])
    return len(set(numbers)) == len(numbers)


def _header(above: list[str], size: int) -> list[str] | None:
    cells = above[: _width(Row(0, above))]
    return cells[-size:] if len(cells) in (size, size + 1) else None


def _width(row: Row) -> int:
    width = len(row.cells)
    while width and not row.cells[width - 1].strip():
        width -= 1
    return width


def _is_numeric(row: Row, margin: int) -> bool:
    cells = row.cells[margin : margin + 50]
    return 4 * sum(cell in _BLANKS or is_number(cell) for cell in cells) >= 3 * len(cells) > 0 or (
        len(row.cells) == margin
    )


def _is_zero(cell: str) -> bool:
    return cell in _BLANKS or not cell.strip("0.,")


def _has_no_other_zero(row: Row, margin: int) -> bool:
    return sum(cell != "" and _is_zero(cell) for cell in row.cells[margin:]) <= 1
