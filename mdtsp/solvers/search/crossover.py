"""Making one draft from two plans."""

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.search.kernels.state import Stops


def vehicle_kinds(travel: Travel) -> Stops:
    """Number the vehicles so that interchangeable ones share a number."""
    numbers: dict[object, int] = {}
    traits = [
        (vehicle.without_place_names()._replace(id=""), travel.permits[:, index].tobytes())
        for index, vehicle in enumerate(travel.instance.vehicles)
    ]
    return np.array([numbers.setdefault(trait, len(numbers)) for trait in traits])


def cross_routes(
    travel: Travel,
    kinds: Stops,
    host: list[list[int]],
    donor: list[list[int]],
    rng: np.random.Generator,
) -> list[list[int]]:
    """Give the host some of the donor's routes, those nearest a random target.

    The host's other routes lose the targets that came with them. Targets of the replaced routes
    may be left out.
    """
    targets, fleet_size = np.arange(travel.target_count), travel.vehicle_count
    nearness = travel.distances(rng.integers(travel.target_count), targets)
    order = np.argsort([nearness[route].min(initial=np.inf) for route in donor], kind="stable")
    host_of = np.empty(travel.target_count, dtype=np.int64)
    for vehicle, route in enumerate(host):
        host_of[route] = vehicle

    received: dict[int, list[int]] = {}
    for giver in order[: 1 + rng.integers(max(1, 2 * fleet_size // 3))]:
        overlap = np.bincount(host_of[donor[giver]], minlength=fleet_size)
        overlap[kinds != kinds[giver]] = overlap[list(received)] = -1
        received[int(overlap.argmax())] = donor[giver]
    moved = {target for route in received.values() for target in route}
    return [
        received[vehicle] if vehicle in received else [t for t in route if t not in moved]
        for vehicle, route in enumerate(host)
    ]
