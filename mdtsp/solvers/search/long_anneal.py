"""One plan annealed by all threads: for instances too large to anneal many times."""

from functools import partial

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags
from mdtsp.solvers.search.annealer import Annealer
from mdtsp.solvers.search.annealer_pool import FULL_HEAT, FULL_SOFTNESS, AnnealerPool
from mdtsp.solvers.search.effort import Cooling, Effort, Meter

_LEAST_HEAT = 0.1
# With ample effort and few vehicles, the threads first anneal rival plans, for this share of it.
_RIVALRY, _LEAST_RIVAL_HEAT, _MOST_RIVAL_VEHICLES = 0.35, 1.2, 16
# Otherwise they take groups of routes, until this share. In a small fleet, groups keep many of the
# borders between routes fixed, so they end sooner.
_FLEETS, _GROUPINGS = (5, 40), (0.55, 0.88)
_EPOCH = 40_000  # iterations between regroupings or merges
_MERGE_SOFTNESS = 2  # times per target, at least: the anneal evens the routes out afterwards
_EPOCH_EFFORT = 3  # iterations a target between merges; with more, the differences run together
_LEVELLINGS = 3  # rounds in which rivals adopt from one another, so that noise does not choose
_FINISH = 0.9  # of the effort; from here on, any copy may hold the best plan
_FEWEST_EPOCHS = 60
_SHORTEST_EPOCH = 256  # below this, Python's share of the time is too large
_REPORT_INTERVAL = 4  # iterations a target; checking a plan takes as long as a quarter of one
# A hot anneal has no good plan to show, so now and then a copy of it is cooled at once.
_FIRST_QUENCH = 2  # iterations a target
_QUENCH_GROWTH = 3
_QUENCH_SHARE = 0.04  # of the effort so far
_LAST_QUENCH = 0.6  # of the effort
_QUENCH_HEAT, _QUENCH_SOFTNESS = 0.1, 0.02


def anneal_long(pool: AnnealerPool, effort: Effort) -> None:
    assert pool.best is not None
    meter, targets = Meter(effort), pool.data.travel.target_count
    fleet, heat = pool.data.travel.vehicle_count, _LEAST_HEAT + pool.affordable_heat(effort)
    cooling = pool.cooling(min(heat, FULL_HEAT), FULL_SOFTNESS, pool.best.score.makespan)
    length = max(min(_EPOCH, effort.iterations / _FEWEST_EPOCHS), targets / 2, _SHORTEST_EPOCH)
    between_merges = max(min(length, _EPOCH_EFFORT * targets), _SHORTEST_EPOCH)
    annealers = [pool.annealer(pool.best.routes)]
    annealers[0].vehicles["weight"] = pool.best.weights
    has_rivals = heat >= _LEAST_RIVAL_HEAT and fleet <= _MOST_RIVAL_VEHICLES
    if has_rivals:
        annealers += [pool.annealer([[]] * fleet) for _ in range(1, pool.threads)]
    grouped_until = float(np.interp(fleet, _FLEETS, _GROUPINGS)) if _group_count(pool) > 1 else 0
    apart_until = _RIVALRY if has_rivals else grouped_until
    next_report, next_quench = 0.0, float(_FIRST_QUENCH * targets)
    while (progress := meter.progress()) < 1 and not pool.run.stop_reason():
        is_apart, spent = progress < apart_until, progress * effort.iterations
        epoch = meter.take(length if is_apart else between_merges)
        stretch = cooling.between(progress, progress + epoch.iterations / effort.iterations)
        if not is_apart:
            annealers = [_anneal_copies(pool, annealers, stretch, epoch)]
        elif has_rivals:
            pool.together([partial(pool.cool, annealer, stretch, epoch) for annealer in annealers])
        else:
            _anneal_in_groups(pool, annealers[0], stretch, epoch)
        if spent >= next_report:
            _report(pool, annealers)
            next_report = spent + _REPORT_INTERVAL * targets
        if spent >= next_quench and progress < _LAST_QUENCH and not pool.is_coarse:
            _quench(pool, annealers[0], meter.take(_QUENCH_SHARE * spent))
            next_quench = _QUENCH_GROWTH * spent
    _report(pool, annealers)


def _report(pool: AnnealerPool, annealers: list[Annealer]) -> None:
    leader = min(annealers, key=Annealer.best_score)
    assert pool.best is not None
    if leader.best_score() < pool.best.score:
        pool.report(leader.best())


def _quench(pool: AnnealerPool, annealer: Annealer, effort: Effort) -> None:
    cooling = pool.cooling(_QUENCH_HEAT, _QUENCH_SOFTNESS, annealer.best_score().makespan)
    _report(pool, pool.each_thread(lambda rng: pool.cool(annealer.copy(rng), cooling, effort)))


def _anneal_copies(
    pool: AnnealerPool, annealers: list[Annealer], cooling: Cooling, effort: Effort
) -> Annealer:
    """Give each thread a copy, or its rival plan. The best then adopts from the others."""
    rivals, start = len(annealers), annealers[0].legs()
    copies = annealers + [annealers[0].copy(pool.rng) for _ in range(rivals, pool.threads)]
    pool.together([partial(pool.cool, annealer, cooling, effort) for annealer in copies])
    if cooling.end > _FINISH:
        _report(pool, copies)
    softness = max(cooling.at(1).softness, _MERGE_SOFTNESS * pool.data.scales.target)
    for _ in range(_LEVELLINGS if rivals > 1 else 0):
        donors = [annealer.legs() for annealer in copies]
        pool.together([partial(annealer.adopt, donors, softness) for annealer in copies])
    leader, *others = sorted(copies, key=Annealer.even_time)
    if not pool.run.stop_reason():
        leader.adopt([*(annealer.legs() for annealer in others), start], softness)
    return leader


def _group_count(pool: AnnealerPool) -> int:
    """Most routes need another in their group to trade targets with."""
    return min(pool.threads, (pool.data.travel.vehicle_count + 1) // 2)


def _anneal_in_groups(
    pool: AnnealerPool, whole: Annealer, cooling: Cooling, effort: Effort
) -> None:
    """Give each thread a group of neighbouring routes, and merge what they make of them."""

    def anneal_group(group: Flags, rng: np.random.Generator) -> Annealer:
        return pool.cool(whole.copy(rng, only=group), cooling, effort)

    groups = _neighbouring_groups(pool, whole)
    tasks = zip(groups, pool.rng.spawn(len(groups)), strict=True)
    whole.merge(pool.together([partial(anneal_group, *task) for task in tasks]))


def _neighbouring_groups(pool: AnnealerPool, whole: Annealer) -> list[Flags]:
    """Cut the fleet into slices along a random direction, by a random stop of each route."""
    samples = whole.a_stop_of_each(pool.rng)
    near, far = pool.rng.integers(pool.data.travel.target_count, size=2)
    along = pool.data.proximity.between([[near], [far]], samples).clip(max=1e100) ** 2
    slices = np.array_split(np.argsort(along[0] - along[1], kind="stable"), _group_count(pool))
    return [np.isin(np.arange(len(samples)), vehicles) for vehicles in slices]
