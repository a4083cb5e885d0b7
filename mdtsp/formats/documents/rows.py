"""A matrix in JSON, as a list of rows."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from mdtsp.formats.limits import check_matrix_size
from mdtsp.formats.matrices import INFINITE_WORDS, NULL_WORDS, mark_no_way
from mdtsp.problem.errors import InputError, counted, quote
from mdtsp.problem.limits import LARGEST_NUMBER
from mdtsp.problem.matrices import Matrix

_PLAIN_CELLS = frozenset((int, float, type(None)))
_NO_WAY_WORDS = INFINITE_WORDS | NULL_WORDS | {""}


def check_square(rows: Any, place: str) -> None:
    if not isinstance(rows, list) or not rows or not all(type(row) is list for row in rows):
        raise InputError(f"{place}: must be a list of rows, one for each place.")
    if len({len(row) for row in rows}) == 1:
        check_all_pairs(len(rows), len(rows[0]), place)
    for index, row in enumerate(rows):
        if len(row) != len(rows):
            raise InputError(
                f"{place}[{index}]: must hold {counted(len(rows), 'value')}, to make a square."
            )


def check_all_pairs(origins: int, destinations: int, place: str = "") -> None:
    if origins != destinations:
        raise InputError(
            f"{place}{': ' * bool(place)}it goes from {counted(origins, 'place')} to "
            f"{destinations:,}, but a plan needs all pairs. Ask the service for all pairs, with "
            "the same places as sources and as destinations."
        )
    check_matrix_size(origins)


def matrix_of(rows: Any, place: str, least: float = 0) -> Matrix:
    """An entry from `least` up to 0 is the service's rounding error, and becomes 0."""
    matrix = rows
    if not isinstance(rows, np.ndarray):
        check_square(rows, place)
        matrix = np.empty((len(rows), len(rows)))
        for index, row in enumerate(rows):
            numbers = plain_numbers(row)
            matrix[index] = [*map(entry, row)] if numbers is None else numbers
    if (faults := matrix < least).any():
        row, column = divmod(int(faults.argmax()), len(matrix))
        raise InputError(
            f"{place}[{row}][{column}]: must be a number from 0, or null where there is no way, "
            f"not {quote(rows[row][column])}."
        )
    mark_no_way(matrix)
    matrix[matrix < 0] = 0
    return np.asarray(matrix)


def entry(cell: Any) -> float:
    """Infinity for no way, and minus infinity for what is not a number."""
    if cell is None or (isinstance(cell, str) and cell.strip().lower() in _NO_WAY_WORDS):
        return math.inf
    if type(cell) not in (int, float) or cell < -LARGEST_NUMBER:
        return -math.inf
    return cell if cell <= LARGEST_NUMBER else math.inf


def plain_numbers(row: list[Any]) -> Matrix | None:
    """The quick way, for a row of only numbers and nulls. A null becomes NaN."""
    if _PLAIN_CELLS.issuperset(map(type, row)):
        with suppress(OverflowError):
            return np.array(row, dtype=np.float64)
    return None
