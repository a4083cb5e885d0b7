"""Recreate: put removed targets back, each where it costs least."""

import math

from mdtsp.solvers.compiled.arrays import Record, signed, unsigned
from mdtsp.solvers.compiled.jit import either, entry, inline
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.best_plan import is_within_best
from mdtsp.solvers.search.kernels.links import detour, insert, revert
from mdtsp.solvers.search.kernels.positions import cheapest_anywhere, cheapest_nearby, is_open_to
from mdtsp.solvers.search.kernels.pricing import reprice
from mdtsp.solvers.search.kernels.ruin import Ruin
from mdtsp.solvers.search.kernels.rules import effect_on
from mdtsp.solvers.search.kernels.state import (
    NOBODY,
    Problem,
    Routes,
    Stops,
    as_own_stop,
    has_rules,
    random_below,
    random_bits,
    random_share,
    vehicle_at,
)

_BUILDING_SOFTNESS = 0.22  # of the level; softer builds shorter routes, and less even ones


@inline
def queue_removed(problem: Problem, routes: Routes, ruin: Ruin, seed: int, vehicle: Record) -> None:
    """Order the removed targets by a rule drawn at random, restricted ones first."""
    walk, priorities = routes.walk, ruin.priorities
    rule, count = random_share(walk), walk.removed_count
    origin, sign = seed if rule < 0.7 else vehicle.depot, 1.0 if rule < 0.9 else -1.0
    for index in range(count):
        target = ruin.removed[unsigned(index)]
        if rule < 0.5:
            priority = random_share(walk)
        else:
            priority = sign * length(problem.network, vehicle, origin, target)
        if problem.group[unsigned(target)] and random_bits(walk) % 8:
            priority = math.inf
        priorities[unsigned(index)] = priority
        ruin.queue[unsigned(index)] = NOBODY
    for index in range(count):  # for so few, counting is quicker than sorting
        place = 0
        for other in range(count):
            place += priorities[unsigned(other)] > priorities[unsigned(index)]
        while ruin.queue[unsigned(place)] != NOBODY:
            place += 1
        ruin.queue[unsigned(place)] = ruin.removed[unsigned(index)]


@inline
def _at_random(problem: Problem, routes: Routes, target: int, usual: int) -> int:
    """Greedy insertion never takes a dear leg that a target yet to come would mend."""
    targets = len(problem.neighbours)
    stop = random_below(routes.walk, targets + len(routes.sorties))
    stop = stop if stop < targets else routes.sorties[stop - targets].start
    return stop if is_open_to(problem, routes, target, routes.links[stop].vehicle) else usual


@inline
def _has_long_leg(problem: Problem, routes: Routes, stop: int) -> bool:
    leg = routes.links[unsigned(stop)].leg * vehicle_at(routes, stop).scale
    return leg > problem.reach[unsigned(as_own_stop(problem, stop))]


@inline
def _update_anchors(problem: Problem, routes: Routes, ruin: Ruin, after: int, target: int) -> None:
    """Of the two legs that an insertion has made, only a long one needs an anchor."""
    filled, count = either(_has_long_leg(problem, routes, after), NOBODY, after), 0
    for index in range(routes.walk.anchor_count):
        anchor = ruin.anchors[unsigned(index)]
        ruin.anchors[unsigned(count)] = anchor
        count += anchor != filled
    ruin.anchors[unsigned(count)] = target
    routes.walk.anchor_count = count + _has_long_leg(problem, routes, target)


@inline
def reinsert(problem: Problem, routes: Routes, ruin: Ruin, allowance: float) -> float:
    """Insert the queued targets; return the cost, or infinity on giving up."""
    walk, cost = routes.walk, 0.0
    is_erratic = random_share(walk) < walk.random_insertion
    for index in range(walk.removed_count):
        target = ruin.queue[unsigned(index)]
        after = cheapest_nearby(problem, routes, ruin, target)
        if is_erratic and (index == 0 or random_bits(walk) % 4 == 0):
            after = _at_random(problem, routes, target, after)
        is_refused = cost > allowance and problem.is_metric  # no insertion shortens a route
        if after == NOBODY or (is_refused and not is_within_best(routes)):
            return math.inf
        ruin.old_links[unsigned(index)] = routes.links[unsigned(target)]
        cost += insert(problem, routes, target, after, ruin.insertions[unsigned(index)])
        walk.inserted_count = index + 1
        _update_anchors(problem, routes, ruin, after, target)
    return cost


@inline
def undo(problem: Problem, routes: Routes, ruin: Ruin) -> None:
    """Revert the insertions and then the removals, the latest first."""
    walk, links = routes.walk, routes.links
    for index in range(walk.inserted_count - 1, -1, -1):
        revert(problem, routes, ruin.insertions[unsigned(index)])
        links[unsigned(ruin.queue[unsigned(index)])] = ruin.old_links[unsigned(index)]
    end = walk.removed_count
    for index in range(walk.string_count - 1, -1, -1):
        string = ruin.strings[unsigned(index)]
        revert(problem, routes, string)
        owner = links[unsigned(string.before)].vehicle
        for place in range(end + string.targets, end):
            links[unsigned(ruin.removed[unsigned(place)])].vehicle = owner
        end += string.targets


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
        after = NOBODY if count < thorough else cheapest_nearby(problem, routes, ruin, target)
        if after == NOBODY or (
            has_rules(problem) and _breaks_a_rule(problem, routes, target, after)
        ):
            after = cheapest_anywhere(problem, routes, target)
        insert(problem, routes, target, after, ruin.insertions[0])
