"""A Lagrangian bound on the legs between very many targets, from near neighbours alone.

A leg between targets that are not neighbours is at least as long as the radius of either's
neighbourhood. It becomes an edge from the target that it enters to one extra node, the root.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.travel import EARTH_RADIUS_KM
from mdtsp.problem.travel.network import GEOMETRY_MARGIN
from mdtsp.problem.travel.straight import Straight
from mdtsp.solvers.compiled.arrays import Floats, Numbers
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.compiled.network import points_of
from mdtsp.solvers.exact.bounds.legs import Legs

_NEIGHBOURS = 12
_DEEPEST_PENALTY = 0.25  # as a share of the radius; an edge to the root is cheaper by as much
_BLOCK = 10_000  # targets between looks at the clock
_ROUNDING = 1e-7  # taken off the bound, as a share of the size of its terms


class Edges(NamedTuple):
    tail: Numbers
    head: Numbers
    length: Floats


@inline
def _leader(leaders: Numbers, node: int) -> int:
    while leaders[node] != node:
        leaders[node] = leaders[leaders[node]]
        node = leaders[node]
    return node


@entry
def join_cheapest(
    edges: Edges, order: Numbers, fewest: int, leaders: Numbers, degree: Floats
) -> tuple[float, float]:
    """Kruskal's cheapest forest of at least `fewest` edges: its cost, and its terms' size."""
    total, magnitude, joined = 0.0, 0.0, 0
    for edge in order:
        if joined >= fewest and edges.length[edge] >= 0:
            break
        here, there = _leader(leaders, edges.tail[edge]), _leader(leaders, edges.head[edge])
        if here != there:
            leaders[min(here, there)] = max(here, there)
            degree[edges.tail[edge]] += 1
            degree[edges.head[edge]] += 1
            total += edges.length[edge]
            magnitude += abs(edges.length[edge])
            joined += 1
    return total, magnitude


class Neighbourhoods:
    """Some targets of an instance with coordinates."""

    def __init__(self, travel: Travel, targets: Numbers, legs: Legs) -> None:
        from scipy.spatial import KDTree

        self._travel, self._targets, self._legs = travel, targets, legs
        self._points = points_of(travel)[:, :3]
        self._index: Any = KDTree(self._points[targets], balanced_tree=False)

    def fees(self, vehicles: Numbers) -> Floats:
        """By vehicle: a lower bound on its first and last legs together."""
        travel, legs = self._travel, self._legs
        depots, ends = travel.start(0) + vehicles, travel.end(0) + vehicles
        out, back = (self._index.query(self._points[stops])[0] for stops in (depots, ends))
        fees = self._at_least(out) + np.where(travel.is_open_end[ends], 0.0, self._at_least(back))
        for number, drift in legs.drifts.items():
            at_end = np.where(travel.is_open_end[ends], drift.max(), drift[ends])
            is_own = travel.network_of[vehicles] == number
            fees += is_own * (drift[depots] - at_end) * legs.scales[number]
        return fees

    def link(self) -> Generator[float, None, tuple[Edges, Floats]]:
        """The edges between neighbours, then those to the root; and the radius by target."""
        targets, count = self._targets, len(self._targets)
        radius, parts = np.empty(count), []
        neighbours = np.empty((count, _NEIGHBOURS + 1), dtype=np.int64)
        for first in range(0, count, _BLOCK):
            block = slice(first, first + _BLOCK)
            apart, neighbours[block] = self._index.query(
                self._points[targets[block]], _NEIGHBOURS + 1
            )
            radius[block] = self._at_least(apart[:, -1])
            yield 3e3 * len(apart)
        for first in range(0, count, _BLOCK):
            heads = neighbours[first : first + _BLOCK].ravel()
            tails = first + np.arange(len(heads)) // (_NEIGHBOURS + 1)
            is_new = (tails < heads) | (neighbours[heads] != tails[:, None]).all(axis=1)
            tails, heads = tails[is_new], heads[is_new]
            parts.append((tails, heads, self._legs.among(targets[tails], targets[heads])))
            yield 200 * len(heads)
        parts.append((np.arange(count), np.full(count, count), radius * (1 - _DEEPEST_PENALTY)))
        return Edges(*map(np.concatenate, zip(*parts, strict=True))), radius

    def _at_least(self, straight: Floats) -> Floats:
        """The least length, as `Legs` counts it, between points so far apart."""
        travel, legs = self._travel, self._legs
        if travel.instance.kind == "geographic":
            straight = (straight - 1e-14) * EARTH_RADIUS_KM  # a chord of the unit sphere
        lengths = []
        for number in legs.networks:
            network = travel.networks[number]
            assert isinstance(network, Straight)
            lengths.append(
                network.least_apart(straight, 1 + travel.has_sorties) * legs.scales[number]
            )
        return np.maximum(0.0, np.min(lengths, axis=0) * (1 - GEOMETRY_MARGIN))


class SparseForest:
    def __init__(self, edges: Edges, radius: Floats, routes: int) -> None:
        self._edges, self._radius, self._routes = edges, radius, min(routes, len(radius))
        self._penalty = np.zeros(len(radius) + 1)  # the root's stays 0
        self._direction = np.zeros(len(radius))

    def ascend(self, step: float) -> float:
        """Return a bound on the length of all legs between targets, and move the penalties."""
        edges, penalty, count = self._edges, self._penalty, len(self._radius)
        priced = edges._replace(length=edges.length + penalty[edges.tail] + penalty[edges.head])
        degree = np.zeros(count + 1)
        order, leaders = np.argsort(priced.length), np.arange(count + 1)
        total, magnitude = join_cheapest(priced, order, count - self._routes, leaders, degree)
        # Each route lacks an edge at both ends, perhaps where the penalties are lowest.
        lowest = np.partition(np.minimum(penalty, 0.0), self._routes)[: self._routes]
        bound = total - 2 * penalty.sum() + 2 * lowest.sum()
        bound -= _ROUNDING * (magnitude + 4 * np.abs(penalty).sum())
        self._direction += 0.6 * (degree[:count] - 2 - self._direction)
        penalty[:count] += step * self._radius * self._direction
        np.maximum(penalty[:count], -_DEEPEST_PENALTY * self._radius, out=penalty[:count])
        return float(bound)
