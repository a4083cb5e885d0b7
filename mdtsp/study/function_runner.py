"""Running a user's functions in a child process, and checking what comes back."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import replace
from importlib import metadata
from typing import Any

from mdtsp.formats.documents.large_tables import document_with_arrays
from mdtsp.problem import InputError, Result, Route
from mdtsp.problem.errors import quote
from mdtsp.problem.immutable import FrozenDict
from mdtsp.processes import Child, ChildError
from mdtsp.solvers.options import DEFAULT_TIME_LIMIT
from mdtsp.study.design import Task
from mdtsp.study.function_packing import PackedFunction, pack
from mdtsp.study.function_worker import Call, Fault, Load
from mdtsp.study.method_names import source_of
from mdtsp.study.record import Record

_TOLERATED_OVERRUN = 1.1  # times the time limit, without a warning
_GRACE_SECONDS = 5.0  # on top of that, before the function is ended


class _FunctionError(Exception):
    """The text completes "The function …"."""


def thread_limits(threads: int) -> dict[str, str]:
    """The environment that holds a process's numerical libraries to so many threads."""
    return {f"{library}_NUM_THREADS": str(threads) for library in ("OMP", "OPENBLAS", "MKL")}


def packed_functions(methods: Iterable[str], for_cluster: bool) -> dict[str, PackedFunction]:
    """The functions that the user has given, by name. Raise `InputError` if one cannot load."""
    packed = {}
    with closing(FunctionRunner()) as runner:
        for method in methods:
            if (source := source_of(method)) is None:
                continue
            name = str(method)
            function = pack(name, source)
            try:
                copy = runner.load(Load(name, function, for_cluster and not function.pickles))
            except _FunctionError as error:
                raise InputError(f"methods: the function {quote(name)} {error}") from None
            packed[name] = function._replace(pickles=function.pickles + copy)
    return packed


class FunctionRunner:
    """A process for one study's functions. It starts when first needed, and again if it ends."""

    def __init__(self) -> None:
        self._child: Child | None = None
        self._loaded: set[str] = set()
        self._is_closed = False
        self._lock = threading.Lock()

    def perform(self, task: Task) -> Record:
        """Raise `InputError` if no process gets ready, which is no fault of the function's."""
        assert task.function
        limit = task.options["time_limit"] or DEFAULT_TIME_LIMIT
        child = self._ready_child(task.options["threads"])
        try:
            if task.method not in self._loaded:
                self.load(Load(task.method, task.function))
            child.send(Call(task.method, task.case.instance, task.seed, limit))
            self._answer(child)
            seconds = self._answer(child, limit)
            routes, warnings = self._answer(child)
            return Record(task.key, _checked_result(task, routes, warnings, seconds, limit))
        except _FunctionError as error:
            return Record(task.key, reason=f"The function {error}")

    def load(self, request: Load) -> tuple[bytes, ...]:
        child = self._ready_child()
        child.send(request)
        copy = self._answer(child)
        self._loaded.add(request.name)
        return copy

    def close(self) -> None:
        self._is_closed = True
        self._end_child()

    def _answer(self, child: Child, time_limit: float | None = None) -> Any:
        allowed = (time_limit or 0) * _TOLERATED_OVERRUN + _GRACE_SECONDS
        deadline = time.monotonic() + allowed
        try:
            if time_limit is None:
                answer = child.receive_when_ready()
            else:
                answer = child.receive(lambda: time.monotonic() > deadline)
        except ChildError as error:
            self._end_child()
            if time_limit is not None and time.monotonic() > deadline:
                raise _FunctionError(
                    f"was stopped after {allowed:g} s, with a time limit of {time_limit:g} s. "
                    "Have it return sooner, or raise the limit."
                ) from None
            raise _FunctionError(f"gave no answer: its process {error}.") from None
        if isinstance(answer, Fault):
            raise _FunctionError(answer.text)
        return answer

    def _ready_child(self, threads: int = 1) -> Child:
        with self._lock:
            if self._is_closed:
                raise RuntimeError("the runner is closed")
            if self._child and self._child.is_alive:
                return self._child
            child = self._child = Child(
                "mdtsp.study.function_worker", environment=thread_limits(threads)
            )
            self._loaded.clear()
        try:
            child.receive_when_ready()
        except ChildError as error:
            raise InputError(
                f"The study's workers cannot start: the process for its functions {error}. "
                'Check that "mdtsp solve" works here. Then run the same study again to go on.'
            ) from None
        return child

    def _end_child(self) -> None:
        with self._lock:
            child, self._child = self._child, None
        if child:
            if child.pid and sys.platform != "win32":
                with suppress(OSError):  # its group holds whatever the function has started
                    os.killpg(child.pid, signal.SIGKILL)
            child.close()


def _checked_result(
    task: Task, routes: tuple[Route, ...], warnings: tuple[str, ...], seconds: float, limit: float
) -> Result:
    """Only the routes count, and they are checked again here, out of the function's reach."""
    if seconds > limit * _TOLERATED_OVERRUN:
        warnings += (f"The function took longer than the time limit of {limit:g} s.",)
    result = Result(
        instance=task.case.instance,
        method=task.method,
        seed=task.seed,
        status="feasible",
        stopped_by="time_limit" if seconds >= limit else "finished",
        routes=routes,
        lower_bound=None,
        seconds=seconds,
        warnings=warnings,
        options=FrozenDict(time_limit=limit),
        versions=FrozenDict(mdtsp=metadata.version("mdtsp")),
    )
    try:
        return replace(Result.from_dict(document_with_arrays(result)), instance=result.instance)
    except InputError as error:
        raise _FunctionError(f"changed its instance, so its plan does not fit. {error}") from None
