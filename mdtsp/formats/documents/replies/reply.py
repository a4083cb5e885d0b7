"""What every routing service's reply comes down to, and which of its tables a plan goes by."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.matrices import matrix_contents
from mdtsp.formats.options import ReadOptions
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.matrices import Matrix

PROFILE = "road"
UNIT_WORDS = {"s": "seconds", "m": "metres", "km": "km", "mi": "miles"}
DIFFERENT_ENDS = "the sources are not the destinations. Ask for the same places as both."


class Measure(NamedTuple):
    key: str  # what the service calls it
    matrix: Matrix
    unit: str | None


@dataclass
class Reply:
    service: str | None  # None for tables that anyone could have written
    durations: Measure | None
    distances: Measure | None
    names: list[str] = field(default_factory=list)
    positions: list[Fields] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not self.measures:
            raise InputError(
                f"this reply of {self.service or 'a service'} has no times and no distances. "
                "Ask for its times."
            )
        first, last = self.measures[0], self.measures[-1]
        if len(first.matrix) != len(last.matrix):
            raise InputError(
                f"{quote(first.key)} has {len(first.matrix):,} rows, but {quote(last.key)} has "
                f"{len(last.matrix):,}. Fetch the whole reply again."
            )
        # With no coordinates to compare, only the way from each place to itself tells.
        is_apart = 2 * np.count_nonzero(first.matrix.diagonal()) > len(first.matrix)
        if self.service and is_apart and not self.positions:
            raise InputError(DIFFERENT_ENDS)

    @property
    def measures(self) -> list[Measure]:
        return [measure for measure in (self.durations, self.distances) if measure]

    def contents(self, options: ReadOptions, has_speeds: bool, notes: Notes) -> Contents:
        """By time, unless the caller chooses a table, or gives speeds to divide distances by."""
        choice = options.column.get("distance")
        used = self._named(choice) if choice else self.measures[-1 if has_speeds else 0]
        if self.service:
            notes.understood.append(f"a reply of {self.service}")
        contents = matrix_contents(
            self.names or [""] * len(used.matrix), used.matrix, options, notes
        )
        for place, position in zip(contents.targets, self.positions, strict=False):
            place |= position
        notes.guesses["column"] = {"distance": used.key}
        notes.guesses["distance_choices"] = [measure.key for measure in self.measures]
        what = "times" if used is self.durations else "distances"
        unit = f" in {UNIT_WORDS[used.unit]}," if used.unit else ""
        notes.understood.append(f"{what}{unit} from {quote(used.key)}")
        if used is self.durations:
            contents.seconds_per_unit = 1
            if not choice and not has_speeds:
                contents.units = {"time": "s"}
                self._add_distances(contents, used.matrix)
        elif self.durations and not choice:
            notes.warn(
                f"Since speeds were given, used {quote(used.key)}, not {quote(self.durations.key)}:"
                " time is distance divided by speed, with no unit converted. To plan by the "
                "service's own times, give no speeds."
            )
        elif self.service and not choice and not has_speeds:
            notes.warn(
                "The reply has no times, so the plan goes by distance. Ask the service for them."
            )
        return contents

    def _named(self, choice: str) -> Measure:
        for common_name, measure in (("durations", self.durations), ("distances", self.distances)):
            if measure and choice.strip().casefold() in (common_name, measure.key.casefold()):
                return measure
        keys = ", ".join(measure.key for measure in self.measures)
        raise InputError(f"column distance: choose from {keys}.")

    def _add_distances(self, contents: Contents, durations: Matrix) -> None:
        if self.distances is None:
            return
        # A top-level table keeps coordinates for drawing only, and so the times in seconds.
        contents.distances, contents.profile = self.distances.matrix, PROFILE
        contents.profiles = {PROFILE: {"durations": durations, "distances": contents.distances}}
        if self.distances.unit:
            contents.units["distance"] = self.distances.unit
