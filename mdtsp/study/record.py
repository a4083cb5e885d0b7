"""Doing one run, and what is kept of it."""

import re
from typing import Any, NamedTuple

from mdtsp.problem import InputError, Result
from mdtsp.solvers import solve
from mdtsp.study.design import RunKey, Task

_RESULT_COLUMNS = ("makespan", "lower_bound", "gap", "total_time", "seconds", "stopped_by")
COLUMNS = ("instance", "group", "method", "seed", "status", *_RESULT_COLUMNS, "reason", "warnings")
# A saved run has only its reason to tell by. A refusal begins with the instance's field at fault.
_REFUSAL = re.compile(r"(vehicles|targets|distances|profiles)[\[:]")


class Record(NamedTuple):
    """A finished run: its result, or the reason why it failed."""

    key: RunKey
    result: Result | None = None
    reason: str | None = None

    @property
    def shown_status(self) -> str:
        """As in `row`, but "refused" if the method does not take such instances."""
        if self.result:
            return self.result.status
        return "refused" if _REFUSAL.match(self.reason or "") else "failed"

    def row(self, group: str) -> dict[str, Any]:
        """The run's values for `COLUMNS`."""
        instance, method, seed = self.key
        result = self.result
        return {
            "instance": instance,
            "group": group,
            "method": method,
            "seed": seed,
            "status": result.status if result else "failed",
            **{name: getattr(result, name, None) for name in _RESULT_COLUMNS},
            "reason": result.message if result else self.reason,
            "warnings": " ".join(result.warnings[bool(result.message) :]) if result else "",
        }


def perform(task: Task) -> Record:
    """Solve in this process. Whatever goes wrong becomes the run's reason."""
    try:
        result = solve(task.case.instance, task.method, seed=task.seed, **task.options)
    except InputError as error:
        return Record(task.key, reason=str(error))
    except Exception as error:
        return Record(task.key, reason=f"{type(error).__name__}: {error}")
    return Record(task.key, result)
