"""The bound that any duals give, over all legs."""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Indices
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.exact.cutting.reduced_costs import Reduced, reduce_costs
from mdtsp.solvers.exact.cutting.state import CONDITIONS, Point, Times
from mdtsp.solvers.tolerances import ROUNDING

_LARGEST_DUALS = 1e100  # beyond that, or if one is not a number, they prove nothing


class Costs(NamedTuple):
    """Reduced costs."""

    visits: Floats  # by kind and node: with half of each of its two cheapest edges
    edges: Floats  # by present edge
    cheapest: Indices  # by kind, node and side: the far ends of those two edges
    cheapest_costs: Floats  # likewise


def new_costs(kinds: int, nodes: int, edges: int) -> Costs:
    cheapest = np.zeros((kinds, nodes, 2), np.uint32), np.zeros((kinds, nodes, 2))
    return Costs(np.zeros((kinds, nodes)), np.zeros(edges), *cheapest)


@inline
def _cheapest_edges(
    legs: Floats, allowed: Flags, node: int, is_directed: bool, ends: Indices, costs: Floats
) -> float:
    """Record the node's two cheapest edges, and return the least that two can cost."""
    row, depot = legs[node], len(legs) - 1
    least = second = math.inf
    nearest = next_nearest = node
    for other in range(len(row)):
        if row[other] < second:
            second, next_nearest = (least, nearest) if row[other] < least else (row[other], other)
            least, nearest = (row[other], other) if row[other] < least else (least, nearest)
    if is_directed:
        second = math.inf
        for other in range(len(row)):
            if allowed[other] and legs[other, node] < second:
                second, next_nearest = legs[other, node], other
    ends[0], ends[1], costs[0], costs[1] = nearest, next_nearest, least, second
    may_double = not is_directed and (node == depot) | (nearest == depot)
    return 2 * least if may_double else least + second


@inline
def least_visit(costs: Costs, target: int) -> float:
    least = math.inf
    for kind in range(len(costs.visits)):
        least = min(least, costs.visits[kind, target])
    return least


@entry
def price(times: Times, point: Point, reduced: Reduced, costs: Costs) -> float:
    """A lower bound on the vehicles' times at their prices, in any plan of the case."""
    kinds, depot = times.service.shape
    total, magnitude = 0.0, 0.0
    for kind in range(kinds):
        reduce_costs(times, point, reduced, kind)
        magnitude += point.prices[kind]
        allowed, penalties, size = point.allowed[kind], point.penalties[kind], times.sizes[kind]
        for node in range(depot + 1):
            costs.visits[kind, node] = reduced.visits[node]
            if allowed[node]:
                found = costs.cheapest[kind, node], costs.cheapest_costs[kind, node]
                edges = _cheapest_edges(
                    reduced.legs, allowed, node, times.is_directed[kind], found[0], found[1]
                )
                costs.visits[kind, node] += edges / 2
                magnitude += size * (abs(penalties[0, node]) + abs(penalties[1, node]))
        for number in range(point.first_edge[kind], point.first_edge[kind + 1]):
            costs.edges[number] = reduced.legs[point.edges[number].tail, point.edges[number].head]
        total += size * costs.visits[kind, depot]
    for target in range(depot):
        total += least_visit(costs, target)
    for number in range(point.counts[CONDITIONS]):
        terms = point.terms[number]
        total += terms.dual * terms.sense * terms.amount
        scale = times.longest[terms.kind] / times.allowances[terms.kind] if terms.is_timed else 1.0
        magnitude += terms.dual * max(scale, 1.0) * (depot + 1)
    if not magnitude < _LARGEST_DUALS:
        return -math.inf
    return total * (1 - ROUNDING * np.sign(total)) - 4 * ROUNDING * magnitude
