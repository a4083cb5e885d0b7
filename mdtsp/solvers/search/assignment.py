"""The assignment problem over an instance's legs: each stop is left once, and entered once."""

from collections.abc import Iterator

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Numbers, Records
from mdtsp.solvers.search.kernels.branching import Legs


def legs_of(travel: Travel, order: Numbers, longest: Floats) -> Legs:
    """For the vehicles in this order, without legs that take more than their `longest`."""
    count, size = travel.target_count, travel.target_count + len(order)
    times, homeward = np.full((len(order), size, size), np.inf), np.full((len(order), size), np.inf)
    allowed = travel.allowed()
    for rank, vehicle in enumerate(order):
        targets = np.flatnonzero(allowed[:, vehicle])
        tails, heads = np.r_[targets, travel.start(vehicle)], np.r_[targets, travel.end(vehicle)]
        own = travel.lengths(vehicle, tails[:, None], heads) * travel.pace[vehicle]
        own += travel.service[heads] * travel.service_factor[vehicle]
        own[-1] += travel.start_time[vehicle]
        np.fill_diagonal(own, np.inf)
        own[-1, -1] = travel.route_time(vehicle, [])
        own[own > longest[rank]] = np.inf
        stops = np.r_[targets, count + rank]
        times[rank][np.ix_(stops, stops)] = own
        homeward[rank, stops] = _least_times_to_last(own)
    speeds = 1 / travel.pace[order]
    return Legs(times, homeward, speeds, (times * speeds[:, None, None]).min(axis=0))


def _least_times_to_last(times: Floats) -> Floats:
    """Dijkstra's algorithm, backwards."""
    least, is_open = np.full(len(times), np.inf), np.ones(len(times), dtype=bool)
    least[-1] = 0
    for _ in times:
        nearest = np.where(is_open, least, np.inf).argmin()
        is_open[nearest] = False
        np.minimum(least, times[:, nearest] + least[nearest], out=least)
    return least


def assign(costs: Floats, matches: Records) -> Iterator[bool]:
    """Fill in a least assignment, by tail, and pause after each. Some assignment must be finite.

    This is the Hungarian method. SciPy's gives no prices, and is slow to import.
    """
    size = len(costs)
    head_prices, owners = costs.min(axis=0), np.full(size, -1)
    for new in range(size):
        distances, via = costs[new] - head_prices, np.full(size, new)
        is_open = np.ones(size, dtype=bool)
        while (tail := owners[head := np.where(is_open, distances, np.inf).argmin()]) >= 0:
            is_open[head], onward = False, costs[tail] - head_prices
            onward += distances[head] - onward[head]
            is_nearer = is_open & (onward < distances)
            distances[is_nearer], via[is_nearer] = onward[is_nearer], tail
        head_prices[~is_open] += distances[~is_open] - distances[head]
        while tail != new:
            owners[head] = tail = via[head]
            head, matches["head"][tail] = matches["head"][tail], head
        yield True
    matches["tail"], matches["head_price"] = np.arange(size), head_prices[matches["head"]]
    matches["tail_price"] = costs[matches["tail"], matches["head"]] - matches["head_price"]
