"""Solves of one part of the fleet, which end as soon as they have told what was asked."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import count
from typing import NamedTuple

from mdtsp.problem import Instance
from mdtsp.problem.evidence import StoppedBy
from mdtsp.problem.plan import assignment_fault
from mdtsp.solvers.fleet_size import workload
from mdtsp.solvers.fleet_size.findings import Findings, Found
from mdtsp.solvers.fleet_size.fleets import Fleet, FleetPlan, fleet_of, routes_for, with_vehicles
from mdtsp.solvers.fleet_size.part_run import PartRun
from mdtsp.solvers.methods import find_method
from mdtsp.solvers.options import Options
from mdtsp.solvers.run import Run
from mdtsp.solvers.search import Search

_ANSWER_SECONDS = 4e-6  # a target
_SLACK_SECONDS, _SLACK_SHARE = 0.1, 0.02  # the less of the two is kept back, since solves overrun


class Aim(NamedTuple):
    enough: float = -math.inf  # a plan that ends by then ends the solve
    cutoff: float = math.inf  # and so does a bound above this


class _Trial(PartRun):
    def __init__(
        self,
        whole: Run,
        instance: Instance,
        options: Options,
        aim: Aim,
        record: Callable[[Run], Found],
    ) -> None:
        super().__init__(whole, instance, options)
        self._enough, self.cutoff = aim
        self._record, self._has_enough = record, False

    def offer(self, routes: Iterable[Iterable[int]]) -> bool:
        with self._lock:
            if not super().offer(routes):
                return False
            self._has_enough |= self._record(self).makespan <= self._enough
            return True

    def stop_reason(self) -> StoppedBy | None:
        is_answered = self._has_enough or (self.lower_bound or 0.0) > self.cutoff
        return super().stop_reason() or ("finished" if is_answered else None)


class Trials:
    """Every target must allow a vehicle of each fleet. A `start` may lack targets."""

    def __init__(self, whole: Run, findings: Findings, setup_seconds: float) -> None:
        """`setup_seconds` is what the ways round zones took; each fleet finds them anew."""
        self._whole, self._findings, self._seeds = whole, findings, count(whole.options.seed)
        self._setup_seconds = setup_seconds  # and then the longest that a first plan has taken
        self._options = replace(whole.options, iterations=None, stagnation=None, gap=None)
        slack = min(_SLACK_SECONDS, _SLACK_SHARE * whole.options.time_limit)
        self._reserve = setup_seconds + _ANSWER_SECONDS * whole.travel.target_count + slack

    def left(self) -> float:
        """The seconds that a trial may use, beside its setting up and that of the answer."""
        seconds = self._whole.remaining() - self._setup_seconds - self._reserve
        return 0.0 if self._whole.is_cancelled() else max(0.0, seconds)

    def left_after(self, seconds: float) -> float:
        return max(0.0, self.left() - seconds)

    def spend(self, work: Iterator[object], seconds: float) -> bool:
        """Go on with some work that yields often, and say whether it came to its end."""
        until = self.left_after(seconds)
        return all(self.left() > until for _ in work)

    def search(self, starts: Sequence[FleetPlan], seconds: float, aim: Aim) -> None:
        """Search from each start, on the fleet that it names. They share the threads."""
        threads = self._whole.options.threads
        search = partial(self._search, seconds, aim, max(1, threads // len(starts)))
        if len(starts) == 1:
            search(starts[0])
            return
        with ThreadPoolExecutor(threads) as executor:
            try:
                list(executor.map(search, starts))
            except BaseException:
                self._whole.interrupted = True  # which stops the other threads
                raise

    def solve(self, start: FleetPlan, method: str, seconds: float, aim: Aim) -> None:
        """`auto` and `exact` also give a bound."""
        fleet, findings = fleet_of(start), self._findings
        run, tried = self._begin(start, seconds, aim), findings.tried[fleet]
        for bound, basis in (tried.bound, tried.basis), findings.bound(len(fleet)):
            if 0 < bound < math.inf:
                run.raise_bound(bound, basis)
        find_method(method).load().solve(run)
        tried.proof_seconds = seconds
        self._end(fleet, run)
        if run.is_settled() and tried.bound <= aim.cutoff == findings.latest < run.makespan:
            self._decide_tie(fleet, seconds)

    def finish(self, start: FleetPlan, seconds: float) -> None:
        """The last solve, by the caller's method. Their own reason to stop replaces `seconds`."""
        has_own_stop = self._options != self._whole.options
        self._options = self._whole.options
        self.solve(start, self._whole.method, self.left() if has_own_stop else seconds, Aim())

    def screen(self, fleet: Fleet, threshold: float) -> None:
        """Give the fleet a quick bound, which is strongest near the threshold."""
        tried = self._findings.tried[fleet]

        def bound() -> Iterator[float]:
            run = self._begin(routes_for(fleet, {}), math.inf, Aim())
            if (found := (yield from workload.quick_bound(run, threshold))) > tried.bound:
                tried.bound, tried.basis = found, workload.BASIS

        tried.is_screened = self.spend(bound(), math.inf)

    def offer(self, plan: FleetPlan) -> None:
        self._begin(plan, math.inf, Aim())

    def _search(self, seconds: float, aim: Aim, threads: int, start: FleetPlan) -> None:
        if self._findings.tried and not self.left():  # the first is made however short the time
            return
        began = self._whole.elapsed()
        run = self._begin(start, seconds, aim, threads)
        search = Search(run)
        self._setup_seconds = max(self._setup_seconds, self._whole.elapsed() - began)
        if run.plan is None and (explanation := search.trips().infeasibility):
            run.prove_infeasible(explanation)
        search.improve(min(seconds, self.left()))
        self._end(fleet_of(start), run)

    def _decide_tie(self, fleet: Fleet, seconds: float) -> None:
        """The optimum is too near the deadline for a bound to tell, so make that a limit."""
        instance, latest = with_vehicles(self._whole.instance, fleet), self._findings.latest
        travel = self._whole.travel
        limits = (latest - travel.start_time).clip(0, travel.max_time)[list(fleet)].tolist()
        limited = tuple(
            own._replace(max_time=limit)
            for own, limit in zip(instance.vehicles, limits, strict=True)
        )
        run = self._new_trial(fleet, replace(instance, vehicles=limited), seconds, Aim(latest))
        find_method("exact").load().solve(run)
        self._whole.interrupted |= run.interrupted
        if run.infeasibility:
            self._findings.tried[fleet].bound = math.nextafter(latest, math.inf)

    def _new_trial(
        self, fleet: Fleet, instance: Instance, seconds: float, aim: Aim, threads: int = 0
    ) -> Run:
        whole = self._whole
        options = replace(
            self._options,
            time_limit=max(1e-3, min(seconds, self.left())) + self._setup_seconds,
            seed=next(self._seeds),
            threads=threads or whole.options.threads,
        )
        return _Trial(whole, instance, options, aim, partial(self._findings.record, fleet))

    def _begin(self, start: FleetPlan, seconds: float, aim: Aim, threads: int = 0) -> Run:
        fleet = fleet_of(start)
        instance = with_vehicles(self._whole.instance, fleet)
        run = self._new_trial(fleet, instance, seconds, aim, threads)
        if any(start.values()):
            run.start = tuple(start[vehicle] for vehicle in fleet)
            if assignment_fault(run.travel, run.start) is None:
                run.offer(run.start)
        return run

    def _end(self, fleet: Fleet, run: Run) -> None:
        self._whole.interrupted |= run.interrupted
        tried = self._findings.tried[fleet]
        if run.infeasibility:
            tried.bound, tried.basis = math.inf, run.infeasibility
        elif run.lower_bound and run.lower_bound > tried.bound:
            tried.bound, tried.basis = run.lower_bound, run.bound_basis or ""
