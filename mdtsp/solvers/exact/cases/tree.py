"""Best-first branch and bound, on any number of threads.

A *pass* refutes one threshold, its aim. A relaxation that is much stronger under a low threshold
makes several passes, each from the root; another aims straight at the proof.
"""

import heapq
import itertools
import math
import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple

from mdtsp.solvers.exact.cases.case import Case
from mdtsp.solvers.exact.cases.progress import Progress
from mdtsp.solvers.exact.cases.splitting import Splitter
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import report_bound, top_threshold

_MOST_BYTES = 2e8  # in waiting cases; beyond that, the newest goes first
_CLIMB, _PASS = 0.3, 0.15  # shares of the gap: for the root's next threshold, and for a pass's aim


class _Waiting(NamedTuple):
    bound: float
    tightness: float  # the slack, negated
    number: int
    case: Case


class CaseTree:
    """Every plan within the aim is in a case that waits, is held, or has been set aside."""

    def __init__(
        self, run: Run, new_splitter: Callable[[], Splitter], root_steps: float, is_minor: bool
    ) -> None:
        """`root_steps` is a guess at the cost of the first bound. A minor tree gets one thread."""
        self._run, self._new_splitter, self.is_minor = run, new_splitter, is_minor
        self._lock, self._numbers = threading.Lock(), itertools.count()
        self._waiting: list[_Waiting] = []  # a heap
        self._newest: list[_Waiting] = []
        self._held: dict[int, _Waiting] = {}
        self._aim = math.inf
        self._set_aside = math.inf  # the least bound of the cases refuted or given up
        self._spare: list[Splitter] = []
        self._paused: list[Iterator[float]] = [self._climb()]
        self._progress = Progress(root_steps)
        self.bound = self.spent = 0.0
        self.is_stuck = False

    def work(self, thread: int) -> float:
        """Do a slice of work, and return its steps: 0 if there was none to do."""
        with self._lock:
            if self._paused:
                task = self._paused.pop()
            elif (self._newest or self._waiting) and not (self.is_minor and self._held):
                task = self._split(self._hold_next())
            else:
                return 0.0
        steps = next(task, None)
        with self._lock:
            self.spent += steps or 0.0
            if steps is not None:
                self._paused.append(task)
        return steps or 1.0

    def steps_to_refute(self, threshold: float) -> float:
        """A rough forecast, which includes the steps so far."""
        top = top_threshold(self._run)
        return self._progress.steps_to_reach(min(threshold, top), top, self.spent)

    @property
    def is_at_root(self) -> bool:
        """Whether it has yet to split a case, so that only one thread can work on it."""
        return not self._progress.has_begun and not self.is_stuck

    def _hold_next(self) -> _Waiting:
        """It is held before it stops waiting, so an interruption loses no plan."""
        own = self._newest[-1] if self._newest else self._waiting[0]
        self._held[own.number] = own
        return self._newest.pop() if self._newest else heapq.heappop(self._waiting)

    def _climb(self) -> Iterator[float]:
        """Close in on the highest threshold that the root refutes by itself."""
        splitter, high = self._new_splitter(), math.inf
        self._relaxation, self._root = splitter.relaxation, splitter.relaxation.root()
        while not self._root.is_given_up:
            low, high = self._known(), min(high, top_threshold(self._run))
            if high - low <= self._relaxation.stride * high:
                break
            aim = low + _CLIMB * (high - low)
            self._root = yield from splitter.relaxation.solve_root(self._root, aim, self._report)
            high = high if self._root.bound >= aim else aim
        yield from self._begin_pass(splitter)

    def _begin_pass(self, splitter: Splitter) -> Iterator[float]:
        low, top = self._known(), top_threshold(self._run)
        stride = max(2 * self._relaxation.stride * top, _PASS * (top - low))
        self._aim = aim = low + stride if low + 1.5 * stride < top else top
        self._set_aside = math.inf
        self._root = yield from splitter.relaxation.solve_root(self._root, aim, self._report)
        root = yield from splitter.finish(self._root, aim)
        self._progress.begin_pass(self.bound, aim, root.slack)
        self._replace(-1, [root], aim, splitter)

    def _split(self, own: _Waiting) -> Iterator[float]:
        with self._lock:
            spare = self._spare.pop() if self._spare else None
        splitter, parts = spare or self._new_splitter(), [own.case]
        threshold = min(self._aim, top_threshold(self._run))
        if own.bound < threshold:
            parts = yield from splitter.split(own.case, threshold)
        self._replace(own.number, parts, threshold, splitter)

    def _replace(
        self, number: int, parts: list[Case], threshold: float, splitter: Splitter
    ) -> None:
        """The parts go in before the case goes out, for the same reason."""
        with self._lock:
            for part in parts:
                new = _Waiting(part.bound, -part.slack, next(self._numbers), part)
                if part.bound >= threshold or part.is_given_up:
                    self._set_aside = min(self._set_aside, part.bound)
                elif len(self._waiting) * part.size() < _MOST_BYTES:
                    heapq.heappush(self._waiting, new)
                else:
                    self._newest.append(new)
            self._held.pop(number, None)
            least = min([*self._waiting[:1], *self._newest, *self._held.values()], default=None)
            bound = min(self._set_aside, least.bound if least else self._aim)
            self.bound = max(self.bound, bound)
            self._progress.record(self.spent, self.bound, -least.tightness if least else 0.0)
            if least is None and threshold <= bound < top_threshold(self._run):
                self._paused.append(self._begin_pass(splitter))
            else:
                self._spare.append(splitter)
                self.is_stuck = least is None or self._set_aside < min(least.bound, threshold)
        self._report(bound)

    def _known(self) -> float:
        return max(self.bound, self._run.lower_bound or 0.0)

    def _report(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        report_bound(self._run, bound, self._relaxation.basis)
