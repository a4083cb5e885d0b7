"""Which stops are near one another, for a fleet whose vehicles may travel differently."""

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem import Travel
from mdtsp.problem.limits import MAX_MATRIX_NODES
from mdtsp.solvers.compiled.arrays import Floats, Ints, Numbers
from mdtsp.solvers.compiled.network import BY_SITE, TABLE, Network

_NEIGHBOURS = 32  # enough to see past the targets that one ruin removes
_JITTER = 1e-12  # of the extent; a k-d tree cannot split identical points
_BLOCK = 300_000  # lengths at a time


class Proximity:
    """The shortest of the networks' lengths, once they are brought to one scale."""

    def __init__(self, travel: Travel, network: Network, rules: Numbers) -> None:
        """`rules` says how each vehicle's lengths are found."""
        self._travel, self._network, self.scales = travel, network, travel.network_scales()
        self.can_compare_all = travel.target_count <= MAX_MATRIX_NODES
        is_looked_up = np.isin(rules, (TABLE, BY_SITE))
        self.goes_by_points = not (
            is_looked_up.any() if self.can_compare_all else is_looked_up.all()
        )

    def between(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Infinite where no vehicle has a way."""
        scaled = zip(self._travel.networks, self.scales, strict=True)
        return reduce(np.minimum, (each.lengths(origins, destinations) * by for each, by in scaled))

    def neighbours(self, threads: int) -> Ints:
        """By stop: some targets other than itself, nearest first."""
        count, stops = self._travel.target_count, np.arange(len(self._travel.positions))
        wanted = min(_NEIGHBOURS, count - 1)
        if wanted <= 0:
            return np.empty((len(stops), 0), dtype=np.int32)
        if self.goes_by_points:
            found = self._by_points(stops, stops[:count], wanted + 1, threads)
            return np.vstack([found[:count, 1:], found[count:, :-1]]).astype(np.int32)
        if self.can_compare_all:
            return self._by_lengths(stops, stops[:count], wanted).astype(np.int32)
        return self._by_sites(wanted).astype(np.int32)

    def nearest(self, stops: Numbers, among: Numbers, threads: int) -> Numbers:
        """For each stop, the place in `among` of the nearest, which may be itself."""
        if self.goes_by_points:
            return self._by_points(stops, among, 1, threads)[:, 0]
        return self.between(among[:, None], stops).argmin(axis=0)

    def _by_points(self, stops: Numbers, among: Numbers, wanted: int, threads: int) -> Numbers:
        from scipy.spatial import KDTree  # slow to import, and small instances do without

        points = self._network.points[:, :3] - np.median(self._network.points[among, :3], axis=0)
        extent = np.median(np.abs(points[among]).sum(axis=1)) or np.ptp(points) or 1.0
        points += np.random.default_rng(0).random(points.shape) * _JITTER * extent
        found = KDTree(points[among]).query(points[stops], wanted, workers=threads)[1]
        return np.reshape(found, (len(stops), wanted))

    def _by_lengths(self, stops: Numbers, among: Numbers, wanted: int) -> Numbers:
        """Places in `among`, by the shorter way there or back."""
        found, network = [], self._network
        for rows in np.array_split(stops, 1 + len(stops) * len(among) // _BLOCK):
            if network.rule == TABLE:
                apart = np.minimum(network.table[rows], network.table[:, rows].T)[:, among]
            else:
                apart = np.minimum(
                    self.between(rows[:, None], among), self.between(among, rows[:, None])
                )
                apart[np.isinf(apart)] = np.finfo(float).max
            apart[rows[:, None] == among] = np.inf
            nearest = np.argpartition(apart, wanted - 1, axis=1)[:, :wanted]
            order = np.argsort(np.take_along_axis(apart, nearest, axis=1), axis=1, kind="stable")
            found.append(np.take_along_axis(nearest, order, axis=1))
        return np.vstack(found)

    def _by_sites(self, wanted: int) -> Numbers:
        """For many targets at few sites: others at a stop's own site, then one at each near one."""
        count, stop_count = self._travel.target_count, len(self._travel.positions)
        site = np.unique(self._network.sites.max(axis=0)[:count], return_inverse=True)[1]
        members, sizes = np.argsort(site, kind="stable"), np.bincount(site)
        firsts, rank = np.cumsum(sizes) - sizes, np.zeros(stop_count, dtype=np.int64)
        rank[members] = np.arange(count) - firsts[site[members]]
        depots = np.arange(count, stop_count)
        reached = max(1, min(wanted, len(sizes) - 1))
        near = self._by_lengths(np.r_[members[firsts], depots], members[firsts], reached)
        row = np.r_[site, len(sizes) + np.arange(len(depots))][:, None]
        columns = np.arange(wanted)
        beyond = columns - np.r_[sizes[site] - 1, np.zeros_like(depots)][:, None]
        chosen = np.where(beyond < 0, row, near[row, beyond % reached])
        return members[firsts[chosen] + (rank[:, None] + 1 + columns) % sizes[chosen]]
