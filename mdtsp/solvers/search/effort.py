"""An amount of work, by the clock or, for a repeatable run, in iterations."""

import time
from collections.abc import Callable
from typing import NamedTuple

from mdtsp.solvers.search.annealer import Annealer
from mdtsp.solvers.search.kernels.anneal import CoolingPoint

# A rough rate, used only to choose how many anneals to fit into some time.
ITERATIONS_PER_SECOND = 200_000
# Compiled code cannot be interrupted, so it runs in slices of a few to some tens of milliseconds.
_SHORTEST_SLICE = 256
_LONGEST_SLICE = 8_192
SHORTEST_EPOCH = 256  # between meetings of the threads; below this, Python takes most of the time
_TEMPERATURE_DELAY = 0.7  # a power of the progress; below 1, the hot phase passes sooner
_PENALTY_GROWTH = 1e6  # of the price of overtime, over a whole anneal spent beyond a limit


class Effort(NamedTuple):
    """Work for one thread. If `by_clock`, it is the time that so many iterations roughly take."""

    iterations: float
    by_clock: bool

    @classmethod
    def of_seconds(cls, seconds: float) -> "Effort":
        return cls(seconds * ITERATIONS_PER_SECOND, by_clock=True)

    def times(self, factor: float) -> "Effort":
        return Effort(self.iterations * factor, self.by_clock)


class Meter:
    """How much of an effort has been spent."""

    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self._began = time.perf_counter()
        self._counted = 0.0

    def count(self, iterations: float) -> None:
        self._counted += iterations

    def left(self) -> Effort:
        spent = self._counted
        if self.effort.by_clock:
            spent = (time.perf_counter() - self._began) * ITERATIONS_PER_SECOND
        return Effort(max(0.0, self.effort.iterations - spent), self.effort.by_clock)

    def progress(self) -> float:
        if self.left().iterations < 1:
            return 1.0
        return 1 - self.left().iterations / self.effort.iterations

    def take(self, iterations: float) -> Effort:
        """Spend a part of what is left."""
        part = Effort(min(iterations, self.left().iterations), self.effort.by_clock)
        self.count(part.iterations)
        return part


class Cooling(NamedTuple):
    first: CoolingPoint
    last: CoolingPoint
    softness_delay: float  # a power of the progress
    begin: float = 0.0  # with `end`, the part of the whole schedule that is to be run
    end: float = 1.0

    def at(self, progress: float) -> CoolingPoint:
        progress = self.begin + progress * (self.end - self.begin)
        ramps = zip(self.first, self.last, (_TEMPERATURE_DELAY, self.softness_delay), strict=True)
        return CoolingPoint(
            *(float(first * (last / first) ** progress**delay) for first, last, delay in ramps)
        )

    def between(self, begin: float, end: float) -> "Cooling":
        return self._replace(begin=begin, end=min(1.0, end))


def cool(
    annealer: Annealer, cooling: Cooling, effort: Effort, must_stop: Callable[[], object]
) -> None:
    """Anneal for the given effort, or until told to stop."""
    usual = min(max(2 * annealer.data.travel.target_count, _SHORTEST_SLICE), _LONGEST_SLICE)
    meter = Meter(effort)
    while (progress := meter.progress()) < 1 and not must_stop():
        iterations = max(1, int(meter.take(usual).iterations))
        ahead = min(1.0, progress + iterations / effort.iterations)
        annealer.anneal(cooling.at(progress), cooling.at(ahead), iterations)
        annealer.adapt_penalty(_PENALTY_GROWTH ** (ahead - progress))
