"""Ruin: remove a few strings of targets that lie near one another."""

from mdtsp.solvers.compiled.arrays import signed, unsigned
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.search.kernels.links import remove
from mdtsp.solvers.search.kernels.pricing import price_of
from mdtsp.solvers.search.kernels.rules import spare_sortie
from mdtsp.solvers.search.kernels.state import (
    LONG_STRING_FACTOR,
    LONGEST_STRING,
    NOBODY,
    Problem,
    Routes,
    Ruin,
    has_rules,
    neighbour_of,
    random_below,
    random_share,
    vehicle_at,
)

_SAME_ROUTE_CHANCE = 0.45  # long routes need several strings of their own; short ones, of others
_ROAMING_SIZE = 2_000  # above this, successive seeds stay close, for the processor's cache
_ROAMING_STEPS = 10
_LEAST_CLAIM = 0.2  # on the effort, of a route whose price is 0; prices average 1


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
    walk.removed_count = walk.anchor_count = 0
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
        length = 1 + random_below(walk, LONGEST_STRING)
        if random_share(walk) < walk.long_string_chance:
            length *= LONG_STRING_FACTOR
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
        if links[unsigned(target)].previous < target_count:
            target = links[unsigned(target)].previous
    gap = links[unsigned(target)].previous
    cost = 0.0
    for _ in range(length):
        if target >= target_count:
            break
        removal = ruin.removals[walk.removed_count]
        removal.target, removal.after = target, gap
        walk.removed_count += 1
        cost += remove(problem, routes, target)
        target = links[unsigned(gap)].next
    ruin.anchors[walk.anchor_count] = gap
    walk.anchor_count += 1
    return cost
