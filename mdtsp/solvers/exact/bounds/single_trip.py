"""The bound from single targets: somebody has to go to each, serve it, and go on to their end."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.exact import explanations
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest, spread
from mdtsp.solvers.exact.tolerances import allowances, report_bound
from mdtsp.solvers.run import Run

_MOST_SPREADS = 4  # a large matrix is searched from this many batches of vehicles
_MOST_LOOKUPS = 4e6  # distances spent on finding the dearest target of a large instance


class Trips:
    """Lower bounds on the time of a route through one target."""

    def __init__(self, travel: Travel, shortest: Shortest) -> None:
        self._travel, self._shortest = travel, shortest
        self._ways: Floats | None = None  # for a large matrix: out and back, by batch and node
        self._batch = np.arange(travel.vehicle_count) * _MOST_SPREADS // travel.vehicle_count

    def find_ways(self) -> Iterator[float]:
        travel = self._travel
        if self._shortest.table is not None or travel.instance.distances is None:
            return
        nodes = len(travel.instance.distances)
        ways = np.zeros((_MOST_SPREADS, nodes))
        for batch in np.unique(self._batch):
            (vehicles,) = np.nonzero(self._batch == batch)
            ways[batch] = spread(travel, travel.start(0) + vehicles, is_outward=True)
            yield 5 * nodes**2
            if not travel.is_open_end[ends := travel.end(0) + vehicles].any():
                ways[batch] += spread(travel, ends, is_outward=False)
                yield 5 * nodes**2
        self._ways = ways

    def times(self, vehicles: ArrayLike, targets: ArrayLike) -> Floats:
        """Infinite where the vehicle is barred. The two arrays broadcast."""
        travel, between = self._travel, self._shortest.between
        vehicles, targets = np.asarray(vehicles), np.asarray(targets)
        if self._ways is not None:
            lengths = self._ways[self._batch[vehicles], travel.nodes[targets]]
        else:
            lengths = between(travel.start(0) + vehicles, targets)
            lengths = lengths + between(targets, travel.end(0) + vehicles)
        times = lengths * travel.pace[vehicles] + travel.service[targets]
        return np.where(travel.permits[travel.group[targets], vehicles], times, np.inf)

    def bound(self, run: Run) -> Iterator[float]:
        """Report the dearest trip that some vehicle must make, or one that none can."""
        travel = self._travel
        fleet, targets = np.arange(travel.vehicle_count), np.arange(travel.target_count)
        limits = allowances(travel, math.inf)
        idle = self._shortest.between(travel.start(0) + fleet, travel.end(0) + fleet) * travel.pace
        if (idle > limits).any():
            vehicle = int(np.argmax(idle > limits))
            run.prove_infeasible(explanations.end_too_far(travel, vehicle, idle[vehicle]))
            return
        dearest = float(idle.max())
        report_bound(run, dearest)
        # The quickest trip seen so far to each target. Only a target above `dearest` can raise it.
        quickest, lookups = np.full(len(targets), np.inf), 0
        while len(targets) and lookups < _MOST_LOOKUPS:
            target = int(targets[np.argmax(quickest)])
            times = self.times(fleet, target)
            is_able = np.isfinite(times) & (times <= limits)
            if not is_able.any():
                run.prove_infeasible(explanations.out_of_reach(travel, target, times))
                return
            vehicle = int(np.argmin(np.where(is_able, times, np.inf)))
            dearest = max(dearest, float(times[vehicle]))
            report_bound(run, dearest)
            own = self.times(vehicle, targets)
            quickest = np.minimum(quickest, np.where(own <= limits[vehicle], own, np.inf))
            lookups += len(targets) + len(fleet)
            yield 1e5 + 100 * len(targets)
            is_dearer = (quickest > dearest) & (targets != target)
            targets, quickest = targets[is_dearer], quickest[is_dearer]
