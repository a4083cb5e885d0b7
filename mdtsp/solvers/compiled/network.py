"""The compiled counterpart of `mdtsp.problem.Travel`, with the same numbering of stops."""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.problem.travel import EARTH_RADIUS_KM, Travel
from mdtsp.solvers.compiled.arrays import Flags, Floats, Ints
from mdtsp.solvers.compiled.jit import inline, kernel

TABLE, PLANE, SPHERE, NEAREST, UP, ATT = range(6)
_ROUNDING_RULES = {None: PLANE, "nearest": NEAREST, "up": UP, "att": ATT}
# Beyond this a table falls out of the processor's cache, and computing is the quicker.
_MOST_TABULATED_STOPS = 1_100


class Network(NamedTuple):
    rule: int
    table: Floats  # by stop and stop; empty unless the rule is TABLE
    points: Floats  # by stop: x, y, z, and 1 or, at an open end, 0


class Fleet(NamedTuple):
    pace: Floats  # by vehicle: time per unit of distance
    max_time: Floats  # by vehicle
    service: Floats  # by stop
    group: Ints  # by target: its row of `permits`
    permits: Flags  # by group and vehicle


def network_of(travel: Travel) -> Network:
    """Tabulate a small instance; leave a large one's distances to be computed when needed."""
    kind, stops = travel.instance.kind, len(travel.positions)
    points = np.zeros((stops, 4))
    points[:, 3] = ~travel.is_open_end
    if kind == "geographic":
        lon, lat = np.radians(travel.points).T
        points[:, :3] = np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    elif kind == "planar":
        points[:, :2] = travel.points
    if kind == "matrix" or stops <= _MOST_TABULATED_STOPS:
        return Network(TABLE, travel.matrix(), points)
    rule = SPHERE if kind == "geographic" else _ROUNDING_RULES[travel.instance.rounding]
    return Network(rule, np.empty((0, 0)), points)


def fleet_of(travel: Travel) -> Fleet:
    return Fleet(travel.pace, travel.max_time, travel.service, travel.group, travel.permits)


@inline
def distance(network: Network, origin: int, destination: int) -> float:
    # Unsigned indices spare the test for counting from the end.
    here, there = np.uint32(origin), np.uint32(destination)
    if network.rule == TABLE:
        return network.table[here, there]
    points = network.points
    across, along = points[here, 0] - points[there, 0], points[here, 1] - points[there, 1]
    squares = across * across + along * along
    if network.rule == PLANE:
        length = math.sqrt(squares)
    else:
        length = _curved_or_rounded(network.rule, squares, points[here, 2] - points[there, 2])
    return length * points[here, 3] * points[there, 3]


@kernel
def _curved_or_rounded(rule: int, squares: float, rise: float) -> float:
    if rule == SPHERE:
        return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(squares + rise * rise) / 2))
    if rule == NEAREST:
        return np.floor(math.sqrt(squares) + 0.5)
    return np.ceil(math.sqrt(squares / 10 if rule == ATT else squares))


@inline
def may_visit(fleet: Fleet, vehicle: int, target: int) -> bool:
    return fleet.permits[np.uint32(fleet.group[np.uint32(target)]), np.uint32(vehicle)]
