"""An exact answer to "can this route be reordered to fit this length?", a branch at a time.

The route becomes a symmetric tour. Node 0 is its start. Its end, unless that is the same place,
is node 1, tied to node 0 by a forced edge. Where distances are asymmetric, each target is two
nodes, arrival then departure, tied likewise.
"""

import math

from mdtsp.solvers.compiled.arrays import Floats, Indices, signed
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.exact.tsp.clusters import find_clusters
from mdtsp.solvers.exact.tsp.edge_branching import UNKNOWN, TourSearch, backtrack, branch, learn
from mdtsp.solvers.exact.tsp.one_tree import BANNED, FORCED, Graph, ascend, tail
from mdtsp.solvers.tolerances import ROUNDING

UNDECIDED, FITS, TOO_LONG = range(3)
_LONGEST_ASCENT = 4e6  # in patience × nodes²; keeps one branch within about 50 ms


@kernel
def pose(search: TourSearch, graph: Graph, table: Floats, route: Indices, count: int) -> None:
    """Build the graph of a route with `count` targets, at least two, between its start and end.

    The caller has set the question's `first`, `width` and `budget`.
    """
    question, stop, cost, key = search.question[0], search.stop, graph.cost, graph.key
    first, width = question.first, question.width
    size = first + width * count
    question.size, question.depth, question.fixed = size, 0, 0
    question.least_left_out = math.inf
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
            elif length > question.budget:
                state, question.least_left_out = BANNED, min(question.least_left_out, length)
            search.gains[node, other] = search.gains[other, node] = UNKNOWN
            cost[node, other] = cost[other, node] = length
            key[node, other] = key[other, node] = state
    find_clusters(graph.clusters, key, first, size, question.budget)
    graph.work[0] += 2 * size * size


@inline
def _read_tour(search: TourSearch, graph: Graph, route: Indices) -> None:
    question = search.question[0]
    both = graph.nearest  # by node: the sum of its two neighbours
    for node in range(question.size):
        both[node] = 0
    for edge in range(question.size):
        both[tail(edge)] += graph.head[edge]
        both[graph.head[edge]] += tail(edge)
    before, node = 0, signed(max(graph.head[0], graph.head[1]))  # so not towards the end
    for place in range(question.size - question.first):
        route[1 + place // question.width] = search.stop[node]
        before, node = node, signed(both[node]) - before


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
        question.bound = min(bound, question.least_left_out * (1 - ROUNDING))
    else:
        learn(search, bound)
    if is_tour:
        length = 0.0
        for edge in range(size):
            length += graph.cost[tail(edge), graph.head[edge]]
        if length <= question.budget:
            _read_tour(search, graph, route)
            return FITS
    is_refuted = bound > question.budget
    if not is_refuted and branch(search, graph, bound):
        return UNDECIDED
    return UNDECIDED if backtrack(search, graph) else TOO_LONG
