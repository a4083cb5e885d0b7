"""Finding where a target costs least to insert.

The search spends most of its time here. So the loops choose by arithmetic, where a branch would
often be mispredicted.
"""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Record, signed, unsigned
from mdtsp.solvers.compiled.jit import either, inline
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.links import detour
from mdtsp.solvers.search.kernels.pricing import cost_of_change
from mdtsp.solvers.search.kernels.ruin import NEIGHBOURS_TRIED, Ruin
from mdtsp.solvers.search.kernels.rules import cost_of, effect_on, spare_sortie
from mdtsp.solvers.search.kernels.state import (
    NOBODY,
    Problem,
    Routes,
    has_rules,
    may_visit,
    neighbour_of,
    random_below,
    vehicle_at,
)

_BLINK_ONE_IN = 64  # overlooking a position now and then keeps greedy insertion from repeating
_HANDICAPS = np.array([math.inf, 0.0])  # by whether a position is in the shortlist's sortie


class _Shortlist(NamedTuple):
    """Within one sortie the shortest detour costs least, so only that one needs a price."""

    sortie: int
    stop: int  # after which the detour is shortest there
    extra: float
    others: int  # the number of positions in other sorties, listed in `Ruin.positions`


@inline
def _insertion_cost(
    problem: Problem, routes: Routes, target: int, beside: Record, extra: float
) -> float:
    """Of adding a target, and `extra` length, to the sortie of the link `beside`."""
    vehicle, walk = routes.vehicles[unsigned(beside.vehicle)], routes.walk
    service = problem.service[unsigned(target)]
    floor = max(walk.floor, walk.ruined_price * vehicle.weight)
    if has_rules(problem):
        sortie = routes.sorties[beside.sortie]
        effect = effect_on(problem.network, vehicle, sortie, extra, service, signed(1))
        return cost_of(walk, vehicle, effect, floor)
    change = extra * vehicle.pace + service * vehicle.service_factor
    return cost_of_change(walk, vehicle, change, floor)


@inline
def cost_after(problem: Problem, routes: Routes, target: int, stop: int) -> float:
    extra = detour(problem.network, routes, vehicle_at(routes, stop), target, stop)
    return _insertion_cost(problem, routes, target, routes.links[unsigned(stop)], extra)


@inline
def is_open_to(problem: Problem, routes: Routes, target: int, owner: int) -> bool:
    if owner == NOBODY or not routes.vehicles[unsigned(owner)].movable:
        return False
    return problem.group[unsigned(target)] == 0 or may_visit(problem, owner, target)


@inline
def cheapest_nearby(problem: Problem, routes: Routes, ruin: Ruin, target: int) -> int:
    """The stop after which to insert a target: beside a neighbour, at an anchor, or NOBODY."""
    links, walk = routes.links, routes.walk
    hosts = _list_hosts(problem, routes, ruin, target)
    overlooked = random_below(walk, _BLINK_ONE_IN) if hosts > 1 else NOBODY
    nearest = links[unsigned(ruin.hosts[0])]
    shortlist = _Shortlist(signed(nearest.sortie), signed(NOBODY), math.inf, signed(0))
    for index in range(hosts):
        host = ruin.hosts[unsigned(index)]
        if index != overlooked and vehicle_at(routes, host).movable:
            stop, extra = _better_side(problem, routes, target, host)
            shortlist = _including(ruin, shortlist, links[unsigned(host)].sortie, stop, extra)
    for index in range(walk.anchor_count):
        stop = ruin.anchors[unsigned(index)]
        link = links[unsigned(stop)]
        if hosts + index != overlooked and is_open_to(problem, routes, target, link.vehicle):
            extra = detour(problem.network, routes, vehicle_at(routes, stop), target, stop)
            shortlist = _including(ruin, shortlist, link.sortie, stop, extra)
    if shortlist.others == 0:
        return shortlist.stop
    return _cheapest_listed(problem, routes, ruin, target, shortlist)


@inline
def _list_hosts(problem: Problem, routes: Routes, ruin: Ruin, target: int) -> int:
    """Fill in the nearest neighbours on routes that may take the target; return their number."""
    count, is_free = 0, problem.group[unsigned(target)] == 0
    for rank in range(problem.neighbours.shape[1]):
        neighbour = neighbour_of(problem, target, rank)
        owner = routes.links[unsigned(neighbour)].vehicle
        ruin.hosts[unsigned(count)] = neighbour
        count += owner >= 0 if is_free else is_open_to(problem, routes, target, owner)
        if count == NEIGHBOURS_TRIED:
            break
    return count


@inline
def _better_side(problem: Problem, routes: Routes, target: int, host: int) -> tuple[int, float]:
    """The host or the stop before it, and the length that the target adds after that stop."""
    network, link, vehicle = problem.network, routes.links[unsigned(host)], vehicle_at(routes, host)
    back = length(network, vehicle, target, host)
    if problem.is_symmetric:
        there, ahead = back, length(network, vehicle, target, link.previous)
    else:
        there = length(network, vehicle, host, target)
        ahead = length(network, vehicle, link.previous, target)
    behind = there - link.leg + length(network, vehicle, target, link.next)
    ahead += back - routes.links[unsigned(link.previous)].leg
    return either(behind < ahead, host, link.previous), min(behind, ahead)


@inline
def _including(
    ruin: Ruin, shortlist: _Shortlist, sortie: int, stop: int, extra: float
) -> _Shortlist:
    position, is_same = ruin.positions[unsigned(shortlist.others)], sortie == shortlist.sortie
    position.stop, position.extra = stop, extra
    extra += _HANDICAPS[unsigned(is_same)]
    return _Shortlist(
        shortlist.sortie,
        either(extra < shortlist.extra, stop, shortlist.stop),
        min(shortlist.extra, extra),
        shortlist.others + (not is_same),
    )


@inline
def _cheapest_listed(
    problem: Problem, routes: Routes, ruin: Ruin, target: int, shortlist: _Shortlist
) -> int:
    links, best, least = routes.links, shortlist.stop, math.inf
    if best != NOBODY:
        least = _insertion_cost(problem, routes, target, links[unsigned(best)], shortlist.extra)
    for index in range(shortlist.others):
        position = ruin.positions[unsigned(index)]
        link = links[unsigned(position.stop)]
        cost = _insertion_cost(problem, routes, target, link, position.extra)
        best, least = either(cost < least, position.stop, best), min(least, cost)
    return best


@inline
def cheapest_anywhere(problem: Problem, routes: Routes, target: int) -> int:
    best, least = NOBODY, math.inf
    for owner, vehicle in enumerate(routes.vehicles):
        is_full = has_rules(problem) and vehicle.targets >= vehicle.max_targets
        if not may_visit(problem, owner, target) or (is_full and best != NOBODY):
            continue
        spare = spare_sortie(routes, owner)
        for index in range(vehicle.first_sortie, vehicle.last_sortie + 1):
            sortie = routes.sorties[index]
            if sortie.targets == 0 and index != spare and not sortie.is_last:
                continue
            stop, nearest, shortest = sortie.start, sortie.start, math.inf
            while stop != sortie.end:
                extra = detour(problem.network, routes, vehicle, target, stop)
                if extra < shortest:
                    nearest, shortest = stop, extra
                stop = routes.links[stop].next
            cost = _insertion_cost(problem, routes, target, routes.links[nearest], shortest)
            if cost < least or best == NOBODY:
                best, least = nearest, cost
    return best
