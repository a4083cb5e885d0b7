"""Threads that anneal side by side, and report to the run in a fixed order."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import numpy as np

from mdtsp.solvers.run import Run
from mdtsp.solvers.search.anneal import Climate
from mdtsp.solvers.search.effort import Cooling, Effort, cool
from mdtsp.solvers.search.landscape import Landscape
from mdtsp.solvers.search.walker import Candidate, Draft, Walker

Outcome = TypeVar("Outcome")

# Temperatures are in typical legs, so that no choice of units matters.
FULL_HEAT = 2.4  # hot enough to forget the first split of the territory
FULL_SOFTNESS = 0.12  # of the makespan
_LAST_HEAT = 0.028  # any colder, and hardly a move is accepted
_LAST_SOFTNESS = 0.085  # in grains; stiffer balances better, but freezes the borders between routes
_EFFORT_PER_HEAT = 60  # iterations a target that it takes to restore what a unit of heat undoes


class Crew:
    def __init__(self, run: Run, landscape: Landscape, is_sketch: bool = False) -> None:
        self.run, self.landscape = run, landscape
        self._is_sketch = is_sketch  # whose plans are not the run's
        self.threads = run.options.threads
        self.dice = np.random.default_rng(run.options.seed)
        self.best: Candidate | None = None

    def walker(self, draft: Draft, dice: np.random.Generator | None = None) -> Walker:
        dice = dice or self.dice
        walker = Walker(self.landscape, int(dice.integers(2**63)))
        walker.load(draft, dice)
        return walker

    def cooling(self, heat: float, softness: float, makespan: float) -> Cooling:
        """From `heat` typical legs and `softness` of the makespan, down to frozen."""
        step, grain = self.landscape.step, self.landscape.grain
        last = Climate(min(_LAST_HEAT, heat / 4) * step, _LAST_SOFTNESS * grain)
        return Cooling(Climate(heat * step, max(softness * makespan, last.softness)), last)

    def affordable_heat(self, effort: Effort) -> float:
        return effort.iterations / self.landscape.travel.target_count / _EFFORT_PER_HEAT

    def cool(self, walker: Walker, cooling: Cooling, effort: Effort) -> Walker:
        cool(walker, cooling, effort, self.run.stop_reason)
        return walker

    def each_thread(self, task: Callable[[np.random.Generator], Outcome]) -> list[Outcome]:
        """Run a task once a thread, each with dice of its own."""
        return self.together([partial(task, dice) for dice in self.dice.spawn(self.threads)])

    def together(self, tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
        with ThreadPoolExecutor(len(tasks)) as pool:
            futures = [pool.submit(task) for task in tasks]
            try:
                return [future.result() for future in futures]
            except KeyboardInterrupt:
                self.run.interrupted = True
                return [future.result() for future in futures]

    def report(self, candidate: Candidate) -> None:
        if self.best is None or candidate.score < self.best.score:
            self.best = candidate
            if not self._is_sketch:
                self.run.offer(candidate.routes)
