"""The best cuts of a route into sorties, for a fixed order of its targets: a shortest path."""

from collections.abc import Callable, Sequence

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.travel import RETURN, joined


def split(
    travel: Travel,
    vehicle: int,
    route: Sequence[int],
    checkpoint: Callable[[], object] = lambda: None,
) -> list[int]:
    """The route with its returns chosen afresh; with none if no cuts keep within endurance."""
    order = np.array([stop for stop in route if stop != RETURN], dtype=np.int64)
    endurance, count = travel.endurance[vehicle], len(order)
    if np.isinf(endurance) or count == 0:
        return order.tolist()
    depot, end, pace = travel.start(vehicle), travel.end(vehicle), travel.pace[vehicle]
    out = travel.lengths(vehicle, depot, order) * pace
    home, onward = travel.lengths(vehicle, order, [[depot], [end]]) * pace
    legs = np.minimum(travel.lengths(vehicle, order[:-1], order[1:]) * pace, 2 * endurance)
    service = travel.service[order] * travel.service_factor[vehicle]
    departures = np.cumsum(np.r_[0.0, legs] + service)
    arrivals = departures - service

    # By count of targets: the least time to be back and ready again, and where that sortie began.
    ready, began = np.zeros(count + 1), np.zeros(count + 1, dtype=np.int64)

    def best_sortie(last: int, way_back: float) -> tuple[float, int]:
        earliest = min(last, int(np.searchsorted(arrivals, departures[last] - endurance)))
        firsts = slice(earliest, last + 1)
        times = out[firsts] + (departures[last] - arrivals[firsts]) + way_back
        totals = np.where(times <= endurance, ready[firsts] + times, np.inf)
        return float(totals.min()), earliest + int(totals.argmin())

    for last in range(count):
        checkpoint()
        time, began[last + 1] = best_sortie(last, home[last])
        ready[last + 1] = time + travel.turnaround[vehicle]
    time, first = best_sortie(count - 1, onward[-1])
    empty = float(travel.lengths(vehicle, depot, end)) * pace
    if empty <= endurance and ready[count] + empty < time:
        time, first = ready[count] + empty, count
    if time == np.inf:
        return order.tolist()
    cuts = [first]
    while cuts[-1] > 0:
        cuts.append(int(began[cuts[-1]]))
    return joined(each.tolist() for each in np.split(order, cuts[::-1][1:]))
