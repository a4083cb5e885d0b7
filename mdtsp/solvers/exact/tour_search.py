"""An exact answer to "can this route be reordered to fit this length?", a branch at a time.

The route becomes a symmetric tour. Node 0 is its start. Its end, unless that is the same place,
is node 1, tied to node 0 by a forced edge. Where distances are asymmetric, each target is two
nodes, arrival then departure, tied likewise.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import Floats
from mdtsp.solvers.exact.one_tree import BANNED, FORCED, Graph, Indices, ascend, tail

UNDECIDED, FITS, TOO_LONG = range(3)
_CHOICE, _CONSEQUENCE = range(2)  # a choice forces an edge; banning it is still to be tried
_SAVED_DEPTHS = 64  # deeper branches start from whatever penalties are at hand
_LONGEST_ASCENT = 4e6  # in patience × nodes²; keeps one branch within about 50 ms

_QUESTION = np.dtype(
    [(name, np.int64) for name in ("size", "first", "width", "depth", "fixed")]
    + [(name, np.float64) for name in ("budget", "aim", "bound")],
    align=True,
)


class TourSearch(NamedTuple):
    question: NDArray[Any]  # one record. Targets take `width` nodes each, from node `first` on.
    stop: Indices  # by node
    forced: Indices  # by node: how many of its edges are forced
    trail: NDArray[np.int16]  # each edge fixed so far: two nodes, and _CHOICE or _CONSEQUENCE
    saved: Floats  # penalties, by depth and node


def new_tour_search(nodes: int) -> TourSearch:
    return TourSearch(
        np.zeros(1, dtype=_QUESTION),
        np.zeros(nodes, dtype=np.uint32),
        np.zeros(nodes, dtype=np.uint32),
        np.zeros((nodes * nodes // 2 + 1, 3), dtype=np.int16),
        np.zeros((_SAVED_DEPTHS, nodes)),
    )


@kernel
def pose(search: TourSearch, graph: Graph, table: Floats, route: Indices, count: int) -> None:
    """Build the graph of a route with `count` targets, at least two, between its start and end.

    The caller has set the question's `first` and `width`.
    """
    question, stop, cost, key = search.question[0], search.stop, graph.cost, graph.key
    first, width = question.first, question.width
    size = first + width * count
    question.size, question.depth, question.fixed = size, 0, 0
    stop[0], stop[1] = route[0], route[count + 1]
    for node in range(first, size):
        stop[node] = route[1 + (node - first) // width]
    for node in range(size):
        is_tied = width == 2 or (first == 2 and node < 2)
        search.forced[node] = is_tied
        is_arrival = node == first - 1 or (width == 2 and node >= first and node % 2 == 0)
        for other in range(node + 1, size):
            if is_arrival and node > 0:
                length = table[stop[other], stop[node]]
            else:
                length = table[stop[node], stop[other]]
            state = length
            if is_tied and other == node ^ 1:
                length, state = 0.0, FORCED
            elif width == 2 and is_arrival == (other % 2 == 0):
                state = BANNED
            cost[node, other] = cost[other, node] = length
            key[node, other] = key[other, node] = state
    graph.work[0] += size * size


@inline
def _is_free(graph: Graph, here: int, there: int) -> bool:
    return FORCED < graph.key[here, there] < BANNED


@inline
def _fix(search: TourSearch, graph: Graph, here: int, there: int, state: float) -> None:
    question, trail = search.question[0], search.trail
    graph.key[here, there] = graph.key[there, here] = state
    trail[question.fixed, 0], trail[question.fixed, 1] = here, there
    trail[question.fixed, 2] = _CHOICE if state == FORCED else _CONSEQUENCE
    question.fixed += 1


@inline
def _branch(search: TourSearch, graph: Graph) -> bool:
    """Force a free edge of the 1-tree, at its most crowded node; False if none is free."""
    question, chosen, most, longest = search.question[0], -1, 0.0, 0.0
    for edge in range(question.size):
        here, there = tail(edge), np.int64(graph.head[edge])
        crowd = min(3.0, max(graph.degree[here], graph.degree[there]))
        length = graph.cost[here, there]
        if _is_free(graph, here, there) and (crowd > most or (crowd == most and length > longest)):
            chosen, most, longest = edge, crowd, length
    if chosen < 0:
        return False
    if question.depth < _SAVED_DEPTHS:
        for node in range(question.size):
            search.saved[question.depth, node] = graph.penalty[node]
    question.depth += 1
    here, there = tail(chosen), np.int64(graph.head[chosen])
    _fix(search, graph, here, there, FORCED)
    for node in (here, there):
        search.forced[node] += 1
        if search.forced[node] == 2:
            for other in range(question.size):
                if other != node and _is_free(graph, node, other):
                    _fix(search, graph, node, other, BANNED)
    return True


@inline
def _backtrack(search: TourSearch, graph: Graph) -> bool:
    """Undo the latest choice, and ban its edge; False if no choice is left."""
    question, trail = search.question[0], search.trail
    while question.depth > 0:
        question.fixed -= 1
        here, there = np.int64(trail[question.fixed, 0]), np.int64(trail[question.fixed, 1])
        graph.key[here, there] = graph.key[there, here] = graph.cost[here, there]
        if trail[question.fixed, 2] == _CHOICE:
            search.forced[here] -= 1
            search.forced[there] -= 1
            question.depth -= 1
            if question.depth < _SAVED_DEPTHS:
                for node in range(question.size):
                    graph.penalty[node] = search.saved[question.depth, node]
            _fix(search, graph, here, there, BANNED)
            return True
    return False


@inline
def _read_tour(search: TourSearch, graph: Graph, route: Indices) -> None:
    question = search.question[0]
    both = graph.nearest  # by node: the sum of its two neighbours
    for node in range(question.size):
        both[node] = 0
    for edge in range(question.size):
        both[tail(edge)] += graph.head[edge]
        both[graph.head[edge]] += tail(edge)
    before, node = 0, np.int64(max(graph.head[0], graph.head[1]))  # so not towards the end
    for place in range(question.size - question.first):
        route[1 + place // question.width] = search.stop[node]
        before, node = node, np.int64(both[node]) - before


@kernel
def advance(search: TourSearch, graph: Graph, route: Indices) -> int:
    """Bound one branch. On FITS, `route` has the order found.

    After the first call, the question's `bound` holds for every order.
    """
    question = search.question[0]
    size, is_root = question.size, question.fixed == 0
    patience = (3 + size // 6 if is_root else 4 + size // 16) * question.width
    patience = max(2, min(patience, int(_LONGEST_ASCENT / (size * size))))
    bound, is_tour = ascend(graph, size, question.budget, question.aim, patience)
    if is_root:
        question.bound = bound
    if is_tour:
        length = 0.0
        for edge in range(size):
            length += graph.cost[tail(edge), graph.head[edge]]
        if length <= question.budget:
            _read_tour(search, graph, route)
            return FITS
    if bound <= question.budget and _branch(search, graph):
        return UNDECIDED
    return UNDECIDED if _backtrack(search, graph) else TOO_LONG
