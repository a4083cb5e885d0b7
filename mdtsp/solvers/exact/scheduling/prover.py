"""All the work on bounds and proofs, in slices that can be shared among threads and resumed."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from mdtsp.solvers import bound_basis
from mdtsp.solvers.exact.assignment.state import new_model
from mdtsp.solvers.exact.assignment.thresholds import ThresholdSearch
from mdtsp.solvers.exact.bounds import subsets
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.bounds.workload import Workload
from mdtsp.solvers.exact.scheduling.trees import Tree, by_promise, case_trees
from mdtsp.solvers.reach import Trips
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import report_bound

STEPS_A_SECOND = 6e8  # roughly; it turns budgets into counts, which make a run repeatable
_HEAD_START = 2e7  # steps of the tree on one thread, which most small proofs need no more than
_CHEAP = 5e8  # steps for the optimum over subsets, below which no bound is worth finding first
_ALONE = 1e8  # steps of the assignment tree before the other trees join it
_ROOT_SHARE = 1.0  # of the time limit, for a root's whole work; its first bounds come far sooner
_REVIEW = 1e7  # steps between choices of a tree
_NAP = 5e-4  # seconds, for a thread with nothing to do


class Prover:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._trees: list[Tree] = []  # the assignment tree first
        self._more_trees: Callable[[], Sequence[Tree]] | None = None
        self._ranked, self._next_review = list[Tree](), 0.0
        self._bounds: Iterator[float] | None = self._bound()
        self.trips: Trips | None = None
        self._bounds_lock, self._trees_lock = threading.Lock(), threading.Lock()
        self._is_presolved = self.is_closing_in = False  # the latter, on the optimum over subsets
        self._bound_steps = self._tree_steps = 0.0

    @property
    def has_tree(self) -> bool:
        is_coming = self._more_trees is not None and self._run.plan is not None
        return is_coming or not all(tree.is_stuck for tree in self._trees)

    @property
    def is_bounding(self) -> bool:
        """Whether work remains on the bounds that need no tree."""
        return self._bounds is not None

    @property
    def may_prove(self) -> bool:
        """Whether the instance is small enough for a proof, and some means is left."""
        return self.has_tree or (bool(self._trees) and self.is_bounding)

    def seconds_to_refute(self, threshold: float) -> float:
        """A rough forecast, for one thread."""
        trees = (tree for tree in self._trees if not (tree.is_stuck or tree.is_at_root))
        needs = (tree.steps_to_refute(threshold) - tree.spent for tree in trees)
        return min(needs, default=math.inf) / STEPS_A_SECOND

    def seconds_at_roots(self) -> float:
        """A rough forecast of the work that remains before the trees of cases can be shared."""
        trees = (tree for tree in self._trees if tree.is_at_root)
        return sum(tree.steps_to_refute(0.0) - tree.spent for tree in trees) / STEPS_A_SECOND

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
        steps = next(filter(None, (tree.work(thread) for tree in self._ranking())), 0.0)
        self._tree_steps += steps
        if not steps and not self._advance_bounds():
            time.sleep(_NAP)

    def _ranking(self) -> list[Tree]:
        run = self._run
        with self._trees_lock:
            if self._tree_steps >= self._next_review or any(tree.is_stuck for tree in self._ranked):
                is_due = self._trees and (self._tree_steps >= _ALONE or self._trees[0].is_stuck)
                if is_due and self._more_trees and run.plan:
                    self._trees, self._more_trees = [*self._trees, *self._more_trees()], None
                self._ranked = by_promise(self._trees, run)
                self._next_review = self._tree_steps + _REVIEW * bool(self._ranked)
            return self._ranked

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
            model = new_model(travel, shortest.direct, shortest.tables, trip)
            self._trees = [ThresholdSearch(run, model, shortest.direct)]
            if subsets.steps_needed(travel) > _CHEAP:
                affordable = _ROOT_SHARE * run.options.time_limit * STEPS_A_SECOND
                self._more_trees = lambda: case_trees(run, model, shortest, affordable)
        self._is_presolved = True
        yield 0.0
        steps = subsets.steps_needed(travel)
        if steps > _CHEAP:
            yield from workload.bound()
        if steps < math.inf:
            self.is_closing_in = True
            yield from subsets.solve_by_subsets(run)
            self.is_closing_in = False
