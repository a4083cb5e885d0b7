"""Threads that anneal side by side, and report to the run in a fixed order."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import numpy as np

from mdtsp.solvers.run import Run
from mdtsp.solvers.search.annealer import Annealer, Candidate
from mdtsp.solvers.search.effort import Cooling, Effort, cool
from mdtsp.solvers.search.kernels.anneal import CoolingPoint
from mdtsp.solvers.search.preprocessing import SearchData
from mdtsp.solvers.search.sortie_slots import Draft

Outcome = TypeVar("Outcome")

# Temperatures are in typical legs, so that no choice of units matters.
FULL_HEAT = 2.4  # hot enough to forget the first split of the territory
FULL_SOFTNESS = 0.12  # of the makespan
_LAST_HEAT = 0.028  # any colder, and hardly a move is accepted
# In times per target. Stiffer balances better, but freezes the borders between routes.
_LAST_SOFTNESS = 0.085
_EFFORT_PER_HEAT = 60  # iterations a target that it takes to restore what a unit of heat undoes


class AnnealerPool:
    def __init__(self, run: Run, data: SearchData, is_coarse: bool = False) -> None:
        self.run, self.data = run, data
        self._is_coarse = is_coarse  # whose plans are not the run's
        self.threads = run.options.threads
        self.rng = np.random.default_rng(run.options.seed)
        self.best: Candidate | None = None

    def annealer(self, draft: Draft, rng: np.random.Generator | None = None) -> Annealer:
        rng = rng or self.rng
        annealer = Annealer(self.data, int(rng.integers(2**63)))
        annealer.load(draft, rng)
        return annealer

    def cooling(self, heat: float, softness: float, makespan: float) -> Cooling:
        """From `heat` typical legs and `softness` of the makespan, down to frozen."""
        leg, time_per_target = self.data.typical_leg, self.data.time_per_target
        last = CoolingPoint(min(_LAST_HEAT, heat / 4) * leg, _LAST_SOFTNESS * time_per_target)
        return Cooling(CoolingPoint(heat * leg, max(softness * makespan, last.softness)), last)

    def affordable_heat(self, effort: Effort) -> float:
        return effort.iterations / self.data.travel.target_count / _EFFORT_PER_HEAT

    def cool(self, annealer: Annealer, cooling: Cooling, effort: Effort) -> Annealer:
        cool(annealer, cooling, effort, self.run.stop_reason)
        return annealer

    def each_thread(self, task: Callable[[np.random.Generator], Outcome]) -> list[Outcome]:
        """Run a task once a thread, each with a generator of its own."""
        return self.together([partial(task, rng) for rng in self.rng.spawn(self.threads)])

    def together(self, tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
        if len(tasks) == 1:
            return [tasks[0]()]
        with ThreadPoolExecutor(len(tasks)) as executor:
            futures = [executor.submit(task) for task in tasks]
            try:
                return [future.result() for future in futures]
            except KeyboardInterrupt:
                self.run.interrupted = True
                return [future.result() for future in futures]

    def report(self, candidate: Candidate) -> None:
        if self.best is None or candidate.score < self.best.score:
            self.best = candidate
            if not self._is_coarse:
                self.run.offer(candidate.routes)
