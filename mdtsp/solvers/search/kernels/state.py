"""The arrays that the search's kernels work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdtsp.solvers.compiled.arrays import Floats, Ints, Record, Records
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.compiled.network import Fleet, Network

Stops = NDArray[np.int64]

NOBODY = -1

# A stop's place in its doubly linked route. `leg` is the distance to the next stop.
LINK = np.dtype([("next", "i8"), ("previous", "i8"), ("vehicle", "i8"), ("leg", "f8")])

# Sums from the route's start up to a stop. Only `refresh` brings them up to date.
PREFIX = np.dtype([("rank", "i8"), ("forward", "f8"), ("backward", "f8"), ("service", "f8")])

VEHICLE = np.dtype(
    [
        ("start", "i8"),
        ("end", "i8"),
        ("pace", "f8"),
        ("time", "f8"),
        ("limit", "f8"),  # a route over its limit is invalid
        ("goal", "f8"),  # the time that the route is steered towards
        ("weight", "f8"),  # the learnt price of its time when at the goal
        ("share", "f8"),  # its speed, relative to the fleet's mean
        ("counts", "i8"),  # whether its time counts towards the makespan being minimised
        ("movable", "i8"),  # whether this annealer may change its route
        ("ruined_at", "i8"),  # the last iteration that took a string from it
    ]
)

WALK = np.dtype(
    [
        ("random_state", "u8"),
        ("iteration", "i8"),
        ("temperature", "f8"),
        ("softness", "f8"),  # the time over its goal that raises a route's price by 1
        ("stiffness", "f8"),  # 1 / (2 × softness)
        ("floor", "f8"),  # the price of time on a route well under its goal
        ("penalty", "f8"),  # overtime_price × softness, so that limits harden as the walk cools
        ("overtime_price", "f8"),
        ("learning", "f8"),  # how fast weights follow prices, per iteration for each target
        ("level", "f8"),  # the common goal of the routes that count
        ("seed", "i8"),
        ("seed_count", "i8"),
        ("long_leg_count", "i8"),
        ("removed_count", "i8"),
        ("anchor_count", "i8"),
        ("piece_count", "i8"),
        ("bottleneck", "i8"),
        ("saved_at", "i8"),
        ("best_overtime", "f8"),
        ("best_makespan", "f8"),
        ("best_total", "f8"),
    ]
)

REMOVAL = np.dtype([("target", "i8"), ("after", "i8"), ("queued", "i8"), ("priority", "f8")])
PIECE = np.dtype([("vehicle", "i8"), ("entry", "i8"), ("exit", "i8")])


class Problem(NamedTuple):
    """What never changes during a search. Threads share it."""

    network: Network
    fleet: Fleet
    neighbours: Ints  # by target: other targets, nearest first
    reach: Floats  # by stop: a leg longer than this may pass targets that are not its neighbours
    is_symmetric: bool
    is_metric: bool


class Routes(NamedTuple):
    """One annealer's current plan, and the state of its walk."""

    links: Records
    vehicles: Records
    walk: Record


class Ruin(NamedTuple):
    """Working space for one ruin and recreate."""

    seeds: Stops  # the targets around which to ruin
    removals: Records
    anchors: Stops  # stops whose outgoing legs are tried, besides those of a target's neighbours
    long_legs: Stops


class Splice(NamedTuple):
    """Working space for moves that cut routes into pieces and join them anew."""

    prefixes: Records
    pieces: Records
    order: Stops


@inline
def random_bits(walk: Record) -> int:
    """31 bits from a linear congruential generator, with Knuth's constants."""
    walk.random_state = walk.random_state * np.uint64(6364136223846793005) + np.uint64(
        1442695040888963407
    )
    return np.int64(walk.random_state >> np.uint64(33))  # type: ignore[return-value]


@inline
def random_below(walk: Record, bound: int) -> int:
    return (random_bits(walk) * bound) >> 31


@inline
def random_share(walk: Record) -> float:
    """A number strictly between 0 and 1."""
    return (random_bits(walk) + 0.5) / 2.0**31


@inline
def neighbour_of(problem: Problem, target: int, rank: int) -> int:
    """Widened, so that kernels are compiled for one integer type only."""
    return np.int64(problem.neighbours[target, rank])  # type: ignore[return-value]
