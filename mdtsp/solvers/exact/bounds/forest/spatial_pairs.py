"""Pairs of very many targets in open space, whose lengths are in no table."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.travel import EARTH_RADIUS_KM
from mdtsp.problem.travel.network import GEOMETRY_MARGIN
from mdtsp.problem.travel.straight import Straight
from mdtsp.solvers.compiled.arrays import Floats, Numbers, Records
from mdtsp.solvers.compiled.network import points_of
from mdtsp.solvers.exact.bounds.forest import kd_tree
from mdtsp.solvers.exact.bounds.forest.kd_tree import Gauge, Space, check_boxes
from mdtsp.solvers.exact.bounds.forest.legs import Legs
from mdtsp.solvers.exact.bounds.forest.pairs import NEIGHBOURS, Check, Pairs, chains, edges_to

_THINNING = 6  # from one sample to the next, whose neighbours bridge wider gaps
_BLOCK = 3_000  # targets between looks at the clock
_SAMPLE = 16  # targets for each that a sampled check begins with
_CHORD_ERROR = 1e-14


class SpatialPairs(Pairs):
    """Near neighbours have their own lengths, and other pairs the gauge's."""

    def __init__(self, travel: Travel, targets: Numbers, legs: Legs) -> None:
        super().__init__(travel, targets, legs)
        self._stops = points_of(travel)[:, :3]
        self._points, self._gauge = self._stops[targets], _gauge(travel, legs)

    def candidates(self) -> Generator[float, None, Records]:
        from scipy.spatial import KDTree

        divided = yield from kd_tree.divide(self._points)
        # Numbered along the tree, neighbours are close in memory too.
        slot = np.empty(count := len(self._points), np.int64)
        slot[divided.ravel()] = np.arange(divided.size)
        order = np.argsort(slot)
        self.targets, self._group = self.targets[order], self._group[order]
        self._points = points = self._points[order]
        leaves = np.argsort(order).astype(np.uint32)[divided]
        # Repeated points would crowd out a target's neighbours.
        spots = self._travel.points[self.targets] @ np.array([1, 1j])
        _, firsts, spot = np.unique(spots, return_index=True, return_inverse=True)
        parts = [chains(spot)]
        self.sites = np.unique(spot * len(self._permits) + self._group, return_inverse=True)[1]
        yield 200 * count
        neighbours = np.full((count, NEIGHBOURS + 1), -1)
        sample = np.sort(firsts)
        while len(sample) > 1:
            is_first = len(sample) == len(firsts)
            ranks = np.arange(min(len(sample), NEIGHBOURS + 1 if is_first else 4))
            tree, near = KDTree(points[sample], balanced_tree=False), []
            for first in range(0, len(sample), _BLOCK):
                near.append(tree.query(points[sample[first : first + _BLOCK]], ranks + 1)[1])
                yield 1e3 * min(len(sample), _BLOCK)
            nearest = np.concatenate(near)
            if is_first:
                neighbours[sample[:, None], ranks] = sample[nearest]
            for first in range(0, len(sample), _BLOCK):
                last = min(len(sample), first + _BLOCK)
                lengths = self._lengths(sample[first:last, None], sample[nearest[first:last]])
                parts.append(edges := edges_to(nearest, lengths, first, last))
                edges["tail"], edges["head"] = sample[edges["tail"]], sample[edges["head"]]
                yield 150 * lengths.size
            sample = sample[::_THINNING]
        boxes = kd_tree.new_boxes(points, leaves)
        self._space = Space(points, neighbours, leaves, boxes, self._gauge)
        return np.concatenate(parts)

    def check(self, check: Check, is_sample: bool) -> Iterator[float]:
        barriers = kd_tree.begin_check(self._space, check)
        yield 60 * len(check.barrier)

        def check_from(targets: Numbers) -> Iterator[float]:
            for first in range(0, len(targets), _BLOCK):
                yield 15 * check_boxes(
                    self._space, check, barriers, targets[first : first + _BLOCK]
                )

        yield from check_from(np.arange(0, len(self._points), _SAMPLE if is_sample else 1))
        if is_sample:
            yield from check_from(np.unique(check.partner[check.partner >= 0]))

    def quick_legs_of(self, vehicle: int) -> Floats:
        from scipy.spatial.distance import cdist

        travel, (stretch, loss, _, _) = self._travel, self._gauge
        depot, end = travel.start(vehicle), travel.end(vehicle)
        homes = [depot, end, depot][: 2 + travel.has_sorties]
        legs = cdist(self._stops[homes], self._points)
        legs *= stretch
        legs -= loss
        network = travel.network_of[vehicle]
        drift, scale = self._legs.drifts[network], self._legs.scales[network]
        if travel.is_open_end[end]:
            legs[1] = (drift[depot] - drift[self.targets]) * scale
        else:
            legs[1] += (drift[depot] - drift[end]) * scale
        if travel.has_sorties:
            legs[2] += 0.0 if np.isfinite(travel.endurance[vehicle]) else np.inf
            np.minimum(legs[1], legs[2], out=legs[1])
        return legs

    def _lengths(self, ones: Numbers, others: Numbers) -> Floats:
        lengths = self._legs.among(self.targets[ones], self.targets[others])
        if len(self._permits) > 1:
            permits = np.packbits(self._permits, axis=1)
            is_shared = (permits[self._group[ones]] & permits[self._group[others]]).any(axis=2)
            lengths[~is_shared] = np.inf
        return lengths


def _gauge(travel: Travel, legs: Legs) -> Gauge:
    stretch = math.inf
    for number in legs.networks:
        network = travel.networks[number]
        assert isinstance(network, Straight)
        own = float(network.least_apart(np.ones(1), legs=0)[0] * legs.scales[number])
        stretch = min(stretch, own * (1 - GEOMETRY_MARGIN))
    if travel.instance.kind == "geographic":
        stretch *= EARTH_RADIUS_KM
        return Gauge(stretch, _CHORD_ERROR * stretch, 1 / 24, False)
    rounding = travel.instance.rounding  # with which there is one network, so its scale is 1
    return Gauge(stretch, 0.5 if rounding == "nearest" else 0.0, 0.0, rounding is not None)
