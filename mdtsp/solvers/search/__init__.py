"""`search`: ruin and recreate under simulated annealing. See docs/search.md."""

import math

import numpy as np

from mdtsp.problem import Travel, generate
from mdtsp.problem.result import StoppedBy
from mdtsp.solvers.run import Run
from mdtsp.solvers.search import tidy
from mdtsp.solvers.search.crew import Crew
from mdtsp.solvers.search.effort import ITERATIONS_PER_SECOND, Effort, Meter
from mdtsp.solvers.search.landscape import landscape_of
from mdtsp.solvers.search.long_anneal import anneal_long
from mdtsp.solvers.search.population import Population
from mdtsp.solvers.search.sketch import start_from_sketch
from mdtsp.solvers.search.walker import Draft, Walker

# With fewer iterations a target than this, or more targets, one long anneal beats a population.
_POPULATION_EFFORT = 120
_POPULATION_TARGETS = 1_000
_TIDY_EFFORT = 100  # iterations a target
_TIDY_SHARE = 0.04  # of the time or iterations, at most
_SHORTEST_TIDY = 2_000  # iterations
_CLOSING_SECONDS = 8e-6  # a target, for the last 2-opt and for building the result
_MOST_LEGS_CHECKED = 2_000_000
_OPEN_ENDED_SECONDS = 10.0  # the length of each round when there is no time limit


def prepare() -> None:
    """Compile the kernels, or load them from the cache."""
    landscape = landscape_of(Travel(generate(targets=4)))
    walker = Walker(landscape, seed=0)
    walker.load([[]] * landscape.travel.vehicle_count, np.random.default_rng(0))
    tidy.untangled(landscape, tuple(map(tuple, walker.best().routes)))


def solve(run: Run) -> StoppedBy:
    search = Search(run)
    try:
        search.improve(run.remaining() - search.closing_seconds(), run.options.iterations)
    except KeyboardInterrupt:
        run.interrupted = True
    reason = run.stop_reason()
    search.tidy()
    if run.plan is None and not run.is_cancelled() and _prove_out_of_reach(run):
        return "proof"
    if run.travel.target_count == 0:
        return reason or "finished"
    return reason or ("time_limit" if run.options.iterations is None else "iterations")


def _prove_out_of_reach(run: Run) -> bool:
    """Where it is quick, look for the plainest reason why no plan was found."""
    travel = run.travel
    if travel.target_count**2 * travel.vehicle_count <= _MOST_LEGS_CHECKED:
        from mdtsp.solvers.reach import why_infeasible  # slow to import, and rarely needed

        if explanation := why_infeasible(travel):
            run.prove_infeasible(explanation)
    return run.infeasibility is not None


class Search:
    """A search that can be given more time again and again. Creating it builds a first plan."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._crew = Crew(run, landscape_of(run.travel, run.options.threads))
        self._population = Population(self._crew)
        self._is_unsearched = not (run.plan or run.start)
        self._start_from(run.plan or run.start or [()] * run.travel.vehicle_count)

    def improve(
        self, seconds: float = math.inf, iterations: int | None = None, threads: int | None = None
    ) -> None:
        """Shorten the makespan for some iterations, shared among the threads, or else seconds."""
        run, crew = self._run, self._crew
        if run.travel.target_count == 0:
            return
        crew.threads = threads or run.options.threads
        if iterations is not None:
            self._spend(Effort(max(1, iterations / crew.threads), by_clock=False))
            return
        meter = Meter(Effort.of_seconds(min(seconds, run.remaining())))
        # An anneal finds its best plans last, so it must end before it counts as stagnation.
        longest = run.options.stagnation or math.inf
        if math.isinf(meter.effort.iterations):
            longest = min(longest, _OPEN_ENDED_SECONDS)
        while meter.left().iterations >= 1 and not run.stop_reason():
            self._spend(meter.take(Effort.of_seconds(0.9 * longest).iterations))

    def tidy(self) -> None:
        """Improve the other routes of the run's plan, and leave no 2-opt move that helps."""
        run, crew = self._run, self._crew
        if run.plan is None or run.travel.target_count == 0:
            return
        crew.threads = run.options.threads
        if run.travel.vehicle_count > 1 and not run.is_cancelled():
            improve = tidy.balance if run.options.tie_break == "balance" else tidy.shorten_total
            improve(crew, self._tidy_effort())
        run.offer(tidy.untangled(crew.landscape, run.plan))

    def closing_seconds(self) -> float:
        """The time to keep back for `tidy` and for building the result."""
        tidying = self._tidy_effort().iterations / ITERATIONS_PER_SECOND
        return tidying + _CLOSING_SECONDS * self._run.travel.target_count

    def _tidy_effort(self) -> Effort:
        options, travel = self._run.options, self._run.travel
        wanted = _TIDY_EFFORT * travel.target_count * (travel.vehicle_count > 1)
        by_clock = options.iterations is None
        whole = options.iterations or options.time_limit * ITERATIONS_PER_SECOND
        return Effort(max(min(wanted, _TIDY_SHARE * whole), _SHORTEST_TIDY), by_clock)

    def _start_from(self, draft: Draft) -> None:
        self._crew.report(self._crew.walker(draft).best())

    def _spend(self, effort: Effort) -> None:
        run, crew = self._run, self._crew
        assert crew.best is not None
        if run.plan and (crew.best.score.overtime or run.makespan < crew.best.score.makespan):
            self._start_from(run.plan)  # another method may have found it
        targets = run.travel.target_count
        per_target = effort.iterations * crew.threads / targets
        if per_target >= _POPULATION_EFFORT and targets <= _POPULATION_TARGETS:
            self._population.evolve(effort)
        else:
            anneal_long(crew, start_from_sketch(crew, effort) if self._is_unsearched else effort)
        self._is_unsearched = False
