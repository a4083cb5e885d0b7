"""An approximate solution of the programme, by proximal steps and sweeps over its rows.

The shares are the last ones, less the reduced costs over a `weight`, and at least 0. A sweep moves
each row's dual in turn, so as to make these shares meet the row. That is the alternating direction
method, with a block for each row. Any duals give a valid bound, so no proof depends on it.
"""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.exact.cutting.matrix import Matrix

_OVERRELAXATION = 1.4  # of each dual's step; more is quicker, until it swings


class Sweeps(NamedTuple):
    """Scratch."""

    unclipped: Floats  # by column
    mean_shares: Floats
    steps: Floats  # by row
    mean_duals: Floats
    prices: Floats  # by kind


def new_sweeps(rows: int, columns: int, kinds: int) -> Sweeps:
    return Sweeps(*map(np.zeros, (columns, columns, rows, rows, kinds)))


@inline
def _shortfall(matrix: Matrix, unclipped: Floats, row: int) -> float:
    total = matrix.amounts[row]
    for place in range(np.uint64(matrix.starts[row]), np.uint64(matrix.starts[row + 1])):
        share = unclipped[matrix.columns[place]]
        total -= matrix.coefficients[place] * (share if share > 0 else 0.0)
    return total


@inline
def _spread(matrix: Matrix, unclipped: Floats, row: int, change: float) -> None:
    if change:
        for place in range(np.uint64(matrix.starts[row]), np.uint64(matrix.starts[row + 1])):
            unclipped[matrix.columns[place]] += matrix.coefficients[place] * change


@inline
def _project(prices: Floats, amounts: Floats) -> None:
    """Michelot's method for the nearest prices that are at least 0, and keep the fleet's worth.

    That is its time at a price of 1. A kind's time is its row's amount, negated.
    """
    level = -math.inf
    for _ in range(len(prices)):
        surplus, squares = 0.0, 0.0
        for kind, price in enumerate(prices):
            time = -amounts[kind]
            is_priced = price > level * time
            surplus, squares = (
                surplus + (price * is_priced - 1) * time,
                squares + is_priced * time**2,
            )
        level = surplus / squares
    for kind in range(len(prices)):
        prices[kind] = max(prices[kind] + level * amounts[kind], 0.0)


@kernel
def sweep(
    matrix: Matrix, rows: int, shares: Floats, state: Sweeps, weight: float, count: int
) -> float:
    """Replace the shares and the duals by their means over the sweeps, the later weighing more.

    Return the Lagrangian, which estimates the optimum far sooner than a bound does.
    """
    unclipped, steps, duals, kinds = state.unclipped, state.steps, matrix.duals, len(state.prices)
    for column in range(len(shares)):
        unclipped[column], state.mean_shares[column] = shares[column], 0.0
    price_step = math.inf
    for row in range(rows):
        squares = 1e-9
        for place in range(matrix.starts[row], matrix.starts[row + 1]):
            squares += matrix.coefficients[place] ** 2
        steps[row], state.mean_duals[row] = _OVERRELAXATION * weight / max(squares, 1.0), 0.0
        price_step = min(price_step, steps[row]) if row < kinds else price_step
        _spread(matrix, unclipped, row, duals[row] / weight)
    inverse = 1 / weight
    for number in range(count):
        for row in range(kinds):
            state.prices[row] = duals[row] + price_step * _shortfall(matrix, unclipped, row)
        _project(state.prices, matrix.amounts)
        for row in range(kinds):
            _spread(matrix, unclipped, row, (state.prices[row] - duals[row]) * inverse)
            duals[row] = state.prices[row]
        for row in range(np.uint64(kinds), np.uint64(rows)):
            dual = duals[row] + steps[row] * _shortfall(matrix, unclipped, row)
            dual = dual if dual > matrix.least_duals[row] else matrix.least_duals[row]
            _spread(matrix, unclipped, row, (dual - duals[row]) * inverse)
            duals[row] = dual
        portion = 2 * (number + 1) / (count * (count + 1))
        for column in range(len(shares)):
            share = unclipped[column] if unclipped[column] > 0 else 0.0
            unclipped[column] += share - shares[column]
            shares[column] = share
            state.mean_shares[column] += portion * share
        for row in range(rows):
            state.mean_duals[row] += portion * duals[row]
    for column in range(len(shares)):
        shares[column] = state.mean_shares[column]
    lagrangian = 0.0
    for row in range(rows):
        duals[row] = state.mean_duals[row]
        lagrangian += duals[row] * _shortfall(matrix, shares, row)
    return lagrangian
