"""A vehicle's legs, numbered as both relaxations number them."""

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats


def leg_times(travel: Travel, direct: Floats, vehicle: int) -> Floats:
    """By node and node: the targets, then one that is left as the depot and entered as the end.

    `direct` has the lengths by network, stop and stop. No leg leads from a target to itself.
    """
    targets = np.arange(travel.target_count)
    nodes = (np.append(targets, stop) for stop in (travel.start(vehicle), travel.end(vehicle)))
    times = direct[travel.network_of[vehicle]][np.ix_(*nodes)] * travel.pace[vehicle]
    times[targets, targets] = np.inf
    return times
