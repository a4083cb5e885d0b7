"""An instance made ready for the search: its kernels' arrays, its scales and its tactics."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mdtsp.problem import Position, Travel
from mdtsp.problem.plan import MAX_TIME_TOLERANCE
from mdtsp.solvers.compiled.arrays import Flags, Floats, Ints, Numbers, Records
from mdtsp.solvers.compiled.network import network_of
from mdtsp.solvers.search import candidates
from mdtsp.solvers.search.kernels.state import VEHICLE, Problem
from mdtsp.solvers.search.proximity import Proximity
from mdtsp.solvers.search.scales import Scales, disorder, longest_trip, scales_of, typical_length
from mdtsp.solvers.search.tactics import Tactics, tactics_for

_REACH_RANK = 8


class SearchData(NamedTuple):
    travel: Travel
    problem: Problem
    vehicles: Records  # each annealer starts from a copy
    proximity: Proximity
    scales: Scales
    tactics: Tactics
    longest_trip: float  # 0 unless short routes share one depot
    disorder: float  # from 0 in a plane to 1 in a random table
    hubs: Numbers  # by stop: itself for a target, or else the first depot or end at its place


def preprocess(
    travel: Travel,
    threads: int = 1,
    able: Flags | None = None,
    service_factor: Floats | None = None,
    checkpoint: Callable[[], object] = lambda: None,
) -> SearchData:
    """`able` narrows who may visit what, by target and vehicle. `checkpoint` may raise."""
    count, networks = travel.target_count, travel.networks
    vehicles = _vehicles(travel)
    network = network_of(travel, vehicles)
    proximity = Proximity(travel, network, vehicles["rule"])
    vehicles["scale"] = proximity.scales[travel.network_of]
    if service_factor is not None:
        vehicles["service_factor"] = service_factor
    checkpoint()
    near = proximity.neighbours(threads)
    checkpoint()
    neighbours = near[:count]
    spacing = proximity.between(np.arange(count)[:, None], neighbours[:, :_REACH_RANK])
    reach = np.full(len(travel.positions), -1.0)
    reach[:count] = spacing.max(axis=1, initial=0.0, where=np.isfinite(spacing))
    length = typical_length(travel, proximity, spacing)
    is_symmetric = all(each.is_symmetric for each in networks)
    is_geometric = all(each.is_geometric for each in networks)
    is_directed = not (is_symmetric or is_geometric) and length > 0 and proximity.can_compare_all
    undirected = candidates.undirected(travel, proximity, network, vehicles[0], near)
    checkpoint()
    problem = Problem(
        network,
        travel.service,
        *((travel.group, travel.permits) if able is None else _grouped(able)),
        neighbours,
        reach,
        undirected,
        candidates.directed(travel, proximity, length) if is_directed else candidates.none(),
        is_symmetric,
        is_metric=is_geometric and not travel.has_no_way,
    )
    scales = scales_of(travel, vehicles, length)
    vehicles["share"] = scales.shares
    randomness = 0.0 if is_geometric else disorder(neighbours, spacing)
    trip = longest_trip(travel, proximity, vehicles) if problem.is_metric else 0.0
    tactics = tactics_for(travel, scales.target, randomness, is_directed, is_radial=trip > 0)
    hubs = _hubs(travel)
    return SearchData(travel, problem, vehicles, proximity, scales, tactics, trip, randomness, hubs)


def _hubs(travel: Travel) -> Numbers:
    first: dict[object, int] = {}
    depots = enumerate(travel.positions[travel.target_count :], travel.target_count)
    return np.r_[: travel.target_count, [first.setdefault(place, stop) for stop, place in depots]]


def _vehicles(travel: Travel) -> Records:
    vehicles, slack = np.zeros(travel.vehicle_count, VEHICLE), 1 + MAX_TIME_TOLERANCE / 2
    for field in ("pace", "turnaround", "start_time", "service_factor"):
        vehicles[field] = getattr(travel, field)
    vehicles["limit"] = travel.start_time + travel.max_time * slack
    vehicles["endurance"] = travel.endurance * slack
    vehicles["max_targets"] = np.minimum(travel.max_targets, travel.target_count)
    vehicles["kind"] = travel.kinds()
    vehicles["weight"] = vehicles["counts"] = vehicles["movable"] = 1
    for number, own in enumerate(travel.instance.vehicles):
        if isinstance(own.end, Position) and own.end != own.depot:
            vehicles["has_own_end"][number] = 1
            vehicles["ends_elsewhere"][number] = travel.ends_elsewhere(number)
    return vehicles


def _grouped(able: Flags) -> tuple[Ints, Flags]:
    """Each target's row, and the rows; the first allows every vehicle."""
    rows: dict[bytes, int] = {np.ones(able.shape[1], dtype=bool).tobytes(): 0}
    group = [rows.setdefault(row.tobytes(), len(rows)) for row in able]
    permits = np.frombuffer(b"".join(rows), dtype=bool).reshape(len(rows), -1)
    return np.array(group, dtype=np.int32), permits.copy()
