"""Lower bounds on the ways from a few stops to all others, where a detour may be the shorter."""

from collections.abc import Generator
from typing import Any, Protocol

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.travel.network import GEOMETRY_MARGIN, Floats, Network, Numbers
from mdtsp.problem.travel.straight import Straight
from mdtsp.problem.travel.zones import RoundZones

Search = Generator[float, None, Floats]  # yields steps taken; returns lengths by stop

_MOST_PLACES = 3_000  # with rounded distances, between which every leg is tried
_MOST_NEAR_LEGS = 400_000  # that are tried among more places
_FEWEST_NEIGHBOURS = 10  # of a place there, however many legs that makes
_SLICE = 3e6  # steps between looks at the clock


class Ways(Protocol):
    steps: float  # of one search

    def search(self, sources: Numbers, is_outward: bool) -> Search:
        """From any of these stops, or to any, through targets."""
        ...


def needs_search(network: Network) -> bool:
    """Whether its `least_lengths` may be far below the shortest ways."""
    ignores_zones = isinstance(network, RoundZones) and network.stops.is_geographic
    return not network.is_geometric or ignores_zones


def ways_in(travel: Travel, number: int) -> Generator[float, None, Ways]:
    """Of the network with this number."""
    network = travel.networks[number]
    if not needs_search(network):
        return _Direct(network)
    if isinstance(network, Straight) and len(np.unique(network.places() @ [1, 1j])) > _MOST_PLACES:
        return (yield from _NearLegs(network).link())
    return _AllLegs(network, travel.target_count)


class _Direct:
    def __init__(self, network: Network) -> None:
        self._network, self._every = network, np.arange(len(network.stops.is_open_end))
        self.steps = 50.0 * len(self._every)

    def search(self, sources: Numbers, is_outward: bool) -> Search:
        lengths = np.full(len(self._every), np.inf)
        for source in sources:
            pairs = (source, self._every) if is_outward else (self._every, source)
            np.minimum(lengths, self._network.least_lengths(*pairs), out=lengths)
            yield 2e4 + self.steps
        return lengths


class _AllLegs:
    """Dijkstra's algorithm, which reads each length between two places once."""

    def __init__(self, network: Network, target_count: int) -> None:
        self._network = network
        _, self._stops, self._place = np.unique(
            network.places(), axis=0, return_index=True, return_inverse=True
        )
        (self._passable,) = np.nonzero(self._stops < target_count)
        self._steps_a_place = 2e4 + 10 * len(self._stops)
        self.steps = (1 + len(self._passable)) * self._steps_a_place

    def search(self, sources: Numbers, is_outward: bool) -> Search:
        network, stops, passable = self._network, self._stops, self._passable

        def legs(stop: int) -> Floats:
            return network.lengths(stop, stops) if is_outward else network.lengths(stops, stop)

        lengths, batch = np.min([legs(source) for source in sources], axis=0), 0.0
        while len(passable):
            via = passable[rank := np.argmin(lengths[passable])]
            passable = np.delete(passable, rank)
            np.minimum(lengths, lengths[via] + legs(stops[via]), out=lengths)
            if (batch := batch + self._steps_a_place) > _SLICE or not len(passable):
                yield batch
                batch = 0.0
        return np.where(network.stops.is_open_end, 0.0, lengths[self._place])


class _NearLegs:
    """Dijkstra's algorithm on the legs between near neighbours, for `nearest` rounding.

    Any other leg is replaced by a way along a line, on which each place lies at its distance from
    the sources. docs/exact.md says why that is no longer.
    """

    def __init__(self, network: Straight) -> None:
        self._network = network
        spots, self._place = np.unique(network.stops.points @ [1, 1j], return_inverse=True)
        self._points = np.c_[spots.real, spots.imag]
        self._degree = min(len(spots), max(_FEWEST_NEIGHBOURS, _MOST_NEAR_LEGS // len(spots)))
        self.steps = 1e6 + len(spots) * (500.0 + 10 * self._degree)

    def link(self) -> Generator[float, None, "_NearLegs"]:
        from scipy.spatial import KDTree

        points, count, ranks = self._points, len(self._points), 1 + np.arange(self._degree)
        tree, rows = KDTree(points, balanced_tree=False), max(1, int(_SLICE / 150 / len(ranks)))
        self._near = np.empty((count, len(ranks)), np.int32)
        self._lengths, self._radius = np.empty(self._near.shape), np.empty(count)
        for first in range(0, count, rows):
            block = slice(first, first + rows)
            apart, near = map(np.asarray, tree.query(points[block], ranks))
            self._near[block], self._radius[block] = near, apart[:, -1].clip(min=0.5)
            self._lengths[block] = self._network.between(points[block, None], points[near])
            yield 150 * near.size
        return self

    def search(self, sources: Numbers, is_outward: bool) -> Search:
        from scipy.sparse.csgraph import dijkstra
        from scipy.spatial import KDTree

        is_open, points = self._network.stops.is_open_end, self._points
        if is_open[sources].any():
            return np.zeros(len(is_open))
        origins = np.unique(self._place[sources])
        distance = np.asarray(KDTree(points[origins]).query(points)[0])
        graph = self._graph(distance)
        yield self.steps / 2
        ways = dijkstra(graph, indices=origins, min_only=True)[: len(points)]
        yield self.steps / 2
        ways = np.ceil(ways - GEOMETRY_MARGIN * (1 + distance))  # true ways are whole numbers
        return np.where(is_open, 0.0, ways[self._place])

    def _graph(self, distance: Floats) -> Any:
        """Its nodes are the places, then their marks on the line, then the line's end."""
        from scipy.sparse import csr_array

        count, order, reach = len(distance), np.argsort(distance), distance + self._radius
        marks = np.append(distance[order], 2 * reach.max())
        # A place joins the line at the marks on either side of its reach.
        beyond = np.searchsorted(marks, reach, side="right")
        joining = np.c_[self._radius, marks[beyond] - distance] - 0.5
        if self._degree == count:
            joining[:] = np.inf
        from_places = np.c_[self._near, count + beyond - 1, count + beyond]
        # A mark leads to its place and back along the line for nothing, and onward at cost.
        nodes = count + np.arange(count + 1)
        onward, back = np.minimum(nodes + 1, nodes[-1]), np.maximum(nodes - 1, count)
        from_marks = np.c_[np.append(order, order[-1]), back, onward]
        along = np.c_[np.zeros((count + 1, 2)), np.diff(marks, append=marks[-1])]
        lengths = np.append(np.c_[self._lengths, joining], along)
        starts = np.repeat([0, self._degree + 2, 3], [1, count, count + 1]).cumsum()
        heads, size = np.append(from_places, from_marks), 2 * count + 1
        return csr_array((lengths, heads.astype(np.int32), starts.astype(np.int32)), (size, size))
