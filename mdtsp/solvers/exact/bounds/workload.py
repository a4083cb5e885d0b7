"""Bounds from the fleet's total work: on all the targets, and on subsets that may show more."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from mdtsp.solvers.compiled.arrays import Numbers
from mdtsp.solvers.exact.bounds import target_sets
from mdtsp.solvers.exact.bounds.fleet import Fleet
from mdtsp.solvers.exact.bounds.forest import kd_tree
from mdtsp.solvers.exact.bounds.forest_bound import ForestBound
from mdtsp.solvers.exact.bounds.shortcuts import Shortcuts, shorten_through
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.run import Run

_TRIAL_STEPS = 0.4, 0.03  # the first and last, for every set of targets
_TRIAL_ROUNDS = 12, 30  # the fewest and most
_TRIAL_SIZE = 800_000  # rounds times targets, between those
_FEWEST_SLOW = 5_000  # targets, with which a rough bound comes first in case time runs out
# Then for the best sets: how many, the first and last step, the rounds, and the bounds reported.
_STAGES = ((2, 0.08, 0.005, 150, 4), (1, 0.03, 0.0002, 1_000, 5))
_WORTH_RAISING = 0.95  # of the best bound so far
_FEWEST_GUESSED = 100  # targets; with fewer, every remote set is tried
_GUESSING_ERROR = 3.0  # as a share, times the root of the number of targets


class Workload:
    def __init__(self, run: Run, shortest: Shortest) -> None:
        self._run, self._travel, self._shortest = run, run.travel, shortest
        self._leading: list[ForestBound] = []

    def bound_service(self) -> None:
        travel = self._travel
        every, vehicles = np.arange(travel.target_count), np.arange(travel.vehicle_count)
        Fleet(self._run, every, vehicles).bound_service()

    def bound(self) -> Iterator[float]:
        travel = self._travel
        if travel.target_count == 0:
            return
        self._shortcuts, self._kinds = Shortcuts(travel, self._shortest), travel.kinds()
        whole = yield from self._try(target_sets.whole(travel))
        for targets in target_sets.restricted(travel, whole.length):
            yield from self._try_part(targets)
        count = len(whole.targets)
        error = max(_GUESSING_ERROR / math.sqrt(count), _FEWEST_GUESSED / count)
        for guess, targets in (yield from target_sets.remote(travel, whole)):
            if guess >= (1 - error) * self._leading[0].best:
                yield from self._try_part(targets)
        for sets, first, last, rounds, reports in _STAGES:
            for forest in self._leading[:sets]:
                if forest.best >= _WORTH_RAISING * (self._run.lower_bound or 0.0):
                    for steps in np.array_split(np.geomspace(first, last, rounds), reports):
                        yield from forest.ascend(steps)
            self._leading.sort(key=lambda each: -each.best)
        self._leading.clear()

    def _try_part(self, targets: Numbers) -> Generator[float, None, ForestBound]:
        if self._shortcuts.need_table:
            targets = target_sets.within_a_table(self._travel, targets)
        return self._try(targets)

    def _try(self, targets: Numbers) -> Generator[float, None, ForestBound]:
        forest = ForestBound(self._run, targets, self._kinds)
        yield from forest.prepare(self._shortcuts)
        if not self._leading and len(targets) > _FEWEST_SLOW:
            yield from forest.ascend(np.empty(0))
        rounds = np.clip(_TRIAL_SIZE // len(targets), *_TRIAL_ROUNDS)
        yield from forest.ascend(np.geomspace(*_TRIAL_STEPS, rounds))
        self._leading = sorted([*self._leading, forest], key=lambda each: -each.best)[:2]
        return forest


def load_kernels(run: Run) -> None:
    """Compile them, or load them from the cache. The run's instance should be tiny."""
    travel = run.travel
    forest = ForestBound(run, np.arange(travel.target_count), travel.kinds())
    list(forest.prepare(Shortcuts(travel, Shortest(travel))))
    kd_tree.load_kernel()
    shorten_through(np.zeros((1, 1)), np.arange(1))
