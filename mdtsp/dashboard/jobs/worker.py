"""The program of a worker process. It answers each `Work` with (state, content) pairs."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from mdtsp.dashboard.jobs.work import Report, Work
from mdtsp.problem import InputError, generate
from mdtsp.processes import Parent
from mdtsp.solvers import solve

_REPORT_SECONDS = 0.2  # between reports of the answer so far

log = logging.getLogger("mdtsp.worker")


def serve(server: Parent, *warm_methods: str) -> None:
    for method in warm_methods:
        try:
            solve(generate(targets=8), method, time_limit=0.2, threads=1)
        except Exception:
            log.exception("Could not prepare %s", method)
    server.send(("ready", None))
    while True:
        server.send(_perform(server, *server.receive()))


def _perform(server: Parent, work: Work[Any], cancel: threading.Event) -> tuple[str, object]:
    try:
        work.prepare()
        server.send(("running", None))
        with _reporting(server) as report:
            return "done", work.perform(report, cancel)
    except InputError as error:
        return "refused", str(error)
    except Exception as error:
        log.exception("%s failed", work.name)
        return "failed", f"The solver failed with {type(error).__name__}."


@contextmanager
def _reporting(server: Parent) -> Iterator[Report]:
    """Send the latest report now and then, from another thread, so that the work never waits."""
    latest: Callable[[], object] | None = None
    over = threading.Event()

    def report(build: Callable[[], object]) -> None:
        nonlocal latest
        latest = build

    def keep_sending() -> None:
        sent = None
        while not over.wait(_REPORT_SECONDS):
            if (build := latest) and build is not sent:
                sent = build
                server.send(("progress", build()))

    sender = threading.Thread(target=keep_sending, daemon=True)
    sender.start()
    try:
        yield report
    finally:
        over.set()
        sender.join()
