"""The compiled main loop: simulated annealing over ruin and recreate, and exchanges."""

import math
from typing import NamedTuple

from mdtsp.solvers.compiled.arrays import Record
from mdtsp.solvers.compiled.jit import entry, inline, kernel
from mdtsp.solvers.compiled.network import TABLE
from mdtsp.solvers.search.kernels.best_plan import save_if_best, save_now_and_then
from mdtsp.solvers.search.kernels.chains import chain_from
from mdtsp.solvers.search.kernels.exchanges import exchange_at, swap_sorties
from mdtsp.solvers.search.kernels.long_legs import anchor_passing_legs, list_long_legs
from mdtsp.solvers.search.kernels.patching import move_loop_at
from mdtsp.solvers.search.kernels.pricing import relevel, reprice, temperature_of
from mdtsp.solvers.search.kernels.recreate import queue_removed, reinsert, undo
from mdtsp.solvers.search.kernels.ruin import Ruin, choose_seed, remove_strings
from mdtsp.solvers.search.kernels.rules import reprice_rules, tally
from mdtsp.solvers.search.kernels.splice import refresh
from mdtsp.solvers.search.kernels.state import (
    Problem,
    Routes,
    Splice,
    Stops,
    has_rules,
    is_small_fleet,
    random_below,
    random_bits,
    random_share,
    vehicle_at,
)

_ROUND = 64  # iterations between updates of the temperature and the prices
_FASTEST_LEARNING = 0.2  # per round; any faster, and weights only follow the noise
_SLOWEST_RULE_PRICING = 0.03  # per round
_VEHICLES_PER_ROUND = 200  # a larger fleet takes longer to price, so its rounds are longer
_STOPS_SPLICED_PER_ITERATION = 100  # bounds the time spent rewriting long routes
_LONGEST_SWEEP = 8_000  # iterations' worth of exchanges, since a sweep cannot be interrupted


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
    """Cool geometrically from `first` to `last`; keep the best plan's links in `best`.

    With no iterations, it brings all that follows from the `next` links up to date.
    """
    walk = routes.walk
    period = _ROUND * (1 + len(routes.vehicles) // _VEHICLES_PER_ROUND)
    sweep_interval = _ROUND * (1 + walk.seed_count // (2 * _ROUND))
    learning_rate = min(_FASTEST_LEARNING, walk.learning * period / max(1, walk.seed_count))
    if iterations == 0:
        _refresh_all(problem, routes, ruin, splice)
    for step in range(iterations):
        if step % period == 0:
            progress = step / iterations
            walk.temperature = (
                first.temperature * (last.temperature / first.temperature) ** progress
            )
            softness = first.softness * (last.softness / first.softness) ** progress
            unsettled = softness / (softness + walk.settling_softness)
            reprice(routes, softness, learning_rate * unsettled)
            if has_rules(problem):
                reprice_rules(routes, max(learning_rate, _SLOWEST_RULE_PRICING))
        if walk.iteration % sweep_interval == 0:
            _refresh_all(problem, routes, ruin, splice)
            interval = min(sweep_interval, _LONGEST_SWEEP)
            _sweep_exchanges(problem, routes, ruin, splice, best, interval)
            _sweep_sorties(problem, routes, splice)
            _sweep_chains(problem, routes, ruin, splice, best, interval)
            save_if_best(problem, routes, best)
        walk.iteration += 1
        # Each call is compiled apart, so the first is spared a test of the rule at every leg.
        if problem.network.rule == TABLE:
            _ruin_and_recreate(problem, routes, ruin, best)
        else:
            _ruin_and_recreate(problem, routes, ruin, best)
    save_if_best(problem, routes, best)


@inline
def _allowance(walk: Record, vehicle: Record) -> float:
    """The largest rise in cost that the next move may have: Metropolis's rule, drawn ahead."""
    return -temperature_of(walk, vehicle) * math.log(random_share(walk))


@inline
def _ruin_and_recreate(problem: Problem, routes: Routes, ruin: Ruin, best: Stops) -> None:
    walk = routes.walk
    seed = choose_seed(problem, routes, ruin)
    vehicle = vehicle_at(routes, seed)
    allowance = _allowance(walk, vehicle) - remove_strings(problem, routes, ruin, seed)
    anchor_passing_legs(problem, routes, ruin, seed)
    queue_removed(problem, routes, ruin, seed, vehicle)
    cost = reinsert(problem, routes, ruin, allowance)
    if cost < math.inf:
        save_now_and_then(problem, routes, best)
    if not cost <= allowance < math.inf:  # also where a price has overflowed
        undo(problem, routes, ruin)
    elif is_small_fleet(routes):
        relevel(routes)


@kernel
def _refresh_all(problem: Problem, routes: Routes, ruin: Ruin, splice: Splice) -> None:
    for owner, vehicle in enumerate(routes.vehicles):
        if vehicle.movable:
            for index in range(vehicle.first_sortie, vehicle.last_sortie + 1):
                refresh(problem, routes, splice, index)
            if has_rules(problem):
                tally(routes, owner)
    list_long_legs(problem, routes, ruin)


@inline
def _sweep_exchanges(
    problem: Problem, routes: Routes, ruin: Ruin, splice: Splice, best: Stops, interval: int
) -> None:
    walk, work = routes.walk, 0
    rate = walk.exchange_rate + walk.loop_rate
    for _ in range(int(interval * rate)):
        target, forward = choose_seed(problem, routes, ruin), random_bits(walk) % 2 == 0
        allowance = walk.exchange_heat * _allowance(walk, vehicle_at(routes, target))
        if random_share(walk) * rate < walk.loop_rate:
            handled = move_loop_at(problem, routes, splice, target, forward, allowance)
        else:
            handled = exchange_at(problem, routes, splice, target, forward, allowance)
        if handled and is_small_fleet(routes):
            save_now_and_then(problem, routes, best)
        work += handled
        if work > _STOPS_SPLICED_PER_ITERATION * interval:
            break


@inline
def _sweep_sorties(problem: Problem, routes: Routes, splice: Splice) -> None:
    walk, sorties = routes.walk, routes.sorties
    for one in range(len(sorties)):
        other = one if random_bits(walk) % 2 else random_below(walk, len(sorties))
        owner, partner = (
            routes.vehicles[sorties[one].vehicle],
            routes.vehicles[sorties[other].vehicle],
        )
        if owner.movable and partner.movable:
            swap_sorties(problem, routes, splice, one, other, _allowance(walk, owner))


@inline
def _sweep_chains(
    problem: Problem, routes: Routes, ruin: Ruin, splice: Splice, best: Stops, interval: int
) -> None:
    walk = routes.walk
    work = walk.pending_count = 0
    undirected = int(interval * walk.chain_rate)
    for attempt in range(undirected + int(interval * walk.directed_chain_rate)):
        first = choose_seed(problem, routes, ruin)
        allowance = walk.chain_heat * _allowance(walk, vehicle_at(routes, first))
        candidates, is_ahead = problem.undirected, random_bits(walk) % 2 == 0
        if attempt >= undirected:
            # A directed chain begins behind its first stop, which may be an end.
            onward = routes.links[first].next
            first = onward if is_ahead and onward < len(problem.service) else first
            candidates, is_ahead = problem.directed, False
        handled = chain_from(problem, routes, splice, candidates, first, is_ahead, allowance)
        if handled and is_small_fleet(routes):
            save_now_and_then(problem, routes, best)
        work += handled
        if work > _STOPS_SPLICED_PER_ITERATION * interval:
            break
