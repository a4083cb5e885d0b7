"""The optimum for every size of fleet at once, by dynamic programming over sets of targets."""

import math
from collections.abc import Iterator

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.exact.bounds.subsets import LATER, BestRoutes, best_part, combine_all
from mdtsp.solvers.fleet_size.findings import Findings
from mdtsp.solvers.fleet_size.fleets import FleetPlan
from mdtsp.solvers.fleet_size.survey import Survey
from mdtsp.solvers.fleet_size.trials import Trials

_MOST_TARGETS = 16
_MOST_CELLS = 1e7
_SUM_ERROR = 1e-12  # exceeds the relative error in adding up a route
_BASIS = "Every choice of vehicles, and every way of sharing out the targets, was accounted for."


class EverySize:
    def __init__(self, survey: Survey) -> None:
        self._travel: Travel = survey.travel
        # No plan uses more vehicles than there are targets, so one with as many betters is spare.
        betters = survey.dominates.sum(axis=0)
        self._vehicles: list[int] = np.flatnonzero(betters < self._travel.target_count).tolist()
        self._largest = min(len(self._vehicles), self._travel.target_count)
        self._routes: list[BestRoutes] = []
        # By how many vehicles were on offer, how many may be used, and set: the least makespan.
        self._makespans: list[list[Floats]] = []

    def steps_needed(self) -> float:
        """Infinite where the instance is too large."""
        targets, vehicles = self._travel.target_count, len(self._vehicles)
        tables = sum(min(offered, self._largest) for offered in range(1, vehicles + 1))
        if targets > _MOST_TARGETS or tables * 2**targets > _MOST_CELLS:
            return math.inf
        return (tables + vehicles) * (1.5 * 3**targets + 1e5) + vehicles * 2**targets * targets**2

    def solve(self, trials: Trials, findings: Findings) -> Iterator[float]:
        yield from self._tabulate()
        for size in range(self._largest, 0, -1):
            optimum = float(self._makespans[-1][size][-1])
            if optimum < math.inf:
                trials.offer(self._plan(size))
            up_to = findings.fleet_size if size == self._largest else size
            findings.raise_bound(up_to, optimum * (1 - _SUM_ERROR), _BASIS)
            yield 0.0

    def _tabulate(self) -> Iterator[float]:
        travel, kinds = self._travel, self._travel.kinds()
        nobody = np.full(2**travel.target_count, np.inf)
        nobody[0] = 0.0
        self._makespans, by_kind = [[nobody] * (self._largest + 1)], dict[int, BestRoutes]()
        for offered, vehicle in enumerate(self._vehicles, 1):
            if (kind := int(kinds[vehicle])) not in by_kind:
                by_kind[kind] = BestRoutes(travel, vehicle)
                yield from by_kind[kind].compute(math.inf)
                by_kind[kind].finish[0] = np.inf  # with no targets, it is left out instead
            self._routes.append(by_kind[kind])
            before, after = self._makespans[-1], [nobody]
            for size in range(1, min(offered, self._largest) + 1):
                after.append(before[size].copy())
                yield from combine_all(by_kind[kind].finish, before[size - 1], after[-1], LATER)
            self._makespans.append(after + after[-1:] * (len(before) - len(after)))

    def _plan(self, size: int) -> FleetPlan:
        plan, left = {}, 2**self._travel.target_count - 1
        for place in reversed(range(len(self._vehicles))):
            before, after = self._makespans[place : place + 2]
            if after[size][left] < before[size][left]:
                routes = self._routes[place]
                part = best_part(left, routes.finish, before[size - 1], LATER)
                plan[self._vehicles[place]] = tuple(routes.route(part))
                left, size = left ^ part, size - 1
        return plan
