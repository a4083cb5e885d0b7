"""Warm worker processes, shared by all visitors."""

import atexit
import logging
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mdtsp.dashboard.jobs.job import Job, Listener, State, Task
from mdtsp.dashboard.jobs.process import WorkerDiedError, WorkerProcess
from mdtsp.dashboard.jobs.schedule import Schedule
from mdtsp.dashboard.limits import Limits, host_limits
from mdtsp.problem import InputError, Result
from mdtsp.solvers.options import DEFAULT_TIME_LIMIT, available_cores

WARM_METHODS = ("auto", "three-stage")
_TICK_SECONDS = 0.05
_RESTART_SECONDS = 1.0
_STOP_GRACE_SECONDS = 5.0  # a worker that has not obeyed Stop by then is killed
_OVERRUN_SECONDS = 30.0  # and so is one that runs this far past its time limit
_MOST_FAILED_STARTS = 3
_DIED = "The worker process ended unexpectedly, perhaps for lack of memory."
_OVERRAN = "The solver did not keep to its time limit, and was ended."
_CANNOT_START = "The worker processes cannot start. The server's log says why."

log = logging.getLogger(__name__)


@dataclass
class _Assignment:
    job: Job
    index: int
    time_limit: float
    is_sent: bool = False
    is_cancelled: bool = False
    has_overrun: bool = False


class Pool:
    """A thread tends each worker, and one more passes on Stop and enforces time limits."""

    def __init__(self, limits: Limits, warm_methods: Sequence[str] = WARM_METHODS) -> None:
        self.limits, self._warm_methods = limits, warm_methods
        self.is_warm = False
        self._schedule = Schedule(most_each=max(1, limits.workers - 1))
        self._workers: dict[WorkerProcess, _Assignment | None] = {}
        self._changed = threading.Condition()
        self._warming = threading.Lock()  # one compiles; the others then load from its cache
        self._closed = threading.Event()
        for duty in [self._tend] * limits.workers + [self._supervise]:
            threading.Thread(target=duty, name="mdtsp-pool", daemon=True).start()

    def submit(self, owner: str, tasks: Sequence[Task], on_outcome: Listener | None = None) -> Job:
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
        return job

    def jobs_ahead(self, job: Job) -> int:
        with self._changed:
            line = self._schedule.in_line(self._running())
        return line.index(job) if job in line else 0

    def stop_jobs_of(self, owner: str) -> None:
        with self._changed:
            jobs = [job for job in self._schedule.open_jobs() if job.owner == owner]
        for job in jobs:
            job.stop()

    def worker_pids(self, job: Job | None = None) -> list[int]:
        """The processes of all workers, or of those that are busy with `job`."""
        with self._changed:
            return [
                worker.pid
                for worker, work in self._workers.items()
                if job is None or (work and work.job is job)
            ]

    def close(self) -> None:
        with self._changed:
            self._closed.set()
            self._changed.notify_all()
            for worker in self._workers:
                worker.kill()

    def _check(self, tasks: Sequence[Task]) -> None:
        limits = self.limits
        if len(tasks) > limits.max_solves:
            raise InputError(
                f"That takes {len(tasks):,} solves, and this server allows {limits.max_solves:,} "
                "at a time. Ask for fewer."
            )
        for task in tasks:
            limits.check_size(task.instance)
            if (task.options.get("time_limit") or 0) > limits.max_seconds:
                raise InputError(
                    f"This server allows {limits.max_seconds:,} s a solve. Lower the time limit."
                )

    def _running(self) -> list[Job]:
        return [work.job for work in self._workers.values() if work]

    def _tend(self) -> None:
        """Keep one worker alive and busy."""
        failed_starts = 0
        while not self._closed.is_set():
            worker = None
            failed_starts += 1
            try:
                with self._warming:
                    with self._changed:
                        if self._closed.is_set():
                            return
                        worker = WorkerProcess(self._warm_methods)
                        self._workers[worker] = None
                    worker.receive()
                self.is_warm, failed_starts = True, 0
                while self._serve_one(worker):
                    pass
            except WorkerDiedError:
                pass
            except Exception:
                log.exception("A worker could not be run")
            if worker:
                with self._changed:
                    del self._workers[worker]
                worker.close()
            if failed_starts >= _MOST_FAILED_STARTS and not self.is_warm:
                self._fail_waiting_tasks()
            self._closed.wait(_RESTART_SECONDS * failed_starts)

    def _fail_waiting_tasks(self) -> None:
        with self._changed:
            jobs = self._schedule.open_jobs()
        for job in jobs:
            while (index := job.take()) is not None:
                job.finish(index, "failed", _CANNOT_START)

    def _serve_one(self, worker: WorkerProcess) -> bool:
        """Wait for a task and see it through. Return False if the worker is gone."""
        with self._changed:
            while True:
                if self._closed.is_set() or not worker.is_alive:
                    return False
                if taken := self._schedule.take(self._running()):
                    break
                self._changed.wait(_RESTART_SECONDS)
            job, index = taken
            task = self._within_share(job.tasks[index])
            work = self._workers[worker] = _Assignment(job, index, task.options["time_limit"])
        state: State = "failed"
        error: str | None = _DIED
        try:
            state, error = self._follow(worker, work, task)
        except WorkerDiedError:
            if work.has_overrun:
                error = _OVERRAN
            elif work.is_cancelled:
                state, error = "done" if job.outcomes[index].result else "skipped", None
            raise
        finally:
            with self._changed:
                self._workers[worker] = None
                self._changed.notify_all()
            job.finish(index, state, error)
        return True

    def _within_share(self, task: Task) -> Task:
        """Bound the task's time, and share the cores among the visitors who are at work."""
        options, most = dict(task.options), self.limits.max_seconds
        if options.get("time_limit") is None:
            counts_iterations = options.get("iterations") is not None
            options["time_limit"] = most if counts_iterations else min(most, DEFAULT_TIME_LIMIT)
        visitors = len({job.owner for job in self._schedule.open_jobs()})
        share = max(1, available_cores() // min(visitors, self.limits.workers))
        options["threads"] = min(options.get("threads") or share, available_cores())
        return replace(task, options=options)

    @staticmethod
    def _follow(worker: WorkerProcess, work: _Assignment, task: Task) -> tuple[State, str | None]:
        outcome = work.job.outcomes[work.index]
        worker.send(task)
        work.is_sent = True
        while True:
            kind, content = worker.receive()
            if kind == "running":
                outcome.began, outcome.state = time.monotonic(), "running"
            elif kind in ("progress", "done"):
                outcome.result = Result(instance=task.instance, **content)
                if kind == "done":
                    return "done", None
            else:
                return "refused" if kind == "refused" else "failed", content

    def _supervise(self) -> None:
        while not self._closed.wait(_TICK_SECONDS):
            with self._changed:
                for worker, work in self._workers.items():
                    if work and work.is_sent:
                        self._enforce(worker, work)

    @staticmethod
    def _enforce(worker: WorkerProcess, work: _Assignment) -> None:
        if work.job.outcomes[work.index].elapsed() > work.time_limit + _OVERRUN_SECONDS:
            work.has_overrun = True
            worker.kill()
        elif work.job.stopped_at and not work.is_cancelled:
            work.is_cancelled = True
            worker.send(None)
        elif work.job.stopped_at and time.monotonic() > work.job.stopped_at + _STOP_GRACE_SECONDS:
            worker.kill()


_shared: list[Pool] = []
_sharing = threading.Lock()


def shared_pool() -> Pool:
    """The server's pool. The first call starts it, and returns at once."""
    with _sharing:
        if not _shared:
            _shared.append(Pool(host_limits()))
            atexit.register(_shared[0].close)
        return _shared[0]
