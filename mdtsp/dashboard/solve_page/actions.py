"""What the Solve page's buttons do. Each raises `InputError` if the host's limits forbid it."""

from dataclasses import dataclass, replace
from typing import Any

from mdtsp.charts.words import HEURISTICS
from mdtsp.dashboard.jobs import Task
from mdtsp.dashboard.solve_page.heuristic import beyond_the_heuristic, is_the_papers_kind
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.given_plan import GivenPlan
from mdtsp.solvers.options import DEFAULT_TIME_LIMIT

WHERE_APT, NEVER = "where apt", "never"  # beside a plan, in place of a heuristic's name
_PAPERS_OWN = "three-stage"
_IGNORING_STARTS = (*HEURISTICS, "lp-rounding")  # these build a first plan of their own


@dataclass
class Settings:
    time_limit: float = DEFAULT_TIME_LIMIT
    method: str = "auto"
    heuristic: str = WHERE_APT
    good_enough_percent: float = 0.0
    tie_break: str = "total_time"
    seed: int = 0
    from_own_plan: bool = True

    @property
    def heuristic_method(self) -> str:
        return self.heuristic if self.heuristic in HEURISTICS else _PAPERS_OWN

    def wants_heuristic(self, instance: Instance) -> bool:
        if self.heuristic == NEVER or self.method == self.heuristic_method:
            return False
        if self.heuristic == WHERE_APT:
            return is_the_papers_kind(instance)
        return not beyond_the_heuristic(instance)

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
    own = None if settings.method in _IGNORING_STARTS else _own_start(visitor)
    tasks = [Task(instance, settings.method, {**settings.options(), "start": own})]
    if settings.wants_heuristic(instance):
        tasks.append(_heuristic_task(visitor))
    job = visitor.submit(tasks)
    heuristic = job.outcomes[1] if len(tasks) > 1 else None
    attempt = Attempt(instance, settings.method, job.outcomes[0], heuristic, job)
    attempt.input_warnings = visitor.input_warnings()
    visitor.begin(attempt)


def can_continue(visitor: Visitor) -> bool:
    attempt = visitor.attempt
    if attempt is None or attempt.is_running or not visitor.has_instance(attempt.instance):
        return False
    return attempt.result is not None and attempt.result.status == "feasible"


def carry_on(visitor: Visitor) -> None:
    """For another time limit, go on from the best plan, or the visitor's own if it is faster."""
    attempt, settings = visitor.attempt, settings_of(visitor)
    if attempt is None or (earlier := attempt.result) is None or not can_continue(visitor):
        return
    method = "auto" if settings.method in _IGNORING_STARTS else settings.method
    heuristic = attempt.main if attempt.method in HEURISTICS else attempt.heuristic
    if attempt.is_restored:
        earlier = replace(earlier, lower_bound=None, bound_basis=None, trace=(), seconds=0.0)
    own, faster = _own_start(visitor), earlier
    if isinstance(own, Result):
        faster = min(earlier, own, key=lambda result: result.makespan or 0.0)
    job = visitor.submit([Task(attempt.instance, method, {**settings.options(), "start": faster})])
    again = Attempt(attempt.instance, method, job.outcomes[0], heuristic, job, earlier=earlier)
    again.input_warnings = attempt.input_warnings
    visitor.begin(again)


def can_add_heuristic(visitor: Visitor, attempt: Attempt) -> bool:
    instance, beside = attempt.instance, attempt.heuristic
    has_run = attempt.heuristic_result or (beside and beside.state == "refused")
    if has_run or attempt.method in HEURISTICS or attempt.is_running:
        return False
    return visitor.has_instance(instance) and not beyond_the_heuristic(instance)


def add_heuristic(visitor: Visitor) -> None:
    """Run the paper's heuristic beside a plan that came without it."""
    if (attempt := visitor.attempt) and can_add_heuristic(visitor, attempt):
        attempt.job = visitor.submit([_heuristic_task(visitor)])
        attempt.heuristic = attempt.job.outcomes[0]


def stop(visitor: Visitor) -> None:
    if visitor.attempt:
        visitor.attempt.stop()


def _own_start(visitor: Visitor) -> Result | GivenPlan | None:
    """A plan that breaks rules may still be a good start. The solve then warns of it."""
    if visitor.own_plan is None or not settings_of(visitor).from_own_plan:
        return None
    score = visitor.own_plan.score(visitor.instance)
    return score.result or score.given


def _heuristic_task(visitor: Visitor) -> Task:
    settings = settings_of(visitor)
    options = {"time_limit": settings.time_limit, "seed": settings.seed, "threads": 1}
    return Task(visitor.instance, settings.heuristic_method, options)
