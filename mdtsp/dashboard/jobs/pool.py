"""Warm worker processes, shared by all visitors."""

import atexit
import logging
import threading
from collections.abc import Sequence
from typing import Any

from mdtsp.dashboard.jobs.assignment import Assignment
from mdtsp.dashboard.jobs.job import Job, Listener, State
from mdtsp.dashboard.jobs.schedule import Schedule
from mdtsp.dashboard.jobs.work import Answer, Work
from mdtsp.dashboard.limits import Limits, host_limits
from mdtsp.problem import InputError
from mdtsp.processes import Child, ChildError, ChildStalledError
from mdtsp.solvers.options import available_cores

WARM_METHODS = ("auto", "three-stage")
CANNOT_START = (
    "The worker processes cannot start, so nothing can be solved for now. The server keeps "
    "trying, and its log says why."
)
_RESTART_SECONDS = 1.0
_LONGEST_RESTART_SECONDS = 30.0
_MOST_FAILED_STARTS = 3

log = logging.getLogger(__name__)


class Pool:
    """A thread tends each worker."""

    def __init__(self, limits: Limits, warm_methods: Sequence[str] = WARM_METHODS) -> None:
        self.limits, self._warm_methods = limits, warm_methods
        self._schedule = Schedule(most_each=max(1, limits.workers - 1))
        self._starting: Child | None = None
        self._workers: dict[Child, Assignment | None] = {}  # those that are ready
        self._failed_starts = 0  # in a row
        self._changed = threading.Condition()
        self._warming = threading.Lock()  # one compiles; the others then load from its cache
        self._closed = threading.Event()
        for _ in range(limits.workers):
            threading.Thread(target=self._tend, name="mdtsp-pool", daemon=True).start()

    @property
    def is_warm(self) -> bool:
        return bool(self._workers)

    @property
    def fault(self) -> str | None:
        """Why nothing can be solved, for as long as that is so."""
        is_broken = self._failed_starts >= _MOST_FAILED_STARTS and not self._workers
        return CANNOT_START if is_broken else None

    def submit(
        self, owner: str, tasks: Sequence[Work[Answer]], on_outcome: Listener[Answer] | None = None
    ) -> Job[Answer]:
        """Queue tasks, or raise `InputError` if they break a limit of the host's."""
        self._check(tasks)
        with self._changed:
            owners = [job.owner for job in self._schedule.open_jobs() if not job.stopped_at]
            if owners.count(owner) >= self.limits.max_jobs_per_visitor:
                raise InputError("You have as many jobs as this server allows. Stop one, or wait.")
            if len(owners) >= self.limits.max_jobs:
                raise InputError("The server's queue is full. Try again in a moment.")
            job = Job(owner, tasks, on_outcome)
            self._schedule.add(job)
            self._changed.notify_all()
        self._fail_jobs_if_broken()
        return job

    def jobs_ahead(self, job: Job[Any]) -> int:
        with self._changed:
            line = self._schedule.in_line(self._running())
        return line.index(job) if job in line else 0

    def stop_jobs_of(self, owner: str) -> None:
        with self._changed:
            jobs = [job for job in self._schedule.open_jobs() if job.owner == owner]
        for job in jobs:
            job.stop()

    def worker_pids(self, job: Job[Any] | None = None) -> list[int]:
        """The processes of all workers, or of those that are busy with `job`."""
        with self._changed:
            return [
                worker.pid
                for worker, work in self._workers.items()
                if worker.pid and (job is None or (work and work.job is job))
            ]

    def close(self) -> None:
        with self._changed:
            self._closed.set()
            self._changed.notify_all()
            for worker in filter(None, [self._starting, *self._workers]):
                worker.close()

    def _check(self, tasks: Sequence[Work[Any]]) -> None:
        limits = self.limits
        if len(tasks) > limits.max_solves:
            raise InputError(
                f"That takes {len(tasks):,} solves, and this server allows {limits.max_solves:,} "
                "at a time. Ask for fewer."
            )
        for task in tasks:
            task.check(limits)

    def _running(self) -> list[Job[Any]]:
        return [work.job for work in self._workers.values() if work]

    def _tend(self) -> None:
        """Keep one worker alive and busy."""
        while worker := self._start_worker():
            try:
                while self._serve_one(worker):
                    pass
            except Exception:
                log.exception("A worker could not be run")
            with self._changed:
                del self._workers[worker]
            worker.close()
            self._fail_jobs_if_broken()

    def _start_worker(self) -> Child | None:
        """Try until a worker is ready, or the pool is closed."""
        with self._warming:
            while True:
                with self._changed:
                    if self._closed.is_set():
                        return None
                    worker = self._starting = Child(
                        "mdtsp.dashboard.jobs.worker", *self._warm_methods, shows_output=True
                    )
                try:
                    worker.receive_when_ready()
                except ChildError as error:
                    self._note_failed_start(error)
                else:
                    with self._changed:
                        self._workers[worker], self._failed_starts = None, 0
                    return worker

    def _note_failed_start(self, error: ChildError) -> None:
        if not self._closed.is_set():
            log.error("A worker cannot start: its process %s.", error)
            # A stall has kept visitors waiting long enough already.
            has_stalled = isinstance(error, ChildStalledError)
            self._failed_starts += _MOST_FAILED_STARTS if has_stalled else 1
            self._fail_jobs_if_broken()
            self._closed.wait(min(_RESTART_SECONDS * self._failed_starts, _LONGEST_RESTART_SECONDS))

    def _fail_jobs_if_broken(self) -> None:
        with self._changed:
            jobs = self._schedule.open_jobs() if self.fault else []
        for job in jobs:
            while (index := job.take()) is not None:
                job.finish(index, "failed", CANNOT_START)

    def _serve_one(self, worker: Child) -> bool:
        """Wait for a task and see it through. Return False if the worker is gone."""
        with self._changed:
            while True:
                if self._closed.is_set() or not worker.is_alive:
                    return False
                if taken := self._schedule.take(self._running()):
                    break
                self._changed.wait(_RESTART_SECONDS)
            job, index = taken
            work = job.tasks[index].within(self.limits, self._share_of_cores())
            assignment = self._workers[worker] = Assignment(worker, job, index, work)
        state: State = "failed"
        error: str | None = "The server could not run this. Its log says why."
        try:
            state, error = assignment.follow()
        finally:
            with self._changed:
                self._workers[worker] = None
                self._changed.notify_all()
            job.finish(index, state, error)
        return True

    def _share_of_cores(self) -> int:
        visitors = len({job.owner for job in self._schedule.open_jobs()})
        return max(1, available_cores() // min(visitors, self.limits.workers))


_shared: list[Pool] = []
_sharing = threading.Lock()


def shared_pool() -> Pool:
    """The server's pool. The first call starts it, and returns at once."""
    with _sharing:
        if not _shared:
            _shared.append(Pool(host_limits()))
            atexit.register(_shared[0].close)
        return _shared[0]
