"""Quickest ways among places, by Dijkstra's algorithm on the corners of zones."""

from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from mdtsp.problem.polygons import ring_of
from mdtsp.problem.profile import Zone
from mdtsp.problem.travel.network import Floats
from mdtsp.problem.travel.straight import Straight
from mdtsp.problem.travel.visibility import Flags, Visibility
from mdtsp.problem.travel.wind import InWind

_REMEMBERED = 3  # sets of zones and places; a page draws the same instance again and again


class Ways:
    def __init__(self, visibility: Visibility, places: Floats, space: Straight) -> None:
        def legs(is_clear: Flags, origins: Floats, destinations: Floats) -> Floats:
            lengths = np.full(is_clear.shape, np.inf)
            for row, origin in enumerate(origins):
                lengths[row, is_clear[row]] = space.between(origin, destinations[is_clear[row]])
            return lengths

        self._visibility, self._places, self._space = visibility, places, space
        corners, sights = visibility.corners, visibility.place_to_corner
        graph = csgraph_from_dense(legs(visibility.corner_to_corner, corners, corners), np.inf)
        self._among, self._previous = dijkstra(graph, return_predecessors=True)

        to_corner = np.empty((len(corners), len(places)))
        for place in range(len(places)):
            out = space.between(places[place], corners[sights[place]])[:, None]
            to_corner[:, place] = (out + self._among[sights[place]]).min(axis=0, initial=np.inf)
        self.lengths = legs(visibility.place_to_place, places, places)
        for place, is_clear in enumerate(visibility.place_to_place):
            back = space.between(corners[sights[place]], places[place])[:, None]
            by_corners = (to_corner[sights[place]] + back).min(axis=0, initial=np.inf)
            self.lengths[~is_clear, place] = by_corners[~is_clear]
        if space.is_symmetric:  # the two directions add up their legs in opposite orders
            np.minimum(self.lengths, self.lengths.T, out=self.lengths)

    def bends(self, origin: int, destination: int) -> Floats:
        visibility, between = self._visibility, self._space.between
        corners, ends = visibility.corners, self._places[[origin, destination]]
        if visibility.place_to_place[origin, destination] or np.isinf(
            self.lengths[origin, destination]
        ):
            return corners[:0]
        firsts, lasts = (
            np.flatnonzero(visibility.place_to_corner[p]) for p in (origin, destination)
        )
        lengths = self._among[np.ix_(firsts, lasts)] + between(corners[lasts], ends[1])
        lengths += between(ends[0], corners[firsts])[:, None]
        row, column = np.unravel_index(lengths.argmin(), lengths.shape)
        passed = [lasts[column]]
        while passed[-1] != firsts[row]:
            passed.append(self._previous[firsts[row], passed[-1]])
        points = corners[passed[::-1]]
        is_new = (points != np.vstack([ends[0], points[:-1]])).any(axis=1)
        return points[is_new & (points != ends[1]).any(axis=1)]


def ways_among(places: Floats, zones: tuple[Zone, ...], space: Straight) -> Ways:
    visibility, by_wind = _remembered(zones, places.tobytes())
    wind = tuple(space.velocity) if isinstance(space, InWind) else None
    if (ways := by_wind.get(wind)) is None:
        if len(by_wind) >= _REMEMBERED:
            by_wind.clear()
        ways = by_wind[wind] = Ways(visibility, places, space)
    return ways


@lru_cache(_REMEMBERED)
def _remembered(zones: tuple[Zone, ...], places: bytes) -> tuple[Visibility, dict[object, Ways]]:
    return Visibility(list(map(ring_of, zones)), np.frombuffer(places).reshape(-1, 2)), {}
