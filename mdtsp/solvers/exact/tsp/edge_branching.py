"""The branches of the tour search: an edge is first forced into the tour, then banned from it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdtsp.solvers.compiled.arrays import Floats, Indices, signed
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.exact.tsp.one_tree import BANNED, FORCED, Graph, tail

UNKNOWN = -1.0
_CHOICE, _CONSEQUENCE = range(2)
_EXPECTED_GAIN = 0.15  # from an untried edge, as a share of what the first bound fell short by
_LEARNING_RATE = 0.3

# Targets take `width` nodes each, from node `first` on. `depth` counts the choices in force,
# `fixed` the edges on the trail. The latest branch was on the edge that `gains[row, column]`
# describes, at a bound of `before`. `bound` holds for every tour; `aim` is a known tour's length.
# Edges beyond the budget are left out, and `least_left_out` is the shortest of them.
_QUESTION = np.dtype(
    [(name, "i8") for name in ("size", "first", "width", "depth", "fixed", "row", "column")]
    + [(name, "f8") for name in ("budget", "aim", "bound", "before", "least_left_out")],
    align=True,
)


class TourSearch(NamedTuple):
    question: NDArray[Any]  # one record
    stop: Indices  # by node; the same for targets at one site
    forced: Indices  # by node: how many of its edges are forced
    trail: NDArray[np.int16]  # each edge fixed so far: two nodes, and _CHOICE or _CONSEQUENCE
    saved: Floats  # by depth: each node's penalty, then the bound
    gains: Floats  # what forcing an edge has added to the bound; below the diagonal, banning it


def new_tour_search(nodes: int) -> TourSearch:
    stop, forced = np.zeros((2, nodes), dtype=np.uint32)
    trail = np.zeros((nodes * nodes // 2 + 1, 3), dtype=np.int16)
    saved, gains = np.zeros((2, nodes + 1, nodes + 1))
    return TourSearch(np.zeros(1, dtype=_QUESTION), stop, forced, trail, saved, gains)


@inline
def _is_free(graph: Graph, here: int, there: int) -> bool:
    return FORCED < graph.key[here, there] < BANNED


@inline
def _priced(graph: Graph, here: int, there: int) -> float:
    return graph.key[here, there] + graph.penalty[here] + graph.penalty[there]


@inline
def _fix(search: TourSearch, graph: Graph, here: int, there: int, state: float) -> None:
    question, trail = search.question[0], search.trail
    graph.key[here, there] = graph.key[there, here] = state
    trail[question.fixed, 0], trail[question.fixed, 1] = here, there
    trail[question.fixed, 2] = _CHOICE if state == FORCED else _CONSEQUENCE
    question.fixed += 1


@inline
def learn(search: TourSearch, bound: float) -> None:
    """Note what the latest branch gained."""
    question = search.question[0]
    gain = max(0.0, bound - question.before)
    if bound > question.budget:
        gain = 1.2 * (question.budget - question.before)  # the ascent stopped short of its peak
    known = search.gains[question.row, question.column]
    gain = gain if known == UNKNOWN else known + _LEARNING_RATE * (gain - known)
    search.gains[question.row, question.column] = gain


@inline
def _promise(search: TourSearch, graph: Graph, low: int, high: int) -> float:
    """High for an edge that the ascent was unsure of, and whose two branches both gain."""
    question, usage = search.question[0], graph.usage
    share = (usage[low, high] + usage[high, low]) / max(1.0, usage[0, 0])
    usual = _EXPECTED_GAIN * (question.budget - question.bound)
    guess = usual * math.sqrt(graph.cost[low, high] * question.size / question.budget)
    forcing, banning = search.gains[low, high], search.gains[high, low]
    forcing = guess * (1 - share) if forcing == UNKNOWN else forcing
    banning = guess * share if banning == UNKNOWN else banning
    return (forcing + 0.02 * usual) * (banning + 0.02 * usual) * (0.001 + share * (1 - share))


@inline
def _ban_dear_edges(search: TourSearch, graph: Graph, room: float) -> None:
    """Ban each edge that would raise the 1-tree by more than `room`, were it swapped in."""
    size, order = search.question[0].size, graph.outside
    dearest = graph.usage  # now by pair of nodes: the dearest edge on the tree's path between them
    order[size - 2] = 1
    zero, first, second = signed(0), signed(graph.head[0]), signed(graph.head[1])
    displaced = max(_priced(graph, zero, first), _priced(graph, zero, second))
    for place in range(size - 2, -1, -1):
        node = signed(order[place])
        parent, dearest[node, node] = signed(graph.head[node]), FORCED
        for earlier in range(place + 1, size - 1):
            other = signed(order[earlier])
            on_path = max(dearest[parent, other], _priced(graph, node, parent))
            dearest[node, other] = dearest[other, node] = on_path
            is_dear = _priced(graph, node, other) - on_path > room and other != parent
            if is_dear and _is_free(graph, node, other):
                _fix(search, graph, node, other, BANNED)
        is_dear = _priced(graph, zero, node) - displaced > room and node != first and node != second
        if is_dear and _is_free(graph, zero, node):
            _fix(search, graph, zero, node, BANNED)
    graph.work[0] += 3 * size * size


@kernel
def branch(search: TourSearch, graph: Graph, bound: float) -> bool:
    """Force a free edge of the graph's 1-tree, which gave `bound`; False if none is free."""
    question, low, high, most = search.question[0], signed(-1), signed(-1), 0.0
    for edge in range(question.size):
        here, there = tail(edge), signed(graph.head[edge])
        if _is_free(graph, here, there):
            promise = _promise(search, graph, min(here, there), max(here, there))
            if low < 0 or promise > most:
                low, high, most = min(here, there), max(here, there), promise
    if low < 0:
        return False
    _ban_dear_edges(search, graph, question.budget - bound)
    for node in range(question.size):
        search.saved[question.depth, node] = graph.penalty[node]
    search.saved[question.depth, question.size] = bound
    question.row, question.column, question.before = low, high, bound
    question.depth += 1
    _fix(search, graph, low, high, FORCED)
    for node in (low, high):
        search.forced[node] += 1
        if search.forced[node] == 2:
            for other in range(question.size):
                if other != node and _is_free(graph, node, other):
                    _fix(search, graph, node, other, BANNED)
    return True


@inline
def _is_unattached(search: TourSearch, node: int) -> bool:
    """Whether the node is a target's, and no branch has forced an edge at that target."""
    question = search.question[0]
    ties = question.width - 1
    return node >= question.first and search.forced[node] == search.forced[node ^ ties] == ties


@kernel
def _is_like(search: TourSearch, node: int, other: int) -> bool:
    """Whether swapping the two nodes' targets changes no length and no forced edge."""
    if search.stop[node] != search.stop[other] or (node - other) % search.question[0].width:
        return False
    return node == other or (_is_unattached(search, node) and _is_unattached(search, other))


@inline
def _ban_like_edges(search: TourSearch, graph: Graph, low: int, high: int) -> None:
    """No tour that fits has this edge, so none has its like between the same two sites."""
    size = search.question[0].size
    for here in range(size):
        for there in range(size if _is_like(search, low, here) else 0):
            if here != there and _is_like(search, high, there) and _is_free(graph, here, there):
                _fix(search, graph, here, there, BANNED)


@inline
def backtrack(search: TourSearch, graph: Graph) -> bool:
    """Undo the latest choice, and ban its edge; False if no choice is left."""
    question, trail = search.question[0], search.trail
    while question.depth > 0:
        question.fixed -= 1
        low, high = signed(trail[question.fixed, 0]), signed(trail[question.fixed, 1])
        graph.key[low, high] = graph.key[high, low] = graph.cost[low, high]
        if trail[question.fixed, 2] == _CHOICE:
            search.forced[low] -= 1
            search.forced[high] -= 1
            question.depth -= 1
            for node in range(question.size):
                graph.penalty[node] = search.saved[question.depth, node]
            question.row, question.column = high, low
            question.before = search.saved[question.depth, question.size]
            _ban_like_edges(search, graph, low, high)
            return True
    return False
