"""A parent's handle on one child process."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, Self

from mdtsp.environment import whole_number_variable
from mdtsp.processes.child_side import GREETING, Kind, ProcessorTime, read_frame, write_frame

_SCRIPT = Path(__file__).with_name("child_side.py")
_POLL_SECONDS = 0.02
_STALL_VARIABLE, _STALL_SECONDS = "MDTSP_STALL_SECONDS", 60
_LEAST_SHARE = 0.002  # of a core; a child that uses less is only waiting
_MOST_PROCESSOR_SECONDS = 900  # for getting ready; many times the first compile


class ChildError(Exception):
    """The child has ended, and will say no more. The text completes "The process …"."""


class ChildStalledError(ChildError):
    """The child was ended because it did not get ready."""


def stall_seconds() -> int:
    """How long a child that is getting ready may stay idle."""
    return whole_number_variable(os.environ, _STALL_VARIABLE) or _STALL_SECONDS


class Child:
    """Runs `serve(parent, *arguments)` of a module, given by name, or by path to skip its package.

    Only receiving waits, and only receiving raises `ChildError`, even if the child never started.
    One thread may receive while others send, cancel or close.
    """

    def __init__(
        self,
        program: str | Path,
        *arguments: str,
        environment: Mapping[str, str] | None = None,
        shows_output: bool = False,
    ) -> None:
        self._outbox: SimpleQueue[tuple[Kind, bytes] | None] = SimpleQueue()
        self._inbox: SimpleQueue[bytes | ChildError] = SimpleQueue()
        self._processor_seconds = 0.0
        variables = {
            "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
            # So that a child gives up on its own child, and copes, before we give up on it.
            _STALL_VARIABLE: str(max(1, stall_seconds() // 2)),
        }

        def start() -> subprocess.Popen[bytes]:
            return subprocess.Popen(
                [sys.executable, "-P", str(_SCRIPT), str(program), *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if shows_output and sys.stderr else subprocess.DEVNULL,
                env={**os.environ, **(environment or {}), **variables},
                start_new_session=True,  # Ctrl-C is for the parent
            )

        # Linux ends a child with the thread that started it, so that thread is the child's own.
        started: Future[subprocess.Popen[bytes] | None] = Future()
        threading.Thread(target=self._attend, args=(start, started), daemon=True).start()
        self._process = started.result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    @property
    def is_alive(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def send(self, message: object) -> None:
        self._outbox.put((Kind.MESSAGE, pickle.dumps(message)))

    def cancel(self) -> None:
        """Set the event that came with the last message."""
        self._outbox.put((Kind.CANCEL, b""))

    def receive(self, must_stop: Callable[[], object] | None = None) -> Any:
        """The child's next message. If `must_stop` says so first, the child is ended."""
        while True:
            try:
                news = self._inbox.get(timeout=_POLL_SECONDS)
            except Empty:
                if must_stop and must_stop():
                    self.close()
                    raise ChildError("was stopped") from None
                continue
            if isinstance(news, ChildError):
                self._inbox.put(news)  # for whoever asks again
                raise news
            return pickle.loads(news)

    def receive_when_ready(self, must_stop: Callable[[], object] | None = None) -> Any:
        """As `receive`, from a child that is importing or compiling, and might hang in that.

        A busy machine makes it take any time, so the child is judged by the processor time it uses.
        """
        patience, idle_seconds, why = stall_seconds(), 0.0, None
        at_start = at_last_progress = self._processor_seconds

        def has_stalled() -> str | None:
            nonlocal idle_seconds, at_last_progress, why
            idle_seconds += _POLL_SECONDS  # not by the clock, which may run on while we are paused
            if self._processor_seconds - at_last_progress > _LEAST_SHARE * patience:
                idle_seconds, at_last_progress = 0.0, self._processor_seconds
            if idle_seconds > patience:
                why = f"did nothing for {patience:,} s while getting ready"
            elif self._processor_seconds - at_start > _MOST_PROCESSOR_SECONDS:
                why = f"was not ready after {_MOST_PROCESSOR_SECONDS:,} s of processor time"
            return why

        try:
            return self.receive(lambda: has_stalled() or (must_stop and must_stop()))
        except ChildError:
            if why:
                raise ChildStalledError(why) from None
            raise

    def close(self) -> None:
        """End the child now, whatever it is doing."""
        if self._process:
            self._process.kill()
            self._process.wait()

    def _attend(
        self,
        start: Callable[[], subprocess.Popen[bytes]],
        started: Future[subprocess.Popen[bytes] | None],
    ) -> None:
        try:
            process = start()
        except Exception as error:
            self._inbox.put(ChildError(f"could not be started ({error})"))
            started.set_result(None)
            return
        started.set_result(process)
        assert process.stdin and process.stdout
        crash = None
        try:
            threading.Thread(target=self._write, args=(process.stdin,), daemon=True).start()
            with process.stdout:
                crash = self._read(process.stdout)
        finally:
            process.kill()
            self._outbox.put(None)
            cause = f"exit status {process.wait()}"
            self._inbox.put(ChildError(f"ended ({crash or cause})"))

    def _read(self, pipe: IO[bytes]) -> str | None:
        """Pass messages on until the child ends. Return the exception that ended it, if any."""
        for line in pipe:
            if line.endswith(GREETING):
                break
        while frame := read_frame(pipe):
            kind, data = frame
            if kind == Kind.CRASH:
                pipe.read()  # let it print its traceback
                return pickle.loads(data)
            if kind == Kind.HEARTBEAT:
                seconds = pickle.loads(data)
                ProcessorTime.of_children += seconds - self._processor_seconds
                self._processor_seconds = seconds
            else:
                self._inbox.put(data)
        return None

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while frame := self._outbox.get():
                write_frame(pipe, *frame)
