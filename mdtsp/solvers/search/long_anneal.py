"""One plan annealed by all threads: for instances too large to anneal many times."""

from functools import partial

import numpy as np

from mdtsp.problem.travel import RETURN
from mdtsp.solvers.compiled.arrays import Flags
from mdtsp.solvers.search.annealer import Annealer, Candidate
from mdtsp.solvers.search.annealer_pool import FULL_HEAT, FULL_SOFTNESS, AnnealerPool
from mdtsp.solvers.search.effort import Cooling, Effort, Meter

# A hot anneal has no good plan to show until it cools, so shorter, cooler passes come first.
_FIRST_PASS = 5  # iterations a target
_PASS_GROWTH = 8
_EARLY_SHARE = 0.12  # of the effort, at most, for the last of those passes
_SHARED_FINISH = 0.85  # from here on every thread sees all routes, to even them out
_EPOCH = 40_000  # iterations between regroupings and reports
_FEWEST_EPOCHS = 12
_SHORTEST_EPOCH = 256
_LEAST_HEAT = 0.1


def anneal_long(pool: AnnealerPool, effort: Effort) -> None:
    meter, length = Meter(effort), _FIRST_PASS * pool.data.travel.target_count
    while length < _EARLY_SHARE * effort.iterations:
        _anneal_once(pool, meter.take(length))
        length *= _PASS_GROWTH
    _anneal_once(pool, meter.left())


def _anneal_once(pool: AnnealerPool, effort: Effort) -> None:
    assert pool.best is not None
    meter, current = Meter(effort), pool.best
    targets = pool.data.travel.target_count
    heat = min(FULL_HEAT, _LEAST_HEAT + pool.affordable_heat(effort))
    cooling = pool.cooling(heat, FULL_SOFTNESS, current.score.makespan)
    length = max(min(_EPOCH, effort.iterations / _FEWEST_EPOCHS), targets, _SHORTEST_EPOCH)
    annealers: list[Annealer] = []
    while (progress := meter.progress()) < 1 and not pool.run.stop_reason():
        epoch = meter.take(length)
        stretch = cooling.between(progress, progress + epoch.iterations / effort.iterations)
        if progress < _SHARED_FINISH and _group_count(pool) > 1:
            current = _anneal_in_groups(pool, current, stretch, epoch)
            pool.report(current)
            continue
        annealers = annealers or [_resume(pool, current) for _ in range(pool.threads)]
        pool.together([partial(pool.cool, annealer, stretch, epoch) for annealer in annealers])
        leader = min(annealers, key=Annealer.best_score)
        if leader.best_score() < pool.best.score:
            pool.report(leader.best())


def _group_count(pool: AnnealerPool) -> int:
    """A route needs another in its group to trade targets with."""
    return min(pool.threads, pool.data.travel.vehicle_count // 2)


def _resume(pool: AnnealerPool, candidate: Candidate) -> Annealer:
    annealer = pool.annealer(candidate.routes)
    annealer.vehicles["weight"] = candidate.weights
    return annealer


def _anneal_in_groups(
    pool: AnnealerPool, current: Candidate, cooling: Cooling, effort: Effort
) -> Candidate:
    """Give each thread a group of neighbouring routes, and merge what they make of them."""
    groups = _neighbouring_groups(pool, current)
    annealers = [_resume(pool, current) for _ in groups]
    for annealer, group in zip(annealers, groups, strict=True):
        annealer.restrict(group)
    pool.together([partial(pool.cool, annealer, cooling, effort) for annealer in annealers])
    routes, weights = list(current.routes), current.weights.copy()
    for annealer, group in zip(annealers, groups, strict=True):
        # Prices average 1 within a group; between groups, the old proportions stand.
        learnt = annealer.vehicles["weight"][group] + 1e-9
        weights[group] = learnt * (current.weights[group].sum() / learnt.sum())
        for vehicle, route in enumerate(annealer.current_routes()):
            if group[vehicle]:
                routes[vehicle] = route
    return Candidate(pool.annealer(routes).best_score(), routes, weights)


def _neighbouring_groups(pool: AnnealerPool, current: Candidate) -> list[Flags]:
    """Cut the fleet into slices along a random direction, by a random stop of each route."""
    travel, rng = pool.data.travel, pool.rng
    stops = [route[rng.integers(len(route))] if route else RETURN for route in current.routes]
    samples = [travel.start(v) if stop == RETURN else stop for v, stop in enumerate(stops)]
    near, far = rng.integers(travel.target_count, size=2)
    along = pool.data.proximity.between([[near], [far]], samples).clip(max=1e100) ** 2
    along = along[0] - along[1]
    slices = np.array_split(np.argsort(along, kind="stable"), _group_count(pool))
    return [np.isin(np.arange(len(samples)), vehicles) for vehicles in slices]
