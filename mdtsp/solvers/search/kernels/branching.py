"""Depth-first branch and bound that lays one route after another, a leg at a time.

The legs still to lay form an assignment problem, whose least cost must fit into the time that the
vehicles have left. One shortest-path search at a node prices all of its children exactly.
"""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Record, Records
from mdtsp.solvers.compiled.jit import entry, inline

_SPLIT_DEPTH = 5  # at which the threads share out the nodes

# A leg of the least assignment. Tails are targets or depots; heads, targets or ends.
MATCH = np.dtype(
    [(name, "i8") for name in ("tail", "head", "onward")]  # the match whose head it would take
    + [(name, "f8") for name in ("tail_price", "head_price", "distance")]
    + [("is_settled", "?")],
    align=True,
)
NODE = np.dtype(
    [(name, "i8") for name in ("vehicle", "stop", "settled", "tried", "signature")]
    + [(name, "f8") for name in ("arrival", "time", "slack", "least_cost")],
    align=True,
)


class Legs(NamedTuple):
    """Stops are the targets, then one for each vehicle: its depot as a tail, its end as a head."""

    times: Floats  # by vehicle, tail and head
    homeward: Floats  # by vehicle and head: the least time from there to the end
    speeds: Floats
    costs: Floats  # by tail and head: the least time × speed of any vehicle


class Tree(NamedTuple):
    ceilings: Floats  # by vehicle: the time that its route must stay below
    nodes: Records  # by depth
    matches: Records  # by depth, which has as many fewer; first is the one from the node's stop
    withheld: float  # slack not to be spent yet, for each leg still to lay; 0 in a proof
    share: int  # of the nodes that the threads share out
    shares: int


@entry
def explore(legs: Legs, tree: Tree, depth: int, steps: int) -> int:
    """Go on from a depth, and return the next: -1 at the end, and the deepest at a whole plan.

    A step is a look at one match.
    """
    size = len(legs.costs)
    for above in range(depth - 1, -1, -1):  # the ceilings may have come down
        if tree.nodes[above + 1].arrival >= tree.ceilings[tree.nodes[above].vehicle]:
            depth = above
    while steps > 0:
        node, count = tree.nodes[depth], size - depth
        steps -= count
        if node.tried == 0:
            _price_children(legs, tree, node, tree.matches[depth], count)
            steps -= node.settled * count
        while node.tried < count and not _is_promising(legs, tree, depth):
            node.tried += 1
        if node.tried == count:
            depth -= 1
        else:
            _enter_child(legs, tree, depth)
            node.tried += 1
            depth += 1
            if depth == _SPLIT_DEPTH and tree.nodes[depth].signature % tree.shares != tree.share:
                depth -= 1
        if depth in (-1, size):
            break
    return depth


@inline
def _reduced_cost(legs: Legs, origin: Record, destination: Record) -> float:
    return legs.costs[origin.tail, destination.head] - origin.tail_price - destination.head_price


@inline
def _price_children(legs: Legs, tree: Tree, node: Record, matches: Records, count: int) -> None:
    """Shift the prices by Dijkstra's distances to the head that the node's stop would give up.

    Each leg from that stop then has as its reduced cost all that it adds to the assignment.
    """
    slack = -node.time * legs.speeds[node.vehicle] - node.least_cost - tree.withheld * count
    for vehicle in range(node.vehicle, len(legs.speeds)):
        slack += tree.ceilings[vehicle] * legs.speeds[vehicle]
    node.slack, node.settled = slack, 0
    for index in range(count):
        matches[index].distance, matches[index].is_settled = slack, False
    matches[0].distance, nearest = 0.0, 0 if slack > 0 else -1
    while nearest >= 0:
        reached, latest, least, nearest = matches[nearest], nearest, slack, -1
        reached.is_settled = True
        node.settled += 1
        for index in range(1, count):
            match = matches[index]
            if not match.is_settled:
                distance = reached.distance + _reduced_cost(legs, match, reached)
                if distance < match.distance:
                    match.distance, match.onward = distance, latest
                if match.distance < least:
                    least, nearest = match.distance, index
    for index in range(count):
        matches[index].tail_price += matches[index].distance
        matches[index].head_price -= matches[index].distance


@inline
def _is_promising(legs: Legs, tree: Tree, depth: int) -> bool:
    node, last = tree.nodes[depth], len(legs.costs) - 1
    own, match = tree.matches[depth, 0], tree.matches[depth, node.tried]
    if not (match.is_settled and _reduced_cost(legs, own, match) < node.slack):
        return False
    if match.head == last and depth < last:  # the last vehicle would leave targets unvisited
        return False
    time = node.time + legs.times[node.vehicle, node.stop, match.head]
    return time + legs.homeward[node.vehicle, match.head] < tree.ceilings[node.vehicle]


@inline
def _enter_child(legs: Legs, tree: Tree, depth: int) -> None:
    node, child = tree.nodes[depth], tree.nodes[depth + 1]
    own, rest = tree.matches[depth], tree.matches[depth + 1]
    chosen, count = own[node.tried], len(legs.costs) - depth
    is_home = chosen.head >= len(legs.costs) - len(legs.speeds)
    child.vehicle, child.stop = node.vehicle + is_home, chosen.head + is_home
    child.arrival = node.time + legs.times[node.vehicle, node.stop, chosen.head]
    child.time = 0.0 if is_home else child.arrival
    child.least_cost = node.least_cost - own[0].tail_price - chosen.head_price
    child.tried, child.signature = 0, node.signature + chosen.head
    for index in range(1, count):
        rest[index - 1] = own[index]
    index = node.tried
    while index:  # along the shortest path, each tail takes the next one's head
        onward = own[own[index].onward]
        rest[index - 1].head, rest[index - 1].head_price = onward.head, onward.head_price
        index = own[index].onward
    for index in range(1, count - 1):
        if rest[index].tail == child.stop:  # swap it to the front, through the spare place
            rest[count - 1] = rest[0]
            rest[0] = rest[index]
            rest[index] = rest[count - 1]
