"""The cheapest spanning tree of a sparse graph, and the clusters of single linkage."""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers, Records
from mdtsp.solvers.compiled.jit import entry, inline, kernel

EDGE = np.dtype([("tail", "u4"), ("head", "u4"), ("length", "f8")])
_LINK = np.dtype([("tail", "u4"), ("head", "u4"), ("edge", "u4"), ("cost", "f8")], align=True)


def new_edges(tails: Numbers, heads: Numbers, lengths: Floats) -> Records:
    """Those of finite length."""
    edges = np.empty(len(lengths), EDGE)
    edges["tail"], edges["head"], edges["length"] = tails, heads, lengths
    return edges[np.isfinite(lengths)]


class Spanning(NamedTuple):
    """Room for Borůvka's algorithm. All but `links` are by node."""

    links: Records  # the edges that still join two components
    leader: Indices
    components: Indices  # their leaders
    least: Floats  # the cost of a component's cheapest link
    cheapest: Indices
    tree: Indices  # the edges chosen


def new_spanning(nodes: int, edges: int) -> Spanning:
    leader, components, cheapest = np.zeros((3, nodes), np.uint32)
    tree = np.zeros(nodes - 1, np.uint32)
    return Spanning(np.empty(edges, _LINK), leader, components, np.zeros(nodes), cheapest, tree)


@inline
def _leader(leader: Indices, node: int) -> int:
    while leader[node] != node:
        leader[node] = leader[leader[node]]
        node = leader[node]
    return node


@kernel
def span(edges: Records, penalty: Floats, room: Spanning) -> None:
    """Fill in `room.tree`. The graph must be connected."""
    links, leader, components, least, cheapest, tree = room
    link_count, component_count, joined = len(edges), len(leader), 0
    for node in range(component_count):
        leader[node] = components[node] = node
    for number in range(link_count):
        edge, link = edges[number], links[number]
        link.tail, link.head, link.edge = edge.tail, edge.head, number
        link.cost = edge.length + penalty[edge.tail] + penalty[edge.head]
    while link_count:
        for place in range(component_count):
            least[components[place]] = math.inf
        for number in range(link_count):  # ties go to the first, so all components rank alike
            link = links[number]
            tail, head, cost = link.tail, link.head, link.cost
            if cost < least[tail]:
                least[tail], cheapest[tail] = cost, number
            if cost < least[head]:
                least[head], cheapest[head] = cost, number
        for place in range(component_count):
            link = links[cheapest[components[place]]]
            tail, head = _leader(leader, link.tail), _leader(leader, link.head)
            if tail != head:
                leader[tail], tree[joined] = head, link.edge
                joined += 1
        kept = 0
        for place in range(component_count):
            node = components[place]
            leader[node] = _leader(leader, node)
            components[kept] = node
            kept += leader[node] == node
        component_count, kept = kept, 0
        for number in range(link_count):
            link, moved = links[number], links[kept]
            tail, head = leader[link.tail], leader[link.head]
            moved.tail, moved.head, moved.edge, moved.cost = tail, head, link.edge, link.cost
            kept += tail != head
        link_count = kept


class Linkage(NamedTuple):
    """By cluster: first the single nodes, then each union that Kruskal's algorithm makes."""

    parent: Indices  # itself, at the top
    height: Floats  # the length of the edge that made it
    size: Indices
    first: Indices  # its first position, in an order of the nodes that keeps each cluster together
    barrier: Floats  # by position: the height at which it is united with the next


@entry
def unite(edges: Records, leader: Indices, linkage: Linkage) -> None:
    """The edges ascend. `leader` and `linkage.parent` count up, and the sizes are 1."""
    parent, height, size, first, barrier = linkage
    count = len(barrier)
    for edge in edges:
        one, other = _leader(leader, edge.tail), _leader(leader, edge.head)
        if one != other:
            leader[one] = leader[other] = parent[one] = parent[other] = count
            height[count], size[count] = edge.length, size[one] + size[other]
            first[other] = size[one]  # so far, within the parent
            count += 1
    for cluster in range(count - 1, -1, -1):
        above = parent[cluster]
        if first[cluster]:
            barrier[first[above] + first[cluster] - 1] = height[above]
        first[cluster] += first[above]


def single_linkage(edges: Records, nodes: int) -> Linkage:
    """Positions mean something only if the graph is connected."""
    clusters = np.arange(2 * nodes, dtype=np.uint32)
    size, first = np.ones_like(clusters), np.zeros_like(clusters)
    linkage = Linkage(clusters.copy(), np.zeros(2 * nodes), size, first, np.zeros(nodes))
    unite(edges[np.argsort(edges["length"])], clusters, linkage)
    return linkage
