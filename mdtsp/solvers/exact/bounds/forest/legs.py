"""The legs among some targets, as the workload bound counts them for a mixed fleet.

Each network's lengths are brought to one scale, and evened out by its drift. A leg between targets
then counts as the least that any vehicle needs for it, in either direction.
"""

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Numbers
from mdtsp.solvers.exact.bounds.shortcuts import Shortcuts


class Legs:
    def __init__(self, travel: Travel, shortcuts: Shortcuts | None, vehicles: Numbers) -> None:
        """Without `shortcuts`, they are the true legs, which will do if no stop is left out."""
        self._travel, self._shortcuts = travel, shortcuts
        self.scales = travel.network_scales()
        self.networks = np.unique(travel.network_of[vehicles]).tolist()
        self.drifts = {number: travel.networks[number].drift() for number in self.networks}

    def speeds(self, vehicles: Numbers) -> Floats:
        return self.scales[self._travel.network_of[vehicles]] / self._travel.pace[vehicles]

    def overstatement(self, left_out: int) -> float:
        """The most by which these legs make a plan's work seem more than it is."""
        overstated = self._shortcuts.overstated if self._shortcuts else []
        return left_out * float(self.scales[overstated].max(initial=0.0))

    def among(self, targets: ArrayLike, others: ArrayLike) -> Floats:
        """The two arrays broadcast."""
        ones, others = np.asarray(targets), np.asarray(others)
        least: Floats | float = np.inf
        for number, drift in self.drifts.items():
            gain, scale = drift[others] - drift[ones] if drift.any() else 0.0, self.scales[number]
            least = np.minimum(least, (self._lengths(number, ones, others) + gain) * scale)
            if not self._travel.networks[number].is_symmetric:
                least = np.minimum(least, (self._lengths(number, others, ones) - gain) * scale)
        return np.asarray(least)

    def of_vehicle(self, vehicle: int, targets: Numbers) -> Floats:
        """By target: the first leg to it, the last from it, and with sorties, the leg home."""
        travel, number = self._travel, self._travel.network_of[vehicle]
        depot, drift = travel.start(vehicle), self.drifts[number]
        gain = drift[targets] - drift[depot]
        out = self._lengths(number, depot, targets) + gain
        back, home = self._lengths(number, targets, travel.end(vehicle)) - gain, np.inf + gain
        if np.isfinite(travel.endurance[vehicle]):
            home = self._lengths(number, targets, depot) - gain
            back = np.minimum(back, home)  # the last sortie may have none of these targets
        return np.array([out, back, home][: 2 + travel.has_sorties]) * self.scales[number]

    def _lengths(self, network: int, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        if self._shortcuts is None:
            return self._travel.networks[network].lengths(origins, destinations)
        return self._shortcuts.lengths(network, origins, destinations)
