"""The primal simplex method for a few hundred rows and a growing set of sparse columns.

It minimises cost · x, with Ax = b and x ≥ 0. Its duals only suggest prizes, which give a valid
bound whatever they are, so no proof depends on its accuracy.
"""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers
from mdtsp.solvers.compiled.jit import entry, inline

_LEAST_GAIN = 1e-7  # in reduced cost, for a column to enter
_LEAST_PIVOT = 1e-7


class Columns(NamedTuple):
    cost: Floats
    size: Indices
    rows: Indices  # by column and entry; a row may be repeated
    coefficients: Floats
    reduced: Floats
    weight: Floats  # scratch


class Basis(NamedTuple):
    columns: Numbers  # by position
    values: Floats  # by position
    inverse: Floats  # by row and position
    duals: Floats  # by row
    entering: Floats  # scratch, by position
    pivot_row: Floats  # scratch, by row


def new_columns(count: int, width: int) -> Columns:
    entries = np.empty((count, width), np.uint32), np.empty((count, width))
    return Columns(np.zeros(count), np.zeros(count, np.uint32), *entries, *np.zeros((2, count)))


def new_basis(right_side: Floats) -> Basis:
    """The first columns must form the identity, and the right side must not be negative."""
    size = len(right_side)
    return Basis(np.arange(size), right_side.copy(), np.eye(size), *np.zeros((3, size)))


@inline
def _product(columns: Columns, column: int, by_row: Floats) -> float:
    total = 0.0
    for place in range(columns.size[column]):
        total += by_row[columns.rows[column, place]] * columns.coefficients[column, place]
    return total


@inline
def _leaving(columns: Columns, basis: Basis, column: int) -> int:
    """The ratio test: the position that this column takes, or -1."""
    entering = basis.entering
    for position in range(len(entering)):
        entering[position] = 0.0
    for place in range(columns.size[column]):
        row = basis.inverse[columns.rows[column, place]]
        coefficient = columns.coefficients[column, place]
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
def optimise(columns: Columns, count: int, basis: Basis, most: int) -> int:
    """Pivot among the first columns by Harris's Devex rule, at most so often; return how often."""
    reduced, weights, duals = columns.reduced, columns.weight, basis.duals
    for row in range(len(duals)):
        duals[row] = 0.0
        for position, column in enumerate(basis.columns):
            duals[row] += basis.inverse[row, position] * columns.cost[column]
    for column in range(count):
        reduced[column] = columns.cost[column] - _product(columns, column, duals)
        weights[column] = 1.0
    for done in range(most):
        best, chosen = 0.0, -1
        for column in range(count):
            if reduced[column] < -_LEAST_GAIN and reduced[column] ** 2 > best * weights[column]:
                best, chosen = reduced[column] ** 2 / weights[column], column
        leaving = _leaving(columns, basis, chosen) if chosen >= 0 else -1
        if leaving < 0:
            return done
        _exchange(basis, leaving, chosen)
        gain, weight = reduced[chosen], min(weights[chosen], 1e9)
        for row in range(len(duals)):
            duals[row] += gain * basis.pivot_row[row]
        for column in range(count):
            share = _product(columns, column, basis.pivot_row)
            reduced[column] -= gain * share
            weights[column] = max(weights[column], share * share * weight)
        weights[chosen] = 1.0
    return most
