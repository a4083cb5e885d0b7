"""A JSON list of rows that is a matrix and nothing else. Any other list is read as a table."""

from typing import Any

import numpy as np

from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.documents.rows import plain_numbers
from mdtsp.formats.matrices import mark_no_way, matrix_contents, mirror_empty_half
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.columns.square import Square, find_square
from mdtsp.formats.tables.records import table_of
from mdtsp.problem.limits import MAX_MATRIX_NODES
from mdtsp.problem.matrices import Matrix

_CORNER = 20  # rows and columns: enough to show whether the edges are labels


def read_bare_matrix(rows: Any, options: ReadOptions, notes: Notes) -> Contents | None:
    matrix = rows if isinstance(rows, np.ndarray) else _square_of_numbers(rows)
    if matrix is None or options.column or (matrix < 0).any():
        return None
    corner = matrix[:_CORNER, :_CORNER].tolist()
    if find_square(table_of(corner), False) != Square(1, 0, len(corner), None):
        return None
    mirror_empty_half(matrix, notes)
    mark_no_way(matrix)
    return matrix_contents([""] * len(matrix), matrix, options, notes)


def _square_of_numbers(rows: Any) -> Matrix | None:
    if not isinstance(rows, list) or not 0 < len(rows) <= MAX_MATRIX_NODES:
        return None
    if not all(type(row) is list and len(row) == len(rows) for row in rows):
        return None
    numbers = [*map(plain_numbers, rows)]
    return None if any(row is None for row in numbers) else np.array(numbers)
