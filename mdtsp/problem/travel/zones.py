"""The quickest ways round zones."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem.polygons import Interior, ring_of
from mdtsp.problem.profile import Zone
from mdtsp.problem.travel.network import Floats, Network, Numbers
from mdtsp.problem.travel.straight import Straight
from mdtsp.problem.travel.wind import InWind

if TYPE_CHECKING:
    from mdtsp.problem.travel.visibility_graph import Ways

_GRAZING = 1e-5  # the most that a way through other stops can gain within the width of an edge


class RoundZones(Network):
    is_geometric = True

    def __init__(self, open_space: Straight, zones: tuple[Zone, ...]) -> None:
        super().__init__(open_space.stops)
        self.open_space, self._zones = open_space, zones
        self.is_symmetric = open_space.is_symmetric
        places, place_of = np.unique(self.stops.points, axis=0, return_inverse=True)
        self._places, self._place_of = places, place_of.ravel()

    @cached_property
    def has_no_way(self) -> bool:  # type: ignore[override]
        return bool(np.isinf(self._ways.lengths).any())

    def find_ways(self) -> None:
        _ = self._ways

    def drift(self) -> Floats:
        return self.open_space.drift()

    def least_lengths(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        lengths = self.lengths(origins, destinations)
        if not self.stops.is_geographic:
            return lengths * (1 - _GRAZING)
        return np.where(
            np.isinf(lengths), np.inf, self.open_space.least_lengths(origins, destinations)
        )

    def obstacle(self, stop: int) -> str:
        (is_inside,) = Interior(list(map(ring_of, self._zones))).holds(self.stops.points[[stop]])
        return "it lies inside a zone" if is_inside else "zones cut it off"

    def distances(self, origins: Numbers, destinations: Numbers) -> Floats:
        lengths = self.lengths(origins, destinations)
        if not isinstance(self.open_space, InWind):
            return lengths
        still, points = Straight(self.stops), self.stops.points
        for leg in np.flatnonzero((lengths > 0) & (lengths < np.inf)):
            origin, destination = int(origins[leg]), int(destinations[leg])
            path = np.vstack([points[origin], self.bends(origin, destination), points[destination]])
            lengths[leg] = still.between(path[:-1], path[1:]).sum()
        return lengths

    def bends(self, origin: int, destination: int) -> Floats:
        if self.stops.is_open_end[destination]:
            return super().bends(origin, destination)
        return self._ways.bends(self._place_of[origin], self._place_of[destination])

    def _lengths(self, origins: Numbers, destinations: Numbers) -> Floats:
        return self._ways.lengths[self._place_of[origins], self._place_of[destinations]]

    @cached_property
    def _ways(self) -> "Ways":
        from mdtsp.problem.travel.visibility_graph import ways_among  # slow to import

        return ways_among(self._places, self._zones, self.open_space)
