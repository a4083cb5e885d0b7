"""How the penalties move. This affects only how soon the bound rises.

A cluster that the forest enters once needs all its penalties lowered together, by the gap around
it. Nodes that move singly, by the spacing within the cluster, would take too long to get there.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers, Records
from mdtsp.solvers.compiled.jit import kernel
from mdtsp.solvers.exact.bounds.forest.spanning import new_edges, single_linkage

_NARROWEST_MOAT = 0.1  # around a cluster that moves, as a share of the longest edge within it
_WIDEST_SPACING = 3.0  # of a node, as a multiple of its shortest edge or the typical one
_MOMENTUM = 0.7
_LARGEST_PULL = 2.0  # in edges, for one step
_GROWTH, _SHRINKAGE, _MOST_GAIN = 1.1, 0.7, 30.0


class Clusters(NamedTuple):
    """By cluster of single linkage: first the forest's nodes, and each parent after its parts."""

    parent: Indices  # itself, at the top
    stride: Floats  # how far it moves in a step of 1
    gain: Floats  # a factor on that, which grows while it keeps its direction
    direction: Floats
    total: Floats  # scratch


def no_clusters(nodes: int) -> Clusters:
    """Nothing moves."""
    return Clusters(np.arange(nodes, dtype=np.uint32), *np.zeros((4, nodes)))


def clusters_of(among: Records, out: Floats, sites: Numbers) -> Generator[float, None, Clusters]:
    """From edges among the targets, the first legs by kind and target, and each target's site.

    A node's stride is the spacing around it, and a cluster's is its *moat*: by how much the gap
    to the next exceeds the longest edge within. The targets at a site follow the last of them.
    """
    kinds, targets = map(np.arange, out.shape)
    root, nearest, first_kind = len(targets), out.argmin(axis=1), out.argmin(axis=0)
    nodes, last_at_site = root + 1 + len(kinds), np.zeros(sites.max() + 1, np.int64)
    np.maximum.at(last_at_site, sites, targets)
    leader = np.r_[last_at_site[sites], root:nodes]
    tails = leader[np.r_[among["tail"], nearest, targets]]
    heads = leader[np.r_[among["head"], root + 1 + kinds, root + 1 + first_kind]]
    lengths = np.r_[among["length"], out[kinds, nearest], out[first_kind, targets]].clip(min=0)
    edges = new_edges(tails, heads, np.where(tails == heads, np.inf, lengths))
    yield 1e5 + 25 * len(edges)
    parent, height, *_ = single_linkage(edges, nodes)
    yield 50 * len(edges)
    moat = height[parent] - height
    stride = np.where(moat > _NARROWEST_MOAT * height, moat, 0.0)

    shortest, second = height[parent[:nodes]], np.full(nodes, np.inf)
    for end in (edges["tail"], edges["head"]):
        is_longer = edges["length"] > shortest[end]
        np.minimum.at(second, end[is_longer], edges["length"][is_longer])
    second = np.where(np.isinf(second), shortest, second)
    typical = np.median(second[second > 0]) if second.any() else 0.0
    widest = _WIDEST_SPACING * np.maximum(shortest, typical)
    stride[:nodes] = (shortest + np.minimum(second, widest)) / 2
    stride[root + 1 : nodes] = widest[leader[nearest]]
    (followers,) = np.nonzero(leader != np.arange(nodes))
    parent[followers] = leader[followers]
    return Clusters(parent, stride, np.ones(len(parent)), *np.zeros((2, len(parent))))


@kernel
def move(penalty: Floats, excess: Floats, clusters: Clusters, step: float) -> None:
    """Raise the penalties in each cluster that has too many edges, and lower them in the rest."""
    parent, stride, gain, direction, total = clusters
    for cluster in range(len(parent)):
        total[cluster] = excess[cluster] if cluster < len(excess) else 0.0
    for cluster in range(len(parent)):
        pull = min(max(total[cluster], -_LARGEST_PULL), _LARGEST_PULL)
        if pull * direction[cluster] > 0:
            gain[cluster] = min(gain[cluster] * _GROWTH, _MOST_GAIN)
        elif pull * direction[cluster] < 0:
            gain[cluster] = max(gain[cluster] * _SHRINKAGE, 1.0)
        direction[cluster] = pull * (1 - _MOMENTUM) + _MOMENTUM * direction[cluster]
        if parent[cluster] != cluster:
            total[parent[cluster]] += total[cluster]
    for cluster in range(len(parent) - 1, -1, -1):
        inherited = total[parent[cluster]] if parent[cluster] != cluster else 0.0
        total[cluster] = inherited + step * gain[cluster] * stride[cluster] * direction[cluster]
    for node in range(len(penalty)):
        penalty[node] += total[node]
