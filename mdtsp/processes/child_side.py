"""The script that every child runs, and the format of what goes through its pipes.

It imports only the standard library, so that it is in place before anything can print, hang or
fail, and so that a program which needs nothing of mdtsp starts quickly.
"""

import os
import pickle
import signal
import struct
import sys
import threading
import time
from contextlib import suppress
from enum import IntEnum
from importlib import import_module
from queue import SimpleQueue
from runpy import run_path
from typing import IO, Any, NoReturn

GREETING = b"mdtsp child process\n"  # what comes before it was printed while Python started
_HEADER = struct.Struct("<BQ")
_HEARTBEAT_SECONDS = 0.5
_PR_SET_PDEATHSIG = 1


class Kind(IntEnum):
    MESSAGE = 0
    CANCEL = 1  # the last message
    HEARTBEAT = 2  # with the processor time used so far
    CRASH = 3  # with the exception that ended the program


def write_frame(pipe: IO[bytes], kind: Kind, data: bytes) -> None:
    pipe.write(_HEADER.pack(kind, len(data)))
    pipe.write(data)
    pipe.flush()


def read_frame(pipe: IO[bytes]) -> tuple[Kind, bytes] | None:
    """The next frame, or None once the other side has gone."""
    if len(header := pipe.read(_HEADER.size)) < _HEADER.size:
        return None
    kind, size = _HEADER.unpack(header)
    data = pipe.read(size)
    return (Kind(kind), data) if len(data) == size else None


class ProcessorTime:
    """Seconds of processor time. A process that waits for a busy child is not idle."""

    of_children = 0.0

    @classmethod
    def of_others(cls) -> float:
        """Of this process and its children, less the thread that asks."""
        return time.process_time() - time.thread_time() + cls.of_children


class Parent:
    """A child's end of the pipes. Any thread may send."""

    def __init__(self) -> None:
        # On Windows, loading SciPy deadlocks while a thread reads standard input itself
        # (numpy/numpy#24290). So the pipes move to descriptors that no library knows of.
        self._input, self._output = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        self._output.write(GREETING)
        self._sending = threading.Lock()
        self._inbox: SimpleQueue[tuple[bytes, threading.Event]] = SimpleQueue()
        for duty in (self._listen, self._beat):
            threading.Thread(target=duty, daemon=True).start()

    def receive(self) -> tuple[Any, threading.Event]:
        """The next message, and an event that is set if the parent cancels it."""
        data, cancel = self._inbox.get()
        return pickle.loads(data), cancel

    def send(self, message: object, kind: Kind = Kind.MESSAGE) -> None:
        data = pickle.dumps(message)
        with self._sending, suppress(OSError):  # `_listen` sees to a parent that has gone
            write_frame(self._output, kind, data)

    def _listen(self) -> None:
        cancel = threading.Event()
        try:
            while frame := read_frame(self._input):
                kind, data = frame
                if kind == Kind.CANCEL:
                    cancel.set()
                else:
                    cancel = threading.Event()
                    self._inbox.put((data, cancel))
        finally:
            os._exit(0)  # the parent has gone, perhaps killed

    def _beat(self) -> None:
        while True:
            self.send(ProcessorTime.of_others(), Kind.HEARTBEAT)
            time.sleep(_HEARTBEAT_SECONDS)


def die_with_parent() -> None:
    """Covers the time in which a library holds the GIL, and the end of input goes unseen."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _main(program: str, *arguments: str) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    die_with_parent()
    parent, status = Parent(), 1
    try:
        names = run_path(program) if program.endswith(".py") else vars(import_module(program))
        names["serve"](parent, *arguments)
        status = 0
    except BaseException as error:
        parent.send(f"{type(error).__name__}: {error}", Kind.CRASH)
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(status)  # an orderly exit would wait for any thread that a library left


if __name__ == "__main__":
    sys.modules["mdtsp.processes.child_side"] = sys.modules[__name__]  # one `ProcessorTime`
    _main(*sys.argv[1:])
