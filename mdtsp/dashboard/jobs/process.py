"""The server's end of one worker process."""

import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from mdtsp.dashboard.jobs.job import Task


class WorkerDiedError(Exception):
    pass


class WorkerProcess:
    """Started as a program of its own: `multiprocessing` would run the page's script again."""

    def __init__(self, warm_methods: Sequence[str]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mdtsp.dashboard.jobs.worker", *warm_methods],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C is for the server, which then ends its workers
        )
        assert self._process.stdin and self._process.stdout
        self._orders, self._answers = self._process.stdin, self._process.stdout
        self.pid = self._process.pid

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def send(self, task: Task | None) -> None:
        """Send a task, or None to cancel it. If the worker has died, `receive` will say so."""
        with suppress(OSError, ValueError):
            self._orders.write(pickle.dumps(task))
            self._orders.flush()

    def receive(self) -> tuple[str, Any]:
        try:
            return pickle.load(self._answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise WorkerDiedError from None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for pipe in (self._orders, self._answers):
            with suppress(OSError):
                pipe.close()
