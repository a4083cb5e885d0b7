"""One task on one worker: following it, passing on Stop, and enforcing its time limit."""

import time
from typing import Any

from mdtsp.dashboard.jobs.job import Job, State
from mdtsp.dashboard.jobs.work import Work
from mdtsp.processes import Child, ChildError, ChildStalledError

_STOP_GRACE_SECONDS = 5.0  # a worker that has not obeyed Stop by then is killed
_OVERRUN_SECONDS = 30.0  # and so is one that runs this far past its time limit
_DIED = "The worker process ended unexpectedly, perhaps for lack of memory."
_OVERRAN = "The solver did not keep to its time limit, and was ended."


class Assignment:
    def __init__(self, worker: Child, job: Job[Any], index: int, work: Work[Any]) -> None:
        self.job, self.index = job, index
        self._worker, self._work, self._outcome = worker, work, job.outcomes[index]
        self._is_cancelled = False

    def follow(self) -> tuple[State, str | None]:
        """See the task through. Return the state that it ends in, and any error."""
        worker, outcome = self._worker, self._outcome
        worker.send(self._work)
        try:
            state, content = worker.receive_when_ready(self._must_be_killed)
            if state == "running":
                outcome.began, outcome.state = time.monotonic(), "running"
            while state in ("running", "progress"):
                state, content = worker.receive(self._must_be_killed)
                if state in ("progress", "done"):
                    outcome.result = self._work.received(content)
        except ChildStalledError as error:
            return "failed", f"The worker process {error}, and was ended."
        except ChildError:
            if self._has_overrun():
                return "failed", _OVERRAN
            if self._is_cancelled:
                return "skipped" if outcome.result is None else "done", None
            return "failed", _DIED
        return state, None if state == "done" else content

    def _has_overrun(self) -> bool:
        return self._outcome.elapsed() > self._work.time_limit + _OVERRUN_SECONDS

    def _must_be_killed(self) -> bool:
        """Asked many times a second while the worker is silent."""
        if stopped_at := self.job.stopped_at:
            if not self._is_cancelled:
                self._is_cancelled = True
                self._worker.cancel()
            elif time.monotonic() > stopped_at + _STOP_GRACE_SECONDS:
                return True
        return self._has_overrun()
