"""An instance made ready for the search: its kernels' arrays, and its natural scales."""

from typing import NamedTuple

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Ints
from mdtsp.solvers.compiled.network import TABLE, Network, fleet_of, network_of
from mdtsp.solvers.search.kernels.state import Problem

_NEIGHBOURS = 32  # enough to see past the targets that one ruin removes
_REACH_RANK = 8
_SHORTEST_LEG = 1e-100  # prices divide by it, and must not overflow
_JITTER = 1e-12  # of the extent; a k-d tree cannot split identical points


class SearchData(NamedTuple):
    travel: Travel
    problem: Problem
    typical_leg: float  # the time of a typical leg, which sets the scale of temperatures
    time_per_target: float  # the time that a typical target adds to a route, service included


def preprocess(travel: Travel, threads: int = 1) -> SearchData:
    network, count = network_of(travel), travel.target_count
    neighbours = _nearest_targets(network, count, threads)
    spacing = travel.distances(np.arange(count)[:, None], neighbours[:, :_REACH_RANK])
    reach = np.full(len(travel.positions), -1.0)
    reach[:count] = spacing.max(axis=1, initial=0.0)
    is_symmetric = travel.instance.kind != "matrix" or np.array_equal(
        network.table, network.table.T
    )
    is_metric = travel.instance.kind != "matrix" and travel.instance.rounding != "nearest"
    problem = Problem(network, fleet_of(travel), neighbours, reach, is_symmetric, is_metric)

    service = float(travel.service[:count].mean()) if count else 0.0
    leg = _typical_leg(travel, spacing) / float(np.mean(1 / travel.pace)) or service or 1.0
    leg = max(leg, _SHORTEST_LEG)
    return SearchData(travel, problem, leg, leg + service)


def _typical_leg(travel: Travel, spacing: Floats) -> float:
    """The mean distance to three near neighbours; where points coincide, to a depot instead."""
    if spacing[:, :3].any():
        return float(spacing[:, :3].mean())
    count = travel.target_count
    outward = travel.distances(travel.start(0), np.arange(len(travel.positions)))
    return float(outward.mean()) / np.sqrt(1 + count)


def _nearest_targets(network: Network, count: int, threads: int) -> Ints:
    wanted = min(_NEIGHBOURS, count - 1)
    if wanted <= 0:
        return np.empty((count, 0), dtype=np.int32)
    if network.rule == TABLE:
        either_way = np.minimum(network.table[:count, :count], network.table[:count, :count].T)
        np.fill_diagonal(either_way, np.inf)
        nearest = np.argpartition(either_way, wanted - 1, axis=1)[:, :wanted]
        order = np.argsort(np.take_along_axis(either_way, nearest, axis=1), axis=1, kind="stable")
        return np.ascontiguousarray(np.take_along_axis(nearest, order, axis=1), dtype=np.int32)

    from scipy.spatial import KDTree  # slow to import, and small instances do without

    points = network.points[:count, :3] - network.points[:count, :3].mean(axis=0)
    points += np.random.default_rng(0).random(points.shape) * _JITTER * (np.ptp(points) or 1.0)
    itself_first = np.asarray(KDTree(points).query(points, wanted + 1, workers=threads)[1])
    return np.ascontiguousarray(itself_first[:, 1:], dtype=np.int32)
