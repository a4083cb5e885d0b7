"""Recreate: put removed targets back, each where it costs least."""

import math

from mdtsp.solvers.compiled.arrays import Record, signed, unsigned
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.best_plan import is_within_best
from mdtsp.solvers.search.kernels.links import detour, insert, remove
from mdtsp.solvers.search.kernels.pricing import cost_of_change, reprice
from mdtsp.solvers.search.kernels.rules import cost_of, effect_on, spare_sortie
from mdtsp.solvers.search.kernels.state import (
    NOBODY,
    Problem,
    Routes,
    Ruin,
    Stops,
    has_rules,
    may_visit,
    neighbour_of,
    random_below,
    random_bits,
    random_share,
    vehicle_at,
)

_BLINK_ONE_IN = 64  # overlooking a position now and then keeps greedy insertion from repeating
_NEIGHBOURS_TRIED = 6  # more finds a better position too rarely to pay
_BUILDING_SOFTNESS = 0.22  # of the level; softer builds shorter routes, and less even ones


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
def _cheapest_nearby(problem: Problem, routes: Routes, ruin: Ruin, target: int) -> int:
    """The stop after which to insert a target: beside a neighbour, at an anchor, or NOBODY."""
    network, links, walk = problem.network, routes.links, routes.walk
    best, least = NOBODY, math.inf
    wanted = _NEIGHBOURS_TRIED
    for rank in range(problem.neighbours.shape[1]):
        neighbour = neighbour_of(problem, target, rank)
        link = links[unsigned(neighbour)]
        if not is_open_to(problem, routes, target, link.vehicle):
            continue
        vehicle = routes.vehicles[unsigned(link.vehicle)]
        there = length(network, vehicle, neighbour, target)
        back = there if problem.is_symmetric else length(network, vehicle, target, neighbour)
        behind = there + length(network, vehicle, target, link.next) - link.leg
        ahead = length(network, vehicle, link.previous, target) + back
        ahead -= links[unsigned(link.previous)].leg
        cost = _insertion_cost(problem, routes, target, link, min(behind, ahead))
        if cost < least and random_bits(walk) % _BLINK_ONE_IN:
            best, least = neighbour if behind < ahead else link.previous, cost
        wanted -= 1
        if wanted == 0:
            break
    for index in range(walk.anchor_count):
        anchor = ruin.anchors[index]
        if is_open_to(problem, routes, target, links[unsigned(anchor)].vehicle):
            cost = cost_after(problem, routes, target, anchor)
            if cost < least and (best == NOBODY or random_bits(walk) % _BLINK_ONE_IN):
                best, least = anchor, cost
    return best


@inline
def queue_removed(problem: Problem, routes: Routes, ruin: Ruin, seed: int, vehicle: Record) -> None:
    """Order the removed targets by a rule drawn at random, restricted ones first."""
    walk, removals = routes.walk, ruin.removals
    rule = random_share(walk)
    for count in range(walk.removed_count):
        target = removals[count].target
        if rule < 0.5:
            priority = random_share(walk)
        elif rule < 0.7:
            priority = length(problem.network, vehicle, seed, target)
        elif rule < 0.9:
            priority = length(problem.network, vehicle, vehicle.depot, target)
        else:
            priority = -length(problem.network, vehicle, vehicle.depot, target)
        if problem.group[target] and random_bits(walk) % 8:
            priority = math.inf
        slot = count
        while slot > 0 and removals[slot - 1].priority < priority:
            removals[slot].queued = removals[slot - 1].queued
            removals[slot].priority = removals[slot - 1].priority
            slot -= 1
        removals[slot].queued, removals[slot].priority = target, priority


@inline
def _at_random(problem: Problem, routes: Routes, target: int, usual: int) -> int:
    """Greedy insertion never takes a dear leg that a target yet to come would mend."""
    targets = len(problem.neighbours)
    stop = random_below(routes.walk, targets + len(routes.sorties))
    stop = stop if stop < targets else routes.sorties[stop - targets].start
    return stop if is_open_to(problem, routes, target, routes.links[stop].vehicle) else usual


@inline
def reinsert(problem: Problem, routes: Routes, ruin: Ruin, allowance: float) -> float:
    """Insert the queued targets; return the cost, or infinity on giving up."""
    walk, cost = routes.walk, 0.0
    is_erratic = random_share(walk) < walk.random_insertion
    for index in range(walk.removed_count):
        target = ruin.removals[index].queued
        after = _cheapest_nearby(problem, routes, ruin, target)
        if is_erratic and (index == 0 or random_bits(walk) % 4 == 0):
            after = _at_random(problem, routes, target, after)
        is_refused = cost > allowance and problem.is_metric  # no insertion shortens a route
        if after == NOBODY or (is_refused and not is_within_best(routes)):
            return math.inf
        cost += insert(problem, routes, target, after)
        if routes.links[target].leg * vehicle_at(routes, target).scale > problem.reach[target]:
            ruin.anchors[walk.anchor_count] = target
            walk.anchor_count += 1
    return cost


@inline
def undo(problem: Problem, routes: Routes, ruin: Ruin) -> None:
    count = routes.walk.removed_count
    for index in range(count):
        target = ruin.removals[index].target
        if routes.links[target].vehicle != NOBODY:
            remove(problem, routes, target)
    for index in range(count - 1, -1, -1):
        removal = ruin.removals[index]
        insert(problem, routes, removal.target, removal.after)


@inline
def _cheapest_anywhere(problem: Problem, routes: Routes, target: int) -> int:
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


@inline
def _breaks_a_rule(problem: Problem, routes: Routes, target: int, after: int) -> bool:
    vehicle, sortie = vehicle_at(routes, after), routes.sorties[routes.links[after].sortie]
    extra = detour(problem.network, routes, vehicle, target, after)
    effect = effect_on(problem.network, vehicle, sortie, extra, problem.service[target], signed(1))
    return effect.overrun > 0 or effect.barred > 0 or vehicle.targets >= vehicle.max_targets


@entry
def insert_missing(
    problem: Problem,
    routes: Routes,
    ruin: Ruin,
    missing: Stops,
    thorough: int,
    time_per_target: float,
) -> None:
    """Insert targets that are on no route, in order. The first `thorough` try every position."""
    walk = routes.walk
    walk.anchor_count = 0
    for count, target in enumerate(missing):
        if count < thorough or count % len(routes.vehicles) == 0:
            reprice(routes, max(time_per_target, _BUILDING_SOFTNESS * walk.level), 0.0)
        after = NOBODY if count < thorough else _cheapest_nearby(problem, routes, ruin, target)
        if after == NOBODY or (
            has_rules(problem) and _breaks_a_rule(problem, routes, target, after)
        ):
            after = _cheapest_anywhere(problem, routes, target)
        insert(problem, routes, target, after)
