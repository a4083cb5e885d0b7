"""The few edges that the programme is solved over. The bound is always over all legs."""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Records, signed
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.exact.cutting.pricing import Costs, least_visit
from mdtsp.solvers.exact.cutting.state import EDGE, EDGES, Point, Times

# Reduced costs, in typical legs. Higher ones slow each sweep; with lower ones, edges come and go.
_KEPT_BELOW, _TAKEN_BELOW = 0.3, 0.1


class Spare(NamedTuple):
    """Scratch for the next edges."""

    edges: Records
    shares: Floats
    is_chosen: Flags  # by node and node


def new_spare(nodes: int, edges: int) -> Spare:
    return Spare(np.zeros(edges, EDGE), np.zeros(edges), np.zeros((nodes, nodes), bool))


@inline
def _bar_dear_visits(point: Point, costs: Costs, slack: float) -> None:
    targets = len(point.prizes)
    for target in range(targets):
        least = least_visit(costs, target)
        for kind in range(len(point.allowed)):
            if costs.visits[kind, target] - least > slack:
                point.allowed[kind, target] = False
                point.shares[kind * targets + target] = 0.0


@inline
def _choose_edges(
    times: Times, point: Point, costs: Costs, spare: Spare, kind: int, count: int
) -> int:
    """Append the kind's next edges to the first `count`, and return how many there are then."""
    allowed, is_chosen, first = point.allowed[kind], spare.is_chosen, times.service.size
    room = count + len(point.edges) // len(point.allowed)
    for node in range(len(allowed)):
        for other in costs.cheapest[kind, node, : 2 * allowed[node]]:
            is_chosen[node, other] = is_chosen[other, node] = False
    for number in range(point.first_edge[kind], point.first_edge[kind + 1]):
        edge, share = point.edges[number], point.shares[first + number]
        if (
            allowed[edge.tail]
            and allowed[edge.head]
            and (share or costs.edges[number] < _KEPT_BELOW)
        ):
            spare.edges[count], spare.shares[count] = edge, share
            is_chosen[edge.tail, edge.head], count = True, count + 1
    for node in range(len(allowed)):
        for side in range(2 * allowed[node]):
            other = signed(costs.cheapest[kind, node, side])
            is_inward = side == 1 if times.is_directed[kind] else other < node
            tail, head = (other, node) if is_inward else (node, other)
            is_cheap = costs.cheapest_costs[kind, node, side] < _TAKEN_BELOW
            if is_cheap and allowed[other] and not is_chosen[tail, head] and count < room:
                edge = spare.edges[count]
                edge.kind, edge.tail, edge.head = kind, tail, head
                spare.shares[count], is_chosen[tail, head], count = 0.0, True, count + 1
    return count


@entry
def renew_edges(times: Times, point: Point, costs: Costs, spare: Spare, slack: float) -> None:
    """Straight after `price`: bar the visits that cost more than the slack, and swap edges."""
    _bar_dear_visits(point, costs, slack)
    count = signed(0)
    for kind in range(len(point.allowed)):
        count, point.first_edge[kind] = (
            _choose_edges(times, point, costs, spare, kind, count),
            count,
        )
    point.first_edge[len(point.allowed)] = point.counts[EDGES] = count
    for number in range(count):
        point.edges[number] = spare.edges[number]
        point.shares[times.service.size + number] = spare.shares[number]
