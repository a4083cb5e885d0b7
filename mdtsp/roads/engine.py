"""What the embedded engine and a server have in common: OSRM's requests and replies."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple, Protocol, TypeVar

from mdtsp.problem.errors import InputError

Progress = Callable[[str], object]
"""Told what is going on, again and again. An exception from it stops the work."""

Reply = Mapping[str, Any]
Outcome = TypeVar("Outcome")


def unreported(_: str) -> None:
    """The `Progress` of a caller that shows none."""


class Waypoint(NamedTuple):
    lon: float
    lat: float
    radius: float | None = None  # metres within which to look for a road


class RefusedError(InputError):
    """OSRM understood the request, and declined it."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code

    @property
    def is_too_big(self) -> bool:
        return self.code == "TooBig"


class Engine(Protocol):
    name: str  # fit to show
    most_waypoints: int  # of one side of a table, or of a route; lowered when it proves too many

    def ask(self, service: str, waypoints: Sequence[Waypoint], **options: Any) -> Reply:
        """The reply of `table`, `route` or `nearest`, or `InputError`."""


class Source(Protocol):
    """An extract or a server. It can be pickled."""

    @property
    def name(self) -> str: ...

    def engine(self, kind: str, progress: Progress) -> AbstractContextManager[Engine]: ...


def within_limit(engine: Engine, work: Callable[[int], Outcome]) -> Outcome:
    """Call `work` with the most waypoints to send at once, and with fewer if that is too many."""
    while True:
        try:
            return work(engine.most_waypoints)
        except RefusedError as refusal:
            if not refusal.is_too_big or engine.most_waypoints <= 2:
                raise
            engine.most_waypoints = max(2, engine.most_waypoints // 2)


@contextmanager
def reading_reply(engine: Engine, service: str) -> Iterator[None]:
    """Whatever goes wrong in taking a reply apart is the fault of the reply."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(
            f'{engine.name}: the answer to a "{service}" request is not what OSRM gives. '
            "Check that this is an OSRM server."
        ) from None


def location_of(pair: Any) -> Waypoint:
    lon, lat = map(float, pair)
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError(pair)
    return Waypoint(lon, lat)
