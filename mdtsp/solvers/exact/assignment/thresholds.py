"""Runs the assignment tree against rising thresholds, on any number of threads.

Each *pass* that finds no plan makes its threshold a lower bound. The top threshold lies just under
the best plan, so refuting it is the proof. Passes are spaced so that each costs a few
times the one before.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers import bound_basis, explanations
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.exact.assignment.pinned import in_order_of, overloaded_vehicle, pinned_targets
from mdtsp.solvers.exact.assignment.state import Model
from mdtsp.solvers.exact.assignment.tree import EXHAUSTED, FOUND
from mdtsp.solvers.exact.assignment.tree_search import Job, TreeSearch
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import PROOF_MARGIN, report_bound, top_threshold

_SLICE = 4e6  # steps between looks at the clock and at the other threads
_FIRST_TRY = 3e7  # steps for going straight to the top, which settles most small instances
_FREE_PASS = 1e6  # the cost of a pass below this says nothing about the next
_GROWTH = 5.0  # the aim for one pass's cost over the last; more wastes less, but bounds lag
_OVERRUN = 8.0  # a pass is abandoned at this many times the cost that was aimed for


class ThresholdSearch:
    is_at_root = False  # threads can share its work from the start

    def __init__(self, run: Run, model: Model, direct: Floats) -> None:
        self._run, self._model = run, model
        self._lock = threading.Lock()
        self._tree_searches: dict[int, TreeSearch] = {}
        self._working: set[int] = set()  # the threads that hold a job of the present pass
        self._jobs: list[Job] = []
        self._is_anyone_idle = False
        self._ceiling = _longest_possible(run.travel, direct)
        self._threshold = self._spent = 0.0
        self._patience = _FIRST_TRY
        self._refuted = [(run.lower_bound or 0.0, _FREE_PASS)]  # thresholds, and their costs
        self._abandoned = (0.0, 0.0)
        self._stride, self._has_fallen = math.inf, False
        self.is_stuck, self.spent = False, 0.0

    @property
    def bound(self) -> float:
        return self._refuted[-1][0]

    def work(self, thread: int) -> float:
        """Do a slice of work as that thread, and return its steps: 0 if there was none to do."""
        if thread not in self._tree_searches:
            self._tree_searches[thread] = TreeSearch(self._run.travel, self._model)
        tree_search = self._tree_searches[thread]
        with self._bookkeeping():
            if not self._assign(thread, tree_search):
                self._is_anyone_idle = True
                return 0.0
            quota = _SLICE / 10 if self._is_anyone_idle else _SLICE
        outcome, steps = tree_search.explore(quota)
        steps += 5e4  # this method's own cost
        with self._bookkeeping():
            self.spent += steps
            if outcome == FOUND:
                self._accept(tree_search)
            if thread in self._working and not self.is_stuck:
                self._spent += steps
                self._review(thread, tree_search, outcome)
        return steps

    def steps_to_refute(self, threshold: float) -> float:
        """A rough forecast, from how the cost has grown with the threshold."""
        threshold, last = min(threshold, self._top()), self._refuted[-1]
        forecast = 0.0
        # An unfinished pass costs at least what it has so far.
        for reached, cost in last, self._abandoned, (self._threshold, self._spent):
            earlier = [each for each in self._refuted if each[0] < reached and each[1] < cost / 10]
            if earlier and reached >= last[0]:
                first, first_cost = earlier[-1]
                growth = math.log(cost / first_cost) * (threshold - reached) / (reached - first)
                forecast = max(forecast, cost * math.exp(min(growth, 100.0)))
        return max(forecast, self.spent)

    @contextmanager
    def _bookkeeping(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except BaseException:
                self.is_stuck = True  # Ctrl-C may have lost a job, so no pass can be trusted now
                raise

    def _top(self) -> float:
        return self._ceiling if self._run.plan is None else top_threshold(self._run)

    def _assign(self, thread: int, tree_search: TreeSearch) -> bool:
        if self.is_stuck:
            return False
        if not self._jobs and not self._working:
            self._begin_pass()
        self._threshold = min(self._threshold, self._top())
        if thread in self._working:
            if self._threshold < tree_search.threshold:
                tree_search.tighten(self._threshold)
        elif self._jobs:
            tree_search.begin(self._jobs.pop(), self._threshold)
            self._working.add(thread)
        return thread in self._working

    def _begin_pass(self) -> None:
        last, top = self._refuted[-1][0], self._top()
        # After a pass is abandoned, the next must be lower, however near the top is.
        strides = 1 if self._has_fallen else 2
        is_near_top, self._has_fallen = last + strides * self._stride >= top, False
        self._threshold, self._spent = top if is_near_top else last + self._stride, 0.0
        if is_near_top and len(self._refuted) > 1:
            self._patience *= 2  # it is up to two strides away, and the prize is the proof
        self._jobs = [Job(in_order_of(self._run.plan, pinned_targets(self._run.travel)))]

    def _accept(self, tree_search: TreeSearch) -> None:
        self._run.offer(tree_search.plan())
        # The tree leaves out the ways back to the depot between sorties, and validation may refuse
        # a route within rounding error of its max_time. If either tells, the tree knows no more.
        self.is_stuck |= self._top() >= tree_search.threshold

    def _review(self, thread: int, tree_search: TreeSearch, outcome: int) -> None:
        last, last_cost = self._refuted[-1]
        if outcome == EXHAUSTED:
            self._working.remove(thread)
            if not self._working and not self._jobs:
                self._conclude()
                cost = max(self._spent, _FREE_PASS)
                self._refuted.append((self._threshold, cost))
                stretch = math.log(_GROWTH) / math.log(max(cost / last_cost, 1.1))
                self._stride = (self._threshold - last) * min(max(stretch, 0.5), 1.5)
                self._stride = max(self._stride, self._threshold * PROOF_MARGIN)
                self._patience = max(_FIRST_TRY, cost * _GROWTH * _OVERRUN)
        elif self._spent > self._patience and self._threshold > last:
            self._working.clear()
            self._jobs.clear()
            self._abandoned = self._threshold, self._spent
            self._has_fallen = True
            is_first = math.isinf(self._stride)
            self._stride = (self._threshold - last) / (5 if is_first else 2)
            self._patience *= 1 if is_first else 2
        elif self._is_anyone_idle and not self._jobs and (job := tree_search.donate()):
            self._jobs.append(job)
            self._is_anyone_idle = False

    def _conclude(self) -> None:
        run = self._run
        if self._threshold < self._ceiling:
            report_bound(run, self._threshold, bound_basis.assignment_tree(run.travel))
            return
        vehicle = overloaded_vehicle(run.travel, self._model, self._ceiling)
        if vehicle is None:
            run.prove_infeasible(explanations.too_much_work(run.travel))
        else:
            targets = pinned_targets(run.travel)[vehicle]
            run.prove_infeasible(explanations.too_many_pinned(run.travel, vehicle, targets))


def _longest_possible(travel: Travel, direct: Floats) -> float:
    """A makespan that no valid plan exceeds."""
    longest = direct.max(axis=(1, 2), initial=0.0, where=np.isfinite(direct))
    times = longest[travel.network_of] * (travel.target_count + 1) * travel.pace
    times += travel.service.sum() * travel.service_factor
    sorties = (travel.target_count + 1) * (travel.endurance + travel.turnaround)
    times = np.minimum(np.where(np.isfinite(sorties), sorties, times), travel.max_time)
    return float((times + travel.start_time).max()) * (1 + 10 * PROOF_MARGIN)
