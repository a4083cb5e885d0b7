"""Legs looked up by node."""

from functools import cached_property

import numpy as np

from mdtsp.problem.matrices import Matrix
from mdtsp.problem.travel.network import Floats, Network, Numbers, Stops


class Table(Network):
    def __init__(self, stops: Stops, lengths: Matrix, distances: Matrix | None) -> None:
        super().__init__(stops)
        self.matrix, self._distances = lengths, distances
        self.has_distances = distances is not None

    @cached_property
    def is_symmetric(self) -> bool:  # type: ignore[override]
        return np.array_equal(used := self._used(), used.T)

    @cached_property
    def is_whole(self) -> bool:  # type: ignore[override]
        return np.array_equal(used := self._used(), np.floor(used))

    @cached_property
    def has_no_way(self) -> bool:  # type: ignore[override]
        return bool(np.isinf(self._used()).any())

    def distances(self, origins: Numbers, destinations: Numbers) -> Floats:
        if self._distances is None:
            return np.zeros(len(origins))
        distances = Table(self.stops, self._distances, None).lengths(origins, destinations)
        return np.where(np.isinf(distances), 0.0, distances)

    def places(self) -> Numbers:
        return self.stops.nodes

    def _lengths(self, origins: Numbers, destinations: Numbers) -> Floats:
        rows, columns = self.stops.nodes[origins], self.stops.nodes[destinations]
        return np.where(rows == columns, 0.0, self.matrix[rows, columns])

    def _used(self) -> Matrix:
        """The part that has stops, with a diagonal of 0."""
        nodes = np.unique(self.stops.nodes)
        used = self.matrix[np.ix_(nodes, nodes)]
        np.fill_diagonal(used, 0.0)
        return used
