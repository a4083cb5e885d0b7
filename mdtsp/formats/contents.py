"""What a reader finds in a file, before a fleet makes it an instance."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdtsp.formats.options import ReadOptions
from mdtsp.problem import InputError

Fields = dict[str, Any]
"""A place or a vehicle, with the fields that it has in an instance file."""

_MOST_LISTED = 5


@dataclass
class Contents:
    """A vehicle's `depot` and `end` may be a place's id; with no `depot`, it is dealt one."""

    targets: list[Fields]
    depots: list[Fields] = field(default_factory=list)
    vehicles: list[Fields] = field(default_factory=list)
    name: str | None = None
    distances: NDArray[np.float64] | None = None
    rounding: str | None = None


@dataclass
class Notes:
    """What the readers have to tell. It survives an error, so that a page can offer a way out."""

    understood: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    guesses: dict[str, Any] = field(default_factory=dict)  # by option name
    sheets: list[str] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)
    bad_rows: int = 0

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def left_out(self, what: Iterable[str]) -> None:
        if things := list(dict.fromkeys(what)):
            self.warn(f"Left out, since mdtsp does not model them: {listed(things, 12)}.")

    def bad_row(self, fault: str, options: ReadOptions) -> None:
        """Stop at a bad row, or note it where the caller asked to skip such rows."""
        self.bad_rows += 1
        if not options.skip_bad_rows:
            raise InputError(f"{fault}. Correct it, or skip bad rows with --skip-bad-rows.")
        if self.bad_rows <= 2 * _MOST_LISTED:
            self.warn(f"Skipped {fault}.")


def listed(items: Sequence[str], most: int = _MOST_LISTED) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def numbered_fleet(depots: Iterable[Fields], **shared: Any) -> list[Fields]:
    """A vehicle at each of these depots, named v1, v2 and so on."""
    return [{"id": f"v{n}", "depot": position_of(at), **shared} for n, at in enumerate(depots, 1)]


def position_of(place: Fields) -> Fields:
    return {key: place[key] for key in ("x", "y", "lat", "lon", "node") if key in place}


def give_distinct_ids(places: list[Fields], notes: Notes, blank: str = "") -> None:
    """Number the places that have no name, and tell apart those that share one."""
    taken = {place["id"] for place in places}
    uses: dict[str, int] = {}
    renamed = []
    for number, place in enumerate(places, 1):
        name = place["id"] or f"{blank}{number}"
        if name not in (uses if place["id"] else taken):
            uses[name] = 1
        else:
            base, copy = name, uses.get(name, 1)
            while name in taken:
                copy += 1
                name = f"{base} ({copy})"
            if place["id"]:
                uses[base] = copy
                renamed.append(name)
        place["id"] = name
        taken.add(name)
    if renamed:
        notes.warn(
            f'{counted(len(renamed), "repeated name")} got a number, as in "{renamed[0][:80]}".'
        )
