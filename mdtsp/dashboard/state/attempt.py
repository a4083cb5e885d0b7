"""One press of Solve: a method's plan, and the paper's heuristic beside it."""

from dataclasses import dataclass, field, replace

from mdtsp.dashboard.jobs import Job, Outcome
from mdtsp.dashboard.state.what_if import WhatIf
from mdtsp.problem import Instance, Result
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE, TracePoint

_LONGEST_TRACE = 800
_ROUNDING = 1e-12  # relative, between sums of the same legs in another order


@dataclass
class Attempt:
    instance: Instance
    method: str
    main: Outcome
    heuristic: Outcome | None = None
    job: Job | None = None
    is_restored: bool = False  # read from a file, whose bound nobody here has proved
    earlier: Result | None = None  # what Continue went on from
    input_warnings: tuple[str, ...] = ()  # of its instance's file and roads
    _what_if: WhatIf | None = field(default=None, init=False)

    @property
    def what_if(self) -> WhatIf | None:
        return self._what_if

    @what_if.setter
    def what_if(self, what_if: WhatIf) -> None:
        """After a double click, nothing else could stop the job of the first."""
        if self._what_if:
            self._what_if.job.stop()
        self._what_if = what_if

    @property
    def is_running(self) -> bool:
        return self.job is not None and not self.job.is_over

    @property
    def result(self) -> Result | None:
        """The best that is known so far. Its warnings are complete, for whoever saves it."""
        best = self.main.result or self.earlier
        if best is None:
            return None
        if self.earlier and best is not self.earlier:
            best = joined(self.earlier, best)
        warnings = [*best.warnings, *self.input_warnings]
        if self.main.error and best.routes:
            warnings.append(f"{self.main.error} The best plan so far is kept.")
        return replace(best, warnings=tuple(dict.fromkeys(warnings)))

    @property
    def heuristic_result(self) -> Result | None:
        """The heuristic's result, if it has a plan."""
        result = self.heuristic.result if self.heuristic else None
        return result if result and result.routes else None

    def elapsed(self) -> float:
        """Seconds of solving so far, while the solve runs."""
        return self.main.elapsed() + (self.earlier.seconds if self.earlier else 0.0)

    def stop(self) -> None:
        if self.job:
            self.job.stop()
        if self.what_if:
            self.what_if.job.stop()


def joined(earlier: Result, later: Result) -> Result:
    """Two solves of one instance as one: the better plan, the higher bound, and one clock."""
    if earlier.makespan is None:
        return later
    best = later if _replaces(later, earlier) else earlier
    makespan = best.makespan or 0.0
    bound = _highest(earlier.lower_bound, later.lower_bound, at_most=makespan)
    best_bounded = max(earlier, later, key=lambda result: result.lower_bound or 0.0)
    is_proved = bound is not None and makespan - bound <= OPTIMALITY_TOLERANCE * makespan
    trace = earlier.trace + tuple(
        TracePoint(
            earlier.seconds + point.seconds,
            min(earlier.makespan, point.makespan or earlier.makespan),
            _highest(earlier.lower_bound, point.lower_bound, at_most=makespan),
        )
        for point in later.trace
    )
    return replace(
        later,
        routes=best.routes,
        stages=best.stages,
        warnings=best.warnings,
        status="optimal" if is_proved else "feasible",
        lower_bound=bound,
        bound_basis=best_bounded.bound_basis,
        seconds=earlier.seconds + later.seconds,
        trace=trace if len(trace) <= _LONGEST_TRACE else trace[:-1:2] + trace[-1:],
    )


def _replaces(later: Result, earlier: Result) -> bool:
    """A tie goes to the later plan, unless that has lost its streets: a saved result has no map."""
    if later.makespan is None or earlier.makespan is None:
        return later.makespan is not None
    if _lacks_streets(later) and not _lacks_streets(earlier):
        return later.makespan < earlier.makespan * (1 - _ROUNDING)
    return later.makespan <= earlier.makespan


def _lacks_streets(result: Result) -> bool:
    fleet = zip(result.instance.vehicles, result.routes, strict=True)
    on_roads = (route for vehicle, route in fleet if result.instance.profile_of(vehicle).roads)
    return any(route.targets and not route.path for route in on_roads)


def _highest(*bounds: float | None, at_most: float) -> float | None:
    return max((min(bound, at_most) for bound in bounds if bound is not None), default=None)
