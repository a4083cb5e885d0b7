"""Stopping a library call that knows nothing of our clock, of `cancel` or of Ctrl-C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

_POLL_SECONDS = 0.02

Answer = TypeVar("Answer")


def watch(
    work: Callable[[], Answer], must_stop: Callable[[], object], interrupt: Callable[[], object]
) -> Answer:
    """Do `work` on another thread, calling `interrupt` once it must stop, until it returns."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        try:
            while not wait([future], _POLL_SECONDS).done:
                if must_stop():
                    interrupt()
        finally:
            while not future.done():  # only after an exception here, such as Ctrl-C
                interrupt()
                wait([future], _POLL_SECONDS)
    return future.result()
