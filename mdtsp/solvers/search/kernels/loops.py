"""Two more cuts, which join to a route a loop that some cuts would leave on its own."""

import math

from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.rejoining import close_chain, is_cut
from mdtsp.solvers.search.kernels.splice import side_of
from mdtsp.solvers.search.kernels.state import (
    NOBODY,
    Problem,
    Routes,
    Splice,
    neighbour_of,
    vehicle_at,
)

_LONGEST_LOOP = 500  # targets, in all loops together
_HOSTS_TRIED = 6  # neighbours of each target in the loop


@kernel
def cut_to_join_loop(
    problem: Problem, routes: Routes, splice: Splice, count: int, most: float
) -> float:
    """After `draft_rejoined` has failed. Return the length added, or infinity if over `most`."""
    network, links, cuts, least = problem.network, routes.links, splice.cuts, most
    size = 0
    for cut in cuts[:count]:
        size += 0 if cut.is_piece_taken else cuts[cut.after].rank - cut.rank
    if size > _LONGEST_LOOP:
        return math.inf
    _mark_loops(routes, splice, count, NOBODY)
    for index in range(count):
        if cuts[index].is_piece_taken:
            continue
        stop, last = links[cuts[index].tail].next, cuts[cuts[index].after].tail
        vehicle = vehicle_at(routes, stop)
        while stop != last:
            link = links[stop]
            for rank in range(min(_HOSTS_TRIED, problem.neighbours.shape[1])):
                near = neighbour_of(problem, stop, rank)
                if splice.order[near] == NOBODY or not vehicle_at(routes, near).movable:
                    continue
                joined = length(network, vehicle, stop, near) - link.leg
                for side in range(2 if problem.is_symmetric else 1):
                    host, across = side_of(routes, near, side == 1)
                    added = joined + length(network, vehicle, across, link.next) - links[host].leg
                    if added * vehicle.scale < least and not is_cut(splice, count, host):
                        least = added * vehicle.scale
                        cuts[count].tail, cuts[count].is_joined_at_tail = stop, False
                        cuts[count + 1].tail, cuts[count + 1].is_joined_at_tail = host, side == 1
            stop = link.next
    _mark_loops(routes, splice, count, 0)
    close_chain(cuts, count, count + 1)
    return least if least < most else math.inf


@inline
def _mark_loops(routes: Routes, splice: Splice, count: int, mark: int) -> None:
    """In `order`, which is free until drafts are applied."""
    for index in range(count):
        cut = splice.cuts[index]
        stop = cut.tail
        while not cut.is_piece_taken and stop != splice.cuts[cut.after].tail:
            stop = routes.links[stop].next
            splice.order[stop] = mark
