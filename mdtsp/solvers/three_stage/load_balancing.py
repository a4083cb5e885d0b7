"""Stage 1: give targets to near depots, and each vehicle a share that suits its speed."""

import math
from collections import defaultdict
from random import Random

import numpy as np
import pulp
from numpy.typing import NDArray

from mdtsp.problem import Position, Travel
from mdtsp.solvers.three_stage.depots import can_move_depots, with_moved_depots

_CIRCLE = 0.1 / 200  # the paper's radius for shared depots, as a share of its grid


def balance_load(travel: Travel, draw: Random) -> list[list[int]]:
    """Each vehicle's targets, in no order."""
    allowed = travel.allowed()
    owners = allowed.argmax(axis=1)
    is_free = allowed.sum(axis=1) > 1
    if is_free.any():
        pinned = np.bincount(owners[~is_free], minlength=travel.vehicle_count)
        times = _depot_distances(spread_shared_depots(travel, draw)) * travel.pace
        owners[is_free] = _allocate(times[is_free], allowed[is_free], quotas(travel, pinned))
    return [np.flatnonzero(owners == vehicle).tolist() for vehicle in range(travel.vehicle_count)]


def quotas(travel: Travel, pinned: NDArray[np.int64]) -> NDArray[np.int64]:
    """The least number of free targets for each vehicle, given how many are pinned to it."""
    speeds = travel.network_scales()[travel.network_of] / travel.pace
    shares = np.floor(travel.target_count * speeds / speeds.sum() + 1e-9).astype(np.int64)
    wanted, free = np.maximum(shares - pinned, 0), travel.target_count - pinned.sum()
    # A vehicle with more pinned targets than its share leaves too few for the others.
    return wanted * free // wanted.sum() if wanted.sum() > free else wanted


def spread_shared_depots(travel: Travel, draw: Random) -> Travel:
    """Space the vehicles of one depot evenly on a small circle, so that they differ."""
    if not can_move_depots(travel):
        return travel
    sharing: dict[Position, list[int]] = defaultdict(list)
    for number, vehicle in enumerate(travel.instance.vehicles):
        sharing[vehicle.depot].append(number)
    radius = _CIRCLE * float(_depot_distances(travel).max())
    radii, angles = [0.0] * travel.vehicle_count, [0.0] * travel.vehicle_count
    for group in (group for group in sharing.values() if len(group) > 1):
        first = draw.random()
        for place, number in enumerate(group):
            radii[number], angles[number] = radius, math.tau * (first + place / len(group))
    return with_moved_depots(travel, radii, angles)


def _depot_distances(travel: Travel) -> NDArray[np.float64]:
    fleet, targets = range(travel.vehicle_count), np.arange(travel.target_count)
    return np.array([travel.lengths(each, travel.start(each), targets) for each in fleet]).T


def _allocate(
    times: NDArray[np.float64], allowed: NDArray[np.bool_], least: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Solve the paper's LP. It is a transportation problem, so its vertices are integral."""
    problem = pulp.LpProblem("load_balancing", pulp.LpMinimize)
    costs = times / (times[allowed].max() or 1)
    pairs = [(target, vehicle) for target, vehicle in np.argwhere(allowed).tolist()]
    visits = {pair: problem.add_variable(f"x_{pair[0]}_{pair[1]}", 0, 1) for pair in pairs}
    # Allowed-vehicle sets can put a quota out of reach. Falling short by one costs more than any
    # chain of reassignments, so it happens only then.
    shortfalls = [problem.add_variable(f"short_{vehicle}", 0) for vehicle in range(len(least))]
    travelling = pulp.lpSum(float(costs[pair]) * visit for pair, visit in visits.items())
    problem += travelling + (len(least) + 1) * pulp.lpSum(shortfalls)
    for target, vehicles in enumerate(allowed):
        problem += (
            pulp.lpSum(visits[target, each] for each in np.flatnonzero(vehicles).tolist()) == 1
        )
    for vehicle, targets in enumerate(allowed.T):
        load = pulp.lpSum(visits[each, vehicle] for each in np.flatnonzero(targets).tolist())
        problem += load + shortfalls[vehicle] >= int(least[vehicle])
    problem.solve(pulp.HiGHS(msg=False))
    shares = np.full(allowed.shape, -1.0)
    shares[allowed] = [visit.value() for visit in visits.values()]
    return shares.argmax(axis=1)
