"""Subtour patching: close off a loop where a route comes back near itself, and join it elsewhere.

This moves a whole peninsula across the border between two routes, which no chain can do.
"""

import math

from mdtsp.solvers.compiled.arrays import unsigned
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.positions import is_open_to
from mdtsp.solvers.search.kernels.pricing import cost_of_change
from mdtsp.solvers.search.kernels.splice import (
    add_between,
    begin_draft,
    end_cuts,
    settle,
    side_of,
)
from mdtsp.solvers.search.kernels.state import (
    NOBODY,
    Problem,
    Routes,
    Splice,
    neighbour_of,
    sortie_at,
    vehicle_at,
)

_SHORTEST_LOOP, _LONGEST_LOOP = 6, 300  # targets; ruin and recreate moves shorter ones
_CLOSINGS_TRIED = 8  # neighbours of the first target
_HOSTS_TRIED = 5  # neighbours of each target in the loop


@kernel
def move_loop_at(
    problem: Problem, routes: Routes, splice: Splice, target: int, forward: bool, allowance: float
) -> int:
    """Try the loops that a short leg from the target would close. Return the stops handled."""
    network, links = problem.network, routes.links
    vehicle = vehicle_at(routes, target)
    cut, slack = side_of(routes, target, forward)[0], allowance / (vehicle.pace * vehicle.share)
    for rank in range(min(_CLOSINGS_TRIED, problem.neighbours.shape[1])):
        near = neighbour_of(problem, target, rank)
        if sortie_at(routes, near) != sortie_at(routes, target):
            continue
        early, late = cut, side_of(routes, near, not forward)[0]
        size = splice.prefixes[late].rank - splice.prefixes[early].rank
        if size < 0:
            early, late = late, early
        if not _SHORTEST_LOOP <= abs(size) <= _LONGEST_LOOP:
            continue
        closing = length(network, vehicle, late, links[early].next)
        bypass = length(network, vehicle, early, links[late].next)
        if closing + bypass - links[early].leg - links[late].leg < slack:
            opening, host, reverse, cost = _best_patch(problem, routes, splice, early, late)
            if cost < allowance:
                _draft_patched(routes, splice, (early, opening, late), host, reverse)
                return abs(size) + settle(problem, routes, splice, allowance)
            return abs(size)
    return 0


@inline
def _best_patch(
    problem: Problem, routes: Routes, splice: Splice, early: int, late: int
) -> tuple[int, int, bool, float]:
    """The cut that opens the loop, the cut that takes it, whether backwards, and about the cost."""
    network, links, prefixes, walk = problem.network, routes.links, splice.prefixes, routes.walk
    giver, sortie, entry = vehicle_at(routes, late), sortie_at(routes, late), links[early].next
    inner = prefixes[late].forward - prefixes[entry].forward
    service = prefixes[late].service - prefixes[early].service
    loop = inner + length(network, giver, late, entry)
    saved = inner + links[early].leg + links[late].leg
    saved -= length(network, giver, early, links[late].next)
    saving = saved * giver.pace + service * giver.service_factor
    relief = cost_of_change(walk, giver, -saving, walk.floor)
    strictest = _restricted_target(problem, routes, entry, late)
    best, stop = (NOBODY, NOBODY, False, math.inf), entry
    while stop != late:
        link = links[unsigned(stop)]
        for rank in range(min(_HOSTS_TRIED, problem.neighbours.shape[1])):
            near = neighbour_of(problem, stop, rank)
            is_own = sortie_at(routes, near) == sortie
            if is_own and prefixes[early].rank < prefixes[near].rank <= prefixes[late].rank:
                continue
            taker = vehicle_at(routes, near)
            if not is_open_to(problem, routes, strictest, links[unsigned(near)].vehicle):
                continue
            joined = loop + length(network, taker, stop, near) - link.leg
            for side in range(2):
                host, across = side_of(routes, near, side == 1)
                if host in (early, late):
                    continue
                added = joined + length(network, taker, link.next, across) - links[host].leg
                time = added * taker.pace + service * taker.service_factor
                if is_own:
                    cost = cost_of_change(walk, taker, time - saving, walk.floor)
                else:
                    cost = relief + cost_of_change(walk, taker, time, walk.floor)
                if cost < best[3]:
                    best = (stop, host, side == 1, cost)
        stop = link.next
    return best


@inline
def _restricted_target(problem: Problem, routes: Routes, first: int, last: int) -> int:
    """One of a piece's targets that not every vehicle may visit; failing that, its last."""
    while first != last and problem.group[unsigned(first)] == 0:
        first = routes.links[unsigned(first)].next
    return first


@inline
def _draft_patched(
    routes: Routes, splice: Splice, cuts: tuple[int, int, int], host: int, reverse: bool
) -> None:
    """The loop lies between the first and the last cut, and is opened at the other."""
    early, opening, late = cuts
    giver, taker = sortie_at(routes, late), sortie_at(routes, host)
    first, last = end_cuts(routes, giver)
    is_behind = taker == giver and splice.prefixes[host].rank < splice.prefixes[early].rank
    begin_draft(routes, splice, giver)
    if not is_behind:
        add_between(routes, splice, first, early, False)
        first = late
    if taker != giver:
        add_between(routes, splice, first, last, False)
        first, last = end_cuts(routes, taker)
        begin_draft(routes, splice, taker)
    add_between(routes, splice, first, host, False)
    for half in range(2):
        if (half == 0) == reverse:
            add_between(routes, splice, early, opening, reverse)
        else:
            add_between(routes, splice, opening, late, reverse)
    if is_behind:
        add_between(routes, splice, host, early, False)
    add_between(routes, splice, late if is_behind else host, last, False)
