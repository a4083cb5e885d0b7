"""What each vehicle could do, whichever others are chosen."""

from collections.abc import Iterator

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.travel.network import Floats, Numbers
from mdtsp.solvers.fleet_size.fleets import dominance, idle_times
from mdtsp.solvers.reach import Trips

_MOST_PAIRS = 2_000_000  # of a vehicle and a target; beyond them, the targets are a sample


class Survey:
    """Complete once `take` has run."""

    def __init__(self, travel: Travel) -> None:
        self.travel = travel
        self.idle_times, self.dominates = idle_times(travel), dominance(travel)
        self.targets = self._sample()
        self.is_sample = len(self.targets) < travel.target_count
        # By vehicle and sampled target: no route through it ends sooner. Infinite if there is none.
        self.finishes: Floats = np.zeros((travel.vehicle_count, len(self.targets)))

    def take(self) -> Iterator[object]:
        travel, trips = self.travel, Trips(self.travel)
        yield from trips.find_ways()
        kinds = travel.kinds()
        for kind, vehicle in enumerate(np.unique(kinds, return_index=True)[1].tolist()):
            times = trips.times(vehicle, self.targets)
            self.finishes[kinds == kind] = times + travel.start_time[vehicle]
            yield None

    def _sample(self) -> Numbers:
        """It starts with targets that differ in who may visit them."""
        travel = self.travel
        most = _MOST_PAIRS // travel.vehicle_count
        if travel.target_count <= most:
            return np.arange(travel.target_count)
        restricted = np.unique(travel.group, return_index=True)[1][: most // 2]
        spread = np.linspace(0, travel.target_count - 1, most - len(restricted))
        return np.union1d(restricted, spread.astype(np.int64))
