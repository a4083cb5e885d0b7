"""Lengths for a bound that leaves some targets out: a route may pass through them on its way."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem import Travel
from mdtsp.problem.travel.network import Network
from mdtsp.problem.travel.straight import Straight
from mdtsp.solvers.compiled.arrays import Floats, Numbers
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.ways import needs_search

_MOST_ROUNDED_PLACES = 2_000  # in a table of rounded distances
_SLICE = 3e7  # relaxations between looks at the clock
_FEWEST_VIAS = 4  # in one pass through a table, which is mostly spent in fetching it
_BLOCK = 200_000  # lengths between looks at the clock


@inline
def _relax(row: Floats, via: int, onward: Floats) -> None:
    there = row[via]
    for place in range(len(row)):
        way = there + onward[place]
        row[place] = way if way < row[place] else row[place]


@entry
def shorten_through(table: Floats, vias: Numbers) -> None:
    """Allow ways through these places. Their own rows come first, so one pass does the others."""
    for via in vias:
        for origin in vias:
            _relax(table[origin], via, table[via])
    for origin in range(len(table)):
        for via in vias:
            _relax(table[origin], via, table[via])


class _Ways:
    """Floyd and Warshall's algorithm on a network's places, as far as it has been asked to go."""

    def __init__(self, network: Network) -> None:
        self._network = network
        _, self.stops, self._place = np.unique(
            network.places(), axis=0, return_index=True, return_inverse=True
        )
        self._is_passable = np.zeros(len(self.stops), dtype=bool)
        self._table: Floats | None = None

    def pass_through(self, targets: Numbers) -> Iterator[float]:
        stops, count = self.stops, len(self.stops)
        if self._table is None:
            self._table, rows = np.empty((count, count)), max(1, _BLOCK // count)
            for first in range(0, count, rows):
                block = slice(first, first + rows)
                self._table[block] = self._network.lengths(stops[block, None], stops)
                yield 10 * rows * count
        vias = np.unique(self._place[targets])
        vias, batch = vias[~self._is_passable[vias]], max(_FEWEST_VIAS, int(_SLICE / count**2))
        self._is_passable[vias] = True
        for first in range(0, len(vias), batch):
            shorten_through(self._table, some := vias[first : first + batch])
            yield len(some) * count**2 / 5

    def lengths(self, origins: Numbers, destinations: Numbers) -> Floats:
        assert self._table is not None
        is_open = self._network.stops.is_open_end[destinations]
        return np.where(is_open, 0.0, self._table[self._place[origins], self._place[destinations]])


class Shortcuts:
    """Between targets of a set, and their depots and ends, once `leave_out` has had the others."""

    def __init__(self, travel: Travel, shortest: Shortest) -> None:
        self._travel, self._shortest = travel, shortest
        self._ways: dict[int, _Ways] = {}
        # Networks whose direct lengths are used, though a target left out may have saved 1.
        self.overstated: list[int] = []
        for number, network in enumerate(travel.networks if shortest.tables is None else ()):
            if isinstance(network, Straight):
                if network.rounding and len((ways := _Ways(network)).stops) <= _MOST_ROUNDED_PLACES:
                    self._ways[number] = ways
                elif network.rounding:
                    self.overstated.append(number)
            elif needs_search(network):
                self._ways[number] = _Ways(network)

    @property
    def need_table(self) -> bool:
        """Whether straight distances say too little of these lengths."""
        travel = self._travel
        is_open_space = all(isinstance(network, Straight) for network in travel.networks)
        return not is_open_space or bool(travel.instance.rounding and not self.overstated)

    def leave_out(self, targets: Numbers) -> Iterator[float]:
        for ways in self._ways.values():
            yield from ways.pass_through(targets)

    def lengths(self, network: int, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """The two arrays broadcast."""
        if network in self._ways:
            return self._ways[network].lengths(np.asarray(origins), np.asarray(destinations))
        if network in self.overstated:
            return self._travel.networks[network].lengths(origins, destinations)
        return self._shortest.between(network, origins, destinations)
