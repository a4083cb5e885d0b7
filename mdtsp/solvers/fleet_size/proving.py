"""A bound for one size of fleet, from solving each fleet that stands for the others."""

import math
from collections import defaultdict

import numpy as np

from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE
from mdtsp.solvers.fleet_size.conditions import Conditions
from mdtsp.solvers.fleet_size.findings import Findings
from mdtsp.solvers.fleet_size.fleets import Fleet, routes_for
from mdtsp.solvers.fleet_size.trials import Aim, Trials

_QUICKEST_PROOF = 0.005  # seconds; with more fleets than the time left allows at this rate, give up
_FIRST_PATIENCE = 0.1  # seconds for a fleet, at least
_PATIENCE_GROWTH = 3.0  # a proof starts afresh each time, so more wastes less, but is coarser
_LISTING_SHARE = 0.3
_FEWEST_SCREENED = 30  # targets; with fewer, a whole solve is about as quick
_BASIS = "Every choice of vehicles was ruled out for any earlier finish."


class Prover:
    """Each method says whether the fleets were few enough to try."""

    def __init__(self, trials: Trials, findings: Findings, targets: int) -> None:
        self._trials, self._findings, self._targets = trials, findings, targets
        self._solve_seconds: defaultdict[int, list[float]] = defaultdict(list)  # by size

    def decide(self, size: int, conditions: Conditions, seconds: float) -> bool:
        """Can so many meet the deadline? `conditions` are those for the deadline."""
        return self._solve_fleets(size, conditions, self._findings.latest, "exact", seconds)

    def minimise(self, size: int, conditions: Conditions, seconds: float) -> bool:
        """How soon can so many finish? `conditions` are those for their best makespan."""
        return self._solve_fleets(size, conditions, self._findings.bound(size)[0], "auto", seconds)

    def _solve_fleets(
        self, size: int, conditions: Conditions, idle_by: float, method: str, seconds: float
    ) -> bool:
        trials, findings, count = self._trials, self._findings, self._findings.count
        until = trials.left_after(seconds)
        fleets = self._listed(size, conditions, idle_by, _LISTING_SHARE * seconds)
        if fleets is None:
            return False
        is_deciding = conditions.threshold == idle_by == findings.latest
        enough = findings.latest if count is None or size < count else -math.inf
        is_worth_screening = len(fleets) > 1 and self._targets >= _FEWEST_SCREENED
        while (left := trials.left() - until) > 0 and findings.count == count:
            aim = Aim(enough, findings.latest if is_deciding else findings.best(size).makespan)
            unsettled = [each for each in fleets if self._is_open(each, aim, is_deciding)]
            unscreened = (each for each in unsettled if not findings.tried[each].is_screened)
            if is_worth_screening and aim.cutoff < math.inf and (fleet := next(unscreened, None)):
                trials.screen(fleet, aim.cutoff)
            elif not unsettled:
                break
            elif (len(unsettled) - 1) * self._pace(size) > trials.left():
                return False
            else:
                self._solve_next(size, unsettled, method, left, aim)
        bound = min((findings.tried[fleet].bound for fleet in fleets), default=math.inf)
        if bound > idle_by:  # else a vehicle that only fills a fleet up may be what sets it
            basis = findings.tried[fleets[0]].basis if len(fleets) == 1 else _BASIS
            beyond = math.nextafter(conditions.threshold, math.inf)
            findings.raise_bound(size, min(bound, beyond), basis if bound < beyond else _BASIS)
        return True

    def _solve_next(
        self, size: int, unsettled: list[Fleet], method: str, seconds: float, aim: Aim
    ) -> None:
        """The fleets take turns, which grow longer."""
        trials, findings = self._trials, self._findings
        fleet = min(unsettled, key=lambda each: findings.tried[each].proof_seconds)
        tried, before = findings.tried[fleet], trials.left()
        patience = max(_FIRST_PATIENCE, _PATIENCE_GROWTH * tried.proof_seconds)
        start = routes_for(fleet, tried.found.plan or findings.best(size).plan)
        trials.solve(start, method, min(max(patience, seconds / len(unsettled)), seconds), aim)
        self._solve_seconds[size].append(min(before - trials.left(), _FIRST_PATIENCE))

    def _pace(self, size: int) -> float:
        """The seconds that a fleet takes, at a hopeful guess."""
        seconds = self._solve_seconds[size]
        return sum(seconds) / (1 + len(seconds))

    def _listed(
        self, size: int, conditions: Conditions, idle_by: float, seconds: float
    ) -> list[Fleet] | None:
        trials, fleets = self._trials, []
        until = trials.left_after(seconds)
        merits = np.zeros(self._findings.fleet_size)
        merits[list(self._findings.best(size).plan)] = 1.0
        for fleet in conditions.fleets(size, idle_by, merits):
            fleets += [fleet] if fleet else []
            if (left := trials.left()) <= until or len(fleets) > 1 + left / _QUICKEST_PROOF:
                return None
        return fleets

    def _is_open(self, fleet: Fleet, aim: Aim, is_deciding: bool) -> bool:
        bound = self._findings.tried[fleet].bound
        return (
            bound <= aim.cutoff if is_deciding else bound < aim.cutoff * (1 - OPTIMALITY_TOLERANCE)
        )
