"""The arrays that the search's kernels work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdtsp.solvers.compiled.arrays import Flags, Floats, Ints, Record, Records, signed, unsigned
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.compiled.network import VEHICLE_FIELDS, Network, is_general

Stops = NDArray[np.int64]

NOBODY = -1
LONGEST_CHAIN = 10  # legs removed
_MOST_CUTS = 200  # in one move; the differences between two plans can be that large
_MOST_PENDING = 128
_SMALL_FLEET = 32

# A stop's place in its doubly linked sortie. `leg` is the length to the next stop.
LINK = np.dtype(
    [("next", "i8"), ("previous", "i8"), ("vehicle", "i4"), ("sortie", "i4"), ("leg", "f8")]
)

# A vehicle with no endurance has one sortie. Any other also has spare, empty ones. Those before
# its last start and end at extra stops, which stand for its depot.
SORTIE = np.dtype(
    [(name, "i8") for name in ("start", "end", "vehicle", "is_last", "targets")]
    + [("time", "f8"), ("barred", "f8")]
)

# Sums from the sortie's start up to a stop. Only `refresh` brings them up to date.
PREFIX = np.dtype([("rank", "i8"), ("forward", "f8"), ("backward", "f8"), ("service", "f8")])

VEHICLE = np.dtype(
    [
        ("pace", "f8"),
        ("time", "f8"),
        ("limit", "f8"),  # a route over its limit is invalid
        ("goal", "f8"),  # the time that the route is steered towards
        ("weight", "f8"),  # the learnt price of its time when at the goal
        ("softness", "f8"),  # the time over its goal that raises its price by 1
        ("stiffness", "f8"),  # 1 / (2 × softness)
        ("share", "f8"),  # how fast it works, relative to the fleet's mean
        ("counts", "i8"),  # whether its time counts towards the makespan being minimised
        ("movable", "i8"),  # whether this annealer may change its route
        ("ruined_at", "i8"),  # the last iteration that took a string from it
        ("kind", "i8"),  # shared by interchangeable vehicles
        ("first_sortie", "i8"),
        ("last_sortie", "i8"),
        *VEHICLE_FIELDS,
        ("scale", "f8"),  # from its network's lengths to those of `Problem.reach`
        ("service_factor", "f8"),
        # Only `rules` uses the rest.
        *((name, "f8") for name in ("endurance", "turnaround", "start_time")),
        ("max_targets", "i8"),
        ("has_own_end", "i8"),  # a position, so that its last sortie differs from the others
        ("ends_elsewhere", "i8"),  # so that it sets out even with no targets
        ("waiting", "f8"),  # the part of `time` that is spent at the depot
        ("long_sorties", "i8"),
        *((name, "f8") for name in ("overrun", "barred")),  # totals, as in `Effect`
        *((name, "i8") for name in ("targets", "outings", "last_targets")),
    ]
)

WALK = np.dtype(
    [
        ("random_state", "u8"),
        ("iteration", "i8"),
        ("temperature", "f8"),
        ("floor", "f8"),  # the price of time on a route well under its goal
        ("penalty", "f8"),  # overtime_price × softness, so that limits harden as the walk cools
        ("overtime_price", "f8"),
        *((name, "f8") for name in ("overrun_price", "no_way_price", "surplus_price")),
        ("least_rule_price", "f8"),  # for a unit of time
        ("fault_time", "f8"),  # the time that a leg with no way, or a target too many, counts as
        ("learning", "f8"),  # how fast weights follow prices, per iteration for each target
        ("level", "f8"),  # the common goal of the routes that count
        ("centre", "i8"),  # of the present seeds, in a large instance
        ("seeds_left", "i8"),
        ("seed_count", "i8"),
        ("long_leg_count", "i8"),
        ("removed_count", "i8"),
        ("string_count", "i8"),
        ("inserted_count", "i8"),
        ("anchor_count", "i8"),
        ("piece_count", "i8"),
        ("draft_count", "i8"),
        ("pending_count", "i8"),
        # The fields of `Tactics`.
        *((name, "i8") for name in ("most_strings", "longest_chain", "pairings", "seed_draws")),
        *((name, "f8") for name in ("long_string_chance", "exchange_rate", "exchange_heat")),
        *((name, "f8") for name in ("chain_rate", "directed_chain_rate", "chain_heat")),
        *((name, "f8") for name in ("loop_rate", "settling_softness", "random_insertion")),
        ("ruined_price", "f8"),
        ("bottleneck", "i8"),
        ("saved_at", "i8"),
        ("best_violation", "f8"),
        ("best_makespan", "f8"),
        ("best_total", "f8"),
    ]
)

PIECE = np.dtype([("entry", "i8"), ("exit", "i8")])
DRAFT = np.dtype([("sortie", "i8"), ("first_piece", "i8"), ("last_piece", "i8"), ("time", "f8")])
CANDIDATE = np.dtype([("stop", "u8"), ("length", "f8")])

# A leg that a chain removes, from `tail` to the next stop. One of its ends is joined to the cut
# before, which leaves the other loose. `gain` is the length saved so far, and `choice` the next
# way to try from the loose end. The other fields serve `rejoining`.
CUT = np.dtype(
    [(name, "i8") for name in ("tail", "joined", "loose", "choice", "sortie", "rank")]
    + [(name, "i8") for name in ("before", "after")]  # the cuts beside it in its sortie
    + [(name, "i8") for name in ("earlier", "later")]  # and in its chain
    + [(name, "?") for name in ("is_joined_at_tail", "is_start_taken", "is_end_taken")]
    + [("is_piece_taken", "?")]  # the one up to the next cut, if there is such
    + [("gain", "f8")],
    align=True,
)
PENDING = np.dtype([("gain", "f8"), ("count", "i8")])
PENDING_LEG = np.dtype([("joined", "i8"), ("loose", "i8")])


class Candidates(NamedTuple):
    """The legs that chains may add."""

    legs: Records  # by stop, shortest first, once each is less the potential of its far end
    potential: Floats  # by stop
    is_directed: bool  # whether they are legs from the stop, for chains that reverse nothing


class Problem(NamedTuple):
    """What never changes during a search. Threads share it."""

    network: Network
    service: Floats  # by stop
    group: Ints  # by target: its row of `permits`; every vehicle may visit those of row 0
    permits: Flags  # by group and vehicle
    neighbours: Ints  # by target: other targets, nearest first
    reach: Floats  # by stop: a leg longer than this may pass targets that are not its neighbours
    undirected: Candidates
    directed: Candidates  # none, unless lengths differ by direction
    is_symmetric: bool
    is_metric: bool


class Routes(NamedTuple):
    """One annealer's current plan, and the state of its walk."""

    links: Records
    sorties: Records
    vehicles: Records
    walk: Record


class Splice(NamedTuple):
    """Working space for moves that cut routes into pieces and join them anew."""

    prefixes: Records
    pieces: Records
    drafts: Records
    cuts: Records
    pending: Records  # recent chains that would leave a loop
    pending_legs: Records
    order: Stops


def new_splice(stop_count: int) -> Splice:
    return Splice(
        prefixes=np.zeros(stop_count, PREFIX),
        pieces=np.zeros(2 * _MOST_CUTS, PIECE),
        drafts=np.zeros(_MOST_CUTS, DRAFT),
        cuts=np.zeros(_MOST_CUTS, CUT),
        pending=np.zeros(_MOST_PENDING, PENDING),
        pending_legs=np.zeros((_MOST_PENDING, LONGEST_CHAIN), PENDING_LEG),
        order=np.zeros(stop_count, np.int64),
    )


@inline
def has_rules(problem: Problem) -> bool:
    """Whether `rules` is needed to price a change. It is known when compiling."""
    return is_general(problem.network)


@inline
def is_small_fleet(routes: Routes) -> bool:
    """Whether a look at every vehicle after each move costs little."""
    return len(routes.vehicles) <= _SMALL_FLEET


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
    return np.int64(problem.neighbours[unsigned(target), unsigned(rank)])  # type: ignore[return-value]


@inline
def sortie_at(routes: Routes, stop: int) -> int:
    return signed(routes.links[stop].sortie)


@inline
def vehicle_at(routes: Routes, stop: int) -> Record:
    return routes.vehicles[unsigned(routes.links[unsigned(stop)].vehicle)]


@inline
def as_own_stop(problem: Problem, stop: int) -> int:
    """Maps a sortie's extra stop to an end, which likewise has no service and no neighbours."""
    return min(stop, len(problem.service) - 1) if has_rules(problem) else stop


@inline
def may_visit(problem: Problem, vehicle: int, target: int) -> bool:
    return problem.permits[np.uint32(problem.group[np.uint32(target)]), np.uint32(vehicle)]
