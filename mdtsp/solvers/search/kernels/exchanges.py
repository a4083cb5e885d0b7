"""Moves of long pieces, which removing short strings cannot make.

Each function drafts a move, applies it if it costs less than `allowance`, and returns the work
done: 0 if it changed nothing. Here a *route* is one sortie, and its *owner* is its number.
"""

import math

from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.splice import add_between, begin_draft, end_cuts, settle, side_of
from mdtsp.solvers.search.kernels.state import (
    Problem,
    Routes,
    Splice,
    has_rules,
    neighbour_of,
    sortie_at,
    vehicle_at,
)
from mdtsp.solvers.search.kernels.twins import are_twins

_NEIGHBOURS_TRIED = 6
_LONGEST_CROSSING = 8  # targets searched for a second place where two routes meet


@kernel
def three_opt(
    problem: Problem, routes: Routes, splice: Splice, cuts: tuple[int, int, int], allowance: float
) -> int:
    """Cut a route in up to three places, and try each way to rejoin the two inner pieces."""
    early, middle, late = cuts
    prefixes = splice.prefixes
    if prefixes[early].rank > prefixes[middle].rank:
        early, middle = middle, early
    if prefixes[middle].rank > prefixes[late].rank:
        middle, late = late, middle
    if prefixes[early].rank > prefixes[middle].rank:
        early, middle = middle, early
    owner = sortie_at(routes, early)
    first, last = end_cuts(routes, owner)
    is_two_opt = middle in (early, late)
    for way in range(1 if is_two_opt else 4):
        begin_draft(routes, splice, owner)
        add_between(routes, splice, first, early, False)
        if way == 0:
            add_between(routes, splice, early, middle, True)
            add_between(routes, splice, middle, late, True)
        else:
            add_between(routes, splice, middle, late, way == 2)
            add_between(routes, splice, early, middle, way == 3)
        add_between(routes, splice, late, last, False)
        work = settle(problem, routes, splice, allowance)
        if work:
            return work
    return 0


@kernel
def cross(
    problem: Problem,
    routes: Routes,
    splice: Splice,
    own: tuple[int, int],
    theirs: tuple[int, int],
    allowance: float,
) -> int:
    """Exchange the piece between two cuts of a route for such a piece of another route."""
    one, other = sortie_at(routes, own[0]), sortie_at(routes, theirs[0])
    if splice.prefixes[own[0]].rank > splice.prefixes[own[1]].rank:
        own = own[1], own[0]
    if splice.prefixes[theirs[0]].rank > splice.prefixes[theirs[1]].rank:
        theirs = theirs[1], theirs[0]
    for owner, given, taken in ((one, own, theirs), (other, theirs, own)):
        first, last = end_cuts(routes, owner)
        resume, entry = routes.links[given[1]].next, routes.links[taken[0]].next
        network, vehicle = problem.network, vehicle_at(routes, given[0])
        straight = length(network, vehicle, given[0], entry) + length(
            network, vehicle, taken[1], resume
        )
        turned = length(network, vehicle, given[0], taken[1]) + length(
            network, vehicle, entry, resume
        )
        begin_draft(routes, splice, owner)
        add_between(routes, splice, first, given[0], False)
        add_between(routes, splice, taken[0], taken[1], turned < straight)
        add_between(routes, splice, given[1], last, False)
    return settle(problem, routes, splice, allowance)


@kernel
def swap_sorties(
    problem: Problem, routes: Routes, splice: Splice, one: int, other: int, allowance: float
) -> int:
    """Give each sortie the other's loop of targets, entered where that is cheapest.

    With the same sortie twice, this moves its depot to the best place in its own loop.
    """
    network, links = problem.network, routes.links
    for side in range(1 if one == other else 2):
        owner, giver = (other, one) if side else (one, other)
        sortie = routes.sorties[owner]
        vehicle = routes.vehicles[sortie.vehicle]
        first, last = end_cuts(routes, giver)
        best, least, cut = first, math.inf, first
        while cut != last:
            entry = links[cut].next
            exit = last if cut == first else cut
            cost = length(network, vehicle, sortie.start, entry) + length(
                network, vehicle, exit, sortie.end
            )
            cost -= length(network, vehicle, exit, entry)
            if cost < least:
                best, least = cut, cost
            cut = entry
        begin_draft(routes, splice, owner)
        add_between(routes, splice, best, last, False)
        add_between(routes, splice, first, best, False)
    return settle(problem, routes, splice, allowance)


@kernel
def exchange_at(
    problem: Problem, routes: Routes, splice: Splice, target: int, forward: bool, allowance: float
) -> int:
    """Try to replace a leg at a target by a shorter one, as Lin and Kernighan's search does."""
    network, links = problem.network, routes.links
    owner, vehicle = sortie_at(routes, target), vehicle_at(routes, target)
    cut, loose = side_of(routes, target, forward)
    slack = allowance / (vehicle.pace * vehicle.share)
    for rank in range(min(_NEIGHBOURS_TRIED, problem.neighbours.shape[1])):
        near = neighbour_of(problem, target, rank)
        gain = slack + links[cut].leg - length(network, vehicle, target, near)
        if gain <= 0:
            break
        partner = sortie_at(routes, near)
        if near == loose or not vehicle_at(routes, near).movable:
            continue
        for side in range(2):
            near_cut, freed = side_of(routes, near, side == 0)
            if freed == target:
                continue
            scale = vehicle_at(routes, near).scale / vehicle.scale if has_rules(problem) else 1.0
            opened = gain + links[near_cut].leg * scale
            closes = opened > length(network, vehicle, loose, freed)
            work = 0
            if partner == owner:
                if closes and (side == 0) == forward:
                    work = three_opt(problem, routes, splice, (cut, near_cut, near_cut), allowance)
                if not work and freed < len(problem.neighbours):
                    cuts, ends = (cut, near_cut), (loose, freed)
                    work = _third_cut(problem, routes, splice, cuts, ends, opened, allowance)
            elif closes:
                work = _second_crossing(problem, routes, splice, cut, near_cut, allowance)
            if work:
                return work
    return 0


@inline
def _third_cut(
    problem: Problem,
    routes: Routes,
    splice: Splice,
    cuts: tuple[int, int],
    ends: tuple[int, int],
    gain: float,
    allowance: float,
) -> int:
    """Look for a third cut that closes two cuts' loose ends into a shorter route."""
    network, links = problem.network, routes.links
    loose, freed = ends
    vehicle = vehicle_at(routes, freed)
    for rank in range(min(_NEIGHBOURS_TRIED, problem.neighbours.shape[1])):
        near = neighbour_of(problem, freed, rank)
        left = gain - length(network, vehicle, freed, near)
        if left <= 0:
            break
        if sortie_at(routes, near) != sortie_at(routes, freed):
            continue
        for side in range(2):
            cut, across = side_of(routes, near, side == 0)
            if cut in cuts or across == freed:
                continue
            if left + links[cut].leg > length(network, vehicle, across, loose):
                work = three_opt(problem, routes, splice, (cuts[0], cuts[1], cut), allowance)
                if work:
                    return work
    return 0


@inline
def _second_crossing(
    problem: Problem, routes: Routes, splice: Splice, cut: int, their_cut: int, allowance: float
) -> int:
    """Two routes can cross cheaply here. Look for a place where they can cross back."""
    links = routes.links
    owner, partner = sortie_at(routes, cut), sortie_at(routes, their_cut)
    own_ends, their_ends = end_cuts(routes, owner), end_cuts(routes, partner)
    # For twins, giving away the first part is the same move as giving away the last.
    is_mirrored = problem.is_symmetric and are_twins(routes, owner, partner)
    for way in range(2 if is_mirrored else 0, 4):
        own, theirs = (cut, own_ends[way // 2]), (their_cut, their_ends[way % 2])
        work = cross(problem, routes, splice, own, theirs, allowance)
        if work:
            return work
    stop = links[cut].next
    for _ in range(_LONGEST_CROSSING):
        if stop >= len(problem.neighbours):
            break
        for rank in range(min(3, problem.neighbours.shape[1])):
            near = neighbour_of(problem, stop, rank)
            if sortie_at(routes, near) != partner:
                continue
            for way in range(4):
                own = cut, side_of(routes, stop, way < 2)[0]
                theirs = their_cut, side_of(routes, near, way % 2 == 0)[0]
                work = cross(problem, routes, splice, own, theirs, allowance)
                if work:
                    return work
            break
        stop = links[stop].next
    return 0
