"""Ruin: remove a few strings of targets that lie near one another."""

from mdtsp.solvers.compiled.arrays import signed
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.search.kernels.links import remove
from mdtsp.solvers.search.kernels.rules import spare_sortie
from mdtsp.solvers.search.kernels.state import (
    NOBODY,
    Problem,
    Routes,
    Ruin,
    has_rules,
    random_below,
    random_share,
)

# Larger ruins escape deeper traps, but each costs more and is less often accepted.
_MOST_STRINGS = 4
_LONGEST_STRING = 9
_TRIPLE_LENGTH_CHANCE = 0.03
MOST_REMOVED = _MOST_STRINGS * _LONGEST_STRING * 3
_SAME_ROUTE_CHANCE = 0.3  # long routes need several strings of their own; short ones, of others
_ROAMING_SIZE = 2_000  # above this, successive seeds stay close, for the processor's cache
_ROAMING_STEPS = 16


@inline
def choose_seed(problem: Problem, routes: Routes, ruin: Ruin) -> int:
    walk, neighbours = routes.walk, problem.neighbours
    if walk.seed_count > _ROAMING_SIZE and walk.iteration % _ROAMING_STEPS:
        nearby = neighbours[walk.seed, random_below(walk, neighbours.shape[1])]
        if routes.vehicles[routes.links[nearby].vehicle].movable:
            walk.seed = nearby
            return walk.seed
    walk.seed = ruin.seeds[random_below(walk, walk.seed_count)]
    return walk.seed


@inline
def remove_strings(problem: Problem, routes: Routes, ruin: Ruin, seed: int) -> float:
    """Remove strings through the seed and its neighbours; return the change in cost."""
    walk = routes.walk
    walk.removed_count = walk.anchor_count = 0
    strings = 1 + random_below(walk, _MOST_STRINGS)
    cost, target = 0.0, seed
    for rank in range(problem.neighbours.shape[1] + 1):
        if rank > 0:
            target = problem.neighbours[seed, rank - 1]
        owner = routes.links[target].vehicle
        if owner == NOBODY or not routes.vehicles[owner].movable:
            continue
        vehicle = routes.vehicles[owner]
        if vehicle.ruined_at == walk.iteration and random_share(walk) > _SAME_ROUTE_CHANCE:
            continue
        if has_rules(problem) and vehicle.ruined_at != walk.iteration:
            _anchor_spare_sortie(routes, ruin, signed(owner))
        vehicle.ruined_at = walk.iteration
        length = 1 + random_below(walk, _LONGEST_STRING)
        if random_share(walk) < _TRIPLE_LENGTH_CHANCE:
            length *= 3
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
        if links[target].previous < target_count:
            target = links[target].previous
    gap = links[target].previous
    cost = 0.0
    for _ in range(length):
        if target >= target_count:
            break
        removal = ruin.removals[walk.removed_count]
        removal.target, removal.after = target, gap
        walk.removed_count += 1
        cost += remove(problem, routes, target)
        target = links[gap].next
    ruin.anchors[walk.anchor_count] = gap
    walk.anchor_count += 1
    return cost
