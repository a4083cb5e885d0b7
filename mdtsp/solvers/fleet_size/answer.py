"""What `fewest_vehicles` returns, and what it reports on the way."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from mdtsp.problem import Result
from mdtsp.problem.errors import counted
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE, StoppedBy

FORMAT, VERSION = "mdtsp-fleet-size", 1


class Size(NamedTuple):
    """What is known of plans that use at most so many vehicles."""

    vehicle_count: int
    makespan: float | None  # of the best plan found; None if there is none, or none was sought
    lower_bound: float  # over every choice of vehicles; infinite if no choice has any plan
    vehicles: tuple[str, ...]  # that the best plan uses

    @property
    def is_proved(self) -> bool:
        """Whether `makespan` is the least possible, or no plan exists."""
        makespan = math.inf if self.makespan is None else self.makespan
        return self.lower_bound >= makespan * (1 - OPTIMALITY_TOLERANCE)

    def to_dict(self) -> dict[str, Any]:
        is_infeasible = math.isinf(self.lower_bound)
        return {
            "vehicle_count": self.vehicle_count,
            "makespan": self.makespan,
            "lower_bound": None if is_infeasible else self.lower_bound,
            "infeasible": is_infeasible,
            "vehicles": list(self.vehicles),
        }


@dataclass(frozen=True)
class Standing:
    """How the question stands."""

    deadline: float
    count: int | None  # the fewest vehicles that were found to meet the deadline
    least_possible: int  # proved; one more than the fleet has, if all are too few
    sizes: tuple[Size, ...] = field(repr=False)  # from one vehicle to the whole fleet
    seconds: float

    @property
    def is_proved(self) -> bool:
        """Whether one vehicle fewer is impossible or, with no `count`, all are too few."""
        return self.least_possible == (len(self.sizes) + 1 if self.count is None else self.count)

    @property
    def late_by(self) -> float | None:
        """With no `count`: how long after the deadline the best plan ends, if there is one."""
        makespan = self.sizes[-1].makespan
        return None if self.count is not None or makespan is None else makespan - self.deadline

    @property
    def least_late_by(self) -> float | None:
        """Beside `late_by`: no plan is less late than this, which is proved."""
        if self.late_by is None:
            return None
        return max(0.0, self.sizes[-1].lower_bound - self.deadline)


@dataclass(frozen=True)
class FleetProgress(Standing):
    """News for a callback."""

    phase: Literal["preparing", "solving"]


@dataclass(frozen=True, repr=False)
class FleetSize(Standing):
    """The instance of `result` has only the chosen `vehicles`.

    With no `count`, none are chosen, and `result` has the plan that is least late, or no plan.
    """

    vehicles: tuple[str, ...]
    result: Result
    stopped_by: StoppedBy

    def to_dict(self) -> dict[str, Any]:
        """The answer as a JSON-ready document."""
        return {
            "format": FORMAT,
            "version": VERSION,
            "deadline": self.deadline,
            "count": self.count,
            "least_possible": self.least_possible,
            "is_proved": self.is_proved,
            "vehicles": list(self.vehicles),
            "late_by": self.late_by,
            "least_late_by": self.least_late_by,
            "stopped_by": self.stopped_by,
            "seconds": self.seconds,
            "sizes": [size.to_dict() for size in self.sizes],
            "result": self.result.to_dict(),
        }

    def __repr__(self) -> str:
        fleet, time_unit = counted(len(self.sizes), "vehicle"), self.result.instance.time_unit
        unit = f" {time_unit}" if time_unit else ""
        if self.count is not None:
            proof = "proved fewest" if self.is_proved else f"at least {self.least_possible:,}"
            found = f"{self.count:,} of {fleet}, {proof}, makespan {self.result.makespan:.6g}{unit}"
        else:
            proof = "proved too few" if self.is_proved else "not proved too few"
            late = "no plan" if self.late_by is None else f"late by {self.late_by:.6g}{unit}"
            found = f"{fleet}, {proof}, {late}"
        return f"<FleetSize for deadline {self.deadline:.6g}{unit}: {found}, {self.seconds:.2f} s>"
