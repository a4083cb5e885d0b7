"""The fleet as covering sees it: kinds of vehicle, and the legs of each."""

from typing import NamedTuple

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Flags, Floats
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.cases.legs import leg_times
from mdtsp.solvers.tolerances import ROUNDING, allowances, loosened


class Legs(NamedTuple):
    """Times that include half the service at each end. The last node is the depot or the end."""

    times: Floats  # by node and node, to the vehicle's end; infinite for a leg not to be used
    home: Floats  # by target: to the depot, between two sorties
    least_out: Floats  # by target: a lower bound on any way from the depot,
    least_back: Floats  # and on any way on to the end of a sortie


class Kinds:
    """Vehicles of a kind are the same in every respect."""

    def __init__(self, travel: Travel, shortest: Shortest) -> None:
        self.travel, self.target_count, self.of = travel, travel.target_count, travel.kinds()
        _, self.firsts, self.sizes = np.unique(self.of, return_index=True, return_counts=True)
        self.has_sorties: Flags = np.isfinite(travel.endurance[self.firsts])
        self.turnaround = travel.turnaround[self.firsts]
        self.legs = [_legs_of(travel, shortest, vehicle) for vehicle in self.firsts.tolist()]

    def __len__(self) -> int:
        return len(self.sizes)

    def allowances(self, threshold: float) -> Floats:
        """By kind; above 0, to serve as a scale."""
        return np.maximum(allowances(self.travel, threshold)[self.firsts], 1e-6 * threshold)

    def limits(self, threshold: float) -> Floats:
        """By kind: the longest sortie."""
        longest = np.minimum(allowances(self.travel, threshold), loosened(self.travel.endurance))
        return longest[self.firsts] * (1 + ROUNDING)


def _legs_of(travel: Travel, shortest: Shortest, vehicle: int) -> Legs:
    assert shortest.direct is not None and shortest.tables is not None
    count, network, pace = travel.target_count, travel.network_of[vehicle], travel.pace[vehicle]
    depot, end = travel.start(vehicle), travel.end(vehicle)
    direct, least = shortest.direct[network], shortest.tables[network]
    is_allowed = travel.permits[travel.group, vehicle] & (travel.max_targets[vehicle] > 0)
    service = travel.service[:count] * travel.service_factor[vehicle]
    stays = np.where(is_allowed, service / 2, np.inf)
    halves = np.append(stays, 0.0)
    times = leg_times(travel, shortest.direct, vehicle) + (halves[:, None] + halves)
    home, ends = np.full(count, np.inf), [end]
    if np.isfinite(travel.endurance[vehicle]):
        home, ends = direct[:count, depot] * pace + stays, [end, depot]
    if (times[:count, count] <= home).all():
        times[count, count] = np.inf  # an empty last sortie would be no use
    back = least[:count, ends].min(axis=1)
    return Legs(times, home, least[depot, :count] * pace + stays, back * pace + stays)
