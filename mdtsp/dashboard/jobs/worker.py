"""The program of a worker process.

It reads pickles from the server on standard input: a task, or None to cancel the last task. It
answers with (kind, content) pairs. It ends when its input does, so it cannot outlive the server.
"""

import ctypes
import logging
import os
import pickle
import signal
import sys
import threading
from contextlib import suppress
from dataclasses import fields
from queue import SimpleQueue
from typing import Any

from mdtsp.dashboard.jobs.job import Task
from mdtsp.problem import InputError, Result, generate
from mdtsp.solvers import Progress, solve
from mdtsp.solvers.methods import prepare

_NEWS_SECONDS = 0.2  # between reports of the best plan so far
_PR_SET_PDEATHSIG = 1

log = logging.getLogger("mdtsp.worker")


class Worker:
    def __init__(self) -> None:
        self._answers = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # whatever a solver library prints must not get among the answers
        self._tasks: SimpleQueue[tuple[Task, threading.Event]] = SimpleQueue()
        self._news: Progress | None = None

    def serve(self, warm_methods: list[str]) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        for method in warm_methods:
            try:
                solve(generate(targets=8), method, time_limit=0.2, threads=1)
            except Exception:
                log.exception("Could not prepare %s", method)
        self._send("ready")
        while True:
            self._send(*self._perform(*self._tasks.get()))

    def _listen(self) -> None:
        cancel = threading.Event()
        try:
            while True:
                if (task := pickle.load(sys.stdin.buffer)) is None:
                    cancel.set()
                else:
                    cancel = threading.Event()
                    self._tasks.put((task, cancel))
        finally:
            os._exit(0)

    def _perform(self, task: Task, cancel: threading.Event) -> tuple[str, Any]:
        over = threading.Event()
        reporter = threading.Thread(target=self._report, args=(over,), daemon=True)
        reporter.start()
        try:
            prepare(task.method)
            self._send("running")
            result = solve(
                task.instance, task.method, **task.options, on_progress=self._hear, cancel=cancel
            )
            return "done", _without_instance(result)
        except InputError as error:
            return "refused", str(error)
        except Exception as error:
            log.exception("%s failed", task.method)
            return "failed", f"The solver failed with {type(error).__name__}."
        finally:
            over.set()
            reporter.join()
            self._news = None

    def _hear(self, progress: Progress) -> None:
        self._news = progress

    def _report(self, over: threading.Event) -> None:
        reported = None
        while not over.wait(_NEWS_SECONDS):
            if (news := self._news) is not None and news is not reported:
                reported = news
                if news.makespan is not None:
                    self._send("progress", _without_instance(news.result()))

    def _send(self, kind: str, content: Any = None) -> None:
        self._answers.write(pickle.dumps((kind, content)))
        self._answers.flush()


def _without_instance(result: Result) -> dict[str, Any]:
    """The server has the instance already, and it may be large."""
    return {
        each.name: getattr(result, each.name) for each in fields(result) if each.name != "instance"
    }


def _die_with_server() -> None:
    """Covers the time in which a library holds the GIL, and the end of input goes unseen."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


if __name__ == "__main__":
    _die_with_server()
    Worker().serve(sys.argv[1:])
