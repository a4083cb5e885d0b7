"""Standard output is for data; everything else goes to standard error."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from mdtsp.problem import InputError

BAD_INPUT, NO_PLAN = 2, 3
_TERMINAL_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Names come from files, and must not be able to steer the terminal."""
    return _TERMINAL_CONTROLS.sub("?", text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def warn(message: str) -> None:
    say(f"Warning: {message}")


def emit(data: bytes) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


@contextmanager
def reporting_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        say(f"Error: {error}")
        raise typer.Exit(BAD_INPUT) from None
