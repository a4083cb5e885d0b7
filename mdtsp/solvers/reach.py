"""What a single target costs, whatever else is visited: a bound, and the plainest infeasibility."""

import math
from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdtsp.problem import Travel
from mdtsp.problem.travel.network import Floats, Numbers
from mdtsp.solvers import bound_basis, explanations
from mdtsp.solvers.explanations import Needs
from mdtsp.solvers.target_counts import why_too_many_targets
from mdtsp.solvers.tolerances import loosened
from mdtsp.solvers.ways import Ways, needs_search, ways_in

_FEWEST_SEARCHES = 4  # a large network is searched from at most this many batches of vehicles,
_SEARCH_STEPS = 1e8  # and a small one from as many as share this
_SEARCHED_TARGETS = 2  # from which it is also searched, where vehicles had to share a batch
_MOST_LOOKUPS = 4e6  # lengths spent on finding the dearest target of a large instance
_MOST_PAIRS = 5e6  # of a target and a vehicle, for a table of who is able to visit what
_OUT, _ONWARD, _HOME = range(3)


class Trips:
    """Lower bounds on the time of a route through one target."""

    def __init__(self, travel: Travel, shortest: Floats | None = None) -> None:
        """`shortest` has each network's shortest ways, if they are tabulated."""
        self._travel, self._shortest = travel, shortest
        # By vehicle, if its network was searched: the three ways, by stop.
        self._ways: dict[int, Floats] = {}
        # By network and target, if it was searched from there: the ways to it and from it.
        self._target_ways: dict[tuple[int, int], Floats] = {}
        self.infeasibility: str | None = None

    def find_ways(self) -> Iterator[float]:
        """Search the networks in which a detour may be the shorter way. Yields the steps taken."""
        travel = self._travel
        batched = {}
        for number, network in enumerate(() if self._shortest is not None else travel.networks):
            if needs_search(network):
                ways = yield from ways_in(travel, number)
                if not (yield from self._search_from_vehicles(number, ways)):
                    batched[number] = ways
        for target in (yield from self._farthest_targets()) if batched else ():
            for number, ways in batched.items():
                inward = yield from ways.search(np.array([target]), is_outward=False)
                outward = yield from ways.search(np.array([target]), is_outward=True)
                self._target_ways[number, target] = np.array([inward, outward])

    def _search_from_vehicles(self, network: int, ways: Ways) -> Generator[float, None, bool]:
        """Return whether all vehicles in a batch had the same depot and end."""
        travel = self._travel
        alike: dict[object, list[int]] = {}
        for vehicle in np.flatnonzero(travel.network_of == network).tolist():
            own = travel.instance.vehicles[vehicle]
            alike.setdefault((own.depot, own.end), []).append(vehicle)
        groups = list(alike.values())
        batches = min(len(groups), max(_FEWEST_SEARCHES, int(_SEARCH_STEPS / ways.steps)))
        for part in np.array_split(np.arange(len(groups)), batches):
            firsts = np.array([groups[group][0] for group in part])
            batch = [vehicle for group in part for vehicle in groups[group]]
            depots, ends = travel.start(0) + firsts, travel.end(0) + firsts
            found = np.zeros((3, len(travel.positions)))
            found[_OUT] = yield from ways.search(depots, is_outward=True)
            found[_ONWARD] = yield from ways.search(ends, is_outward=False)
            if np.isfinite(travel.endurance[batch]).any():
                found[_HOME] = yield from ways.search(depots, is_outward=False)
            self._ways |= dict.fromkeys(batch, found)
        return batches == len(groups)

    def _farthest_targets(self) -> Generator[float, None, list[int]]:
        """Those whose quickest trip is dearest, by the direct legs where there are any."""
        travel = self._travel
        targets, quickest = np.arange(travel.target_count), np.full(travel.target_count, np.inf)
        fleet = np.unique(travel.kinds(), return_index=True)[1]
        for vehicle in fleet[:: 1 + int(len(fleet) * len(targets) / _MOST_LOOKUPS)].tolist():
            out = travel.lengths(vehicle, travel.start(vehicle), targets)
            onward = travel.lengths(vehicle, targets, travel.end(vehicle))
            direct = np.nan_to_num((out + onward) * travel.pace[vehicle], posinf=0.0)
            times = np.maximum(direct, self.times(vehicle, targets)) + travel.start_time[vehicle]
            np.minimum(quickest, times, out=quickest)
            yield 2e5 + 150 * len(targets)
        return np.argsort(-quickest)[:_SEARCHED_TARGETS].tolist()

    def times(self, vehicles: ArrayLike, targets: ArrayLike) -> Floats:
        """From leaving to ending; infinite where the vehicle is barred or unable."""
        travel = self._travel
        vehicles, targets = np.asarray(vehicles), np.asarray(targets)
        times = self._needs(vehicles, targets).route
        is_able = travel.permits[travel.group[targets], vehicles] & (
            travel.max_targets[vehicles] > 0
        )
        return np.where(is_able & (times <= loosened(travel.max_time[vehicles])), times, np.inf)

    def able(self) -> NDArray[np.bool_] | None:
        """By target and vehicle, who might visit what; None if that is too much to work out."""
        travel = self._travel
        if travel.target_count * travel.vehicle_count > _MOST_PAIRS:
            return None
        targets = np.arange(travel.target_count)
        able = [np.isfinite(self.times(each, targets)) for each in range(travel.vehicle_count)]
        return np.array(able).T

    def dearest(self) -> Iterator[tuple[float, str]]:
        """Yield bounds, each with its basis, up to the dearest trip that some vehicle must make.

        If one is beyond every vehicle, set `infeasibility` instead.
        """
        travel = self._travel
        fleet, targets = np.arange(travel.vehicle_count), np.arange(travel.target_count)
        idle = self._idle(fleet)
        is_stranded = np.isinf(idle) | (
            idle > loosened(np.minimum(travel.max_time, travel.endurance))
        )
        if is_stranded.any():
            vehicle = int(np.argmax(is_stranded))
            self.infeasibility = explanations.end_too_far(travel, vehicle, idle[vehicle])
            return
        ends = idle + travel.start_time * (idle > 0)
        yield (dearest := float(ends.max())), bound_basis.way_to_end(travel, int(ends.argmax()))
        # The quickest trip seen so far to each target. Only a target above `dearest` can raise it.
        quickest, lookups = np.full(len(targets), np.inf), 0
        while len(targets) and lookups < _MOST_LOOKUPS:
            target = int(targets[np.argmax(quickest)])
            times = self.times(fleet, target) + travel.start_time
            if times[vehicle := int(np.argmin(times))] == math.inf:
                needs = self._needs(fleet, np.asarray(target))
                self.infeasibility = explanations.out_of_reach(travel, target, needs)
                if (able := self.able()) is not None:
                    others = [n for n in np.flatnonzero(~able.any(axis=1)).tolist() if n != target]
                    self.infeasibility += explanations.also_out_of_reach(travel, others)
                return
            yield float(times[vehicle]), bound_basis.single_trip(travel, target)
            dearest = max(dearest, float(times[vehicle]))
            quickest = np.minimum(
                quickest, self.times(vehicle, targets) + travel.start_time[vehicle]
            )
            lookups += len(targets) + len(fleet)
            is_dearer = (quickest > dearest) & (targets != target)
            targets, quickest = targets[is_dearer], quickest[is_dearer]
        if np.isfinite(travel.max_targets).any() and (able := self.able()) is not None:
            self.infeasibility = why_too_many_targets(travel, able)

    def _needs(self, vehicles: Numbers, targets: Numbers) -> Needs:
        travel = self._travel
        pace, out = travel.pace[vehicles], self._way(_OUT, vehicles, targets)
        service = travel.service[targets] * travel.service_factor[vehicles]
        last = (out + self._way(_ONWARD, vehicles, targets)) * pace + service
        if not travel.has_sorties:
            return Needs(out, last, last)
        endurance = loosened(travel.endurance[vehicles])
        earlier = (out + self._way(_HOME, vehicles, targets)) * pace + service
        earlier = np.where(np.isfinite(endurance), earlier, np.inf)
        rest = travel.turnaround[vehicles] + self._idle(vehicles)
        by_last = np.where(last <= endurance, last, np.inf)
        by_earlier = np.where(earlier <= endurance, earlier + rest, np.inf)
        return Needs(out, np.minimum(last, earlier), np.minimum(by_last, by_earlier))

    def _idle(self, vehicles: Numbers) -> Floats:
        return (
            self._way(_OUT, vehicles, self._travel.end(0) + vehicles) * self._travel.pace[vehicles]
        )

    def _way(self, way: int, vehicles: Numbers, stops: Numbers) -> Floats:
        """From each vehicle's depot to a stop, or from the stop to its end or its depot."""
        travel = self._travel
        homes = (travel.end(0) if way == _ONWARD else travel.start(0)) + vehicles
        pairs = (homes, stops) if way == _OUT else (stops, homes)
        if self._shortest is not None:
            return self._shortest[travel.network_of[vehicles], *pairs]
        vehicles, stops, origins, destinations = np.broadcast_arrays(vehicles, stops, *pairs)
        lengths = np.empty(stops.shape)
        for number in np.flatnonzero(np.bincount(travel.network_of[vehicles].ravel())):
            network, is_own = travel.networks[number], travel.network_of[vehicles] == number
            lengths[is_own] = network.least_lengths(origins[is_own], destinations[is_own])
        for vehicle in self._ways.keys() & np.unique(vehicles).tolist() if self._ways else ():
            is_own = vehicles == vehicle
            lengths[is_own] = np.maximum(lengths[is_own], self._ways[vehicle][way, stops[is_own]])
        for (searched, target), (inward, outward) in self._target_ways.items():
            is_own = (stops == target) & (travel.network_of[vehicles] == searched)
            found = inward[origins[is_own]] if way == _OUT else outward[destinations[is_own]]
            lengths[is_own] = np.maximum(lengths[is_own], found)
        return lengths


def surveyed(travel: Travel) -> tuple[Trips, float]:
    """The trips, with all their work done, and their bound."""
    trips = Trips(travel)
    for _ in trips.find_ways():
        pass
    return trips, max((bound for bound, _ in trips.dearest()), default=0.0)
