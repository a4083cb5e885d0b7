"""The plans that a long anneal shows before its end."""

from mdtsp.solvers.search.annealer import Annealer
from mdtsp.solvers.search.annealer_pool import AnnealerPool
from mdtsp.solvers.search.effort import Meter

_REPORT_INTERVAL = 4  # iterations a target; checking a plan takes as long as a quarter of one
# A hot anneal has no good plan to show, so now and then a copy of it is cooled at once.
_FIRST_QUENCH = 2  # iterations a target
_QUENCH_GROWTH = 3
_QUENCH_SHARE = 0.04  # of the effort so far
_LAST_QUENCH = 0.6  # of the effort
_QUENCH_HEAT, _QUENCH_SOFTNESS = 0.1, 0.02


class InterimPlans:
    def __init__(self, pool: AnnealerPool, meter: Meter) -> None:
        self._pool, self._meter = pool, meter
        self._next_report = 0.0
        self._next_quench = float(_FIRST_QUENCH * pool.data.travel.target_count)

    def show(self, annealer: Annealer) -> None:
        """Report its best plan, or that of a quenched copy, if either is due."""
        pool, progress = self._pool, self._meter.progress()
        spent = progress * self._meter.effort.iterations
        if spent >= self._next_report:
            pool.report_best_of([annealer])
            self._next_report = spent + _REPORT_INTERVAL * pool.data.travel.target_count
        if spent >= self._next_quench and progress < _LAST_QUENCH and not pool.is_coarse:
            effort = self._meter.take(_QUENCH_SHARE * spent)
            cooling = pool.cooling(_QUENCH_HEAT, _QUENCH_SOFTNESS, annealer.best_score().makespan)
            pool.report_best_of(
                pool.each_thread(lambda rng: pool.cool(annealer.copy(rng), cooling, effort))
            )
            self._next_quench = _QUENCH_GROWTH * spent
