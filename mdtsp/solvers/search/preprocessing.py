"""An instance made ready for the search: its kernels' arrays, and its natural scales."""

from typing import NamedTuple

import numpy as np

from mdtsp.problem import Position, Travel
from mdtsp.problem.plan import MAX_TIME_TOLERANCE
from mdtsp.solvers.compiled.arrays import Flags, Floats, Ints, Records
from mdtsp.solvers.compiled.network import network_of
from mdtsp.solvers.search.kernels.state import VEHICLE, Problem
from mdtsp.solvers.search.proximity import Proximity

_REACH_RANK = 8
_SHORTEST_LEG = 1e-100  # prices divide by it, and must not overflow


class SearchData(NamedTuple):
    travel: Travel
    problem: Problem
    vehicles: Records  # each annealer starts from a copy
    proximity: Proximity
    typical_leg: float  # the time of a typical leg, which sets the scale of temperatures
    time_per_target: float  # the time that a typical target adds to a route, service included


def preprocess(travel: Travel, threads: int = 1, able: Flags | None = None) -> SearchData:
    """`able` narrows who may visit what, by target and vehicle."""
    count, proximity = travel.target_count, Proximity(travel)
    vehicles = _vehicles(travel, proximity.scales[travel.network_of])
    network = network_of(travel, vehicles)
    neighbours = proximity.nearest_targets(network, threads)
    spacing = proximity.between(np.arange(count)[:, None], neighbours[:, :_REACH_RANK])
    reach = np.full(len(travel.positions), -1.0)
    reach[:count] = spacing.max(axis=1, initial=0.0, where=np.isfinite(spacing))
    problem = Problem(
        network,
        travel.service,
        *((travel.group, travel.permits) if able is None else _grouped(able)),
        neighbours,
        reach,
        is_symmetric=all(each.is_symmetric for each in travel.networks),
        is_metric=all(each.is_geometric and not each.has_no_way for each in travel.networks),
    )
    speeds = vehicles["scale"] / travel.pace
    service = float(travel.service[:count].mean() * travel.service_factor.mean()) if count else 0.0
    leg = _typical_leg(travel, proximity, spacing) / float(np.mean(speeds)) or service or 1.0
    leg = max(leg, _SHORTEST_LEG)
    return SearchData(travel, problem, vehicles, proximity, leg, leg + service)


def _vehicles(travel: Travel, scales: Floats) -> Records:
    vehicles, slack = np.zeros(travel.vehicle_count, VEHICLE), 1 + MAX_TIME_TOLERANCE / 2
    for field in ("pace", "turnaround", "start_time", "service_factor"):
        vehicles[field] = getattr(travel, field)
    vehicles["network"], vehicles["scale"] = travel.network_of, scales
    vehicles["share"] = scales / travel.pace / np.mean(scales / travel.pace)
    vehicles["limit"] = travel.start_time + travel.max_time * slack
    vehicles["endurance"] = travel.endurance * slack
    vehicles["max_targets"] = np.minimum(travel.max_targets, travel.target_count)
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


def _typical_leg(travel: Travel, proximity: Proximity, spacing: Floats) -> float:
    """The mean length to three near neighbours; where points coincide, to a depot instead."""
    if (nearest := spacing[:, :3][np.isfinite(spacing[:, :3])]).any():
        return float(nearest.mean())
    outward = proximity.between(travel.start(0), np.arange(len(travel.positions)))
    return float(outward[np.isfinite(outward)].mean()) / np.sqrt(1 + travel.target_count)
