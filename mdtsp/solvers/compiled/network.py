"""The compiled counterpart of `mdtsp.problem.Travel`, with the same numbering of stops."""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.problem.travel import EARTH_RADIUS_KM, Travel
from mdtsp.problem.travel.network import Network as Legs
from mdtsp.problem.travel.straight import Straight
from mdtsp.problem.travel.wind import InWind
from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers, Record, Records
from mdtsp.solvers.compiled.jit import inline, is_a, kernel

TABLE, BY_SITE, PLANE, SPHERE, NEAREST, UP, ATT, PLANE_WIND, SPHERE_WIND, BY_VEHICLE = range(10)
_ROUNDING_RULES = {None: PLANE, "nearest": NEAREST, "up": UP, "att": ATT}
# Beyond this a table falls out of the processor's cache, and computing is the quicker.
_MOST_TABULATED_STOPS = 1_100
_MOST_OPTIONAL_CELLS = 8_000_000  # in the tables of all networks that could do without
_X, _Y, _Z, _IS_PLACE, _LON, _LAT = range(6)

# What `length` needs of a vehicle's record. `depot` is its stop; the wind is a share of its speed.
VEHICLE_FIELDS = [
    ("depot", "i8"),
    ("network", "i8"),
    ("rule", "i8"),
    ("first_row", "i8"),
    ("wind_east", "f8"),
    ("wind_north", "f8"),
]


class Network(NamedTuple):
    rule: int  # how lengths are found: the same for the whole fleet, or BY_VEHICLE
    table: Floats  # by stop and stop, or BY_SITE by site and site; one network below another
    sites: Indices  # by network and stop: stops that no length tells apart share a number
    points: Floats  # by stop: x, y, z, 1 or (at an open end) 0, and with wind the two angles
    # No way adds this to a leg's length. It exceeds any route's by far, so that any sum or
    # difference of legs splits again into a true length and a count: see `legs_with_no_way`.
    no_way: float


class GeneralNetwork(Network):
    """For a fleet that `has_rules`.

    Kernels are compiled for it apart, on first need, so that other fleets pay nothing for them.
    """


is_general = is_a(GeneralNetwork)


def network_of(travel: Travel, vehicles: Records) -> Network:
    """Tabulate what is small, or cannot be computed. Fills in the vehicles' `VEHICLE_FIELDS`."""
    stops, networks = len(travel.positions), travel.networks
    is_small = stops <= _MOST_TABULATED_STOPS and len(networks) * stops**2 <= _MOST_OPTIONAL_CELLS
    rules = np.array([TABLE if is_small else _rule_of(each) for each in networks])
    tabulated = np.flatnonzero(np.isin(rules, (TABLE, BY_SITE))).tolist()
    sites = np.zeros((0 if is_small else len(networks), stops), dtype=np.uint32)
    sampled = dict.fromkeys(tabulated, np.arange(stops))
    for number in () if is_small else tabulated:
        sampled[number], sites[number] = _sites_of(networks[number])
    width = max(map(len, sampled.values()), default=0)
    table, first_rows = np.zeros((width * len(tabulated), width)), np.zeros(len(networks), int)
    first_rows[tabulated] = width * np.arange(len(tabulated))
    for number, chosen in sampled.items():
        networks[number].table(table[first_rows[number] :][: len(chosen), : len(chosen)], chosen)
    no_way = _mark_no_way(table, stops) if travel.has_no_way else math.inf

    winds = np.array([each.velocity if isinstance(each, InWind) else (0, 0) for each in networks])
    vehicles["depot"] = travel.start(0) + np.arange(travel.vehicle_count)
    vehicles["network"] = travel.network_of
    vehicles["rule"], vehicles["first_row"] = (
        rules[travel.network_of],
        first_rows[travel.network_of],
    )
    vehicles["wind_east"], vehicles["wind_north"] = winds[travel.network_of].T
    is_uniform = len(networks) == 1 and not travel.has_sorties
    points = points_of(travel, with_angles=bool((rules == SPHERE_WIND).any()))
    kind = GeneralNetwork if travel.has_rules else Network
    return kind(int(rules[0]) if is_uniform else BY_VEHICLE, table, sites, points, no_way)


def points_of(travel: Travel, with_angles: bool = False) -> Floats:
    """The stops in space; on the globe, on a sphere of radius 1."""
    points = np.zeros((len(travel.positions), 6 if with_angles else 4))
    points[:, _IS_PLACE] = ~travel.is_open_end
    if travel.instance.kind == "geographic":
        lon, lat = np.radians(travel.points).T
        points[:, :3] = np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    elif travel.instance.kind == "planar":
        points[:, :2] = travel.points
    if with_angles:
        points[:, _LON:] = travel.points
    return points


def _rule_of(legs: Legs) -> int:
    if isinstance(legs, InWind):
        return SPHERE_WIND if legs.stops.is_geographic else PLANE_WIND
    if isinstance(legs, Straight):
        return SPHERE if legs.stops.is_geographic else _ROUNDING_RULES[legs.rounding]
    return BY_SITE


def _sites_of(legs: Legs) -> tuple[Numbers, Numbers]:
    """A stop at each site, and each stop's site."""
    keys = np.c_[legs.places(), legs.stops.is_open_end]
    _, firsts, sites = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return firsts, sites.ravel()


def _mark_no_way(table: Floats, stops: int) -> float:
    is_barred = np.isinf(table)
    table[is_barred] = 0.0
    no_way = 2.0 ** math.ceil(math.log2(8 * stops * (table.max() or 1.0)))
    table[is_barred] = no_way
    return no_way


@inline
def legs_with_no_way(network: Network, length: float) -> float:
    """How many such legs a sum or a difference of lengths holds."""
    return np.rint(length / network.no_way)


@inline
def length(network: Network, vehicle: Record, origin: int, destination: int) -> float:
    """A stop beyond the instance's own stands for the vehicle's depot, between two sorties."""
    # Unsigned indices spare the test for counting from the end.
    here, there, rule = np.uint32(origin), np.uint32(destination), network.rule
    if rule == TABLE:
        return network.table[here, there]
    points = network.points
    if is_general(network) and rule == BY_VEHICLE:
        here = here if origin < len(points) else np.uint32(vehicle.depot)
        there = there if destination < len(points) else np.uint32(vehicle.depot)
        rule = vehicle.rule
        if rule == TABLE:
            return network.table[np.uint32(vehicle.first_row + here), there]
    if rule == BY_SITE:
        return _by_site(network.table, network.sites, vehicle, here, there)
    if rule != PLANE:
        return _computed(rule, points, vehicle, here, there)
    across, along = points[here, _X] - points[there, _X], points[here, _Y] - points[there, _Y]
    straight = math.sqrt(across * across + along * along)
    return straight * points[here, _IS_PLACE] * points[there, _IS_PLACE]


@kernel
def _by_site(
    table: Floats, sites: Indices, vehicle: Record, here: np.uint32, there: np.uint32
) -> float:
    own = np.uint32(vehicle.network)
    return table[np.uint32(vehicle.first_row + sites[own, here]), sites[own, there]]


@kernel
def _computed(
    rule: int, points: Floats, vehicle: Record, here: np.uint32, there: np.uint32
) -> float:
    if points[here, _IS_PLACE] == 0 or points[there, _IS_PLACE] == 0:
        return 0.0
    east, north = points[there, _X] - points[here, _X], points[there, _Y] - points[here, _Y]
    squares = east * east + north * north
    if rule == NEAREST:
        return np.floor(math.sqrt(squares) + 0.5)
    if rule in (UP, ATT):
        return np.ceil(math.sqrt(squares / 10 if rule == ATT else squares))
    if rule == PLANE_WIND:
        return math.sqrt(squares) / _ground_speed(vehicle, east, north)
    rise = points[there, _Z] - points[here, _Z]
    arc = 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(squares + rise * rise) / 2))
    if rule == SPHERE:
        return arc
    turn = points[there, _LON] - points[here, _LON]
    middle = math.radians(points[here, _LAT] + points[there, _LAT]) / 2
    east = (turn - 360 * np.rint(turn / 360)) * math.cos(middle)
    return arc / _ground_speed(vehicle, east, points[there, _LAT] - points[here, _LAT])


@inline
def _ground_speed(vehicle: Record, east: float, north: float) -> float:
    """In this direction, as a share of the speed through the air."""
    size = max(math.sqrt(east * east + north * north), 1e-300)
    tailwind = (vehicle.wind_east * east + vehicle.wind_north * north) / size
    crosswind = (vehicle.wind_east * north - vehicle.wind_north * east) / size
    return math.sqrt(1 - crosswind * crosswind) + tailwind
