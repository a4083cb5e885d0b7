"""Rival plans, annealed until their territories are settled, of which the best goes on.

The split of the territory decides more than all the polishing after it. Soft prices find the best
splits, but on some instances only ones that cannot be evened out. So the rivals differ in
softness, and each is judged by a copy that is cooled to the end.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.search.annealer import Annealer, Candidate
from mdtsp.solvers.search.annealer_pool import FULL_SOFTNESS, AnnealerPool
from mdtsp.solvers.search.effort import SHORTEST_EPOCH, Cooling, Effort, Meter
from mdtsp.solvers.search.interim_plans import InterimPlans
from mdtsp.solvers.search.kernels.state import Stops
from mdtsp.solvers.search.sortie_slots import Draft

SETTLED = 0.5  # of the cooling; from here on, a plan keeps its territories
_RACE, _TRIAL = 0.52, 0.12  # of the effort: to get there, and to cool the copies
_EFFORT_PER_RIVAL = 260  # iterations a target; more rivals try more splits, and each less well
_MOST_RIVALS = 16  # unless there are more threads
_SOFTEST, _STIFFEST = 1.3, 0.09  # of the makespan; few rivals do not go so stiff
_EPOCHS = 24  # if each is long enough
_FIRST_ADOPTION = 0.5  # of the race; earlier, heat would undo what is adopted
_DONORS = 10


class Rival(NamedTuple):
    annealer: Annealer
    cooling: Cooling


def rival_count(pool: AnnealerPool, effort: Effort) -> int:
    """As many for each thread."""
    turns = effort.iterations / pool.data.travel.target_count / _EFFORT_PER_RIVAL
    return pool.threads * max(1, int(min(turns, _MOST_RIVALS / pool.threads)))


def race(
    pool: AnnealerPool, heat: float, meter: Meter, interim: InterimPlans
) -> tuple[Rival, list[Candidate]]:
    """Return the winner, cooled until `SETTLED`, and the plans that the rivals were judged by."""
    rivals = _entrants(pool, heat, rival_count(pool, meter.effort))
    turns, whole = len(rivals) // pool.threads, _RACE * meter.effort.iterations
    length = max(whole / _EPOCHS, turns * SHORTEST_EPOCH)
    while (progress := meter.progress() / _RACE) < 1 and not pool.run.stop_reason():
        epoch = meter.take(length)
        stretch = SETTLED * progress, SETTLED * min(1, progress + epoch.iterations / whole)
        effort, is_adopting = epoch.times(1 / turns), progress >= _FIRST_ADOPTION
        donors = pool.rng.permutation(len(rivals))[: _DONORS * is_adopting]
        legs = [rivals[number].annealer.legs() for number in donors]
        pool.together([partial(_advance, pool, rival, stretch, effort, legs) for rival in rivals])
        interim.show(rivals[0].annealer)
    if pool.run.stop_reason():
        return rivals[0], []
    effort = meter.take(_TRIAL * meter.effort.iterations).times(1 / turns)
    trials = zip(rivals, pool.rng.spawn(len(rivals)), strict=True)
    plans = pool.together([partial(_finished_copy, pool, *trial, effort) for trial in trials])
    winner = min(range(len(rivals)), key=lambda number: plans[number].score)
    pool.report(plans[winner])
    return rivals[winner], plans


def _entrants(pool: AnnealerPool, heat: float, count: int) -> list[Rival]:
    """Every other one starts from nothing, and the rest from the best plan."""
    best, travel = pool.best, pool.data.travel
    assert best is not None
    stiffest = np.clip(2 * FULL_SOFTNESS / count, _STIFFEST, FULL_SOFTNESS)

    def rival(number: int, softness: float, rng: np.random.Generator) -> Rival:
        is_fresh = number % 2 == 1 and not pool.run.stop_reason()
        empty: Draft = [[]] * travel.vehicle_count
        annealer = pool.annealer(empty, rng) if is_fresh else pool.resumed(best, rng)
        return Rival(annealer, pool.cooling(heat, softness, best.score.makespan))

    softnesses = np.geomspace(stiffest, _SOFTEST, count).tolist()
    entrants = zip(range(count), softnesses, pool.rng.spawn(count), strict=True)
    return pool.together([partial(rival, *entrant) for entrant in entrants])


def _advance(
    pool: AnnealerPool,
    rival: Rival,
    stretch: tuple[float, float],
    effort: Effort,
    donors: Sequence[Stops],
) -> None:
    cooling = rival.cooling.between(*stretch)
    pool.adopt(rival.annealer, donors, cooling.at(0).softness)
    pool.cool(rival.annealer, cooling, effort)


def _finished_copy(
    pool: AnnealerPool, rival: Rival, rng: np.random.Generator, effort: Effort
) -> Candidate:
    return pool.cool(rival.annealer.copy(rng), rival.cooling.between(SETTLED, 1), effort).best()
