"""Shares the time among choosing vehicles, bounds, proofs and the final plan."""

import math

import numpy as np

from mdtsp.solvers import bound_basis
from mdtsp.solvers.exact.scheduling.prover import STEPS_A_SECOND
from mdtsp.solvers.fleet_size import workload
from mdtsp.solvers.fleet_size.choosing import Chooser, quick_seconds
from mdtsp.solvers.fleet_size.conditions import Conditions
from mdtsp.solvers.fleet_size.few_targets import EverySize
from mdtsp.solvers.fleet_size.findings import Findings
from mdtsp.solvers.fleet_size.fleets import fleet_of, is_allowed_everywhere, routes_for
from mdtsp.solvers.fleet_size.proving import Prover
from mdtsp.solvers.fleet_size.survey import Survey
from mdtsp.solvers.fleet_size.trials import Aim, Trials
from mdtsp.solvers.run import Run

# Shares of the time limit, or of this many seconds if that is less.
_MOST_SHARED_SECONDS = 60.0
_FEW_TARGETS_SHARE = 0.4
_WORKLOAD_SHARE = 0.15
_LAST_PLAN_SHARE = 0.1
_OTHER_SIZES_SHARE = 0.35

_MOST_FEW_TARGETS_SECONDS = 4.0  # beyond them, proving the fleets one by one is likely quicker
_LAST_PLAN_SECONDS = 2.0  # at most, unless the count took longer
_FIRST_TURN, _TURN_GROWTH = 0.3, 3.0  # seconds, and a factor
_FAR_TOO_LATE = 1.1  # times the deadline: the search is then unlikely to meet it, and gets less
_SEARCH_SHARE = 0.8  # of a turn, where no one proof would settle the count
_MOST_SIZES = 24  # that get a bound of their own, and with `every_size` a plan
_CONDITIONS_BASIS = "So many vehicles cannot reach every target and do all the work sooner."


def load_kernels() -> None:
    """Importing this module has loaded the libraries."""
    workload.load_kernel()


class Steering:
    def __init__(self, whole: Run, findings: Findings, setup_seconds: float) -> None:
        self._whole, self._findings = whole, findings
        self._trials, self._survey = Trials(whole, findings, setup_seconds), Survey(whole.travel)
        self._chooser = Chooser(self._survey, self._trials, findings, whole.options)
        self._prover = Prover(self._trials, findings, whole.travel.target_count)
        self._workload = workload.Workload(whole)
        self._bounding = self._workload.bound(findings.latest)
        self._demands_used = 0

    def run(self, every_size: bool) -> None:
        trials = self._trials
        self._find_first_plan()
        if not trials.spend(self._survey.take(), math.inf):
            return
        self._bound_single_trips()
        few_targets = EverySize(self._survey)
        seconds = min(self._share(_FEW_TARGETS_SHARE), _MOST_FEW_TARGETS_SECONDS)
        if few_targets.steps_needed() <= seconds * STEPS_A_SECOND:
            trials.spend(few_targets.solve(trials, self._findings), math.inf)
        self._settle(self._share(_LAST_PLAN_SHARE + _OTHER_SIZES_SHARE * every_size))
        if every_size:
            self._chart(self._share(_LAST_PLAN_SHARE))
        self._polish()

    def _share(self, share: float) -> float:
        return share * min(self._whole.options.time_limit, _MOST_SHARED_SECONDS)

    def _find_first_plan(self) -> None:
        """With every vehicle, but for those that would be late even with no targets."""
        start = {own: route for own, route in enumerate(self._whole.start or ()) if route}
        travel, idle_times = self._whole.travel, self._survey.idle_times
        for is_taken in (idle_times <= self._findings.latest, idle_times < math.inf):
            if is_allowed_everywhere(
                travel, fleet := fleet_of({*np.flatnonzero(is_taken), *start})
            ):
                break
        else:
            fleet = fleet_of(range(travel.vehicle_count))
        seconds = quick_seconds(travel.target_count, self._whole.options)
        self._trials.search([routes_for(fleet, start)], seconds, Aim())

    def _bound_single_trips(self) -> None:
        quickest = self._survey.finishes.min(axis=0)
        target = int(self._survey.targets[quickest.argmax()])
        bound = float(quickest.max()) * (1 - workload.MARGIN)
        basis = bound_basis.single_trip(self._whole.travel, target)
        self._findings.raise_bound(self._findings.fleet_size, bound, basis)

    def _settle(self, reserve: float) -> None:
        """Work on the count, or on how late the fleet must be, in turns that grow longer."""
        trials, findings, turn = self._trials, self._findings, _FIRST_TURN
        if findings.is_settled():
            return
        self._chooser.shrink(self._deadline_conditions())
        while not findings.is_settled() and trials.left() > reserve:
            if findings.least_possible <= findings.fleet_size:
                seconds = self._share(_WORKLOAD_SHARE) if turn == _FIRST_TURN else turn / 4
                trials.spend(self._bounding, min(seconds, trials.left() - reserve))
            conditions, left = self._deadline_conditions(), trials.left() - reserve
            is_last = left < turn * (1 + _TURN_GROWTH / 2)
            before = self._outlook()
            if findings.count is not None:
                self._lower_count(conditions, left if is_last else turn)
            elif not findings.is_settled():
                is_late = findings.least_possible > findings.fleet_size
                self._hasten(conditions, left if is_last or is_late else turn)
            if is_last and self._outlook() == before:
                return  # any time that is left is too little for the proofs that remain
            turn *= _TURN_GROWTH

    def _outlook(self) -> object:
        findings = self._findings
        return findings.count, findings.least_possible, findings.is_optimal(findings.fleet_size)

    def _lower_count(self, conditions: Conditions, seconds: float) -> None:
        """Search with one vehicle fewer than the count, and prove sizes too few from below."""
        trials, findings = self._trials, self._findings
        until = trials.left_after(seconds)

        def search(until: float) -> None:
            while (count := findings.count) and not findings.is_settled() and trials.left() > until:
                self._chooser.improve(count - 1, conditions, trials.left() - until)
                if findings.count == count:
                    return
                self._chooser.shrink(conditions)

        closest = findings.best((findings.count or 1) - 1).makespan
        is_hopeful = not _FAR_TOO_LATE * findings.latest < closest < math.inf
        share = 0.5 if findings.least_possible + 1 == findings.count else _SEARCH_SHARE
        search(until + seconds * (1 - (share if is_hopeful else 1 - _SEARCH_SHARE)))
        while not findings.is_settled() and trials.left() > until:
            least = findings.least_possible
            self._prover.decide(least, conditions, trials.left() - until)
            if findings.least_possible == least:
                break
        search(until)

    def _hasten(self, conditions: Conditions, seconds: float) -> None:
        """No plan is in time yet: shorten the whole fleet's makespan, and bound it."""
        findings, size = self._findings, self._findings.fleet_size
        if findings.is_optimal(size):
            self._prover.decide(size, conditions, seconds)
        elif not self._minimise(size, seconds):
            # Many vehicles may be better left out. For the deadline, fewer are in doubt.
            if findings.least_possible <= size:
                self._prover.decide(size, conditions, seconds / 2)
            best = findings.best(size)
            fillers = np.flatnonzero(self._survey.idle_times < best.makespan).tolist()
            if is_allowed_everywhere(self._whole.travel, fleet := fleet_of({*best.plan, *fillers})):
                start = routes_for(fleet, best.plan)
                self._trials.solve(start, "auto", seconds / 2, Aim(findings.latest))

    def _minimise(self, size: int, seconds: float) -> bool:
        return self._prover.minimise(size, self._conditions_to_beat(size), seconds)

    def _chart(self, reserve: float) -> None:
        """Give other sizes a plan, then a bound, and then what time is left for proofs."""
        trials, findings = self._trials, self._findings

        def search(size: int, seconds: float) -> None:
            self._chooser.improve(size, self._conditions_to_beat(size), seconds)

        def bound(size: int, seconds: float) -> None:
            if 0 < (makespan := findings.best(size).makespan) < math.inf:
                trials.spend(self._workload.retarget(makespan), seconds)
                self._use_new_demands()

        def prove(size: int, seconds: float) -> None:
            if not self._minimise(size, seconds):
                search(size, seconds)

        trials.spend(self._bounding, (trials.left() - reserve) / 8)
        self._use_new_demands()
        most = min(trials.left() - reserve, self._share(1.0))
        for step, share in (search, 0.4), (bound, 0.25), (prove, 0.35):
            sizes = [size for size in self._sizes() if not findings.is_optimal(size)]
            until = reserve if step is prove else trials.left() - share * most
            for place, size in enumerate(sizes):
                seconds = (trials.left() - until) / (len(sizes) - place)
                if seconds > 0 and not findings.is_optimal(size):
                    step(size, min(seconds, _FIRST_TURN if step is search else most))

    def _polish(self) -> None:
        """Shorten the answer's plan, bound it for its own vehicles, and break its ties."""
        findings = self._findings
        plan = findings.best(findings.count or findings.fleet_size).plan
        if findings.count is None:
            at_home = np.flatnonzero(self._survey.idle_times == 0).tolist()
            plan = routes_for({*plan, *at_home}, plan) if plan else {}
        if plan and self._trials.left():
            seconds = max(_LAST_PLAN_SECONDS, self._whole.elapsed())
            self._trials.finish(plan, min(seconds, 2 * self._share(_LAST_PLAN_SHARE)))

    def _sizes(self) -> list[int]:
        """Those nearest to the answer first. In a large fleet, the others are spread out."""
        findings, largest = self._findings, self._findings.fleet_size
        middle = findings.count or largest
        spread = np.geomspace(1, largest, _MOST_SIZES - 5).round().astype(int).tolist()
        sizes = {*spread, *range(max(1, middle - 2), min(largest, middle + 2) + 1)}
        every = range(1, largest + 1) if largest <= _MOST_SIZES else sizes
        return sorted(every, key=lambda size: (abs(size - middle), size))

    def _conditions_to_beat(self, size: int) -> Conditions:
        return Conditions(self._survey, self._workload.demands, self._findings.best(size).makespan)

    def _deadline_conditions(self) -> Conditions:
        """Building them also raises the bounds by all that is new."""
        findings = self._findings
        self._use_new_demands()
        conditions = Conditions(self._survey, self._workload.demands, findings.latest)
        beyond = math.nextafter(findings.latest, math.inf)
        findings.raise_bound(conditions.least_size() - 1, beyond, _CONDITIONS_BASIS)
        return conditions

    def _use_new_demands(self) -> None:
        demands, sizes = self._workload.demands, self._sizes()
        bounds = [demand.bounds(sizes) for demand in demands[self._demands_used :]]
        self._demands_used = len(demands)
        for size, bound in zip(
            sizes, np.max(bounds, axis=0).tolist() if bounds else (), strict=False
        ):
            self._findings.raise_bound(size, bound, workload.BASIS)
