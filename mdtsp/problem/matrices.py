"""Tables by node. No way is `null` in a document, and infinity in memory."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem.errors import InputError, counted, quote
from mdtsp.problem.limits import LARGEST_NUMBER, MAX_MATRIX_NODES

Matrix = NDArray[np.float64]


def checked_matrix(rows: Any, place: str = "distances") -> Matrix:
    """Return a read-only square matrix whose entries are at least 0."""
    is_table = isinstance(rows, list | tuple) or (isinstance(rows, np.ndarray) and rows.ndim == 2)
    if not is_table or len(rows) == 0:
        raise InputError(f"{place}: must be a list of rows, one for each node.")
    size = len(rows)
    if size > MAX_MATRIX_NODES:
        raise InputError(
            f"{place}: {size:,} nodes are more than the limit of {MAX_MATRIX_NODES:,}. "
            "Give coordinates instead, or split the instance."
        )
    matrix = np.empty((size, size))
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != size:
            raise InputError(
                f"{place}[{index}]: must hold {counted(size, 'number')}, to make a square."
            )
        matrix[index] = _numbers(row)
    faults = np.argwhere(~((matrix >= 0) & ((matrix <= LARGEST_NUMBER) | (matrix == np.inf))))
    if len(faults):
        row, column = faults[0]
        raise InputError(
            f"{place}[{row}][{column}]: must be a number from 0 to {LARGEST_NUMBER:g}, or null "
            f"where there is no way, not {quote(rows[row][column])}."
        )
    matrix.flags.writeable = False
    return matrix


def matrix_rows(matrix: Matrix) -> list[list[float | None]]:
    """The matrix as a document has it."""
    rows: list[list[float | None]] = matrix.tolist()
    for index in np.flatnonzero(np.isinf(matrix).any(axis=1)):
        rows[index] = [None if cell == math.inf else cell for cell in rows[index]]
    return rows


def _numbers(row: Any) -> Any:
    """The row, with NaN for whatever is neither a number of sensible size nor no way."""
    if isinstance(row, np.ndarray) and row.dtype.kind in "fiu":
        return row
    if set(map(type, row)) == {float}:
        return row
    number: Any = int | float | np.integer | np.floating
    return [
        cell
        if isinstance(cell, number) and type(cell) is not bool and abs(cell) <= LARGEST_NUMBER
        else (np.inf if cell is None or (isinstance(cell, float) and cell == np.inf) else np.nan)
        for cell in row
    ]
