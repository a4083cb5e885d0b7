"""Making one draft from two plans."""

import numpy as np

from mdtsp.problem.travel import RETURN
from mdtsp.solvers.search.preprocessing import SearchData


def cross_routes(
    data: SearchData, host: list[list[int]], donor: list[list[int]], rng: np.random.Generator
) -> list[list[int]]:
    """Give the host some of the donor's routes, those nearest a random target.

    The host's other routes lose the targets that came with them. Targets of the replaced routes
    may be left out.
    """
    count, fleet_size = data.travel.target_count, data.travel.vehicle_count
    # One more place than there are targets, so that RETURN indexes something that is ignored.
    nearness = np.append(data.proximity.between(rng.integers(count), np.arange(count)), np.inf)
    order = np.argsort([nearness[route].min(initial=np.inf) for route in donor], kind="stable")
    host_of = np.empty(count + 1, dtype=np.int64)
    for vehicle, route in enumerate(host):
        host_of[route] = vehicle
    host_of[RETURN] = fleet_size

    kinds = data.vehicles["kind"]
    received: dict[int, list[int]] = {}
    for giver in order[: 1 + rng.integers(max(1, 2 * fleet_size // 3))]:
        overlap = np.bincount(host_of[donor[giver]], minlength=fleet_size)[:fleet_size]
        overlap[kinds != kinds[giver]] = overlap[list(received)] = -1
        received[int(overlap.argmax())] = donor[giver]
    moved = {target for route in received.values() for target in route} - {RETURN}
    return [
        received[vehicle] if vehicle in received else [t for t in route if t not in moved]
        for vehicle, route in enumerate(host)
    ]
