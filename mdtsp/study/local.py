"""Runs in processes on this machine.

Unlike `multiprocessing`, these need no `__main__` guard in the caller's script, a crash costs
only its own run, and none outlives a study that is killed.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from queue import SimpleQueue

from mdtsp.study.design import Task
from mdtsp.study.record import Record

_ATTEMPTS = 2  # one death may have come from outside; two are the run's own doing
ONE_THREAD_EACH = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


class Worker:
    """A process that starts when first needed, and again if it dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._is_closed = False
        self._lock = threading.Lock()

    def perform(self, task: Task) -> Record:
        status = None
        for _ in range(_ATTEMPTS):
            process = self._started()
            assert process.stdin and process.stdout
            try:
                pickle.dump(task, process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                status = self._stop()
        return Record(
            task.key,
            reason=f"The process died in each of {_ATTEMPTS} attempts (exit status {status}). "
            "It may have run out of memory.",
        )

    def close(self) -> None:
        self._is_closed = True
        self._stop()

    def _started(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._is_closed:
                raise RuntimeError("the worker is closed")
            self._process = self._process or subprocess.Popen(
                [sys.executable, "-P", "-m", "mdtsp.study.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, **ONE_THREAD_EACH, "PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,
            )
            return self._process

    def _stop(self) -> int | None:
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return None
        with suppress(OSError), process:  # closes the pipes, and waits
            process.kill()
        return process.wait()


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
