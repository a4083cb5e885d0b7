"""Steps for the ascent that move a whole cluster's penalties together. No proof rests on them.

A cluster gains or loses an edge only once all its penalties have moved by about the width of the
*moat* around it, while the edges inside it change at far smaller steps. So the subgradient is
preconditioned: each single-linkage cluster moves by its excess degree times its moat.
"""

import math

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Records
from mdtsp.solvers.compiled.jit import kernel

_PULL = 0.6  # on a cluster whose moat is as wide as the usual link, beside 1 on each node

# By place in the order of Prim's algorithm, in which every cluster is a run of places. The `node`
# there joined by an edge of length `link`, which completes the cluster from `low` up to `high`.
# `before` and `change` are scratch, for sums over such runs.
_PLACE = np.dtype(
    [(name, "u4") for name in ("node", "low", "high")]
    + [(name, "f8") for name in ("link", "weight", "before", "change")],
    align=True,
)


def new_clusters(nodes: int) -> Records:
    return np.zeros(nodes + 1, dtype=_PLACE)


@kernel
def find_clusters(places: Records, key: Floats, first: int, size: int, longest: float) -> None:
    """Cluster the nodes from `first` on, taking no edge as longer than `longest`."""
    for place in range(size + 1):
        places[place].node, places[place].link, places[place].weight = place, longest, 0.0
        places[place].low = places[place].high = 0
    total = 0.0
    for place in range(first + 1, size):
        row, chosen, least = key[places[place - 1].node], place, math.inf
        for later in range(place, size):
            link = places[later].link = min(places[later].link, max(row[places[later].node], 0.0))
            if link < least:
                chosen, least = later, link
        here, there = places[place], places[chosen]
        here.node, there.node = there.node, here.node
        here.link, there.link = there.link, here.link
        total += least
    usual = max(total, 1e-6 * longest, 1e-200) / size
    for place in range(first + 1, size):
        here, low, high = places[place], place - 1, place + 1
        while low > first and places[low].link < here.link:
            low -= 1
        while high < size and places[high].link <= here.link:
            high += 1
        moat = min(places[low].link, places[high].link) - here.link
        if high - low < size - first:
            here.low, here.high, here.weight = low, high, _PULL * moat / usual


@kernel
def precondition(places: Records, size: int, direction: Floats, step: Floats) -> float:
    """Turn the direction into a step, both by node, and return their inner product."""
    total = 0.0
    for place in range(size):
        places[place].before, places[place].change = total, 0.0
        total += direction[places[place].node]
    places[size].before = total
    for place in range(size):
        cluster = places[place]
        move = cluster.weight * (places[cluster.high].before - places[cluster.low].before)
        places[cluster.low].change += move
        places[cluster.high].change -= move
    shared = product = 0.0
    for place in range(size):
        node = places[place].node
        shared += places[place].change
        step[node] = shared + direction[node]
        product += step[node] * direction[node]
    return product
