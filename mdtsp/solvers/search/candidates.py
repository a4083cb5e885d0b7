"""For each stop, the few legs that a chain of exchanges may add there."""

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Ints, Record, Records
from mdtsp.solvers.compiled.network import Network
from mdtsp.solvers.search.kernels.directions import nearest_each_way
from mdtsp.solvers.search.kernels.state import CANDIDATE, Candidates
from mdtsp.solvers.search.proximity import Proximity

_NEAREST = 5
_DIRECTIONS = 5
_SAMPLED_PAIRS = 8_000_000  # up to 2,800 targets, that is all of them
_SUCCESSORS, _SUCCESSORS_WEIGHED = 8, 32
_SCALING_ROUNDS = 60
_SOFTNESS = 0.1  # in typical legs; with none, the scaling would never settle


def none() -> Candidates:
    return Candidates(np.empty((0, 0), CANDIDATE), np.empty(0), is_directed=True)


def undirected(
    travel: Travel, proximity: Proximity, network: Network, vehicle: Record, near: Ints
) -> Candidates:
    """The nearest targets, and the nearest in each direction, which join clusters."""
    sample = np.random.default_rng(0).permutation(travel.target_count)[
        : _SAMPLED_PAIRS // len(near)
    ]
    chosen = np.full((len(near), _DIRECTIONS), -1, dtype=np.int32)
    room = np.empty(near.shape[1] + len(sample), CANDIDATE)
    nearest_each_way(network, vehicle, near, np.sort(sample), room, chosen)
    stops = np.sort(np.hstack([near[:, :_NEAREST], chosen]), axis=1)
    origins = np.arange(len(near))[:, None]
    lengths = proximity.between(origins, stops)
    is_repeated = np.diff(stops, axis=1, prepend=-1) == 0
    lengths[is_repeated | (stops == origins) | travel.is_open_end[origins]] = np.inf
    return Candidates(_shortest(stops, lengths, stops.shape[1]), np.zeros(len(near)), False)


def directed(travel: Travel, proximity: Proximity, typical: float) -> Candidates:
    """The likeliest successors, by their reduced costs in the assignment problem."""
    count, stop_count = travel.target_count, len(travel.positions)
    tails = np.arange(travel.end(0))
    heads = np.r_[:count, travel.end(0) : stop_count]
    wanted = min(_SUCCESSORS_WEIGHED, len(heads))
    stops = np.zeros((stop_count, wanted), dtype=np.int32)
    lengths = np.full(stops.shape, np.inf)
    for rows in np.array_split(tails, 1 + len(tails) * len(heads) // 300_000):
        block = proximity.between(rows[:, None], heads)
        block[rows[:, None] == heads] = np.inf
        nearest = np.argpartition(block, wanted - 1, axis=1)[:, :wanted]
        stops[rows], lengths[rows] = heads[nearest], np.take_along_axis(block, nearest, axis=1)
    potential = _potentials(stops[tails], lengths[tails], stop_count, typical * _SOFTNESS)
    return Candidates(_shortest(stops, lengths - potential[stops], _SUCCESSORS), potential, True)


def _potentials(stops: Ints, lengths: Floats, stop_count: int, softness: float) -> Floats:
    """By stop, the dual price of arriving there, from Sinkhorn's scaling."""
    least = lengths.min(axis=1, keepdims=True)
    above = np.where(np.isfinite(least), lengths - np.where(np.isfinite(least), least, 0), np.inf)
    odds = np.exp(-np.minimum(above / softness, 200))
    appeal = np.ones(stop_count)
    for _ in range(_SCALING_ROUNDS):
        chances = odds * appeal[stops]
        chances /= chances.sum(axis=1, keepdims=True)
        arrivals = np.bincount(stops.ravel(), chances.ravel(), stop_count)
        appeal /= np.where(arrivals > 0, arrivals.clip(0.2, 5), 1)
    return softness * np.log(appeal)


def _shortest(stops: Ints, lengths: Floats, count: int) -> Records:
    """Shortest first. A leg of infinite length ends each list."""
    order = np.argsort(lengths, axis=1, kind="stable")[:, :count]
    legs = np.zeros((len(stops), order.shape[1] + 1), CANDIDATE)
    legs["stop"][:, :-1] = np.take_along_axis(stops, order, axis=1).clip(min=0)
    legs["length"][:, :-1] = np.take_along_axis(lengths, order, axis=1)
    legs["length"][:, -1] = np.inf
    return legs
