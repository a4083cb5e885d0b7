"""The forest's bound on the makespan, from one set of targets."""

import math
from collections.abc import Iterator

import numpy as np

from mdtsp.problem.travel.straight import Straight
from mdtsp.solvers import bound_basis
from mdtsp.solvers.compiled.arrays import Floats, Numbers, Records
from mdtsp.solvers.exact.bounds.capacity import refuted_makespan
from mdtsp.solvers.exact.bounds.fleet import Fleet
from mdtsp.solvers.exact.bounds.forest import depots
from mdtsp.solvers.exact.bounds.forest.ascent import Ascent
from mdtsp.solvers.exact.bounds.forest.legs import Legs
from mdtsp.solvers.exact.bounds.forest.pairs import Pairs, TablePairs
from mdtsp.solvers.exact.bounds.forest.spatial_pairs import SpatialPairs
from mdtsp.solvers.exact.bounds.shortcuts import Shortcuts
from mdtsp.solvers.run import Run

_MOST_TABULATED = 700  # targets in open space whose lengths go in a table
_MOST_DEPOT_LEGS = 1_000_000  # kinds times targets, which every round goes through


class ForestBound:
    def __init__(self, run: Run, targets: Numbers, kinds: Numbers) -> None:
        """`kinds` is by vehicle of the instance."""
        self._travel = travel = run.travel
        (vehicles,) = np.nonzero(travel.permits[np.unique(travel.group[targets])].any(axis=0))
        vehicles = vehicles[np.argsort(kinds[vehicles], kind="stable")]
        self._fleet, self._kinds = Fleet(run, targets, vehicles), kinds[vehicles]
        self._basis = bound_basis.workload(travel, targets, vehicles)
        self.targets, self.best = targets, 0.0

    def prepare(self, shortcuts: Shortcuts) -> Iterator[float]:
        """This may put `targets` in another order, which `first_legs` follows."""
        travel, vehicles = self._travel, self._fleet.vehicles
        left_out = np.delete(np.arange(travel.target_count), self.targets)
        if len(left_out):
            yield from shortcuts.leave_out(left_out)
        legs = Legs(travel, shortcuts if len(left_out) else None, vehicles)
        pairs = self._pairs(legs, len(left_out) > 0 and shortcuts.need_table)
        edges = yield from pairs.candidates()
        self.targets, self._overstatement = pairs.targets, legs.overstatement(len(left_out))
        if len(np.unique(self._kinds)) * len(self.targets) <= _MOST_DEPOT_LEGS:
            ends = yield from depots.by_kind(pairs.legs_of, vehicles, self._kinds)
        else:
            ends = yield from depots.pooled(pairs.quick_legs_of, vehicles, self._kinds)

        # Rough lengths, which only steer the search for a bound.
        self.first_legs = ends.out.min(axis=0) + _finite(ends.fee).min() / 2
        self._lengths = 1.5 * _finite(_shortest_edges(edges, len(self.targets)))
        self.length = float(self._lengths.sum() + _finite(self.first_legs).max())
        self._capacity, self._service = self._fleet.capacity(legs.speeds(vehicles), self.length)
        self._estimate = self._far_beyond(self.length + self._service)
        self._ascent = Ascent(pairs, edges, ends, self._capacity, self._service)
        yield 1e6 + 300 * len(self.targets)
        yield from self._ascent.start(self._fleet.ceiling(self._estimate))

    def ascend(self, steps: Floats) -> Iterator[float]:
        """Move the penalties by these steps, and report the bound that they then give."""
        work = yield from self._ascent.ascend(steps, self._fleet.ceiling(self._estimate))
        work -= self._overstatement
        self._estimate = max(self._estimate, self._far_beyond(work), 8 * self.best)
        bound = refuted_makespan(self._capacity, work, self._fleet.ceiling(self._estimate))
        self._fleet.report(bound, self._basis)
        self.best = max(self.best, bound)

    def guess(self, part: Numbers, way: float) -> float:
        """At the bound from some of `targets`, by position, that are so far from the depots."""
        capacity, service = self._capacity.copy(), self._travel.service[self.targets]
        capacity["fee"] = capacity["return_fee"] = 2 * way
        work = self._lengths[part].sum() + self._service * service[part].sum() / (
            service.sum() or 1
        )
        return refuted_makespan(capacity, work, self._estimate + capacity["start_time"].max())

    def _far_beyond(self, work: float) -> float:
        """A makespan that the bound from so much work is unlikely to reach."""
        return float(8 * work / self._capacity["rate"].min())

    def _pairs(self, legs: Legs, needs_table: bool) -> Pairs:
        travel = self._travel
        is_open_space = all(isinstance(network, Straight) for network in travel.networks)
        if is_open_space and len(self.targets) > _MOST_TABULATED and not needs_table:
            return SpatialPairs(travel, self.targets, legs)
        return TablePairs(travel, self.targets, legs)


def _shortest_edges(edges: Records, count: int) -> Floats:
    """By target, among those that lead to another place."""
    shortest, edges = np.full(count, np.inf), edges[edges["length"] > 0]
    for end in ("tail", "head"):
        np.minimum.at(shortest, edges[end], edges["length"])
    return shortest


def _finite(values: Floats) -> Floats:
    return np.where(values < math.inf, values, 0.0)
