"""One solve in progress: its clock, its best plan and bound, and when it must stop."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from functools import cache
from importlib import metadata
from typing import Literal, Protocol

from mdtsp.problem import Instance, Plan, Result, Stage, Travel
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE, Status, StoppedBy, TracePoint, relative_gap
from mdtsp.problem.immutable import FrozenDict
from mdtsp.problem.plan import (
    Breach,
    as_plan,
    assignment_fault,
    batteries_hint,
    route_times,
    worst_breach,
)
from mdtsp.problem.routes import routes_of
from mdtsp.solvers.methods import METHODS
from mdtsp.solvers.options import Options

_LONGEST_TRACE = 400
_SAME_TIME = 1e-12  # relative differences below this are rounding error


class Cancel(Protocol):
    """Anything like `threading.Event`."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Progress:
    """News for a callback. `result()` builds what cancelling at that moment would return."""

    phase: Literal["preparing", "solving"]
    seconds: float
    makespan: float | None
    lower_bound: float | None
    result: Callable[[], Result] = field(repr=False)


class Run:
    """What a method reports to. Its threads may all do so."""

    def __init__(
        self,
        instance: Instance,
        method: str,
        options: Options,
        on_progress: Callable[[Progress], object] | None = None,
        cancel: Cancel | None = None,
    ) -> None:
        self._began = time.perf_counter()
        self.instance, self.method, self.options = instance, method, options
        self.travel = Travel(instance)
        self.start: Plan | None = None  # a warm start; it may miss targets or break max_time
        self.plan: Plan | None = None
        self.times: list[float] = []
        self.makespan = math.inf
        self.lower_bound: float | None = None
        self.bound_basis: str | None = None
        self.cutoff = math.inf  # any bound above this will do; fixed before the solve begins
        self.infeasibility: str | None = None
        self.interrupted = False
        self._on_progress, self._cancel = on_progress, cancel
        self._improved_at = 0.0
        self._closest_miss: Breach | None = None
        self._stages: list[Stage] = []
        self._trace: list[TracePoint] = []
        self._warnings: list[str] = []
        self._lock = threading.RLock()

    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def remaining(self) -> float:
        return max(0.0, self.options.time_limit - self.elapsed())

    def prepare(self, load: Callable[[Callable[[], None]], object]) -> None:
        """Run `load(announce)` off the clock; it calls `announce` if it has work to do."""
        paused = self.elapsed()
        try:
            load(cache(lambda: self._report("preparing")))
        finally:
            self._began = time.perf_counter() - paused

    def is_cancelled(self) -> bool:
        return self.interrupted or (self._cancel is not None and self._cancel.is_set())

    def gap(self) -> float:
        gap = relative_gap(self.makespan if self.plan else None, self.lower_bound)
        return math.inf if gap is None else gap

    def is_settled(self) -> bool:
        return self.infeasibility is not None or self.gap() <= OPTIMALITY_TOLERANCE

    def stop_reason(self) -> StoppedBy | None:
        """Why the method must stop now, if it must. Methods count their own iterations."""
        options, elapsed = self.options, self.elapsed()
        if self.is_settled():
            return "proof"
        if self.is_cancelled():
            return "cancelled"
        if options.gap is not None and self.gap() <= options.gap:
            return "gap"
        if elapsed >= options.time_limit:
            return "time_limit"
        if options.stagnation is not None and elapsed - self._improved_at >= options.stagnation:
            return "stagnation"
        return None

    def offer(self, routes: Iterable[Iterable[int]]) -> bool:
        """Validate a plan, and keep it if it is the best so far.

        A plan that breaks a vehicle's limit is only remembered, to say how close the method came.
        """
        if (plan := as_plan(routes)) == self.plan:
            return False
        plan = self._checked(plan)
        times = route_times(self.travel, plan)
        with self._lock:
            if breach := worst_breach(self.travel, plan, times):
                if self._closest_miss is None or breach.excess < self._closest_miss.excess:
                    self._closest_miss = breach
                return False
            if self.plan is not None and not self._is_better(times):
                return False
            is_shorter = max(times) < self.makespan * (1 - _SAME_TIME)
            self.plan, self.times, self.makespan = plan, times, max(times)
            if is_shorter:
                self._improved_at = self.elapsed()
                self._add_trace_point()
            if self.makespan == 0:
                self.lower_bound = 0.0
            self._report("solving")
            return True

    def raise_bound(self, bound: float, basis: str) -> None:
        """Record a proof that no valid plan has a makespan below `bound`, and what it rests on."""
        with self._lock:
            if self.lower_bound is None or bound > self.lower_bound:
                self.lower_bound, self.bound_basis = max(0.0, float(bound)), basis
                self._add_trace_point()
                self._report("solving")

    def prove_infeasible(self, explanation: str) -> None:
        self.infeasibility = explanation

    def record_stage(self, name: str, routes: Iterable[Iterable[int]], seconds: float) -> None:
        named = routes_of(self.travel, self._checked(routes))
        self._stages.append(Stage(name, max(route.time for route in named), seconds, named))

    def warn(self, warning: str) -> None:
        if warning not in self._warnings:
            self._warnings.append(warning)

    def result(self, stopped_by: StoppedBy) -> Result:
        with self._lock:
            self._check_proofs()
            options = asdict(self.options)
            seed = options.pop("seed")
            if math.isinf(options["time_limit"]):
                options["time_limit"] = None
            explanation = [] if self.plan else [self._why_no_plan(stopped_by)]
            return Result(
                instance=self.instance,
                method=self.method,
                seed=seed,
                status=self._status(),
                stopped_by=stopped_by,
                routes=routes_of(self.travel, self.plan) if self.plan else (),
                lower_bound=self._shown_bound(),
                bound_basis=self.bound_basis if self._shown_bound() else None,
                stages=tuple(self._stages),
                trace=tuple(self._trace),
                warnings=(*explanation, *self._warnings),
                options=FrozenDict(options, warm_start=self.start is not None),
                versions=library_versions(METHODS[self.method].libraries),
                seconds=self.elapsed(),
            )

    def _checked(self, routes: Iterable[Iterable[int]]) -> Plan:
        plan = as_plan(routes)
        if fault := assignment_fault(self.travel, plan):
            raise RuntimeError(f"{self.method} built an invalid plan: {fault}")
        return plan

    def _check_proofs(self) -> None:
        """A proof that a valid plan contradicts is a fault in the solver; never hide it."""
        bound = math.inf if self.infeasibility else self.lower_bound or 0.0
        if self.plan and bound > self.makespan * (1 + OPTIMALITY_TOLERANCE):
            raise RuntimeError(f"{self.method} proved {bound} beside a plan of {self.makespan}")

    def _is_better(self, times: list[float]) -> bool:
        def ranking(times: list[float]) -> list[float]:
            if self.options.tie_break == "balance":
                return sorted(times, reverse=True)
            return [max(times), sum(times)]

        for new, old in zip(ranking(times), ranking(self.times), strict=True):
            if abs(new - old) > old * _SAME_TIME:
                return new < old
        return False

    def _status(self) -> Status:
        if self.plan is None:
            return "infeasible" if self.infeasibility else "unknown"
        return "optimal" if self.is_settled() else "feasible"

    def _shown_bound(self) -> float | None:
        if self.lower_bound is None or self.infeasibility or math.isinf(self.lower_bound):
            return None
        return min(self.lower_bound, self.makespan)

    def _why_no_plan(self, stopped_by: StoppedBy) -> str:
        if self.infeasibility:
            return self.infeasibility
        if self._closest_miss:
            return (
                "No plan within the limits was found. In the best attempt, "
                f"{self._closest_miss.text}. Raise the limits, add a vehicle, or allow more time."
                + batteries_hint(self.travel, range(self.travel.vehicle_count))
            )
        cause = "was cancelled" if stopped_by == "cancelled" else "stopped"
        return f"The solve {cause} before it found a plan. Allow more time."

    def _add_trace_point(self) -> None:
        if len(self._trace) >= _LONGEST_TRACE:
            del self._trace[1::2]
        makespan = self.makespan if self.plan else None
        self._trace.append(TracePoint(self.elapsed(), makespan, self._shown_bound()))

    def _report(self, phase: Literal["preparing", "solving"]) -> None:
        if self._on_progress:
            makespan = self.makespan if self.plan else None
            self._on_progress(
                Progress(
                    phase,
                    self.elapsed(),
                    makespan,
                    self._shown_bound(),
                    lambda: self.result("cancelled"),
                )
            )


@cache
def library_versions(libraries: tuple[str, ...] = ()) -> FrozenDict:
    versions = {}
    for library in ("mdtsp", "numpy", *libraries):
        try:
            versions[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            continue
    return FrozenDict(versions)
