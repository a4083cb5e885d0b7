"""The programme over whole sorties, solved for one case after another."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mdtsp.solvers import bound_basis
from mdtsp.solvers.exact.cases.case import Case, Flows, Solving
from mdtsp.solvers.exact.cases.conditions import count_limits
from mdtsp.solvers.exact.covering.columns import SORTIE
from mdtsp.solvers.exact.covering.generation import Damping, Generation, Start
from mdtsp.solvers.exact.covering.kinds import Kinds
from mdtsp.solvers.exact.covering.neighbourhoods import nearest
from mdtsp.solvers.exact.covering.pricing import OutOfRoomError, Workspace
from mdtsp.solvers.exact.covering.solutions import flows_in, plan_in
from mdtsp.solvers.run import Run

FIRST_NEIGHBOURS = 5
_STRIDE = 0.004  # between thresholds, as a share
# Many sorties of a vehicle make the duals swing more than one route does.
_FOR_ROUTES = Damping(smoothing=0.0, stride=0.2, growth=1.3)
_FOR_SORTIES = Damping(smoothing=0.3, stride=0.06, growth=1.0)
_SORTIES_TOLERANCE = 0.01  # of the fleet, since there the slack itself is the bound


class _Care(NamedTuple):
    strengthenings: int  # rounds of cuts and larger neighbourhoods
    tolerance: float  # as a share of the slack
    is_fixing: bool


_ROOT, _TRIAL, _FULL = _Care(8, 0.5, False), _Care(0, 0.3, False), _Care(2, 0.3, True)


class SortieRelaxation:
    basis = bound_basis.WHOLE_ROUTES

    def __init__(self, run: Run, kinds: Kinds, is_in_sorties: bool) -> None:
        """In sorties, one threshold's duals bound the lower ones well, so it aims at the top."""
        self._run, self._kinds, self._is_in_sorties = run, kinds, is_in_sorties
        self._space = Workspace(kinds.target_count)
        self.kind_of, self.stride = kinds.of, 1.0 if is_in_sorties else _STRIDE

    def root(self) -> Case:
        kinds, travel, count = self._kinds, self._run.travel, self._kinds.target_count
        allowed = np.ones((len(kinds), count + 1), bool)
        allowed[:, :-1] = [np.isfinite(legs.least_out) for legs in kinds.legs]
        share = count / travel.vehicle_count
        duals = np.r_[np.ones(count), -share * kinds.has_sorties, -share * ~kinds.has_sorties]
        usable = np.ones((len(kinds), count + 1, count + 1), bool)
        apart = np.min([legs.times[:-1, :-1] for legs in kinds.legs], axis=0)
        near = nearest(apart + apart.T, FIRST_NEIGHBOURS)
        start = Start(usable, near, np.empty(0, SORTIE), np.zeros(0), duals)
        limits = count_limits(travel.max_targets[kinds.firsts] * kinds.sizes, count)
        return Case(allowed, limits, np.arange(len(kinds)), start)

    def solve_root(self, case: Case, threshold: float, report: Callable[[float], None]) -> Solving:
        return self._solve(case._replace(slack=1.0), threshold, _ROOT, report)

    def solve(self, case: Case, threshold: float, is_trial: bool) -> Solving:
        full = _FULL._replace(strengthenings=_FULL.strengthenings + 5 * case.stalls)
        return self._solve(case, threshold, _TRIAL if is_trial else full)

    def flows(self, case: Case) -> Flows:
        return flows_in(self._kinds, case.start.sorties, case.start.shares)

    def _solve(
        self,
        case: Case,
        threshold: float,
        care: _Care,
        report: Callable[[float], None] | None = None,
    ) -> Solving:
        if case.is_empty(threshold):
            return case._replace(bound=max(case.bound, threshold))
        damping = _FOR_SORTIES if self._is_in_sorties else _FOR_ROUTES
        generation = Generation(self._kinds, case, threshold, self._space, damping)
        try:
            for number in range(1 + care.strengthenings):
                if generation.is_refuted or (number and not generation.strengthen()):
                    break
                most = _SORTIES_TOLERANCE / (1 + number) if self._is_in_sorties else 1.0
                yield from generation.converge(care.tolerance, most)
                if report and self._is_in_sorties:
                    yield from generation.bound_exactly()
                if report:
                    report(generation.bound)
            if care.is_fixing:
                yield from generation.bound_exactly()
                yield from generation.fix_legs()
        except OutOfRoomError:
            return case._replace(bound=generation.bound).given_up()
        case = generation.case()
        if plan := plan_in(self._kinds, case.start.sorties, case.start.shares):
            self._run.offer(plan)
        return case
