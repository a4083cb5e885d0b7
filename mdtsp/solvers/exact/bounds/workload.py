"""Bounds from the fleet's total work: on all the targets, and on subsets that may show more."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from mdtsp.problem.travel.straight import Straight
from mdtsp.solvers import bound_basis, explanations
from mdtsp.solvers.compiled.arrays import Floats, Numbers, Records
from mdtsp.solvers.exact.bounds.capacity import new_capacity, refuted_makespan
from mdtsp.solvers.exact.bounds.dense_forest import Forest, new_forest, raise_forest
from mdtsp.solvers.exact.bounds.legs import Legs
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.bounds.sparse_forest import Neighbourhoods, SparseForest
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import allowances, report_bound

Bounding = Generator[float, None, float]  # yields steps taken; returns its best bound

_MOST_DENSE = 2_000  # targets in one table, where near neighbours can take over
_MOST_TABULATED = 3_000  # and where they cannot
_REMOTE_SHARES = (0.95, 0.88, 0.8, 0.65, 0.5, 0.35, 0.2, 0.1)
_MOST_GROUPS = 12  # sets of allowed vehicles that get a bound of their own
_ROUNDS = (120, 600, 3_000)  # of ascent: for every subset, then again for the best
_SLICE = 5e6
_BLOCK = 200_000  # distances between looks at the clock


class Workload:
    def __init__(self, run: Run, shortest: Shortest) -> None:
        self._run, self._travel, self._shortest = run, run.travel, shortest
        travel = run.travel
        self._limits = allowances(travel, math.inf) + travel.start_time
        self._is_straight = all(isinstance(network, Straight) for network in travel.networks)
        self._most_dense = _MOST_DENSE if self._is_straight else _MOST_TABULATED
        # Service that some allowed vehicle gives in no time counts for nothing.
        is_free = (travel.permits @ (travel.service_factor == 0))[travel.group]
        self._service = np.where(is_free, 0.0, travel.service[: travel.target_count])
        self._service_rates = 1 / np.where(travel.service_factor > 0, travel.service_factor, np.inf)

    def bound_service(self) -> None:
        """Even with no distance to cover, the fleet must share out the service."""
        travel, service = self._travel, float(self._service.sum())
        fleet, estimate = np.arange(travel.vehicle_count), service * travel.service_factor.max()
        capacity = new_capacity(travel, fleet, self._service_rates)
        bound = refuted_makespan(capacity, service, self._ceiling(fleet, estimate))
        self._report(bound, np.arange(travel.target_count), fleet, bound_basis.TOTAL_SERVICE)

    def bound(self) -> Iterator[float]:
        every = np.arange(self._travel.target_count)
        if len(every) == 0:
            return
        best, chosen = (yield from self._bound(every, _ROUNDS[0])), every
        if self._shortest.is_tight:
            for targets in self._restricted() + (yield from self._remote()):
                if (bound := (yield from self._bound(targets, _ROUNDS[0]))) > best:
                    best, chosen = bound, targets
        for rounds in _ROUNDS[1:]:
            if best > 0.95 * (self._run.lower_bound or 0.0):
                yield from self._bound(chosen, rounds)

    def _restricted(self) -> list[Numbers]:
        """For the commonest sets of allowed vehicles: the targets that no other may visit."""
        group, permits = self._travel.group, self._travel.permits
        sizes = np.bincount(group, minlength=len(permits)) / permits.sum(axis=1)
        sizes[permits.all(axis=1)] = 0
        rows = [row for row in np.argsort(-sizes)[:_MOST_GROUPS] if sizes[row]]
        is_wider = (np.asarray(permits[:, ~permits[row]].any(axis=1)) for row in rows)
        return [np.flatnonzero(~by_group[group]) for by_group in is_wider]

    def _remote(self) -> Generator[float, None, list[Numbers]]:
        """Without the targets near the depots, each vehicle must pay for its way out and back."""
        travel, count = self._travel, self._travel.target_count
        if count > 2 * self._most_dense or (travel.vehicle_count == 1 and not travel.has_sorties):
            return []
        remoteness, scales = np.full(count, np.inf), travel.network_scales()
        for vehicle in range(travel.vehicle_count):
            network = travel.network_of[vehicle]
            out = self._shortest.between(network, travel.start(vehicle), np.arange(count))
            remoteness = np.minimum(remoteness, out * scales[network])
            yield 2e4 + 30 * count
        order = np.argsort(-remoteness)
        sizes = {math.ceil(share * count) for share in _REMOTE_SHARES} - {count}
        return [order[:size] for size in sorted(sizes, reverse=True) if size <= self._most_dense]

    def _bound(self, targets: Numbers, rounds: int) -> Bounding:
        travel = self._travel
        (vehicles,) = np.nonzero(travel.permits[np.unique(travel.group[targets])].any(axis=0))
        if len(targets) <= self._most_dense:
            return (yield from self._dense(targets, vehicles, rounds))
        if self._is_straight:
            return (yield from self._sparse(targets, vehicles, rounds // 4))
        return 0.0

    def _dense(self, targets: Numbers, vehicles: Numbers, rounds: int) -> Bounding:
        forest, vehicles, service, length = yield from self._forest(targets, vehicles)
        step, decay = length / len(targets), 0.01 ** (1 / rounds)
        cost = len(targets) * (len(targets) + len(forest.out) + 2 * len(vehicles)) + 5e3
        batch, best = max(1, min(rounds, int(_SLICE / cost))), 0.0
        estimate = 8 * (length + service) / forest.capacity["rate"].min()
        for _ in range(0, rounds, batch):
            ceiling = self._ceiling(vehicles, estimate)
            best = max(best, raise_forest(forest, service, ceiling, step, decay, batch))
            self._report(best, targets, vehicles)
            step *= decay**batch
            yield cost * batch + 1e5
        return best

    def _forest(
        self, targets: Numbers, vehicles: Numbers
    ) -> Generator[float, None, tuple[Forest, Numbers, float, float]]:
        """Also its vehicles in order, the service as work, and an estimate of the length."""
        travel, count = self._travel, len(targets)
        # Only a bound that leaves targets out needs to allow for ways through them.
        legs = Legs(travel, None if count == travel.target_count else self._shortest, vehicles)
        groups, group = np.unique(travel.group[targets], return_inverse=True)
        permits = travel.permits[groups][:, vehicles].astype(np.float32)
        among, rows = np.empty((count, count)), max(1, _BLOCK // count)
        for first in range(0, count, rows):
            block = slice(first, first + rows)
            is_shared = (permits[group[block]] @ permits.T > 0)[:, group]
            among[block] = np.where(is_shared, legs.among(targets[block, None], targets), np.inf)
            yield 30 * is_shared.size * len(legs.networks)
        np.fill_diagonal(among, np.inf)

        kinds: dict[bytes, list[int]] = {}
        ends = []
        for vehicle, may in zip(vehicles.tolist(), permits.T > 0, strict=True):
            own = np.where(may[group], legs.of_vehicle(vehicle, targets), np.inf)
            if (signature := own.tobytes() + travel.traits(vehicle)) not in kinds:
                ends.append(own)
            kinds.setdefault(signature, []).append(vehicle)
            yield 5e4 + 60 * count
        vehicles = np.concatenate(list(kinds.values()))
        kind = np.repeat(np.arange(len(ends)), list(map(len, kinds.values()))).astype(np.uint32)

        first_legs = np.min([own[0] for own in ends], axis=0)
        nearest = np.minimum(among.min(axis=1), first_legs)
        farthest = first_legs.max(initial=0.0, where=np.isfinite(first_legs))
        length = float(1.5 * nearest.sum(where=np.isfinite(nearest)) + farthest)
        capacity, service = self._capacity(targets, vehicles, legs, length)
        return new_forest(among, np.stack(ends, axis=1), kind, capacity), vehicles, service, length

    def _sparse(self, targets: Numbers, vehicles: Numbers, rounds: int) -> Bounding:
        travel, places = self._travel, targets
        if self._shortest.is_tight and not travel.instance.rounding:
            # Repeated points would crowd out a target's neighbours, and add nothing themselves.
            spots = travel.points[targets] @ np.array([1, 1j])
            places = targets[np.unique(spots, return_index=True)[1]]
        if len(places) < min(len(targets), self._most_dense):
            return (yield from self._bound(places, 4 * rounds))
        # Here each vehicle's sorties count as one route, which leaves out its returns to the depot.
        is_whole = len(places) == travel.target_count and not travel.has_sorties
        legs = Legs(travel, None if is_whole else self._shortest, vehicles)
        neighbourhoods = Neighbourhoods(travel, places, legs)
        yield 500 * len(places)
        edges, radius = yield from neighbourhoods.link()
        forest = SparseForest(edges, radius, len(vehicles))
        capacity, service = self._capacity(targets, vehicles, legs, 0.35 * float(radius.sum()))
        capacity["fee"] = neighbourhoods.fees(vehicles)
        best = 0.0
        for step in np.geomspace(0.08, 0.3 / rounds, rounds):
            work = forest.ascend(step) + service * (1 - 1e-10)
            ceiling = self._ceiling(
                vehicles, (work + capacity["fee"].max()) / capacity["rate"].min()
            )
            best = max(best, refuted_makespan(capacity, work, ceiling))
            self._report(best, targets, vehicles)
            yield 70 * len(edges.length)
        return best

    def _capacity(
        self, targets: Numbers, vehicles: Numbers, legs: Legs, length: float
    ) -> tuple[Records, float]:
        """Count a unit of service as so much length, at the rate that promises the best bound.

        Any rate is valid, if no vehicle is taken to work more slowly than that.
        """
        travel, speeds = self._travel, legs.speeds(vehicles)
        service, factors = float(self._service[targets].sum()), travel.service_factor[vehicles]

        def capacity_at(rate: float) -> Records:
            rates: Floats = np.maximum(speeds, rate * self._service_rates[vehicles])
            return new_capacity(travel, vehicles, rates)

        ceiling = self._ceiling(vehicles, length / speeds.min() + service * factors.max())
        rates = np.quantile(speeds * factors, np.linspace(0, 1, 9), method="nearest")
        rate = max(
            np.unique(rates).tolist(),
            key=lambda rate: refuted_makespan(capacity_at(rate), length + rate * service, ceiling),
        )
        return capacity_at(rate), rate * service

    def _ceiling(self, vehicles: Numbers, estimate: float) -> float:
        """The highest bound worth looking for."""
        known = min(self._run.makespan, float(self._limits[vehicles].max()))
        return (
            known * (1 + 1e-5)
            if known < math.inf
            else max(0.0, float(estimate)) + self._travel.start_time.max()
        )

    def _report(self, bound: float, targets: Numbers, vehicles: Numbers, basis: str = "") -> None:
        travel = self._travel
        if bound <= self._limits[vehicles].max():
            report_bound(self._run, bound, basis or bound_basis.workload(travel, targets, vehicles))
        elif len(vehicles) == 1 < travel.vehicle_count:
            why = explanations.too_many_pinned(travel, int(vehicles[0]), targets.tolist())
            self._run.prove_infeasible(why)
        else:
            self._run.prove_infeasible(explanations.too_much_work(travel))
