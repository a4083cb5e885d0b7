"""The primal simplex method for a few hundred rows and a changing set of sparse columns.

It minimises cost · x, with Ax = b and x ≥ 0. Its duals only suggest prizes, which give a valid
bound whatever they are, so no proof depends on its accuracy.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers
from mdtsp.solvers.compiled.jit import entry, inline

_LEAST_GAIN = 1e-7  # in reduced cost, for a column to enter
_LEAST_PIVOT = 1e-7
_SLICE = 5e6
_PIVOTS_PER_INVERSION = 5_000  # the inverse gathers rounding error as it is updated


class Columns(NamedTuple):
    cost: Floats
    size: Indices
    rows: Indices  # by column and entry; a row may be repeated
    coefficients: Floats


class Basis(NamedTuple):
    columns: Numbers  # by position
    values: Floats  # by position
    inverse: Floats  # by row and position
    entering: Floats  # scratch, by position
    pivot_row: Floats  # scratch, by row


@inline
def _product(columns: Columns, column: int, by_row: Floats) -> float:
    total = 0.0
    for entry_number in range(columns.size[column]):
        row = columns.rows[column, entry_number]
        total += by_row[row] * columns.coefficients[column, entry_number]
    return total


@inline
def _leaving(columns: Columns, basis: Basis, column: int) -> int:
    """The ratio test: the position that this column takes, or -1."""
    entering = basis.entering
    for position in range(len(entering)):
        entering[position] = 0.0
    for entry_number in range(columns.size[column]):
        row = basis.inverse[columns.rows[column, entry_number]]
        coefficient = columns.coefficients[column, entry_number]
        for position in range(len(entering)):
            entering[position] += coefficient * row[position]
    least, chosen = math.inf, -1
    for position in range(len(entering)):
        if entering[position] > _LEAST_PIVOT:
            # Among near ties, the slack favours the largest pivot.
            ratio = (basis.values[position] + 1e-10) / entering[position]
            if ratio < least:
                least, chosen = ratio, position
    return chosen


@inline
def _exchange(basis: Basis, leaving: int, column: int) -> None:
    entering, pivot = basis.entering, basis.entering[leaving]
    amount = basis.values[leaving] / pivot
    for position in range(len(entering)):
        basis.values[position] = max(0.0, basis.values[position] - amount * entering[position])
    basis.values[leaving], basis.columns[leaving] = amount, column
    for number in range(len(entering)):
        row = basis.inverse[number]
        basis.pivot_row[number] = factor = row[leaving] / pivot
        for position in range(len(entering) if factor else 0):
            row[position] -= factor * entering[position]
        row[leaving] = factor


@entry
def pivot(columns: Columns, basis: Basis, reduced: Floats, weights: Floats, most: int) -> int:
    """Pivot by Harris's Devex rule, at most so often; return how often."""
    for done in range(most):
        best, chosen = 0.0, -1
        for column in range(len(reduced)):
            if reduced[column] < -_LEAST_GAIN and reduced[column] ** 2 > best * weights[column]:
                best, chosen = reduced[column] ** 2 / weights[column], column
        leaving = _leaving(columns, basis, chosen) if chosen >= 0 else -1
        if leaving < 0:
            return done
        _exchange(basis, leaving, chosen)
        gain, weight = reduced[chosen], min(weights[chosen], 1e9)
        for column in range(len(reduced)):
            share = _product(columns, column, basis.pivot_row)
            reduced[column] -= gain * share
            weights[column] = max(weights[column], share * share * weight)
        weights[chosen] = 1.0
    return most


class Simplex:
    def __init__(self, right_side: Floats, columns: Columns) -> None:
        """The first columns must form the identity. None of these is ever dropped."""
        size = len(right_side)
        self.columns, self._right_side, self._kept = columns, right_side, len(columns.cost)
        self._basis = Basis(np.arange(size), right_side.copy(), np.eye(size), *np.zeros((2, size)))
        self._pivots = 0

    def duals(self) -> Floats:
        return (self._basis.inverse * self.columns.cost[self._basis.columns]).sum(axis=1)

    def _reduced_costs(self) -> Floats:
        columns = self.columns
        return columns.cost - (self.duals()[columns.rows] * columns.coefficients).sum(axis=1)

    def add(self, columns: Columns, spare: int) -> None:
        """Of the earlier columns outside the basis, only the `spare` most promising stay."""
        rank = self._reduced_costs()
        rank[: self._kept] = rank[self._basis.columns] = -np.inf
        stay = np.sort(np.argsort(rank, kind="stable")[: np.isinf(rank).sum() + spare])
        self._basis.columns[:] = np.searchsorted(stay, self._basis.columns)
        pairs: Iterator[tuple[Any, Any]] = zip(self.columns, columns, strict=True)
        self.columns = Columns(*(np.concatenate([old[stay], new]) for old, new in pairs))

    def optimise(self) -> Iterator[float]:
        """Yields the steps taken."""
        if self._pivots > _PIVOTS_PER_INVERSION:
            self._invert()
        reduced = self._reduced_costs()
        weights, size = np.ones(len(reduced)), len(self._right_side)
        cost = size**2 / 4 + float(self.columns.size.sum()) + 4 * len(reduced)
        batch = 1 + int(_SLICE / cost)
        for _ in range(0, 20 * size, batch):  # the limit ends any cycling
            done = pivot(self.columns, self._basis, reduced, weights, batch)
            self._pivots += done
            yield done * cost + 3e5
            if done < batch:
                return

    def _invert(self) -> None:
        basis, size = self._basis, len(self._right_side)
        transposed, rows = np.zeros((size, size)), self.columns.rows[basis.columns]
        coefficients = self.columns.coefficients[basis.columns]
        np.add.at(transposed, (np.arange(size)[:, None], rows), coefficients)
        try:
            basis.inverse[:] = np.linalg.inv(transposed)
        except np.linalg.LinAlgError:
            basis.columns[:], basis.inverse[:] = np.arange(size), np.eye(size)
        basis.values[:], self._pivots = np.maximum(0.0, self._right_side @ basis.inverse), 0
