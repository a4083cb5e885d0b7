"""`search`: ruin and recreate under simulated annealing. See docs/search.md."""

import math
from dataclasses import replace

import numpy as np

from mdtsp.problem import Travel, generate
from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers.compiled.arrays import Flags
from mdtsp.solvers.reach import Trips, surveyed
from mdtsp.solvers.run import Run
from mdtsp.solvers.search import tie_breaking
from mdtsp.solvers.search.annealer import Annealer
from mdtsp.solvers.search.annealer_pool import AnnealerPool
from mdtsp.solvers.search.branching import Branching, load_kernel, suits_branching
from mdtsp.solvers.search.coarsening import start_from_coarse_plan
from mdtsp.solvers.search.effort import ITERATIONS_PER_SECOND, Effort, Meter
from mdtsp.solvers.search.first_sorties import MOST_INSERTED, routes_cut_into_sorties
from mdtsp.solvers.search.grace import Grace
from mdtsp.solvers.search.long_anneal import anneal_long
from mdtsp.solvers.search.population import Population
from mdtsp.solvers.search.preprocessing import preprocess
from mdtsp.solvers.search.renumbering import Renumbering

# With fewer iterations a target than this, or more targets, one long anneal beats a population.
_POPULATION_EFFORT = 120
_POPULATION_TARGETS = 1_000
_BEFORE_BRANCHING, _BRANCHING = 0.15, 0.7  # shares of the effort, where that suits
_MOST_BEFORE_BRANCHING = 500  # iterations a target
_TIE_BREAK_EFFORT = 100  # iterations a target
_TIE_BREAK_SHARE = 0.02  # of the time or iterations, at most
_SHORTEST_TIE_BREAK = 2_000  # iterations
_CLOSING_SECONDS = 6e-6  # a target, for the last 2-opt and for building the result
_RESULT_SECONDS = 2e-6  # a target, for the result alone
_MOMENT = 0.1  # seconds: closing work that takes no longer is done even when time is up
_OPEN_ENDED_SECONDS = 10.0  # the length of each round when there is no time limit


def prepare(is_general: bool) -> None:
    """Compile the kernels, or load them from the cache."""
    plain = generate(targets=4)
    vehicles = tuple(each._replace(start_time=float(is_general)) for each in plain.vehicles)
    data = preprocess(Travel(replace(plain, vehicles=vehicles)))
    annealer = Annealer(data, seed=0)
    annealer.load([[]] * data.travel.vehicle_count, np.random.default_rng(0))
    annealer.adopt([annealer.legs()], softness=1.0)
    tie_breaking.after_two_opt(data, annealer.best().routes, lambda: False)
    load_kernel()


def solve(run: Run) -> StoppedBy:
    search = Search(run)
    if run.plan is None and (explanation := search.trips().infeasibility):
        run.prove_infeasible(explanation)
        return "proof"
    try:
        search.improve(run.remaining() - search.closing_seconds(), run.options.iterations)
    except KeyboardInterrupt:
        run.interrupted = True
    reason = run.stop_reason()
    search.break_ties()
    if run.travel.target_count == 0:
        return reason or "finished"
    return reason or ("time_limit" if run.options.iterations is None else "iterations")


class Search:
    """A search that can be given more time again and again. Creating it builds a first plan."""

    def __init__(self, run: Run, trips: Trips | None = None) -> None:
        self._run, self._trips = run, trips
        grace = Grace(run.is_cancelled)

        def checkpoint() -> None:
            if grace.is_over():
                raise KeyboardInterrupt  # which ends a solve as cancelled

        numbering, able = Renumbering(run.travel), self._able()
        able = None if able is None else able[numbering.originals]
        checkpoint()
        data = preprocess(numbering.travel, run.options.threads, able, checkpoint=checkpoint)
        self._pool = pool = AnnealerPool(run, data, numbering)
        self._population = Population(pool)
        self._branching: Branching | None = None
        self._is_unsearched = not (run.plan or run.start)
        draft = numbering.inward(run.plan or run.start or [()] * run.travel.vehicle_count)
        if (
            run.travel.has_sorties
            and run.travel.target_count - sum(map(len, draft)) > MOST_INSERTED
        ):
            draft = routes_cut_into_sorties(data, draft, pool.rng, checkpoint)
        pool.report(pool.annealer(draft, checkpoint=checkpoint).best())

    def trips(self) -> Trips:
        self._trips = self._trips or surveyed(self._run.travel)[0]
        return self._trips

    def improve(
        self, seconds: float = math.inf, iterations: int | None = None, threads: int | None = None
    ) -> None:
        """Shorten the makespan for some iterations, shared among the threads, or else seconds."""
        run, pool = self._run, self._pool
        if run.travel.target_count == 0:
            return
        pool.threads = threads or run.options.threads
        if iterations is not None:
            self._spend(Effort(max(1, iterations / pool.threads), by_clock=False))
            return
        meter = Meter(Effort.of_seconds(min(seconds, run.remaining())))
        # An anneal finds its best plans last, so it must end before it counts as stagnation.
        longest = run.options.stagnation or math.inf
        if math.isinf(meter.effort.iterations):
            longest = min(longest, _OPEN_ENDED_SECONDS)
        while meter.left().iterations >= 1 and not run.stop_reason():
            self._spend(meter.take(Effort.of_seconds(0.9 * longest).iterations))

    def break_ties(self) -> None:
        """Improve the other routes of the run's plan, and leave no 2-opt move that helps."""
        run, pool = self._run, self._pool
        if run.plan is None or run.travel.target_count == 0:
            return
        pool.threads = run.options.threads
        if run.travel.vehicle_count > 1 and not run.is_cancelled() and self._can_afford_ties():
            improve = (
                tie_breaking.balance
                if run.options.tie_break == "balance"
                else tie_breaking.shorten_total
            )
            improve(pool, self._tie_break_effort())
        reserve = _RESULT_SECONDS * run.travel.target_count
        grace = Grace(lambda: run.is_cancelled() or run.remaining() <= reserve)
        if reserve < _MOMENT or (not run.is_cancelled() and run.remaining() > reserve):
            pool.offer(tie_breaking.after_two_opt(pool.data, pool.plan(), grace.is_over))

    def closing_seconds(self) -> float:
        """The time to keep back for `break_ties` and for building the result."""
        tie_breaking_seconds = self._tie_break_effort().iterations / ITERATIONS_PER_SECOND
        return tie_breaking_seconds + _CLOSING_SECONDS * self._run.travel.target_count

    def _can_afford_ties(self) -> bool:
        run = self._run
        return _CLOSING_SECONDS * run.travel.target_count < _MOMENT + run.remaining()

    def _able(self) -> Flags | None:
        """Who might visit what, where that is less than who may. It spares hopeless insertions."""
        travel = self._run.travel
        is_narrower = travel.has_no_way or travel.has_sorties or not travel.max_targets.all()
        able = self.trips().able() if is_narrower else None
        return able if able is not None and able.any(axis=1).all() else None

    def _tie_break_effort(self) -> Effort:
        options, travel = self._run.options, self._run.travel
        wanted = _TIE_BREAK_EFFORT * travel.target_count * (travel.vehicle_count > 1)
        by_clock = options.iterations is None
        whole = options.iterations or options.time_limit * ITERATIONS_PER_SECOND
        return Effort(max(min(wanted, _TIE_BREAK_SHARE * whole), _SHORTEST_TIE_BREAK), by_clock)

    def _spend(self, effort: Effort) -> None:
        run, meter = self._run, Meter(effort)
        if not suits_branching(self._pool.data, effort):
            self._anneal(effort)
            return
        most = _MOST_BEFORE_BRANCHING * run.travel.target_count
        self._anneal(meter.take(min(_BEFORE_BRANCHING * effort.iterations, most)))
        if run.plan and not run.stop_reason():
            self._branching = self._branching or Branching(self._pool)
            self._branching.work(meter.take(_BRANCHING * effort.iterations))
        if not run.stop_reason():
            self._anneal(meter.left())

    def _anneal(self, effort: Effort) -> None:
        run, pool = self._run, self._pool
        assert pool.best is not None
        best = pool.best.score
        if run.plan and (best.violation or run.makespan < best.makespan * (1 - 1e-9)):
            pool.report(pool.annealer(pool.plan()).best())  # another method found it
        targets = run.travel.target_count
        per_target = effort.iterations * pool.threads / targets
        if per_target >= _POPULATION_EFFORT and targets <= _POPULATION_TARGETS:
            self._population.evolve(effort)
        else:
            anneal_long(
                pool, start_from_coarse_plan(pool, effort) if self._is_unsearched else effort
            )
        self._is_unsearched = False
