"""The programme over legs, solved for one case after another."""

import math
from collections.abc import Callable

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers import bound_basis
from mdtsp.solvers.exact.bounds.capacity import new_capacity, refuted_makespan
from mdtsp.solvers.exact.cases.case import Case, Flows, Solving, flows_of
from mdtsp.solvers.exact.cases.conditions import count_limits
from mdtsp.solvers.exact.cutting.programme import Programme, first_start
from mdtsp.solvers.exact.cutting.scaled_instance import ScaledInstance

_STRIDE = 0.006  # between thresholds, as a share; timed cuts are stronger under a low one
_ROOT_ROUNDS, _ROUNDS, _TRIAL_ROUNDS = 200, 40, 2
_SWEEPS = 50  # a round; fewer find cuts sooner, but price and separate more often
_WEIGHT = 1.3
# Slacks are shares of the fleet's time. Below this one, the work must be finer in proportion.
_SMALL_SLACK = 0.02
_LOOSE = 0.04  # above this slack, timed cuts are worth their rows even on the way to a proof
_BREACHES = 0.002, 0.07  # the least and the most that a cut must be broken by
_STEADY, _LAG = 0.12, 0.3  # as shares of the slack: the estimate's last move, and the bound's lag


class LegRelaxation:
    basis = bound_basis.FRACTIONAL_LEGS

    def __init__(self, travel: Travel, scaled: ScaledInstance, is_proving: bool) -> None:
        self._travel, self._scaled, self._is_proving = travel, scaled, is_proving
        self.kind_of, self.stride = scaled.kind_of, 1.0 if is_proving else _STRIDE
        self._programme = Programme(scaled.times)
        self._capacity = new_capacity(travel, np.arange(travel.vehicle_count), 0.0)

    def root(self) -> Case:
        travel, scaled = self._travel, self._scaled
        most = travel.max_targets[scaled.firsts] * scaled.times.sizes
        limits, twins = count_limits(most, travel.target_count), travel.kinds()[scaled.firsts]
        return Case(scaled.allowed, limits, twins, first_start(scaled.times, scaled.allowed))

    def solve_root(self, case: Case, threshold: float, report: Callable[[float], None]) -> Solving:
        return self._solve(case._replace(slack=1.0), threshold, _ROOT_ROUNDS, report)

    def solve(self, case: Case, threshold: float, is_trial: bool) -> Solving:
        return self._solve(case, threshold, _TRIAL_ROUNDS if is_trial else _ROUNDS)

    def flows(self, case: Case) -> Flows:
        edges, shares, service = case.start.edges, case.start.shares, self._scaled.times.service
        visits = shares[: service.size].reshape(service.shape)
        ends = np.array([edges["kind"], edges["tail"], edges["head"]], np.int64)
        return flows_of(visits, case.start.prices, ends, shares[service.size :])

    def _solve(
        self,
        case: Case,
        threshold: float,
        rounds: int,
        report: Callable[[float], None] | None = None,
    ) -> Solving:
        if case.is_empty(threshold):
            return case._replace(bound=max(case.bound, threshold))
        programme, is_root, care = self._programme, report is not None, 3**case.stalls
        programme.load(case, self._scaled.allowances(threshold))
        weight = _WEIGHT * care * math.sqrt(_SMALL_SLACK / np.clip(case.slack, 1e-4, _SMALL_SLACK))
        window = 1 + 3 * (is_root + case.stalls)
        bound, proved, estimates = case.bound, 1.0, [math.inf] * window
        for _ in range(rounds):
            work, available, estimate, steps = programme.improve(weight, _SWEEPS)
            if work == -math.inf:
                return case._replace(bound=bound).given_up()
            if (slack := 1 - work / available) < proved:
                proved, bound = slack, max(bound, self._bound(work, threshold))
                if report:
                    report(bound)
            yield steps
            if slack < 0:
                return (programme.saved(case) if is_root else case)._replace(bound=threshold)
            is_timing = min(slack, case.slack) > _LOOSE or not self._is_proving
            least = min(max(10 * slack, _BREACHES[0]), _BREACHES[1]) / care
            programme.renew(least, is_timing, math.inf if is_root else available - work)
            estimates.append(estimate)
            is_steady = abs(estimates[-1 - window] - estimate) < _STEADY * min(
                estimate, _SMALL_SLACK
            )
            lag = _LAG * min(case.slack, 2 * estimate, 1.5 * _SMALL_SLACK)
            if is_steady and slack < estimate + lag:
                break
        slack = max(min(estimates[-1], proved, case.slack), 1e-3 * proved, 1e-12)
        return programme.saved(case)._replace(bound=bound, slack=slack)

    def _bound(self, work: float, threshold: float) -> float:
        self._capacity["rate"] = self._programme.prices[self.kind_of] / self._scaled.unit
        return refuted_makespan(self._capacity, work, threshold)
