"""All the work on bounds and proofs, in slices that can be shared among threads and resumed."""

import math
import threading
import time
from collections.abc import Iterator

import numpy as np

from mdtsp.solvers import bound_basis
from mdtsp.solvers.exact.assignment.thresholds import ThresholdSearch
from mdtsp.solvers.exact.bounds import subsets
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.bounds.workload import Workload
from mdtsp.solvers.exact.covering import generation
from mdtsp.solvers.reach import Trips
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import report_bound

STEPS_A_SECOND = 6e8  # roughly; it turns budgets into counts, which make a run repeatable
_HEAD_START = 2e7  # steps of the tree on one thread, which most small proofs need no more than
_CHEAP = 5e8  # steps for the optimum over subsets, below which no bound is worth finding first
_COVERING_SHARE = 0.3  # of the time limit, within which covering must promise a bound
_NAP = 5e-4  # seconds, for a thread with nothing to do


class Prover:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._thresholds: ThresholdSearch | None = None
        self._bounds: Iterator[float] | None = self._bound()
        self.trips: Trips | None = None
        self._bounds_lock = threading.Lock()
        self._is_presolved = self.is_closing_in = False  # the latter, with a strong bound
        self._bound_steps = self._tree_steps = 0.0

    @property
    def has_tree(self) -> bool:
        return self._thresholds is not None and not self._thresholds.is_stuck

    @property
    def is_bounding(self) -> bool:
        """Whether work remains on the bounds that need no tree."""
        return self._bounds is not None

    @property
    def may_prove(self) -> bool:
        """Whether the instance is small enough for a proof, and some means is left."""
        return self.has_tree or (self._thresholds is not None and self.is_bounding)

    def seconds_to_refute(self, threshold: float) -> float:
        """A rough forecast, for one thread."""
        if self._thresholds is None or self._thresholds.is_stuck:
            return math.inf
        return self._thresholds.steps_to_refute(threshold) / STEPS_A_SECOND

    def presolve(self, seconds: float) -> None:
        """Find the quickest bounds and causes of infeasibility, and set up the tree."""
        run, deadline = self._run, self._run.elapsed() + seconds
        run.raise_bound(0.0, bound_basis.NO_TIME)
        while self.is_bounding and not self._is_presolved:
            self._advance_bounds()
            if run.elapsed() >= deadline or run.is_cancelled():
                break

    def work(self, seconds: float = math.inf, steps: float = math.inf, threads: int = 1) -> None:
        """Work until either budget is spent, the run must stop, or nothing is left to do."""
        run, failures = self._run, list[BaseException]()
        deadline = run.elapsed() + seconds
        last_step = self._bound_steps + self._tree_steps + steps

        def may_go_on() -> bool:
            has_budget = self._bound_steps + self._tree_steps < last_step and not failures
            has_work = self.has_tree or self.is_bounding
            return has_budget and has_work and run.elapsed() < deadline and not run.stop_reason()

        def take_part(thread: int) -> None:
            try:
                while may_go_on():
                    self._take_slice(thread)
            except BaseException as failure:  # Ctrl-C too: it stops the others, and is raised below
                failures.append(failure)

        while self._tree_steps < _HEAD_START and may_go_on():
            self._take_slice(0)
        others = range(1, threads if may_go_on() else 1)
        helpers = [threading.Thread(target=take_part, args=(n,), daemon=True) for n in others]
        try:
            for helper in helpers:
                helper.start()
            take_part(0)
        finally:
            deadline = -math.inf
            for helper in helpers:
                if helper.ident is not None:
                    helper.join()
        if failures:
            raise failures[0]

    def _take_slice(self, thread: int) -> None:
        is_trees_turn = self.has_tree and self._tree_steps < _HEAD_START + self._bound_steps / 2
        if not is_trees_turn and self._advance_bounds():
            return
        steps = self._thresholds.work(thread) if self._thresholds else 0.0
        self._tree_steps += steps
        if not steps and not self._advance_bounds():
            time.sleep(_NAP)

    def _advance_bounds(self) -> bool:
        if self._bounds is None or not self._bounds_lock.acquire(blocking=False):
            return False
        try:
            steps = next(self._bounds, None) if self._bounds else None
            if steps is None:
                self._bounds = None
            else:
                self._bound_steps += steps
        finally:
            self._bounds_lock.release()
        return True

    def _bound(self) -> Iterator[float]:
        run, travel = self._run, self._run.travel
        shortest = Shortest(travel)
        yield from shortest.tabulate()
        trips, workload = Trips(travel, shortest.tables), Workload(run, shortest)
        yield from trips.find_ways()
        self.trips = trips
        for bound, basis in trips.dearest():
            report_bound(run, bound, basis)
            yield 1e5 + 100 * travel.target_count
        if trips.infeasibility:
            run.prove_infeasible(trips.infeasibility)
            return
        workload.bound_service()
        if shortest.direct is not None and shortest.tables is not None:
            trip = trips.times(
                np.arange(travel.vehicle_count)[:, None], np.arange(travel.target_count)
            )
            self._thresholds = ThresholdSearch(run, shortest.direct, shortest.tables, trip)
        self._is_presolved = True
        yield 0.0
        steps = subsets.steps_needed(travel)
        if steps > _CHEAP:
            yield from workload.bound()
        affordable = _COVERING_SHARE * run.options.time_limit * STEPS_A_SECOND
        self.is_closing_in = True
        if steps < math.inf:
            yield from subsets.solve_by_subsets(run)
        elif shortest.tables is not None and generation.steps_to_a_bound(run) < affordable:
            yield from generation.Covering(run, shortest, run.makespan).bound()
        self.is_closing_in = False
