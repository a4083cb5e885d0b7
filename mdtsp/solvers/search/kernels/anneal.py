"""The compiled main loop: simulated annealing over ruin and recreate, and exchanges."""

import math
from typing import NamedTuple

from mdtsp.solvers.compiled.arrays import Record
from mdtsp.solvers.compiled.jit import entry, inline, kernel
from mdtsp.solvers.search.kernels.exchanges import exchange_at, swap_sorties
from mdtsp.solvers.search.kernels.pricing import relevel, reprice
from mdtsp.solvers.search.kernels.recreate import anchor_passing_legs, queue_removed, reinsert, undo
from mdtsp.solvers.search.kernels.ruin import choose_seed, remove_strings
from mdtsp.solvers.search.kernels.rules import reprice_rules, spare_sortie, tally, violation
from mdtsp.solvers.search.kernels.splice import refresh
from mdtsp.solvers.search.kernels.state import (
    Problem,
    Routes,
    Ruin,
    Splice,
    Stops,
    as_own_stop,
    has_rules,
    random_below,
    random_bits,
    random_share,
    vehicle_at,
)

_SAME = 1e-12  # relative differences below this are rounding error
_ROUND = 64  # iterations between updates of the temperature and the prices
_FASTEST_LEARNING = 0.2  # per round; any faster, and weights only follow the noise
_SLOWEST_RULE_PRICING = 0.03  # per round
_EXCHANGES_PER_ITERATION = 0.6
_SMALL_FLEET = 32  # up to here, goals follow every accepted change
_STOPS_COPIED_PER_ITERATION = 200  # bounds the time spent saving plans of large instances
_STOPS_SPLICED_PER_ITERATION = 100  # likewise for rewriting long routes


class CoolingPoint(NamedTuple):
    temperature: float
    softness: float


@entry
def anneal(
    problem: Problem,
    routes: Routes,
    ruin: Ruin,
    splice: Splice,
    best: Stops,
    first: CoolingPoint,
    last: CoolingPoint,
    iterations: int,
) -> None:
    """Cool geometrically from `first` to `last`; keep the best plan's links in `best`."""
    walk = routes.walk
    sweep_interval = _ROUND * (1 + walk.seed_count // (2 * _ROUND))
    learning_rate = min(_FASTEST_LEARNING, walk.learning * _ROUND / max(1, walk.seed_count))
    _refresh_all(problem, routes, ruin, splice)
    _save_if_best(problem, routes, best)
    for step in range(iterations):
        if step % _ROUND == 0:
            progress = step / iterations
            walk.temperature = (
                first.temperature * (last.temperature / first.temperature) ** progress
            )
            softness = first.softness * (last.softness / first.softness) ** progress
            reprice(routes, softness, learning_rate)
            if has_rules(problem):
                reprice_rules(routes, max(learning_rate, _SLOWEST_RULE_PRICING))
        if walk.iteration % sweep_interval == 0:
            _refresh_all(problem, routes, ruin, splice)
            _sweep_exchanges(problem, routes, ruin, splice, sweep_interval)
            _save_if_best(problem, routes, best)
        walk.iteration += 1
        _ruin_and_recreate(problem, routes, ruin, best)
    _save_if_best(problem, routes, best)


@inline
def _allowance(walk: Record) -> float:
    """The largest rise in cost that the next move may have: Metropolis's rule, drawn ahead."""
    return -walk.temperature * math.log(random_share(walk))


@inline
def _ruin_and_recreate(problem: Problem, routes: Routes, ruin: Ruin, best: Stops) -> None:
    walk = routes.walk
    seed = choose_seed(problem, routes, ruin)
    vehicle = vehicle_at(routes, seed)
    allowance = _allowance(walk) - remove_strings(problem, routes, ruin, seed)
    anchor_passing_legs(problem, routes, ruin, seed)
    queue_removed(problem, routes, ruin, seed, vehicle)
    cost = reinsert(problem, routes, ruin, allowance)
    may_save = (walk.iteration - walk.saved_at) * _STOPS_COPIED_PER_ITERATION >= len(best)
    if cost < math.inf and may_save:
        _save_if_best(problem, routes, best)
    if not cost <= allowance < math.inf:  # also where a price has overflowed
        undo(problem, routes, ruin)
    elif len(routes.vehicles) <= _SMALL_FLEET:
        relevel(routes)


@kernel
def _refresh_all(problem: Problem, routes: Routes, ruin: Ruin, splice: Splice) -> None:
    """Bring every route up to date, and list the legs that neighbour lists would miss."""
    count = 0
    for owner, vehicle in enumerate(routes.vehicles):
        for index in range(vehicle.first_sortie, vehicle.last_sortie + 1):
            refresh(problem, routes, splice, index)
        if has_rules(problem):
            tally(routes, owner)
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


@inline
def _sweep_exchanges(
    problem: Problem, routes: Routes, ruin: Ruin, splice: Splice, interval: int
) -> None:
    walk, sorties = routes.walk, routes.sorties
    work = 0
    for _ in range(int(interval * _EXCHANGES_PER_ITERATION)):
        target = ruin.seeds[random_below(walk, walk.seed_count)]
        forward = random_bits(walk) % 2 == 0
        work += exchange_at(problem, routes, splice, target, forward, _allowance(walk))
        if work > _STOPS_SPLICED_PER_ITERATION * interval:
            break
    for one in range(len(sorties)):
        other = one if random_bits(walk) % 2 else random_below(walk, len(sorties))
        owner, partner = (
            routes.vehicles[sorties[one].vehicle],
            routes.vehicles[sorties[other].vehicle],
        )
        if owner.movable and partner.movable:
            swap_sorties(problem, routes, splice, one, other, _allowance(walk))


@kernel
def _save_if_best(problem: Problem, routes: Routes, best: Stops) -> None:
    """Plans rank by how far they are from valid, then by makespan, then by total time."""
    walk = routes.walk
    ceiling = walk.best_makespan * (1 + _SAME)
    last_longest = routes.vehicles[walk.bottleneck]
    if walk.best_violation == 0 and last_longest.counts and last_longest.time > ceiling:
        return
    excess = makespan = total = 0.0
    for owner, vehicle in enumerate(routes.vehicles):
        excess += max(0.0, vehicle.time - vehicle.limit)
        if has_rules(problem):
            excess += violation(walk, vehicle)
        total += vehicle.time
        if vehicle.counts and vehicle.time > makespan:
            makespan, walk.bottleneck = vehicle.time, owner
    if excess != walk.best_violation:
        is_best = excess < walk.best_violation
    elif makespan < walk.best_makespan * (1 - _SAME):
        is_best = True
    else:
        is_best = makespan <= ceiling and total < walk.best_total * (1 - _SAME)
    if is_best:
        walk.best_violation, walk.best_makespan, walk.best_total = excess, makespan, total
        walk.saved_at = walk.iteration
        for stop in range(len(best)):
            best[stop] = routes.links[stop].next
