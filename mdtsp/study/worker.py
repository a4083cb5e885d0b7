"""The program of a study's worker process."""

from contextlib import suppress

from mdtsp.processes import Parent
from mdtsp.solvers.methods import prepare
from mdtsp.study.record import perform


def serve(parent: Parent) -> None:
    """Answer each task twice: once its method is loaded, and with its record."""
    parent.send("ready")
    while True:
        task, _ = parent.receive()
        with suppress(Exception):  # it recurs in the run, and becomes its reason
            prepare(task.method)
        parent.send("prepared")
        parent.send(perform(task))
