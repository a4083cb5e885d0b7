"""Column generation: better sorties for the duals, and better duals for the sorties."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Records
from mdtsp.solvers.exact.bounds.capacity import new_capacity, refuted_makespan, total_work
from mdtsp.solvers.exact.cases.case import Case
from mdtsp.solvers.exact.cases.conditions import Conditions, subtour_cuts
from mdtsp.solvers.exact.cases.sets import subtours_in
from mdtsp.solvers.exact.covering.columns import mark_unusable
from mdtsp.solvers.exact.covering.earnings import Earnings, KindPricing
from mdtsp.solvers.exact.covering.kinds import Kinds
from mdtsp.solvers.exact.covering.labelling import Effort
from mdtsp.solvers.exact.covering.master import Master
from mdtsp.solvers.exact.covering.neighbourhoods import Neighbourhoods, without_cycles
from mdtsp.solvers.exact.covering.pricing import EXACT, Workspace
from mdtsp.solvers.exact.covering.solutions import flows_in, paths_of
from mdtsp.solvers.tolerances import ROUNDING

_EFFORTS = Effort(breadth=10, compared=0), Effort(breadth=16, compared=3), EXACT
_MOST_ROUNDS = 500
_MOST_CUTS = 15  # at a time
_LEAST_SHARE = 0.003  # of a sortie whose cycles are worth forbidding
_STEPS_A_KIND, _STEPS_A_ROUND = 1e5, 2e5  # Python's own


class Start(NamedTuple):
    usable: Flags  # by kind, node and node
    near: Neighbourhoods
    sorties: Records
    shares: Floats  # of the first sorties
    duals: Floats  # of the master's rows, but for the conditions


class Damping(NamedTuple):
    smoothing: float  # the weight of the last duals in the next
    stride: float  # the most that the master may move a dual in a round; a prize is about 1
    growth: float  # of the stride, while it confines them


class Generation:
    """For one case at one threshold."""

    def __init__(
        self, kinds: Kinds, case: Case, threshold: float, space: Workspace, damping: Damping
    ) -> None:
        self._kinds, self._case, self._threshold, self._damping = kinds, case, threshold, damping
        self._near, self._limits = case.start.near, kinds.limits(threshold)
        self._usable = case.start.usable & case.allowed[:, :, None] & case.allowed[:, None, :]
        self._pricings = [
            KindPricing(kinds, kind, usable, self._limits[kind], space)
            for kind, usable in enumerate(self._usable)
        ]
        self._capacity = new_capacity(kinds.travel, np.arange(len(kinds.of)), 0.0)
        self._duals, self._fixed_rows = case.start.duals, len(case.start.duals)
        self._rebuild(case.conditions, case.start.sorties)
        self._earnings: list[Earnings] = []
        self._slack, self._level, self.bound = math.inf, 0, case.bound

    @property
    def is_refuted(self) -> bool:
        return self.bound >= self._threshold

    def case(self) -> Case:
        master, duals = self._master, self._duals[: self._fixed_rows]
        start = Start(self._usable, self._near, master.sorties(), master.shares(), duals)
        allowed = self._case.allowed & self._usable.any(axis=1)
        allowed[:, -1] = True
        slack = min(max(-master.excess(), 1e-6), self._case.slack)
        return self._case._replace(
            allowed=allowed,
            conditions=self._conditions(),
            start=start,
            bound=self.bound,
            slack=slack,
        )

    def converge(self, tolerance: float, most: float) -> Iterator[float]:
        """Go on until the case is refuted, or the master has a solution that is nearly its best.

        Near is within a `tolerance` of the fleet's slack, and within `most` of the fleet.
        """
        (smoothing, stride, growth), least, master = self._damping, math.inf, self._master
        for _ in range(_MOST_ROUNDS):
            yield from master.solve(self._duals, stride)
            self._duals = smoothing * self._duals + (1 - smoothing) * master.duals()
            added = master.added
            # Only where a quick look finds the case refuted is a closer one worth its time.
            for level in range(self._level, len(_EFFORTS)):
                yield from self._price(_EFFORTS[level])
                if self._slack >= 0:
                    break
                self._level = min(level, len(_EFFORTS) - 2)
            if self.is_refuted:
                return
            excess, least = master.excess(), min(least, self._slack / self._kinds.target_count)
            is_near = excess <= 1e-6 and least + excess < max(min(tolerance * -excess, most), 1e-4)
            has_found = master.added > added
            if master.is_confined():
                stride *= growth if has_found else 1.5
            elif is_near or not (has_found or smoothing > 0.01):
                return
            smoothing /= 1 if has_found else 2

    def bound_exactly(self) -> Iterator[float]:
        if not self.is_refuted:
            self._level = len(_EFFORTS) - 2
            yield from self._price(EXACT)

    def fix_legs(self) -> Iterator[float]:
        """Straight after `bound_exactly`: drop the legs that no plan of the case can use."""
        for kind, own in enumerate([] if self.is_refuted else self._pricings):
            # A route that gains less than this would lose the fleet more than its slack.
            floor = -self._earnings[kind].fee - self._slack
            self._usable[kind] &= yield from own.useful_legs(self._near, floor)

    def strengthen(self) -> bool:
        """Cut off the present solution's subtours and cycles; say whether there were any."""
        sorties, shares = self._master.sorties(), self._master.shares()
        cuts = subtour_cuts(subtours_in(flows_in(self._kinds, sorties, shares))[:_MOST_CUTS])
        near = without_cycles(self._near, paths_of(sorties[: len(shares)][shares > _LEAST_SHARE]))
        if near.sizes.sum() == self._near.sizes.sum() and len(cuts.terms) == 0:
            return False
        self._near, old = near, self._conditions()
        is_kept = (old.terms["is_cut"] == 0) | (old.terms["dual"] > 1e-3)
        self._rebuild(old.chosen(is_kept).plus(cuts), sorties)
        return True

    def _price(self, effort: Effort) -> Iterator[float]:
        kinds, duals, capacity = self._kinds, self._duals, self._capacity
        self._earnings = []
        for own in self._pricings:
            self._earnings.append((yield from own.price(self._master, duals, self._near, effort)))
            yield _STEPS_A_KIND
        yield _STEPS_A_ROUND
        by_vehicle = np.array(self._earnings)[kinds.of]
        capacity["rate"], capacity["fee"], capacity["return_fee"] = by_vehicle.T
        magnitude = np.abs(duals).sum() + capacity["rate"].max() * self._threshold
        work = self._master.worth(duals) - ROUNDING * magnitude * (
            kinds.target_count + len(kinds.of)
        )
        self._slack = total_work(capacity, self._threshold) - work
        if effort == EXACT:
            self.bound = max(self.bound, refuted_makespan(capacity, work, self._threshold))

    def _conditions(self) -> Conditions:
        terms = self._master.conditions.terms.copy()
        terms["dual"] = np.abs(self._duals[self._fixed_rows :])
        return self._master.conditions._replace(terms=terms)

    def _rebuild(self, conditions: Conditions, sorties: Records) -> None:
        kinds, terms = self._kinds, conditions.terms
        self._duals = np.r_[self._duals[: self._fixed_rows], terms["dual"] * terms["sense"]]
        is_out = sorties["time"] > self._limits[sorties["kind"]]
        mark_unusable(sorties, self._near, self._usable, is_out)
        self._master = Master(
            kinds, kinds.allowances(self._threshold), conditions, sorties[~is_out]
        )
