"""Which stops are near one another, for a fleet whose vehicles may travel differently."""

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Ints
from mdtsp.solvers.compiled.network import Network

_NEIGHBOURS = 32  # enough to see past the targets that one ruin removes
_JITTER = 1e-12  # of the extent; a k-d tree cannot split identical points
_BLOCK = 300_000  # lengths at a time


class Proximity:
    """The shortest of the networks' lengths, once they are brought to one scale."""

    def __init__(self, travel: Travel) -> None:
        self._travel, self.scales = travel, travel.network_scales()

    def between(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Infinite where no vehicle has a way."""
        scaled = zip(self._travel.networks, self.scales, strict=True)
        return reduce(np.minimum, (each.lengths(origins, destinations) * by for each, by in scaled))

    def nearest_targets(self, network: Network, threads: int) -> Ints:
        """By target: some others, nearest first."""
        count = self._travel.target_count
        wanted = min(_NEIGHBOURS, count - 1)
        if wanted <= 0:
            return np.empty((count, 0), dtype=np.int32)
        if len(network.table):
            return self._nearest_by_table(network, wanted)

        from scipy.spatial import KDTree  # slow to import, and small instances do without

        points = network.points[:count, :3] - network.points[:count, :3].mean(axis=0)
        points += np.random.default_rng(0).random(points.shape) * _JITTER * (np.ptp(points) or 1.0)
        itself_first = np.asarray(KDTree(points).query(points, wanted + 1, workers=threads)[1])
        return np.ascontiguousarray(itself_first[:, 1:], dtype=np.int32)

    def _nearest_by_table(self, network: Network, wanted: int) -> Ints:
        count = self._travel.target_count
        every, neighbours = np.arange(count), np.empty((count, wanted), dtype=np.int32)
        for rows in np.array_split(every, 1 + count * count // _BLOCK):
            if len(self.scales) == 1:
                apart = np.minimum(network.table[rows, :count], network.table[:count, rows].T)
            else:
                apart = np.minimum(
                    self.between(rows[:, None], every), self.between(every, rows[:, None])
                )
                apart[np.isinf(apart)] = np.finfo(float).max
            apart[np.arange(len(rows)), rows] = np.inf
            nearest = np.argpartition(apart, wanted - 1, axis=1)[:, :wanted]
            order = np.argsort(np.take_along_axis(apart, nearest, axis=1), axis=1, kind="stable")
            neighbours[rows] = np.take_along_axis(nearest, order, axis=1)
        return neighbours
