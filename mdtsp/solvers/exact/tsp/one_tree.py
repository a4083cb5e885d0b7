"""The Held–Karp bound on a symmetric tour in which some edges are forced and some banned."""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, Records, unsigned
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.exact.tsp.clusters import move_clusters, new_clusters
from mdtsp.solvers.tolerances import ROUNDING

FORCED, BANNED = -1e300, math.inf
_OVERSHOOT = 1.001  # an ascent that aimed at the budget itself would never pass it
_MOMENTUM = 0.55  # damps the zigzag of the ascent
_SMALLEST_STEP = 0.01


class Graph(NamedTuple):
    """Room for a graph. A 1-tree's edge number `n` joins `tail(n)` and `head[n]`."""

    cost: Floats
    key: Floats  # an edge's cost, FORCED or BANNED
    usage: Floats  # by edge: its weight in the 1-trees of the last ascent; their total at [0, 0]
    penalty: Floats
    best_penalty: Floats
    direction: Floats
    degree: Floats
    head: Indices
    outside: Indices  # the nodes that Prim's algorithm has yet to reach,
    nearest: Indices  # the nearest node of the tree to each,
    gap: Floats  # and how near it is
    clusters: Records
    work: Floats  # one cell: steps taken, of about a nanosecond each


def new_graph(nodes: int) -> Graph:
    cost, key, usage = np.zeros((3, nodes, nodes))
    penalty, best, direction, degree, gap = np.zeros((5, nodes))
    head, outside, nearest = np.zeros((3, nodes), dtype=np.uint32)
    by_node = penalty, best, direction, degree, head, outside, nearest, gap
    return Graph(cost, key, usage, *by_node, new_clusters(nodes), np.zeros(1))


@inline
def tail(edge: int) -> int:
    """Node 1 is the tree's root, so its number is free for the second edge of node 0."""
    return 0 if edge == 1 else edge


@inline
def _span(graph: Graph, size: int) -> bool:
    """Join every node but 0 by a cheapest tree; False if bans leave none.

    `outside` is left holding the nodes from 2 up in the order that they joined, last first.
    """
    key, penalty = graph.key, graph.penalty
    outside, nearest, gap = graph.outside, graph.nearest, graph.gap
    for place in range(size - 2):
        outside[place], gap[place] = place + 2, BANNED
    newest = np.uint32(1)
    for left in range(size - 2, 0, -1):
        least, chosen, own = BANNED, unsigned(0), penalty[newest]
        for place in range(unsigned(left)):
            node = outside[place]
            offer, held = key[newest, node] + own + penalty[node], gap[place]
            # Arithmetic in place of a branch, which the processor could not predict.
            nearest[place] += (newest - nearest[place]) * np.uint32(offer < held)
            held = min(offer, held)
            gap[place] = held
            chosen = place if held < least else chosen
            least = min(held, least)
        if least == BANNED:
            return False
        newest, last = outside[chosen], np.uint32(left - 1)
        graph.head[newest] = nearest[chosen]
        outside[chosen], nearest[chosen], gap[chosen] = outside[last], nearest[last], gap[last]
        outside[last] = newest
    return True


@inline
def _attach_first_node(graph: Graph, size: int) -> bool:
    least = second = BANNED
    for node in range(1, size):
        offer = graph.key[0, node] + graph.penalty[node]
        if offer < least:
            graph.head[1], graph.head[0] = graph.head[0], node
            second, least = least, offer
        elif offer < second:
            graph.head[1], second = node, offer
    return second < BANNED


@kernel
def one_tree(graph: Graph, size: int) -> tuple[float, bool]:
    """The bound at the present penalties, and whether its 1-tree is a tour."""
    graph.work[0] += size * (size + 20)
    if not (_span(graph, size) and _attach_first_node(graph, size)):
        return math.inf, False
    degree, length = graph.degree, 0.0
    for node in range(size):
        degree[node] = 0
    for edge in range(size):
        here, there = np.uint32(tail(edge)), graph.head[edge]
        degree[here] += 1
        degree[there] += 1
        length += graph.cost[here, there]
    bound, magnitude, is_tour = length, length, True
    for node in range(size):
        bound += graph.penalty[node] * (degree[node] - 2)
        magnitude += abs(graph.penalty[node]) * degree[node]
        is_tour &= degree[node] == 2
    return bound - ROUNDING * magnitude, is_tour


@kernel
def ascend(graph: Graph, size: int, budget: float, aim: float, patience: int) -> tuple[float, bool]:
    """Raise the bound until it passes `budget`, meets a tour or stalls.

    `aim` is the length of a known tour. The step shrinks after each `patience` rounds that
    gain little. The graph is left holding the penalties and the 1-tree of the bound returned.
    """
    penalty, direction = graph.penalty, graph.direction
    best, checkpoint, step = -math.inf, -math.inf, 1.0
    for node in range(size):
        direction[node] = 0.0
        for other in range(size):
            graph.usage[node, other] = 0.0
    for turn in range(1, 12 * patience):
        bound, is_tour = one_tree(graph, size)
        if bound > budget or is_tour:
            return bound, is_tour
        for edge in range(size):
            graph.usage[tail(edge), graph.head[edge]] += turn
        graph.usage[0, 0] += turn
        if bound > best:
            best = bound
            for node in range(size):
                graph.best_penalty[node] = penalty[node]
        if turn % patience == 0:
            if best - checkpoint < 0.3 * (budget - best):
                step *= 0.25
            elif best - checkpoint < budget - best:
                step *= 0.6
            checkpoint = best
            if step < _SMALLEST_STEP:
                break
        norm, move = 0.0, graph.gap  # which is free until the next 1-tree
        for node in range(size):
            direction[node] = move[node] = graph.degree[node] - 2 + _MOMENTUM * direction[node]
            norm += direction[node] * direction[node]
        norm += move_clusters(graph.clusters, direction, move)
        goal = min(aim, budget * _OVERSHOOT + (budget - best))
        stride = step * (goal - bound) / max(norm, 1.0)
        for node in range(size):
            penalty[node] += stride * move[node]
    for node in range(size):
        penalty[node] = graph.best_penalty[node]
    return one_tree(graph, size)
