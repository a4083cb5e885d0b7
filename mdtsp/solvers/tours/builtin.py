"""A small tour optimiser for when LKH is absent: insertion, then 2-opt and Or-opt.

A tour lists the nodes of a matrix, which may be asymmetric, from node 0.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem.matrices import Matrix

Tour = NDArray[np.int64]

_LONGEST_SEGMENT = 3
_ROUNDING_ERROR = 1e-11  # as a share of the longest distance


def farthest_insertion(matrix: Matrix) -> Tour:
    closed = np.zeros(2, dtype=np.int64)
    remoteness = matrix[0] + matrix[:, 0]
    remoteness[0] = -1
    for _ in range(len(matrix) - 1):
        node = int(remoteness.argmax())
        before, after = closed[:-1], closed[1:]
        cut = int((matrix[before, node] + matrix[node, after] - matrix[before, after]).argmin()) + 1
        closed = np.concatenate([closed[:cut], [node], closed[cut:]])
        remoteness = np.minimum(remoteness, matrix[node] + matrix[:, node])
        remoteness[node] = -1
    return closed[:-1]


def improve(matrix: Matrix, tour: Tour, must_stop: Callable[[], object]) -> Tour:
    """Make the best reversal, or else move of a short segment, until none shortens the tour."""
    noise = _ROUNDING_ERROR * matrix.max()
    while not must_stop():
        closed = np.append(tour, 0)
        between = matrix[np.ix_(closed, closed)]  # by position in the tour
        order = _reversal(between, noise)
        for length in range(1, min(_LONGEST_SEGMENT + 1, len(tour) - 1)):
            order = order or _relocation(between, length, noise)
        if not order:
            break
        tour = tour[order]
    return tour


def _reversal(between: Matrix, noise: float) -> list[int] | None:
    """The positions in their new order after the best 2-opt move, if one gains."""
    legs = between.diagonal(1)
    # What driving the legs backwards adds, summed from the start; 0 on a symmetric matrix.
    backwards = np.concatenate([[0], np.cumsum(between.diagonal(-1) - legs)])
    change = between[:-1, :-1] + between[1:, 1:] - legs[:, None] - legs
    change = np.triu(change + backwards[:-1] - backwards[1:, None], 2)
    first_leg, last_leg = divmod(int(change.argmin()), len(legs))
    if change[first_leg, last_leg] >= -noise:
        return None
    order = list(range(len(legs)))
    order[first_leg + 1 : last_leg + 1] = order[last_leg:first_leg:-1]
    return order


def _relocation(between: Matrix, length: int, noise: float) -> list[int] | None:
    """The same for moving `length` nodes in a row into another leg, either way round."""
    legs = between.diagonal(1)
    first = np.arange(1, len(legs) - length + 1)
    last = first + length - 1
    saving = legs[first - 1] + legs[last] - between[first - 1, last + 1]
    backwards = np.concatenate([[0], np.cumsum(between.diagonal(-1) - legs)])
    forward = between[:-1, first].T + between[last, 1:]
    turned = between[:-1, last].T + between[first, 1:]
    turned += (backwards[last] - backwards[first])[:, None]
    change = np.minimum(forward, turned) - legs - saving[:, None]
    for own_leg in range(-1, length):
        change[first - 1, first + own_leg] = 0
    row, leg = divmod(int(change.argmin()), len(legs))
    if change[row, leg] >= -noise:
        return None
    segment = list(range(first[row], last[row] + 1))
    rest = [position for position in range(len(legs)) if position not in segment]
    cut = rest.index(leg) + 1
    step = -1 if turned[row, leg] < forward[row, leg] else 1
    return rest[:cut] + segment[::step] + rest[cut:]
