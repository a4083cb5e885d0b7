"""What a worker can be asked to do."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Generic, Self

from typing_extensions import TypeVar

from mdtsp.dashboard.limits import Limits
from mdtsp.problem import InputError, Instance, Result, Travel
from mdtsp.solvers import Progress, solve
from mdtsp.solvers.methods import prepare
from mdtsp.solvers.options import DEFAULT_TIME_LIMIT, available_cores

Answer = TypeVar("Answer", default=Result)
Report = Callable[[Callable[[], object]], None]
"""Takes a function that builds the answer so far. It is called only as often as pages can use."""


class Work(ABC, Generic[Answer]):
    """A long job's arguments. It is pickled to a worker, which calls `prepare` and `perform`."""

    @property
    @abstractmethod
    def name(self) -> str:
        """For progress bars and the log."""

    @property
    @abstractmethod
    def time_limit(self) -> float:
        """Seconds for `perform`. A worker that takes much longer is ended."""

    def check(self, limits: Limits) -> None:
        """Raise `InputError` if the host does not allow this."""

    def within(self, limits: Limits, cores: int) -> Self:
        """This work, fitted to the host's limits and to its share of the cores."""
        return self

    def prepare(self) -> None:
        """Import and compile, off the clock."""

    @abstractmethod
    def perform(self, report: Report, cancel: threading.Event) -> object:
        """Return the answer, or what there is of it once `cancel` is set."""

    def received(self, sent: Any) -> Answer:
        """In the server: the answer, from what `perform` reported or returned."""
        return sent


@dataclass(frozen=True)
class Task(Work[Result]):
    """The arguments of one `solve`."""

    instance: Instance
    method: str = "auto"
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.method

    @property
    def time_limit(self) -> float:
        return self.options.get("time_limit") or DEFAULT_TIME_LIMIT

    def check(self, limits: Limits) -> None:
        limits.check_size(self.instance)
        if (self.options.get("time_limit") or 0) > limits.max_seconds:
            raise InputError(
                f"This server allows {limits.max_seconds:,} s a solve. Lower the time limit."
            )

    def within(self, limits: Limits, cores: int) -> Self:
        options, most = dict(self.options), limits.max_seconds
        if options.get("time_limit") is None:
            counts_iterations = options.get("iterations") is not None
            options["time_limit"] = most if counts_iterations else min(most, DEFAULT_TIME_LIMIT)
        options["threads"] = min(options.get("threads") or cores, available_cores())
        return replace(self, options=options)

    def prepare(self) -> None:
        prepare(self.method, travel=Travel(self.instance))

    def perform(self, report: Report, cancel: threading.Event) -> object:
        def hear(progress: Progress) -> None:
            if progress.makespan is not None:
                report(lambda: _without_instance(progress.result()))

        result = solve(self.instance, self.method, **self.options, on_progress=hear, cancel=cancel)
        return _without_instance(result)

    def received(self, sent: Any) -> Result:
        return Result(instance=self.instance, **sent)


def _without_instance(result: Result) -> dict[str, Any]:
    """The server has the instance already, and it may be large."""
    return {
        each.name: getattr(result, each.name) for each in fields(result) if each.name != "instance"
    }
