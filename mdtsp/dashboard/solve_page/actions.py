"""What the Solve page's buttons do. Each raises `InputError` if the host's limits forbid it."""

from dataclasses import dataclass, replace
from typing import Any

from mdtsp.dashboard.jobs import Task
from mdtsp.dashboard.solve_page.heuristic import beyond_the_heuristic
from mdtsp.dashboard.state.attempt import HEURISTIC, Attempt
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.problem import InputError
from mdtsp.solvers.options import DEFAULT_TIME_LIMIT


@dataclass
class Settings:
    time_limit: float = DEFAULT_TIME_LIMIT
    method: str = "auto"
    with_heuristic: bool = True
    good_enough_percent: float = 0.0
    tie_break: str = "total_time"
    seed: int = 0

    def options(self) -> dict[str, Any]:
        # The page speaks of the excess over the bound; a gap is a share of the makespan.
        excess = self.good_enough_percent / 100
        return {
            "time_limit": self.time_limit,
            "seed": self.seed,
            "gap": excess / (1 + excess) or None,
            "tie_break": self.tie_break,
        }


def settings_of(visitor: Visitor) -> Settings:
    time_limit = float(min(DEFAULT_TIME_LIMIT, visitor.pool.limits.max_seconds))
    return visitor.slot("solve", lambda: Settings(time_limit))


def start(visitor: Visitor) -> None:
    if visitor.editor.step.faults:
        raise InputError("Nothing was solved, since the instance has unfinished edits.")
    settings, instance = settings_of(visitor), visitor.instance
    tasks = [Task(instance, settings.method, settings.options())]
    is_wanted = settings.with_heuristic and settings.method != HEURISTIC
    if is_wanted and not beyond_the_heuristic(instance):
        tasks.append(_heuristic_task(visitor))
    job = visitor.submit(tasks)
    heuristic = job.outcomes[1] if len(tasks) > 1 else None
    visitor.begin(Attempt(instance, settings.method, job.outcomes[0], heuristic, job))


def can_continue(visitor: Visitor) -> bool:
    attempt = visitor.attempt
    if attempt is None or attempt.is_running or not visitor.has_instance(attempt.instance):
        return False
    return attempt.result is not None and attempt.result.status == "feasible"


def carry_on(visitor: Visitor) -> None:
    """Go on from the best plan, for another time limit."""
    attempt, settings = visitor.attempt, settings_of(visitor)
    if attempt is None or (earlier := attempt.result) is None or not can_continue(visitor):
        return
    # These two always do the same, so only another method can take their plan further.
    method = "auto" if settings.method in (HEURISTIC, "lp-rounding") else settings.method
    heuristic = attempt.main if attempt.method == HEURISTIC else attempt.heuristic
    if attempt.is_restored:
        earlier = replace(earlier, lower_bound=None, bound_basis=None, trace=(), seconds=0.0)
    job = visitor.submit([Task(attempt.instance, method, {**settings.options(), "start": earlier})])
    visitor.begin(
        Attempt(attempt.instance, method, job.outcomes[0], heuristic, job, earlier=earlier)
    )


def add_heuristic(visitor: Visitor) -> None:
    """Run the paper's heuristic beside a plan that came without it."""
    attempt = visitor.attempt
    if attempt and not attempt.is_running and visitor.has_instance(attempt.instance):
        attempt.job = visitor.submit([_heuristic_task(visitor)])
        attempt.heuristic = attempt.job.outcomes[0]


def stop(visitor: Visitor) -> None:
    if visitor.attempt:
        visitor.attempt.stop()


def _heuristic_task(visitor: Visitor) -> Task:
    settings = settings_of(visitor)
    options = {"time_limit": settings.time_limit, "seed": settings.seed, "threads": 1}
    return Task(visitor.instance, HEURISTIC, options)
