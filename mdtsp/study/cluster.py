"""Runs on the workers of a Dask scheduler."""

import threading
import time
import uuid
from collections.abc import Generator, Iterator, Sequence
from typing import Any

from mdtsp.problem import InputError
from mdtsp.problem.errors import quote
from mdtsp.study.design import Task
from mdtsp.study.function_runner import FunctionRunner
from mdtsp.study.record import Record, perform

_CONNECT_SECONDS = 10
_NO_WORKER_SECONDS = 60  # at the start, and for a replacement of the last
_POLL_SECONDS = 0.05
_COUNT_WORKERS_SECONDS = 1.0
_RESUME = "The finished runs are saved: run the same study again to go on."
_IDLE_RUNNER_SECONDS = 20.0  # a worker never hears that a study is over

# On a worker, by study and thread: the process for a user's functions, and the timer that ends it.
_idle_runners: dict[tuple[str, int], tuple[FunctionRunner, threading.Timer]] = {}


def run_on_cluster(tasks: Sequence[Task], address: str) -> Generator[Record, None, None]:
    """Yield each run as it finishes. Dask gives a lost worker's runs to the others."""
    with _connected(address) as client:
        from distributed import KilledWorker

        _check_workers(client, address)
        study_id = uuid.uuid4().hex
        waiting = {
            # The closure hides the task from Dask, which would take its tuples apart.
            client.submit(
                lambda task=task: _perform(task, study_id), pure=False, priority=-number
            ): task
            for number, task in enumerate(tasks)
        }
        for future, outcome in _as_completed(client, list(waiting), address):
            task = waiting.pop(future)
            if isinstance(outcome, Record):
                yield outcome
                continue
            error = outcome if isinstance(outcome, BaseException) else outcome[1]
            if not isinstance(error, KilledWorker):
                raise _failure(address, error)  # no run raises: the cluster is at fault
            yield Record(task.key, reason="Each worker that took this run died.")


def _perform(task: Task, study_id: str) -> Record:
    """On a worker. No two studies share a process, since a module may be edited between them."""
    if not task.function:
        return perform(task)
    key = study_id, threading.get_ident()

    def close_if_idle() -> None:
        if idle := _idle_runners.pop(key, None):
            idle[0].close()

    runner, timer = _idle_runners.pop(key, (FunctionRunner(), None))
    if timer:
        timer.cancel()
    try:
        return runner.perform(task)
    finally:
        timer = threading.Timer(_IDLE_RUNNER_SECONDS, close_if_idle)
        timer.daemon = True
        _idle_runners[key] = runner, timer
        timer.start()


def _as_completed(client: Any, futures: list[Any], address: str) -> Iterator[Any]:
    """Each future with its record or its error. With no worker, Dask alone would wait for ever.

    So would asking a finished future for its result, if the worker that holds it has just died.
    """
    from distributed import as_completed

    completed = as_completed(futures, loop=client.loop, with_results=True, raise_errors=False)
    counted_at = staffed_at = time.monotonic()
    while not completed.is_empty():
        if completed.has_ready():
            yield next(completed)
            staffed_at = time.monotonic()
            continue
        time.sleep(_POLL_SECONDS)
        if time.monotonic() > counted_at + _COUNT_WORKERS_SECONDS:
            counted_at = time.monotonic()
            if _has_workers(client, address):
                staffed_at = counted_at
            elif counted_at > staffed_at + _NO_WORKER_SECONDS:
                raise InputError(
                    f"scheduler: {quote(address)} has lost every worker, and none has come for "
                    f'{_NO_WORKER_SECONDS} s. Start one with "dask worker". {_RESUME}'
                )


def _has_workers(client: Any, address: str) -> bool:
    try:
        return bool(client.nthreads())
    except Exception as error:  # of many kinds, by how far Dask has got with reconnecting
        raise _failure(address, error) from None


def _failure(address: str, error: BaseException) -> InputError:
    return InputError(
        f"scheduler: the cluster at {quote(address)} failed "
        f"({type(error).__name__}: {error}). {_RESUME}"
    )


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'scheduler: Dask is not installed. Install it with: pip install "mdtsp[cluster]"'
        ) from None
    try:
        if not isinstance(address, str) or not address.strip():
            raise ValueError("it is not an address")  # Dask would start a cluster of its own
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"scheduler: cannot reach {quote(address)} ({error}). "
            'Give the address that "dask scheduler" prints.'
        ) from None


def _check_workers(client: Any, address: str) -> None:
    def has_mdtsp() -> bool:
        from importlib.util import find_spec

        return find_spec("mdtsp") is not None

    try:
        client.wait_for_workers(1, timeout=_NO_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(
            f"scheduler: {quote(address)} has had no worker for {_NO_WORKER_SECONDS} s. "
            'Start one with "dask worker".'
        ) from None
    for worker, is_ready in client.run(has_mdtsp, on_error="ignore").items():
        if not is_ready:
            raise InputError(f"scheduler: the worker at {worker} lacks mdtsp. Install it there.")
