"""What the terminal shows during a solve, and what Ctrl-C does to it."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mdtsp.cli.reporting import say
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
        task = display.add_task("solving")
        yield lambda progress: display.update(task, description=_describe(progress, method))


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
        return f"preparing {method} (slow only the first time; not counted in the time limit)"
    plan = "no plan yet" if progress.makespan is None else f"makespan {progress.makespan:.7g}"
    return plan + (f", lower bound {progress.lower_bound:.7g}" if progress.lower_bound else "")
