"""Steps for the ascent that move a whole cluster's penalties together. No proof rests on them.

A cluster gains or loses an edge only once all its penalties have moved by about the width of the
*moat* around it, while the edges inside it change at far smaller steps. So the subgradient is
preconditioned: each single-linkage cluster also moves by its excess degree times its moat.
"""

import math

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Records
from mdtsp.solvers.compiled.jit import inline, kernel

_PULL = 0.6  # on a cluster whose moat is as wide as the usual link, beside 1 on each node
_NARROWEST_MOAT = 1.0  # in usual links; a narrower one is not worth the time

# Two lists share these rows. One has each `node` in the order of Prim's algorithm, with the length
# of the `link` that it joined by. In that order every cluster is a run of rows. The other has the
# clusters, each from row `low` up to `high`, and ends at a `weight` of 0.
_ROW = np.dtype(
    [("node", "u4"), ("low", "u4"), ("high", "u4"), ("link", "f8"), ("weight", "f8")], align=True
)


def new_clusters(nodes: int) -> Records:
    return np.zeros(nodes + 1, dtype=_ROW)


@kernel
def find_clusters(rows: Records, key: Floats, first: int, size: int, longest: float) -> None:
    """Cluster the nodes from `first` on, taking no edge as longer than `longest`."""
    for place in range(first, size + 1):
        rows[place].node, rows[place].link = place, longest
    total, count = 0.0, 0
    for place in range(first + 1, size):
        newest, chosen, least = rows[place - 1].node, place, math.inf
        for later in range(place, size):
            row = rows[np.uint32(later)]
            link = row.link = min(row.link, max(key[newest, row.node], 0.0))
            chosen = later if link < least else chosen
            least = min(link, least)
        here, there = rows[place], rows[chosen]
        here.node, there.node = there.node, here.node
        here.link, there.link = there.link, here.link
        total += least
    usual = max(total, 1e-6 * longest) / size
    for place in range(first + 1, size):
        link, low, high = rows[place].link, place - 1, place + 1
        while low > first and rows[low].link < link:
            low -= 1
        while high < size and rows[high].link <= link:
            high += 1
        moat = min(rows[low].link, rows[high].link) - link
        if moat > _NARROWEST_MOAT * usual and high - low < size - first:
            rows[count].low, rows[count].high, rows[count].weight = low, high, _PULL * moat / usual
            count += 1
    rows[count].weight = 0.0


@inline
def move_clusters(rows: Records, direction: Floats, move: Floats) -> float:
    """Add each cluster's share to `move`, and return what that adds to move · direction."""
    product = 0.0
    for cluster in rows:
        if cluster.weight == 0:
            break
        excess = 0.0
        for place in range(cluster.low, cluster.high):
            excess += direction[rows[place].node]
        for place in range(cluster.low, cluster.high):
            move[rows[place].node] += cluster.weight * excess
        product += cluster.weight * excess * excess
    return product
