"""One press of Solve: a method's plan, and the paper's heuristic beside it."""

from dataclasses import dataclass, replace

from mdtsp.dashboard.jobs import Job, Outcome
from mdtsp.problem import Instance, Result
from mdtsp.problem.result import OPTIMALITY_TOLERANCE, TracePoint

HEURISTIC = "three-stage"
_LONGEST_TRACE = 800


@dataclass
class Attempt:
    instance: Instance
    method: str
    main: Outcome
    heuristic: Outcome | None = None
    job: Job | None = None  # None for a result that was read from a file
    earlier: Result | None = None  # what Continue went on from
    time_limit: float = 0.0
    what_if: Job | None = None

    @property
    def is_running(self) -> bool:
        return self.job is not None and not self.job.is_over

    @property
    def result(self) -> Result | None:
        """The best that is known so far."""
        latest = self.main.result
        if self.earlier is None or latest is None:
            return latest or self.earlier
        return joined(self.earlier, latest)

    def stop(self) -> None:
        for job in (self.job, self.what_if):
            if job:
                job.stop()


def joined(earlier: Result, later: Result) -> Result:
    """Two solves of one instance as one: the better plan, the higher bound, and one clock."""
    if earlier.makespan is None:
        return later
    is_better = later.makespan is not None and later.makespan <= earlier.makespan
    best = later if is_better else earlier
    makespan = best.makespan or 0.0
    bound = _highest(earlier.lower_bound, later.lower_bound, at_most=makespan)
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
        seconds=earlier.seconds + later.seconds,
        trace=trace if len(trace) <= _LONGEST_TRACE else trace[:-1:2] + trace[-1:],
    )


def _highest(*bounds: float | None, at_most: float) -> float | None:
    return max((min(bound, at_most) for bound in bounds if bound is not None), default=None)
