"""One plan annealed by all threads: for instances too large to anneal many times."""

from functools import partial
from itertools import cycle

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags
from mdtsp.solvers.search.annealer import Annealer
from mdtsp.solvers.search.annealer_pool import FULL_HEAT, FULL_SOFTNESS, AnnealerPool
from mdtsp.solvers.search.effort import SHORTEST_EPOCH, Cooling, Effort, Meter
from mdtsp.solvers.search.interim_plans import InterimPlans
from mdtsp.solvers.search.kernels.state import Stops
from mdtsp.solvers.search.rivals import SETTLED, race, rival_count

_LEAST_HEAT = 0.1
# With ample effort and few vehicles, the threads first anneal rival plans.
_LEAST_RIVAL_HEAT, _MOST_RIVAL_VEHICLES = 1.2, 16
# Otherwise they take groups of routes, until this share. In a small fleet, groups keep many of the
# borders between routes fixed, so they end sooner.
_FLEETS, _GROUPINGS = (5, 40), (0.55, 0.88)
_EPOCH = 40_000  # iterations between regroupings or merges
_MERGE_SOFTNESS = 2  # times per target, at least: the anneal evens the routes out afterwards
_EPOCH_EFFORT = 3  # iterations a target between merges; with more, the differences run together
_FINISH = 0.9  # of the cooling; from here on, any copy may hold the best plan
_FEWEST_EPOCHS = 60


def anneal_long(pool: AnnealerPool, effort: Effort) -> None:
    meter, targets = Meter(effort), pool.data.travel.target_count
    fleet, heat = pool.data.travel.vehicle_count, _LEAST_HEAT + pool.affordable_heat(effort)
    interim = InterimPlans(pool, meter)
    if (
        heat >= _LEAST_RIVAL_HEAT
        and fleet <= _MOST_RIVAL_VEHICLES
        and rival_count(pool, effort) > 1
    ):
        (annealer, cooling), rivals = race(pool, min(heat, FULL_HEAT), meter, interim)
        grouped_until, begun, cooled = 0.0, meter.progress(), SETTLED
    else:
        assert pool.best is not None
        annealer, rivals = pool.resumed(pool.best), []
        cooling = pool.cooling(min(heat, FULL_HEAT), FULL_SOFTNESS, pool.best.score.makespan)
        grouped_until = float(np.interp(fleet, _FLEETS, _GROUPINGS)) * (_group_count(pool) > 1)
        begun = cooled = 0.0
    length = max(min(_EPOCH, effort.iterations / _FEWEST_EPOCHS), targets / 2, SHORTEST_EPOCH)
    between_merges = max(min(length, _EPOCH_EFFORT * targets), SHORTEST_EPOCH)
    donors = cycle([[rival.legs] for rival in rivals] or [[]])
    while (progress := meter.progress()) < 1 and not pool.run.stop_reason():
        is_grouped = progress < grouped_until
        epoch = meter.take(length if is_grouped else between_merges)
        ends = progress, progress + epoch.iterations / effort.iterations
        stretch = cooling.between(*np.interp(ends, (begun, 1), (cooled, 1)).tolist())
        if is_grouped:
            _anneal_in_groups(pool, annealer, stretch, epoch)
        else:
            annealer = _anneal_copies(pool, annealer, stretch, epoch, next(donors))
        interim.show(annealer)
    pool.report_best_of([annealer])


def _anneal_copies(
    pool: AnnealerPool, annealer: Annealer, cooling: Cooling, effort: Effort, donors: list[Stops]
) -> Annealer:
    """Give each thread a copy. The best then adopts from the others, and from the donors."""
    start = annealer.legs()
    copies = [annealer, *(annealer.copy(pool.rng) for _ in range(1, pool.threads))]
    pool.together([partial(pool.cool, copy, cooling, effort) for copy in copies])
    if cooling.end > _FINISH:
        pool.report_best_of(copies)
    softness = max(cooling.at(1).softness, _MERGE_SOFTNESS * pool.data.scales.target)
    leader, *others = sorted(copies, key=Annealer.even_time)
    pool.adopt(leader, [*(other.legs() for other in others), start, *donors], softness)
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
