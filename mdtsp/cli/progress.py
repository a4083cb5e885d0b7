"""What the terminal shows while roads are fetched and during a solve, and what Ctrl-C does."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from mdtsp.cli.reporting import printable, say
from mdtsp.solvers import Progress

_SECONDS_BETWEEN_LOG_LINES = 2.0


@contextmanager
def cancelling_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C asks the method to stop; a second interrupts it wherever it is."""
    cancel = threading.Event()

    def on_interrupt(*_: object) -> None:
        if cancel.is_set():
            raise KeyboardInterrupt
        cancel.set()

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def showing_progress(method: str) -> Iterator[Callable[[Progress], None]]:
    if not sys.stderr.isatty():
        yield _logger(method)
        return
    with _status_line("solving") as show:
        yield lambda progress: show(_describe(progress, method))


@contextmanager
def showing_activity() -> Iterator[Callable[[str], None]]:
    """For work that says what it is doing, such as fetching roads. Until it does, nothing shows."""
    if not sys.stderr.isatty():
        yield _activity_logger()
        return
    with ExitStack() as stack:
        start = cache(lambda: stack.enter_context(_status_line("")))
        yield lambda activity: start()(printable(activity))


@contextmanager
def _status_line(first: str) -> Iterator[Callable[[str], None]]:
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.SpinnerColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    ) as display:
        task = display.add_task(first)
        yield lambda text: display.update(task, description=text)


def _activity_logger() -> Callable[[str], None]:
    """A line for the first activity, and then now and then if there is news."""
    last, next_line_at = "", 0.0

    def log(activity: str) -> None:
        nonlocal last, next_line_at
        if activity != last and time.monotonic() >= next_line_at:
            last, next_line_at = activity, time.monotonic() + _SECONDS_BETWEEN_LOG_LINES
            say(activity)

    return log


def _logger(method: str) -> Callable[[Progress], None]:
    """A log gets a line now and then, rather than one that is redrawn."""
    next_line_at = 0.0

    def log(progress: Progress) -> None:
        nonlocal next_line_at
        if progress.phase == "preparing":
            say(_describe(progress, method))
        elif progress.seconds >= next_line_at:
            next_line_at = progress.seconds + _SECONDS_BETWEEN_LOG_LINES
            say(f"{progress.seconds:.1f} s: {_describe(progress, method)}")

    return log


def _describe(progress: Progress, method: str) -> str:
    if progress.phase == "preparing":
        return (
            f"preparing {method}, outside the time limit (slow the first time, or among many zones)"
        )
    plan = "no plan yet" if progress.makespan is None else f"makespan {progress.makespan:.7g}"
    return plan + (f", lower bound {progress.lower_bound:.7g}" if progress.lower_bound else "")
