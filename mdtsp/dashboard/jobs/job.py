"""A job is a list of tasks, such as solves, that one visitor asked for."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal

from mdtsp.dashboard.jobs.work import Answer, Work

State = Literal["waiting", "preparing", "running", "done", "refused", "failed", "skipped"]


@dataclass
class Outcome(Generic[Answer]):
    """How a task stands. Until it is done, and if it fails, `result` is the best so far."""

    state: State = "waiting"
    result: Answer | None = None
    error: str | None = None  # why it was refused, or failed
    began: float | None = None  # by `time.monotonic`, and after any compiling

    @property
    def is_over(self) -> bool:
        return self.state not in ("waiting", "preparing", "running")

    def elapsed(self) -> float:
        return 0.0 if self.began is None else time.monotonic() - self.began


Listener = Callable[[int, Outcome[Answer]], object]


class Job(Generic[Answer]):
    """Tasks, and an outcome for each. Pages read it and may stop it; the pool does the rest."""

    def __init__(
        self, owner: str, tasks: Sequence[Work[Answer]], on_outcome: Listener[Answer] | None
    ) -> None:
        self.owner, self.tasks = owner, tasks
        self.outcomes: list[Outcome[Answer]] = [Outcome() for _ in tasks]
        self.finished_count = 0
        self.stopped_at: float | None = None
        self._on_outcome = on_outcome
        self._waiting = deque(range(len(tasks)))
        self._lock = threading.RLock()
        self._announcing = threading.Lock()  # apart, so that a slow listener holds up no pool
        self._over = threading.Event()
        self._count(0)

    @property
    def is_over(self) -> bool:
        return self._over.is_set()

    @property
    def has_waiting_tasks(self) -> bool:
        return bool(self._waiting)

    def wait(self, seconds: float) -> bool:
        """Wait until the job is over, or for `seconds` at most, and say whether it is."""
        return self._over.wait(seconds)

    def stop(self) -> None:
        """Running tasks end with their best plan. The others are skipped, unannounced."""
        with self._lock:
            self.stopped_at = self.stopped_at or time.monotonic()
            while self._waiting:
                self.outcomes[self._waiting.pop()].state = "skipped"
                self._count(1)

    def take(self) -> int | None:
        """Start the next task, if one is left."""
        with self._lock:
            if not self._waiting:
                return None
            index = self._waiting.popleft()
            self.outcomes[index].state = "preparing"
            return index

    def finish(self, index: int, state: State, error: str | None = None) -> None:
        outcome = self.outcomes[index]
        outcome.error, outcome.state = error, state
        with self._announcing:
            try:
                if self._on_outcome:
                    self._on_outcome(index, outcome)
            except Exception:
                logging.getLogger(__name__).exception("A job's listener failed")
        self._count(1)

    def _count(self, finished: int) -> None:
        with self._lock:
            self.finished_count += finished
            if self.finished_count == len(self.outcomes):
                self._over.set()
