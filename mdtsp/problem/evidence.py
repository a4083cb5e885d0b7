"""What a result says of its plan: how good it is, and how the solve went."""

from typing import Literal, NamedTuple

OPTIMALITY_TOLERANCE = 1e-6

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StoppedBy = Literal[
    "proof", "finished", "time_limit", "iterations", "gap", "stagnation", "cancelled"
]


class TracePoint(NamedTuple):
    seconds: float
    makespan: float | None
    lower_bound: float | None


def relative_gap(makespan: float | None, lower_bound: float | None) -> float | None:
    if makespan is None or lower_bound is None:
        return None
    return max(0.0, (makespan - lower_bound) / makespan) if makespan > 0 else 0.0
