"""Augmenting paths over one kind's edges, for the cuts that are found by a maximum flow."""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Indices, Numbers
from mdtsp.solvers.compiled.jit import kernel
from mdtsp.solvers.exact.cutting.state import Arcs

LEAST_FLOW = 2e-4
_NO_ARC = 2**32 - 1


class Residual(NamedTuple):
    """Scratch."""

    room: Floats  # by arc
    digests: Numbers  # a hash table of the present cuts
    queue: Indices  # by node, and likewise the rest
    arrival: Indices
    supply: Floats
    is_reached: Flags
    is_sink: Flags


def new_residual(nodes: int, edges: int, cuts: int) -> Residual:
    by_node = *np.zeros((2, nodes), np.uint32), np.zeros(nodes), *np.zeros((2, nodes), bool)
    return Residual(np.zeros(2 * edges), np.zeros(2 << cuts.bit_length(), np.int64), *by_node)


@kernel
def reach(arcs: Arcs, residual: Residual, kind: int, count: int) -> int:
    """Search in breadth from the queue's first nodes until a sink is met; return its new length."""
    queue, is_reached, done = residual.queue, residual.is_reached, 0
    for source in queue[:count]:
        is_reached[source], residual.arrival[source] = True, _NO_ARC
    while done < count:
        here, done = queue[done], done + 1
        for arc in arcs.at[kind, here, : arcs.counts[kind, here]]:
            node = arcs.far_end[arc]
            if residual.room[arc] > LEAST_FLOW and not is_reached[node]:
                queue[count], is_reached[node], residual.arrival[node] = node, True, arc
                count += 1
                if residual.is_sink[node]:
                    return count
    return count


@kernel
def augment(arcs: Arcs, residual: Residual, sink: int, flow: float) -> float:
    """Send up to so much along the path that `reach` found, and return how much."""
    arc = residual.arrival[sink]
    while arc != _NO_ARC:
        flow, arc = min(flow, residual.room[arc]), residual.arrival[arcs.far_end[arc ^ 1]]
    arc = residual.arrival[sink]
    while arc != _NO_ARC:
        residual.room[arc] -= flow
        residual.room[arc ^ 1] += flow
        arc = residual.arrival[arcs.far_end[arc ^ 1]]
    return flow
