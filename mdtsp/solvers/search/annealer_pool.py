"""Threads that anneal side by side, and the best plan that they have reported."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import takewhile
from typing import TypeVar

import numpy as np

from mdtsp.solvers.run import Run
from mdtsp.solvers.search.annealer import Annealer, Candidate
from mdtsp.solvers.search.effort import Cooling, Effort, cool
from mdtsp.solvers.search.kernels.anneal import CoolingPoint
from mdtsp.solvers.search.kernels.state import Stops
from mdtsp.solvers.search.preprocessing import SearchData
from mdtsp.solvers.search.renumbering import Renumbering
from mdtsp.solvers.search.sortie_slots import Draft
from mdtsp.solvers.search.tactics import by_route_length

Outcome = TypeVar("Outcome")

# Temperatures are in typical legs, so that no choice of units matters.
FULL_HEAT = 2.4  # hot enough to forget the first split of the territory
FULL_SOFTNESS = 0.36  # of the makespan
_LAST_HEAT = 0.045  # any colder, and hardly a move is accepted
# In times per target, for short routes and for long ones. Stiffer balances better, but freezes
# the borders between routes, and a short route has few targets to even itself out with.
_LAST_SOFTNESS = (0.22, 0.06)
_FLEET_THAT_HALVES_IT = 40  # the longest of many routes strays further from their goal
_SOFTNESS_DELAY = 3.0  # routes stay soft until late, since stiff ones cannot trade long pieces
# Where one trip takes this share of the makespan, routes are mostly the way out and back. Soft
# prices would then rather save a whole trip than keep routes even, so they are stiffer throughout.
_REMOTE = (0.6, 0.8)
_FIRST_STIFFENING, _LAST_STIFFENING = 40.0, 5.0
_EFFORT_PER_HEAT = 45  # iterations a target that it takes to restore what a unit of heat undoes


class AnnealerPool:
    def __init__(self, run: Run, data: SearchData, numbering: Renumbering | None = None) -> None:
        """With no `numbering`, the instance is a coarse one, whose plans are not the run's."""
        self.run, self.data, self._numbering = run, data, numbering
        self.is_coarse = numbering is None
        self.threads = run.options.threads
        self.rng = np.random.default_rng(run.options.seed)
        self.best: Candidate | None = None

    def plan(self) -> Draft:
        """The run's plan, as the search numbers it."""
        assert self._numbering and self.run.plan is not None
        return self._numbering.inward(self.run.plan)

    def offer(self, routes: Draft) -> None:
        if self._numbering:
            self.run.offer(self._numbering.outward(routes))

    def annealer(
        self,
        draft: Draft,
        rng: np.random.Generator | None = None,
        evens_out: bool = True,
        checkpoint: Callable[[], object] = lambda: None,
    ) -> Annealer:
        rng = rng or self.rng
        annealer = Annealer(self.data, int(rng.integers(2**63)))
        annealer.load(draft, rng, evens_out, checkpoint)
        return annealer

    def resumed(
        self, parent: Candidate, rng: np.random.Generator | None = None, draft: Draft | None = None
    ) -> Annealer:
        """With the weights that a plan has learnt, on its routes or on a draft made from them."""
        annealer = self.annealer(parent.routes if draft is None else draft, rng)
        annealer.vehicles["weight"] = parent.weights
        return annealer

    def cooling(self, heat: float, softness: float, makespan: float) -> Cooling:
        """From `heat` typical legs and `softness` of the makespan, down to frozen."""
        scales, fleet = self.data.scales, self.data.travel.vehicle_count
        remote = float(
            np.interp(self.data.longest_trip / (self.run.makespan or 1), _REMOTE, (0, 1))
        )
        softness /= _FIRST_STIFFENING**remote
        stiffening = (1 + fleet / _FLEET_THAT_HALVES_IT) * _LAST_STIFFENING**remote
        last = CoolingPoint(
            min(_LAST_HEAT, heat / 4) * scales.leg,
            by_route_length(self.data.travel, *_LAST_SOFTNESS) * scales.target / stiffening,
        )
        first = CoolingPoint(heat * scales.leg, max(softness * makespan, last.softness))
        # Limits harden with the routes, so nothing is delayed while no plan has kept them.
        return Cooling(first, last, _SOFTNESS_DELAY ** (1 - remote) if self.run.plan else 1.0)

    def affordable_heat(self, effort: Effort) -> float:
        return effort.iterations / self.data.travel.target_count / _EFFORT_PER_HEAT

    def cool(self, annealer: Annealer, cooling: Cooling, effort: Effort) -> Annealer:
        cool(annealer, cooling, effort, self.run.stop_reason)
        return annealer

    def adopt(self, annealer: Annealer, donors: Sequence[Stops], softness: float) -> None:
        if donors and not self.run.stop_reason():
            annealer.adopt(takewhile(lambda _: not self.run.stop_reason(), donors), softness)

    def each_thread(self, task: Callable[[np.random.Generator], Outcome]) -> list[Outcome]:
        """Run a task once a thread, each with a generator of its own."""
        return self.together([partial(task, rng) for rng in self.rng.spawn(self.threads)])

    def repeat(
        self,
        next_task: Callable[[], Callable[[np.random.Generator], Outcome] | None],
        take: Callable[[Outcome], None],
        in_step: bool,
    ) -> None:
        """Run tasks until there is none, and take their outcomes one at a time.

        Threads that keep `in_step` wait for one another after each, so that runs repeat exactly.
        """
        lock, has_ended = threading.Lock(), threading.Event()

        def work_alone(rng: np.random.Generator) -> None:
            try:
                while not has_ended.is_set() and (task := next_task()):
                    outcome = task(rng)
                    with lock:
                        take(outcome)
            finally:
                has_ended.set()  # an error in one thread ends them all

        if not in_step:
            self.each_thread(work_alone)
        while in_step and (task := next_task()):
            for outcome in self.each_thread(task):
                take(outcome)

    def together(self, tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
        """Run the tasks, no more at a time than there are threads."""
        if len(tasks) == 1 or self.threads == 1:
            return [task() for task in tasks]
        with ThreadPoolExecutor(self.threads) as executor:
            futures = [executor.submit(task) for task in tasks]
            try:
                return [future.result() for future in futures]
            except KeyboardInterrupt:
                self.run.interrupted = True
                return [future.result() for future in futures]

    def report(self, candidate: Candidate) -> None:
        if self.best is None or candidate.score < self.best.score:
            self.best = candidate
            self.offer(candidate.routes)

    def report_best_of(self, annealers: Sequence[Annealer]) -> None:
        leader = min(annealers, key=Annealer.best_score)
        if self.best is None or leader.best_score() < self.best.score:
            self.report(leader.best())
