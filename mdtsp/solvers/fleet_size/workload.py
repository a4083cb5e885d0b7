"""The workload bound of docs/exact.md, aimed at the number of vehicles instead of the makespan."""

import math
from collections.abc import Generator, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Numbers, Records
from mdtsp.solvers.compiled.jit import entry
from mdtsp.solvers.exact.bounds import target_sets
from mdtsp.solvers.exact.bounds.capacity import CAPACITY, most_work, new_capacity
from mdtsp.solvers.exact.bounds.fleet import Fleet
from mdtsp.solvers.exact.bounds.forest.ascent import Ascent
from mdtsp.solvers.exact.bounds.forest.rounds import take_rounds
from mdtsp.solvers.exact.bounds.forest_bound import ForestBound
from mdtsp.solvers.exact.bounds.shortcuts import Shortcuts
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.run import Run

MARGIN = 1e-9  # the share by which every comparison errs towards a weaker bound
_OPENING_STEPS = np.geomspace(0.4, 0.03, 40)  # for every set of targets
# Then for the best sets: how many, and the steps.
_STAGES = ((2, np.geomspace(0.1, 0.005, 150)), (1, np.geomspace(0.03, 0.0005, 400)))
_RETARGETING_STEPS = np.geomspace(0.15, 0.005, 120)
_REMOTE_SHARES = (0.8, 0.5, 0.2)
_MOST_RESTRICTED_SETS = 6
_REACH = 1e4  # bounds are sought up to this many times above and below a threshold
_BISECTIONS = 24
_QUANTILES = np.linspace(0, 1, 9)
BASIS = "The targets take more travel and service than so many vehicles can do sooner."


@entry
def fill_capacities(capacity: Records, makespans: Floats, works: Floats, sorties: Floats) -> None:
    """By makespan and vehicle."""
    for row in range(len(makespans)):
        for vehicle in range(len(capacity)):
            works[row, vehicle], sorties[row, vehicle] = most_work(
                capacity[vehicle], makespans[row]
            )


def load_kernel() -> None:
    _capacities(np.zeros(1, CAPACITY), [1.0])


def _capacities(capacity: Records, makespans: Sequence[float] | Floats) -> Floats:
    """The most work, and in how many sorties; each by makespan and vehicle."""
    both = np.empty((2, len(makespans), len(capacity)))
    fill_capacities(capacity, np.asarray(makespans, dtype=float), both[0], both[1])
    return both


def _vehicles_needed(works: Floats, work: float) -> tuple[float, Floats]:
    """How many, with a fraction of the last; and by vehicle, the share of it that is used.

    If work is left over, the number goes beyond the fleet.
    """
    order = np.argsort(-works, kind="stable")[: np.count_nonzero(works)]
    ordered, shares = works[order], np.zeros(len(works))
    shares[order] = ((work - ordered.cumsum()) / ordered + 1).clip(0, 1)
    total = float(ordered.sum())
    return (len(works) + 1 - total / work if work > total else float(shares.sum())), shares


class Demand(NamedTuple):
    """In any plan, the capacities of the vehicles in use add up to at least `work`."""

    work: float
    vehicles: Numbers  # the others have none
    capacity: Records
    threshold: float  # for which it is strongest

    def capacities(self, makespan: float) -> Floats:
        return _capacities(self.capacity, [makespan])[0, 0]

    def bounds(self, sizes: Sequence[int]) -> Floats:
        """By size: a makespan by which not even the vehicles of most capacity are done, or 0."""
        rows, last = np.arange(len(sizes)), np.minimum(sizes, len(self.vehicles)) - 1
        low, high = np.outer(
            [self.threshold / _REACH, self.threshold * _REACH], np.ones(len(sizes))
        )
        refuted = np.zeros(len(sizes))
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low) * np.sqrt(high)
            totals = np.sort(_capacities(self.capacity, middle)[0])[:, ::-1].cumsum(axis=1)
            is_short = totals[rows, last] < self.work * (1 - MARGIN)
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
            refuted[is_short] = middle[is_short]
        return refuted * (1 - MARGIN)


class _CountingAscent(Ascent):
    """Moves the penalties so that the work takes as many vehicles as possible, the best first.

    This only steers: the work that `ascend` returns is valid for any penalties.
    """

    def __init__(self, started: Ascent) -> None:
        vars(self).update(vars(started))
        self.needed = 0.0  # vehicles, in the last round
        kinds = np.diff(self._depots.first_vehicle)
        self._kind_nodes = self._count + 1 + np.repeat(np.arange(len(kinds)), kinds)

    def _take(self, steps: Floats, top: float) -> Iterator[float]:
        forest, capacity = self._forest, self._forest.capacity
        # The compiled round would use every vehicle, and judge by the makespan. This copy has it
        # use none, and keep no best.
        unused = forest._replace(capacity=capacity.copy(), best=np.full_like(forest.best, np.inf))
        unused.capacity["limit"] = -1.0
        for step in steps[:, None]:
            self._work = take_rounds(unused, self._depots, self._clusters, step, self._service, top)
            for fee in ("fee", "return_fee"):
                capacity[fee] = unused.capacity[fee]
            works, sorties = _capacities(capacity, [top])[:, 0]
            self.needed, shares = _vehicles_needed(works, self._work)
            np.add.at(forest.excess, forest.last, shares)
            np.add.at(forest.excess, forest.turning, shares * (sorties - 1))
            np.add.at(forest.excess, self._kind_nodes, -shares * sorties)
            if self.needed > forest.best[-1]:
                forest.best[:-1], forest.best[-1] = forest.penalty, self.needed
            yield 0.0


class _CountingFleet(Fleet):
    def __init__(self, run: Run, targets: Numbers, vehicles: Numbers, threshold: float) -> None:
        super().__init__(run, targets, vehicles)
        self._threshold = threshold

    def capacity(self, speeds: Floats, length: float) -> tuple[Records, float]:
        """Service counts as work at the rate that promises to take the most vehicles."""
        choices = []
        for rate in np.unique(np.quantile(speeds * self._factors, _QUANTILES, method="nearest")):
            rates = np.maximum(speeds, rate * self._service_rates)
            capacity = new_capacity(self._run.travel, self.vehicles, rates)
            works, service = _capacities(capacity, [self._threshold])[0, 0], rate * self._service
            choices.append((_vehicles_needed(works, length + service)[0], capacity, float(service)))
        return max(choices, key=lambda choice: choice[0])[1:]


class _CountingForest(ForestBound):
    def __init__(self, run: Run, targets: Numbers, kinds: Numbers, threshold: float) -> None:
        super().__init__(run, targets, kinds)
        self._fleet = _CountingFleet(run, targets, self._fleet.vehicles, threshold)

    def prepare(self, shortcuts: Shortcuts) -> Iterator[float]:
        yield from super().prepare(shortcuts)
        self.ascent = _CountingAscent(self._ascent)

    def demand(self, steps: Floats, threshold: float) -> Generator[float, None, Demand]:
        work = (yield from self.ascent.ascend(steps, threshold)) - self._overstatement
        return Demand(work, self._fleet.vehicles, self._capacity.copy(), threshold)


def quick_bound(run: Run, threshold: float) -> Generator[float, None, float]:
    """On the makespan of all the run's vehicles, for a small part of a solve's cost."""
    travel = run.travel
    forest = _CountingForest(run, target_sets.whole(travel), travel.kinds(), threshold)
    yield from forest.prepare(Shortcuts(travel, Shortest(travel)))
    demand = yield from forest.demand(_OPENING_STEPS, threshold)
    return float(demand.bounds([travel.vehicle_count])[0]) if demand.work < math.inf else 0.0


class Workload:
    """Finds ever stronger `demands`. Each holds for every part of the fleet, at any threshold."""

    def __init__(self, whole: Run) -> None:
        self._whole, self._travel = whole, whole.travel
        self._leading: list[_CountingForest] = []
        self.demands: list[Demand] = []

    def bound(self, threshold: float) -> Iterator[float]:
        travel = self._travel
        shortcuts, kinds = Shortcuts(travel, Shortest(travel)), travel.kinds()

        def opened(targets: Numbers) -> Generator[float, None, _CountingForest]:
            forest = _CountingForest(self._whole, targets, kinds, threshold)
            yield from forest.prepare(shortcuts)
            yield from self._ascend(forest, _OPENING_STEPS, threshold)
            self._leading = self._best_two([*self._leading, forest])
            return forest

        whole = yield from opened(target_sets.whole(travel))
        remotest = whole.targets[np.argsort(-whole.first_legs)]
        sizes = {math.ceil(share * len(remotest)) for share in _REMOTE_SHARES} - {len(remotest)}
        restricted = islice(target_sets.restricted(travel, whole.length), _MOST_RESTRICTED_SETS)
        for part in (*restricted, *(remotest[:size] for size in sorted(sizes, reverse=True))):
            needs_table = shortcuts.need_table
            yield from opened(target_sets.within_a_table(travel, part) if needs_table else part)
        for sets, steps in _STAGES:
            for forest in self._leading[:sets]:
                yield from self._ascend(forest, steps, threshold)
            self._leading = self._best_two(self._leading)

    def retarget(self, threshold: float) -> Iterator[float]:
        """Add a demand that is strong at another threshold. `bound` may not go on after this."""
        for forest in self._leading[:1]:
            yield from self._ascend(forest, _RETARGETING_STEPS, threshold)

    def _ascend(self, forest: _CountingForest, steps: Floats, threshold: float) -> Iterator[float]:
        demand = yield from forest.demand(steps, threshold)
        if 0 < demand.work < math.inf:
            self.demands.append(demand)

    @staticmethod
    def _best_two(forests: list[_CountingForest]) -> list[_CountingForest]:
        return sorted(forests, key=lambda forest: -forest.ascent.needed)[:2]
