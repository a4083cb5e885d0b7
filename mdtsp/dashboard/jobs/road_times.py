"""Fetching road times in a worker, without showing a visitor where the host's come from."""

import logging
import re
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from mdtsp.dashboard.jobs.work import Report, Work
from mdtsp.dashboard.limits import Limits
from mdtsp.problem import InputError, Instance, Position
from mdtsp.problem import position as positions
from mdtsp.problem.immutable import FrozenDict
from mdtsp.problem.profile import Router
from mdtsp.roads import describe_source, with_roads

HOSTS_MAP = "this server's map"
_UNAVAILABLE = "This server's map is not available just now, and its log says why. Try again later."
# The faults that a visitor can mend. Any other may quote the address in ways that we cannot know.
_VISITORS_FAULTS = ("from the nearest road", "misses the places", "With roads,")

log = logging.getLogger("mdtsp.worker")


class Fetched(NamedTuple):
    activity: str
    instance: Instance | None = None  # once it is done
    warnings: tuple[str, ...] = ()


class _StoppedError(Exception):
    pass


@dataclass(frozen=True)
class RoadTimes(Work[Fetched]):
    document: Mapping[str, Any]
    source: Path | str  # a visitor's extract, or the host's own text: only that may be an address
    seconds: float = 0.0

    @property
    def name(self) -> str:
        return "road times"

    @property
    def time_limit(self) -> float:
        return self.seconds

    def within(self, limits: Limits, cores: int) -> Self:
        return replace(self, seconds=limits.max_roads_seconds)

    def perform(self, report: Report, cancel: threading.Event) -> object:
        deadline = time.monotonic() + self.seconds

        def hear(activity: str) -> None:
            if cancel.is_set() or time.monotonic() > deadline:
                raise _StoppedError
            report(lambda: Fetched(self._fit_to_show(activity)))

        try:
            instance, warnings = with_roads(self.document, self.source, hear)
        except _StoppedError:
            if cancel.is_set():
                return Fetched("stopped")
            raise InputError(
                f"This server allows {self.seconds:,} s for that. Give a smaller extract."
            ) from None
        except InputError as error:
            raise InputError(self._explained(str(error))) from None
        if isinstance(self.source, str):
            instance = _with_discreet_routers(instance)
        return Fetched("done", instance, tuple(map(self._fit_to_show, warnings)))

    def _explained(self, error: str) -> str:
        if isinstance(self.source, Path):
            return error.replace(str(self.source), self.source.name)
        if unserved := re.match(r"The roads have no source for (travel by \w+)", error):
            return (
                f"This server has no map for {unserved[1]}. Give an extract, or travel otherwise."
            )
        if any(words in error for words in _VISITORS_FAULTS):
            return self._fit_to_show(error)
        log.error("MDTSP_ROADS: %s", error)
        return _UNAVAILABLE

    def _fit_to_show(self, text: str) -> str:
        if isinstance(self.source, Path):
            return text
        if text.endswith("trying again"):  # the cause may name the host
            return f"{HOSTS_MAP} does not answer; trying again"
        names = [each.partition(" for ")[0] for each in describe_source(self.source).split(", ")]
        for name in sorted(names, key=len, reverse=True):
            text = text.replace(f"{name}: its map", HOSTS_MAP).replace(name, HOSTS_MAP)
        return text


@dataclass(frozen=True)
class _DiscreetRouter:
    """A router's failure ends in a warning of the result, which visitors read and download."""

    router: Router

    def paths(self, legs: Sequence[tuple[Position, Position]]) -> list[positions.Path]:
        try:
            return self.router.paths(legs)
        except InputError as error:
            log.error("MDTSP_ROADS: %s", error)
            raise InputError(_UNAVAILABLE) from None


def _with_discreet_routers(instance: Instance) -> Instance:
    profiles = {
        name: replace(own, router=_DiscreetRouter(own.router)) if own.router else own
        for name, own in instance.profiles.items()
    }
    return replace(instance, profiles=FrozenDict(profiles))
