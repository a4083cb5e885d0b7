"""Runs in processes on this machine. A crash costs only its own run."""

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from queue import SimpleQueue

from mdtsp.problem import InputError
from mdtsp.processes import Child, ChildError, ChildStalledError
from mdtsp.study.design import Task
from mdtsp.study.function_runner import FunctionRunner, thread_limits
from mdtsp.study.record import Record

_ATTEMPTS = 2  # one death may have come from outside; two are the run's own doing
ONE_THREAD_EACH = thread_limits(1)


class Worker:
    """A process that starts when first needed, and again if it dies."""

    def __init__(self) -> None:
        self._child: Child | None = None
        self._functions = FunctionRunner()
        self._is_closed = False
        self._lock = threading.Lock()

    def perform(self, task: Task) -> Record:
        """Raise `InputError` if no process gets ready, which is no fault of the run's."""
        if task.function:
            return self._functions.perform(task)
        for _ in range(_ATTEMPTS):
            child = None
            try:
                child = self._ready_child()
                child.send(task)
                child.receive_when_ready()
                return child.receive()
            except ChildError as error:
                fault = error
        if child is None or isinstance(fault, ChildStalledError):
            raise InputError(
                f"The study's workers cannot start: in the last of {_ATTEMPTS} attempts, the "
                f'process {fault}. Check that "mdtsp solve" works here, or on a very slow computer '
                "raise MDTSP_STALL_SECONDS. Then run the same study again to go on."
            )
        return Record(
            task.key,
            reason=f"The process died in each of {_ATTEMPTS} attempts; the last {fault}. "
            "It may have run out of memory.",
        )

    def close(self) -> None:
        self._functions.close()
        with self._lock:
            self._is_closed = True
            if self._child:
                self._child.close()

    def _ready_child(self) -> Child:
        with self._lock:
            if self._is_closed:
                raise RuntimeError("the worker is closed")
            if self._child and self._child.is_alive:
                return self._child
            self._child = Child("mdtsp.study.worker", environment=ONE_THREAD_EACH)
        self._child.receive_when_ready()
        return self._child


def run_locally(tasks: Sequence[Task], workers: int) -> Generator[Record, None, None]:
    """Yield each run as it finishes. Closing the generator ends the processes."""
    pool = [Worker() for _ in range(workers)]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in pool:
        idle.put(worker)

    def perform(task: Task) -> Record:
        worker = idle.get()
        try:
            return worker.perform(task)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(workers)
    try:
        for future in as_completed(threads.submit(perform, task) for task in tasks):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in pool:
            worker.close()
