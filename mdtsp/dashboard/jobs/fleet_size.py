"""Finding the fewest vehicles, in a worker."""

import threading
from dataclasses import dataclass, replace
from typing import Any, Self

from mdtsp.dashboard.jobs.work import Report, Task, Work
from mdtsp.dashboard.limits import Limits
from mdtsp.problem import Instance, Result, Travel
from mdtsp.solvers import fleet_size
from mdtsp.solvers.fleet_size import FleetProgress, FleetSize


@dataclass(frozen=True)
class FleetSizeTask(Work[FleetProgress | FleetSize]):
    instance: Instance
    deadline: float
    seconds: float
    start: Result | None = None  # so that the answer is never worse than the plan on the page
    threads: int | None = None

    @property
    def name(self) -> str:
        return "fewest vehicles"

    @property
    def time_limit(self) -> float:
        return self.seconds

    def check(self, limits: Limits) -> None:
        fleet_size.checked_deadline(self.deadline)
        Task(self.instance, options={"time_limit": self.seconds}).check(limits)

    def within(self, limits: Limits, cores: int) -> Self:
        return replace(self, threads=cores)

    def prepare(self) -> None:
        fleet_size.prepare(Travel(self.instance))

    def perform(self, report: Report, cancel: threading.Event) -> object:
        answer = fleet_size.fewest_vehicles(
            self.instance,
            self.deadline,
            self.seconds,
            threads=self.threads,
            start=self.start,
            every_size=True,
            on_progress=lambda progress: report(lambda: progress),
            cancel=cancel,
        )
        return _with_travel(answer, None, {})  # the server has the tables, which may be large

    def received(self, sent: Any) -> FleetProgress | FleetSize:
        if isinstance(sent, FleetSize):
            return _with_travel(sent, self.instance.distances, self.instance.profiles)
        return sent


def _with_travel(answer: FleetSize, distances: Any, profiles: Any) -> FleetSize:
    instance = replace(answer.result.instance, distances=distances, profiles=profiles)
    return replace(answer, result=replace(answer.result, instance=instance))
