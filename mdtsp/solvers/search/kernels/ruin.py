"""Ruin: remove a few strings of targets that lie near one another."""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Records, signed, unsigned
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.search.kernels.links import CHANGE, cut_out
from mdtsp.solvers.search.kernels.pricing import price_of
from mdtsp.solvers.search.kernels.rules import spare_sortie
from mdtsp.solvers.search.kernels.state import (
    LINK,
    NOBODY,
    Problem,
    Routes,
    Stops,
    has_rules,
    neighbour_of,
    random_below,
    random_share,
    vehicle_at,
)

# Larger ruins escape deeper traps, but each costs more and is less often accepted.
MOST_STRINGS, _LONGEST_STRING, _LONG_STRING_FACTOR = 6, 10, 3
_MOST_REMOVED = MOST_STRINGS * _LONGEST_STRING * _LONG_STRING_FACTOR
NEIGHBOURS_TRIED = 6  # for each insertion; more finds a better position too rarely to pay
_SAME_ROUTE_CHANCE = 0.45  # long routes need several strings of their own; short ones, of others
_ROAMING_SIZE = 2_000  # above this, successive seeds stay close, for the processor's cache
_ROAMING_STEPS = 10
_LEAST_CLAIM = 0.2  # on the effort, of a route whose price is 0; prices average 1

_POSITION = np.dtype([("stop", "i8"), ("extra", "f8")])


class Ruin(NamedTuple):
    """Working space for one ruin and recreate."""

    seeds: Stops  # the targets around which to ruin
    strings: Records
    removed: Stops  # string by string
    priorities: Floats  # of those
    queue: Stops  # the same targets, in the order of their insertion
    insertions: Records  # by place in the queue
    old_links: Records  # likewise: each target's link before its insertion
    hosts: Stops  # the neighbours beside which one target is tried
    anchors: Stops  # stops whose outgoing legs are tried too
    positions: Records  # those of all these that need a price
    long_legs: Stops
    passing: Stops  # by target: a stop whose long leg passes close by, or NOBODY


def new_ruin(target_count: int, stop_count: int) -> Ruin:
    return Ruin(
        seeds=np.zeros(target_count, np.int64),
        strings=np.zeros(MOST_STRINGS, CHANGE),
        removed=np.zeros(_MOST_REMOVED, np.int64),
        priorities=np.zeros(_MOST_REMOVED),
        queue=np.zeros(_MOST_REMOVED, np.int64),
        insertions=np.zeros(_MOST_REMOVED, CHANGE),
        old_links=np.zeros(_MOST_REMOVED, LINK),
        hosts=np.zeros(NEIGHBOURS_TRIED, np.int64),
        anchors=np.zeros(2 * _MOST_REMOVED, np.int64),
        positions=np.zeros(2 * _MOST_REMOVED + NEIGHBOURS_TRIED, _POSITION),
        long_legs=np.zeros(stop_count, np.int64),
        passing=np.zeros(target_count, np.int64),
    )


@inline
def choose_seed(problem: Problem, routes: Routes, ruin: Ruin) -> int:
    """A target to work around: one of a few drawn, by the prices of their routes."""
    walk, neighbours = routes.walk, problem.neighbours
    if walk.seeds_left > 0:
        walk.seeds_left -= 1
        nearby = neighbour_of(problem, walk.centre, random_below(walk, neighbours.shape[1]))
        nearby = neighbour_of(problem, nearby, random_below(walk, neighbours.shape[1]))
        if vehicle_at(routes, nearby).movable:
            return nearby
    walk.centre = ruin.seeds[random_below(walk, walk.seed_count)]
    if walk.seed_draws > 1:
        total = _LEAST_CLAIM + price_of(vehicle_at(routes, walk.centre))
        for _ in range(walk.seed_draws - 1):
            rival = ruin.seeds[random_below(walk, walk.seed_count)]
            claim = _LEAST_CLAIM + price_of(vehicle_at(routes, rival))
            total += claim
            if random_share(walk) * total < claim:
                walk.centre = rival
    walk.seeds_left = _ROAMING_STEPS if walk.seed_count > _ROAMING_SIZE else 0
    return walk.centre


@inline
def remove_strings(problem: Problem, routes: Routes, ruin: Ruin, seed: int) -> float:
    """Remove strings through the seed and its neighbours; return the change in cost."""
    walk = routes.walk
    walk.removed_count = walk.string_count = walk.inserted_count = walk.anchor_count = 0
    strings = 1 + random_below(walk, walk.most_strings)
    cost, target = 0.0, seed
    for rank in range(problem.neighbours.shape[1] + 1):
        if rank > 0:
            target = problem.neighbours[seed, rank - 1]
        owner = routes.links[unsigned(target)].vehicle
        if owner == NOBODY or not routes.vehicles[unsigned(owner)].movable:
            continue
        vehicle = routes.vehicles[unsigned(owner)]
        if vehicle.ruined_at == walk.iteration and random_share(walk) > _SAME_ROUTE_CHANCE:
            continue
        if has_rules(problem) and vehicle.ruined_at != walk.iteration:
            _anchor_spare_sortie(routes, ruin, signed(owner))
        vehicle.ruined_at = walk.iteration
        length = 1 + random_below(walk, _LONGEST_STRING)
        if random_share(walk) < walk.long_string_chance:
            length *= _LONG_STRING_FACTOR
        cost += _remove_string(problem, routes, ruin, target, length)
        strings -= 1
        if strings == 0:
            break
    return cost


@inline
def _anchor_spare_sortie(routes: Routes, ruin: Ruin, owner: int) -> None:
    spare = routes.sorties[spare_sortie(routes, owner)]
    if not spare.is_last:
        ruin.anchors[routes.walk.anchor_count] = spare.start
        routes.walk.anchor_count += 1


@inline
def _remove_string(
    problem: Problem, routes: Routes, ruin: Ruin, through: int, length: int
) -> float:
    walk, links, target_count = routes.walk, routes.links, len(problem.neighbours)
    target = through
    for _ in range(random_below(walk, length)):
        previous = links[unsigned(target)].previous
        target = previous if previous < target_count else target
    string, count = ruin.strings[unsigned(walk.string_count)], walk.removed_count
    string.before, string.first = links[unsigned(target)].previous, target
    inner = service = 0.0
    for _ in range(length):
        if target >= target_count:
            break
        link = links[unsigned(target)]
        ruin.removed[unsigned(count)], link.vehicle = target, NOBODY
        inner += link.leg
        service += problem.service[unsigned(target)]
        target, count = link.next, count + 1
    string.last, string.after = ruin.removed[unsigned(count - 1)], target
    string.targets, string.service = walk.removed_count - count, -service
    ruin.anchors[unsigned(walk.anchor_count)] = string.before
    walk.removed_count = count
    walk.anchor_count += 1
    walk.string_count += 1
    return cut_out(problem, routes, string, inner)
