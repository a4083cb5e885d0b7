"""Lower bounds on the distance between two stops of a route, whatever it visits in between."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.compiled.jit import entry

Measure = Callable[[ArrayLike, ArrayLike], Floats]

_MOST_TABULATED_TARGETS = 1_000
_MOST_RELAXATIONS = 2e9  # of Floyd and Warshall's algorithm: about a second
_SLICE = 1e7
_GEOMETRY_MARGIN = 1e-7  # exceeds the haversine's error, which peaks between antipodes


@entry
def shorten(table: Floats, first: int, last: int) -> None:
    """Allow ways through the stops from `first` up to `last`."""
    for via in range(first, last):
        onward = table[via]
        for origin in range(len(table)):
            row, there = table[origin], table[origin, via]
            for stop in range(len(row) if origin != via else 0):
                way = there + onward[stop]
                row[stop] = way if way < row[stop] else row[stop]


class Shortest:
    """Tables for a small instance, once `tabulate` has run; geometry for a large one."""

    def __init__(self, travel: Travel) -> None:
        self._travel = travel
        self.direct: Floats | None = None
        self.table: Floats | None = None

    def tabulate(self) -> Iterator[float]:
        travel = self._travel
        targets, stops = travel.target_count, len(travel.positions)
        is_metric = travel.instance.kind == "planar" and travel.instance.rounding is None
        relaxations = 0 if is_metric else targets * stops**2
        if targets > _MOST_TABULATED_TARGETS or relaxations > _MOST_RELAXATIONS:
            return
        direct = np.empty((stops, stops))
        every, rows = np.arange(stops), max(1, 200_000 // stops)
        for first in range(0, stops, rows):
            direct[first : first + rows] = travel.distances(every[first:][:rows, None], every)
            yield 20 * min(rows, stops) * stops
        table = direct if is_metric else direct.copy()
        batch = max(1, int(_SLICE / stops**2))
        for first in range(0, 0 if is_metric else targets, batch):
            shorten(table, first, min(targets, first + batch))
            yield min(batch, targets) * stops**2 / 2
        self.direct, self.table = direct, table

    @property
    def is_tight(self) -> bool:
        """Whether `between` is close enough to the truth to be worth bounding subsets with."""
        instance = self._travel.instance
        is_loose = instance.kind == "matrix" or instance.rounding == "nearest"
        return self.table is not None or not is_loose

    def between(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """The two arrays broadcast."""
        travel = self._travel
        origins, destinations = np.asarray(origins), np.asarray(destinations)
        if self.table is not None:
            return self.table[origins, destinations]
        lengths = travel.distances(origins, destinations)
        if travel.instance.kind == "matrix":
            return np.zeros_like(lengths)
        if travel.instance.rounding is not None:
            straight = np.linalg.norm(travel.points[origins] - travel.points[destinations], axis=-1)
            unrounded = straight / np.sqrt(10) if travel.instance.rounding == "att" else straight
            if travel.instance.rounding == "nearest":
                unrounded = unrounded - (travel.target_count + 1) / 2  # each leg may lose a half
            lengths = np.clip(unrounded, 0, lengths)
        return lengths * (1 - _GEOMETRY_MARGIN)


def spread(travel: Travel, stops: ArrayLike, is_outward: bool) -> Floats:
    """By node of a matrix: the shortest way from any of the stops, or to any (Dijkstra)."""
    matrix = travel.instance.distances
    assert matrix is not None
    matrix = matrix if is_outward else matrix.T
    is_passable = np.zeros(len(matrix), dtype=bool)
    is_passable[travel.nodes[: travel.target_count]] = True
    sources = np.unique(travel.nodes[np.asarray(stops)])
    lengths = matrix[sources].min(axis=0)
    lengths[sources] = 0.0
    for _ in range(int(is_passable.sum())):
        via = int(np.argmin(np.where(is_passable, lengths, np.inf)))
        is_passable[via] = False
        np.minimum(lengths, lengths[via] + matrix[via], out=lengths)
    return lengths
