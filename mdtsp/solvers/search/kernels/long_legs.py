"""Legs that pass targets without being near them in any neighbour list."""

import math

from mdtsp.solvers.compiled.arrays import Record, signed
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.positions import cost_after, is_open_to
from mdtsp.solvers.search.kernels.ruin import Ruin
from mdtsp.solvers.search.kernels.rules import spare_sortie
from mdtsp.solvers.search.kernels.state import (
    NOBODY,
    Problem,
    Routes,
    as_own_stop,
    neighbour_of,
    random_below,
    random_bits,
)

_FEW_LEGS = 12  # so few are all tried
_RANDOM_LEGS_TRIED, _PASSING_LEGS_TRIED = 3, 6
_LONGEST_TRACE = 200  # steps along one leg
_HASTE = 0.15  # the worth of getting on, against that of keeping close to the leg


@kernel
def list_long_legs(problem: Problem, routes: Routes, ruin: Ruin) -> None:
    """If they are too many to try them all, also note which targets each passes."""
    count = 0
    for owner, vehicle in enumerate(routes.vehicles):
        spare = spare_sortie(routes, owner)
        for index in range(vehicle.first_sortie, vehicle.last_sortie + 1):
            sortie = routes.sorties[index]
            is_listed = vehicle.movable and (sortie.targets > 0 or sortie.is_last or index == spare)
            stop = sortie.start
            while is_listed and stop != sortie.end:
                link = routes.links[stop]
                reach = problem.reach[as_own_stop(problem, stop)]
                if link.leg * vehicle.scale > max(
                    reach, problem.reach[as_own_stop(problem, link.next)]
                ):
                    ruin.long_legs[count] = stop
                    count += 1
                stop = link.next
    routes.walk.long_leg_count = count
    for target in range(len(ruin.passing)):
        ruin.passing[target] = NOBODY
    for index in range(count if count > _FEW_LEGS else 0):
        stop = ruin.long_legs[index]
        _trace(problem, routes, ruin, stop, routes.vehicles[routes.links[stop].vehicle])


@inline
def _trace(problem: Problem, routes: Routes, ruin: Ruin, stop: int, vehicle: Record) -> None:
    """Step from target to target along a leg, and mark those around each."""
    network, legs, goal = problem.network, problem.undirected.legs, routes.links[stop].next
    here, left = stop if stop < len(legs) else vehicle.depot, routes.links[stop].leg
    for _ in range(_LONGEST_TRACE):
        onward, least, nearer = NOBODY, math.inf, left
        for option in legs[here]:
            if option.length == math.inf:
                break
            near = signed(option.stop)
            if ruin.passing[near] == NOBODY or random_bits(routes.walk) % 2:
                ruin.passing[near] = stop
            to_go = length(network, vehicle, near, goal)
            if to_go < left:
                way = length(network, vehicle, stop, near) + (1 + _HASTE) * to_go
                if way < least:
                    onward, least, nearer = near, way, to_go
        if onward in (NOBODY, goal):
            break
        here, left = onward, nearer


@inline
def anchor_passing_legs(problem: Problem, routes: Routes, ruin: Ruin, seed: int) -> None:
    """Anchor the two cheapest of some long legs: some at random, and those known to pass."""
    walk = routes.walk
    best, runner_up, least, second_least = NOBODY, NOBODY, math.inf, math.inf
    index = random_below(walk, walk.long_leg_count)
    at_random, passing = walk.long_leg_count, 0
    if at_random > _FEW_LEGS:
        at_random, passing = (
            _RANDOM_LEGS_TRIED,
            min(_PASSING_LEGS_TRIED, problem.neighbours.shape[1]),
        )
    for attempt in range(at_random + passing):
        index = index + 1 if index + 1 < walk.long_leg_count else 0
        if attempt < passing:
            stop = ruin.passing[neighbour_of(problem, seed, attempt)]
        else:
            stop = ruin.long_legs[index]
        if stop in (NOBODY, best, runner_up):
            continue
        if not is_open_to(problem, routes, seed, routes.links[stop].vehicle):
            continue
        cost = cost_after(problem, routes, seed, stop)
        if cost < least:
            best, runner_up, least, second_least = stop, best, cost, least
        elif cost < second_least:
            runner_up, second_least = stop, cost
    for stop in (best, runner_up):
        if stop != NOBODY:
            ruin.anchors[walk.anchor_count] = stop
            walk.anchor_count += 1
