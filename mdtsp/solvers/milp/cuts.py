"""Subtour cuts: the edges that leave a set of targets must carry twice any visit within it."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from mdtsp.solvers.milp.model import Graph, Model, Row, Values, row

_NOTHING = 1e-9  # of an edge

Capacities = list[dict[int, float]]


def subtour_cuts(model: Model, values: Values, least_violation: float) -> list[Row]:
    """Cuts that a solution, integer or not, violates. None are found only if there are none."""
    return [
        _cut(graph, nodes, anchor)
        for graph in model.graphs
        for nodes, anchor in _weak_sets(graph, values, least_violation)
    ]


def _weak_sets(
    graph: Graph, values: Values, least_violation: float
) -> Iterator[tuple[list[int], int]]:
    """Sets of nodes that are too weakly joined to the depot, each with its most visited node."""
    capacities: Capacities = [{} for _ in range(graph.size)]
    used = np.flatnonzero(values[graph.edges] > _NOTHING)
    ends = zip(graph.tails[used].tolist(), graph.heads[used].tolist(), strict=True)
    for (tail, head), amount in zip(ends, values[graph.edges[used]].tolist(), strict=True):
        capacities[tail][head] = capacities[head][tail] = capacities[tail].get(head, 0) + amount
    visits = [0.0, *values[graph.visits].tolist()]
    covered: set[int] = set()
    for anchor in sorted(range(1, graph.size), key=lambda node: -visits[node]):
        needed = 2 * visits[anchor] - least_violation
        if anchor not in covered and (nodes := _cut_off(capacities, anchor, needed)):
            covered.update(nodes)
            yield nodes, anchor


def _cut_off(capacities: Capacities, source: int, needed: float) -> list[int]:
    """The source's side of a minimum cut from the depot, if less than `needed` flows across.

    The graphs are tiny and sparse, so plain augmenting paths beat a library call's set-up.
    """
    spare = [dict(edges) for edges in capacities]
    while needed > 0:
        came_from, queue = {source: source}, deque([source])
        while queue and 0 not in came_from:
            node = queue.popleft()
            for neighbour, room in spare[node].items():
                if room > _NOTHING and neighbour not in came_from:
                    came_from[neighbour] = node
                    queue.append(neighbour)
        if 0 not in came_from:
            return list(came_from)
        path, node = [], 0
        while node != source:
            path.append((came_from[node], node))
            node = came_from[node]
        flow = min(spare[tail][head] for tail, head in path)
        for tail, head in path:
            spare[tail][head] -= flow
            spare[head][tail] += flow
        needed -= flow
    return []


def _cut(graph: Graph, nodes: list[int], anchor: int) -> Row:
    """The cut in the sparser of two forms, which the degree constraints make equivalent."""
    inside = np.zeros(graph.size, dtype=bool)
    inside[nodes] = True
    within = graph.edges[inside[graph.tails] & inside[graph.heads]]
    across = graph.edges[inside[graph.tails] != inside[graph.heads]]
    if len(within) + len(nodes) < len(across):
        others = graph.visits[[node - 1 for node in nodes if node != anchor]]
        return row((within, 1), (others, -1), upper=0)
    return row((across, -1), (graph.visits[anchor - 1 : anchor], 2), upper=0)
