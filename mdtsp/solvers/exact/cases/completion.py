"""Short runs of the assignment tree, on what a relaxation leaves open."""

from collections.abc import Generator, Iterator

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags
from mdtsp.solvers.exact.assignment.pinned import in_order_of
from mdtsp.solvers.exact.assignment.state import Model
from mdtsp.solvers.exact.assignment.tree import EXHAUSTED, FOUND, PAUSED
from mdtsp.solvers.exact.assignment.tree_search import TreeSearch
from mdtsp.solvers.run import Run

_BITS_A_SIZE = 8  # cases whose numbers of assignments are this near count as alike
_PLANS = -1  # in place of a size
_FOR_A_PROOF, _FOR_A_PLAN, _SLICE = 1e7, 2e6, 1e7  # steps; a case's programme takes about 5e6


class Completion:
    """It keeps trying on the sizes of case where that has paid, and seldom on others."""

    def __init__(self, run: Run, model: Model) -> None:
        self._run, self._search = run, TreeSearch(run.travel, model)
        self._credits: dict[int, float] = {}  # by size: the tries that it has earned

    def refutes(
        self, allowed: Flags, threshold: float, stalls: int
    ) -> Generator[float, None, bool]:
        """Whether no plan within the threshold keeps to `allowed`, by vehicle and target."""
        size = int(np.log2(allowed.sum(axis=0).clip(min=1)).sum() / _BITS_A_SIZE)
        if not (self._is_worth_trying(size) or stalls):
            return False
        outcome = yield from self._explore(allowed, threshold, _FOR_A_PROOF * 2**stalls)
        self._credits[size] += 3 if outcome == EXHAUSTED else -1
        return outcome == EXHAUSTED

    def seek_plan(self, allowed: Flags, threshold: float) -> Iterator[float]:
        if allowed.any(axis=0).all() and self._is_worth_trying(_PLANS):
            outcome = yield from self._explore(allowed, threshold, _FOR_A_PLAN)
            self._credits[_PLANS] += {FOUND: 5, EXHAUSTED: -0.1}.get(outcome, -1)

    def _is_worth_trying(self, size: int) -> bool:
        self._credits[size] = min(10, self._credits.get(size, 1) + 0.05)
        return self._credits[size] >= 1

    def _explore(
        self, allowed: Flags, threshold: float, steps: float
    ) -> Generator[float, None, int]:
        """A plan that turns up is offered to the run."""
        run, search = self._run, self._search
        given = (np.flatnonzero(own).tolist() for own in allowed & (allowed.sum(axis=0) == 1))
        search.begin(search.job_within(in_order_of(run.plan, given), allowed), threshold)
        outcome, spent = search.explore(min(steps, _SLICE))
        while outcome == PAUSED and (steps := steps - spent) > 0:
            yield spent
            outcome, spent = search.explore(min(steps, _SLICE))
        if outcome == FOUND:
            run.offer(search.plan())
        yield spent + 1e5
        return outcome
