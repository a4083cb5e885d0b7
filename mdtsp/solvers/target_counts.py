"""Whether `max_targets` leaves room for every target: a matching, found as a maximum flow."""

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem import Travel
from mdtsp.solvers import explanations


def why_too_many_targets(travel: Travel, able: NDArray[np.bool_]) -> str | None:
    """`able` says who might visit what, by target and vehicle."""
    targets, fleet = able.shape
    room = np.minimum(travel.max_targets, targets).astype(np.int32)
    if (able @ room.astype(np.int64) >= targets).all():
        return None

    from scipy.sparse import coo_array  # slow to import, and rarely needed
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    source, sink = targets + fleet, targets + fleet + 1
    visited, visitors = np.nonzero(able)
    tails = np.r_[np.full(targets, source), visited, targets + np.arange(fleet)]
    heads = np.r_[np.arange(targets), targets + visitors, np.full(fleet, sink)]
    capacities = np.r_[np.ones(targets), np.full(len(visited), 2), room].astype(np.int32)
    graph = coo_array((capacities, (tails, heads)), shape=(sink + 1, sink + 1)).tocsr()
    best = maximum_flow(graph, source, sink)
    if best.flow_value == targets:
        return None
    # What the source still reaches is a set of targets, and all the vehicles that they have.
    reached = np.sort(breadth_first_order(graph - best.flow > 0, source, return_predecessors=False))
    vehicles = reached[(reached >= targets) & (reached < source)] - targets
    return explanations.too_many_targets(
        travel, vehicles.tolist(), reached[reached < targets].tolist()
    )
