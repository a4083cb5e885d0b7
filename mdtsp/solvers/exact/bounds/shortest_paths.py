"""Lower bounds on the length between two stops of a route, whatever it visits in between."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem import Travel
from mdtsp.problem.travel.network import Network
from mdtsp.problem.travel.straight import Straight
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.compiled.jit import entry

_MOST_TABULATED_TARGETS = 1_000
_MOST_CELLS = 12_000_000  # in the tables of all networks
_MOST_RELAXATIONS = 2e9  # of Floyd and Warshall's algorithm: about a second
_SLICE = 1e7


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
    """Tables for a small instance, once `tabulate` has run; geometry for a large one.

    The tables are by network, stop and stop.
    """

    def __init__(self, travel: Travel) -> None:
        self._travel = travel
        self.direct: Floats | None = None
        self.tables: Floats | None = None

    def tabulate(self) -> Iterator[float]:
        travel, networks = self._travel, self._travel.networks
        targets, stops = travel.target_count, len(travel.positions)
        shortened = [number for number, each in enumerate(networks) if not _is_euclidean(each)]
        is_large = targets > _MOST_TABULATED_TARGETS or len(networks) * stops**2 > _MOST_CELLS
        passes = len(shortened) * targets + len(passable_depots(travel))
        if is_large or passes * stops**2 > _MOST_RELAXATIONS:
            return
        direct = np.empty((len(networks), stops, stops))
        for network, table in zip(networks, direct, strict=True):
            network.table(out=table)
            yield 20 * stops**2
        tables = direct.copy() if shortened else direct
        batch = max(1, int(_SLICE / stops**2))
        for number in shortened:
            for first in range(0, targets, batch):
                shorten(tables[number], first, min(targets, first + batch))
                yield min(batch, targets) * stops**2 / 2
        self.direct, self.tables = direct, tables

    def between(self, network: int, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """The two arrays broadcast."""
        if self.tables is not None:
            return self.tables[network, np.asarray(origins), np.asarray(destinations)]
        return self._travel.networks[network].least_lengths(origins, destinations)


def passable_depots(travel: Travel) -> list[tuple[int, int]]:
    """Networks, each with a stop through which a vehicle's sorties may take a shorter way."""
    depots = {
        (int(travel.network_of[vehicle]), travel.positions[travel.start(vehicle)]): vehicle
        for vehicle in np.flatnonzero(np.isfinite(travel.endurance)).tolist()
        if not _is_euclidean(travel.network(vehicle))
    }
    return [(network, travel.start(vehicle)) for (network, _), vehicle in depots.items()]


def _is_euclidean(network: Network) -> bool:
    """Only then does the triangle inequality hold to within the margin for sums."""
    return type(network) is Straight and not network.rounding and not network.stops.is_geographic
