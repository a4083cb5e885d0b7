"""Whose turn it is."""

from collections import Counter
from collections.abc import Iterable
from itertools import count
from typing import Any

from mdtsp.dashboard.jobs.job import Job


class Schedule:
    """Visitors take turns task by task, and so do the jobs of one visitor."""

    def __init__(self, most_each: int) -> None:
        self._most_each = most_each
        self._turns = count(1)
        self._jobs: dict[Job[Any], int] = {}  # the turn that each last had; 0 for none yet
        self._owners: dict[str, int] = {}

    def add(self, job: Job[Any]) -> None:
        self._jobs[job] = 0
        # Newcomers join at the back, so that a stream of them cannot starve anyone.
        self._owners.setdefault(job.owner, next(self._turns))

    def open_jobs(self) -> list[Job[Any]]:
        self._jobs = {job: turn for job, turn in self._jobs.items() if not job.is_over}
        self._owners = {job.owner: self._owners[job.owner] for job in self._jobs}
        return list(self._jobs)

    def in_line(self, running: Iterable[Job[Any]]) -> list[Job[Any]]:
        """The jobs that could use a free worker, the most deserving first."""
        load = Counter(job.owner for job in running)
        return sorted(
            (
                job
                for job in self.open_jobs()
                if job.has_waiting_tasks and load[job.owner] < self._most_each
            ),
            key=lambda job: (load[job.owner], self._owners[job.owner], self._jobs[job]),
        )

    def take(self, running: Iterable[Job[Any]]) -> tuple[Job[Any], int] | None:
        for job in self.in_line(running):
            if (index := job.take()) is not None:
                self._jobs[job] = self._owners[job.owner] = next(self._turns)
                return job, index
        return None
