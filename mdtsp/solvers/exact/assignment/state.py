"""The arrays of the assignment tree: the instance, a partial plan, and the path that led to it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers
from mdtsp.solvers.exact.bounds.shortest_paths import passable_depots, shorten

NO_TARGET = NO_VEHICLE = -1
NOT_BARRED = 2**62
_METRIC_ERROR = 1e-13  # detours that save no more than this share are rounding errors
# Where detours shorten the average distance to this share, and there are at most so many stops,
# it pays to recompute shortest ways as targets are assigned.
_FAR_FROM_METRIC = 0.9
_MOST_SHRINKING_STOPS = 64
_NOGOOD_WORDS = 2_000_000  # 16 MB a thread for refuted sets
_MOST_REMEMBERED = 32  # sets per vehicle and target; more hit more often, but are slower to scan


def _record(whole: str, real: str = "") -> np.dtype[Any]:
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


# `twin` is the first vehicle that is the same in every respect. `is_closed`: it ends where it
# starts. `allowance` is the most time that its route may take, and `busy_allowance` the same with
# turnarounds. It may visit at most `room` targets. No route with one is below `shortest_trip` in
# length. `is_metric`: its true lengths are its shortest ones.
_VEHICLE = _record(
    "twin network is_closed is_symmetric is_whole is_metric room",
    "pace service_factor allowance busy_allowance shortest_trip",
)
# `site` is the first target at the same place, and `kind` the first that is the same in every
# respect. `first_here` and `next_here` link the candidate route's targets at each site.
_TARGET = _record("site kind first_here next_here")
# `floor` is a lower bound on the length of any route through the same targets, and `spare` an
# upper bound on how many more it can take.
_LOAD = _record("count spare", "length service floor")
# A level offers `target` to `children` vehicles in turn, and is now at number `child`. Or else it
# only `checks` one vehicle's route. `left` targets are unassigned below it.
_LEVEL = _record("checks left target children child")
# The search is at level `depth` of `height`, and has chosen the children of `planned` levels.
# All `service` takes at least `least_factor` times as long, whoever gives it.
# If it `is_shrinking`, shortest ways pass only through unassigned targets, now `via` of them.
# If it `is_merging`, the candidate route has each site once.
_CURSOR = _record("depth height planned task via is_shrinking is_merging", "service least_factor")


class Model(NamedTuple):
    """The instance. Threads share it, except that a shrinking tree has its own shortest ways."""

    direct: Floats  # length by network, stop and stop
    shortest: Floats  # the same, by way of any targets
    inward: Floats  # `shortest`, transposed
    service: Floats  # by target
    trip: Floats  # by vehicle and target: the least time of a route through it; inf if unable
    no_way: float  # the length that stands for it: over twice that of any route


class Partial(NamedTuple):
    """Routes through some of the targets: a row per vehicle, or per level to undo it by."""

    load: NDArray[Any]
    route: Indices
    detour: Floats  # by row and target: the time that inserting it would add


class Tree(NamedTuple):
    cursor: NDArray[Any]  # one record
    vehicles: NDArray[Any]
    targets: NDArray[Any]
    by_service: Numbers  # the targets, the quickest first
    barred: Numbers  # by vehicle and kind: the level below which it gets none, or NOT_BARRED
    levels: NDArray[Any]
    children: Indices  # by level: vehicles, the most promising first
    owner: NDArray[np.int64]  # by target: its vehicle, or -1
    score: Floats  # scratch, by target or vehicle
    candidate: Indices  # the route on trial
    penalties: Floats  # by vehicle, stop and side: where the last ascent ended


class Nogoods(NamedTuple):
    """Sets of targets, as bits, each with a length that no route through it can beat."""

    members: NDArray[np.uint64]  # by vehicle and word: its present targets
    sets: NDArray[np.uint64]  # by twin × target, slot and word
    floors: Floats  # by twin × target, and slot
    written: NDArray[np.int64]  # by twin × target


def new_model(travel: Travel, direct: Floats, shortest: Floats, trip: Floats) -> Model:
    if depots := passable_depots(travel):
        # A route in sorties is at least one long route that may pass through its depot.
        direct, shortest = direct.copy(), shortest.copy()
        for network, depot in depots:
            shorten(shortest[network], depot, depot + 1)
        for network in dict(depots):
            direct[network] = shortest[network]
    no_way = math.inf
    if travel.has_no_way:
        longest = max(each.max(initial=1.0, where=np.isfinite(each)) for each in (direct, shortest))
        no_way = float(np.ceil(3 * longest * (travel.target_count + 1)))
        direct, shortest = np.minimum(direct, no_way), np.minimum(shortest, no_way)
    service = travel.service[: travel.target_count]
    return Model(direct, shortest, shortest.transpose(0, 2, 1).copy(), service, trip, no_way)


def new_partial(rows: int, targets: int) -> Partial:
    routes = np.zeros((rows, targets + 2), dtype=np.uint32)
    return Partial(np.zeros(rows, dtype=_LOAD), routes, np.zeros((rows, targets)))


def new_nogoods(vehicles: int, targets: int) -> Nogoods:
    words, rows = targets // 64 + 1, vehicles * targets
    slots = max(1, min(_MOST_REMEMBERED, _NOGOOD_WORDS // max(1, rows * (words + 1))))
    return Nogoods(
        np.zeros((vehicles, words), dtype=np.uint64),
        np.zeros((rows, slots, words), dtype=np.uint64),
        np.zeros((rows, slots)),
        np.zeros(rows, dtype=np.int64),
    )


def _pays_to_shrink(model: Model) -> bool:
    if model.direct.shape[1] > _MOST_SHRINKING_STOPS:
        return False
    is_apart = model.direct > 0
    kept = model.shortest[is_apart] / model.direct[is_apart]
    return bool(kept.sum() < _FAR_FROM_METRIC * len(kept))


def _describe_targets(model: Model) -> NDArray[Any]:
    count = len(model.service)
    out, back = model.direct[:, :count], model.direct[:, :, :count]
    is_at_itself = ~out.diagonal(axis1=1, axis2=2).any(axis=0)
    legs = np.concatenate([*out, *back.transpose(0, 2, 1)], axis=1)
    targets = np.zeros(count, dtype=_TARGET)
    targets["site"] = np.where(is_at_itself, _first_equal(legs), np.arange(count))
    targets["kind"] = _first_equal(np.vstack([targets["site"], model.service, model.trip]).T)
    return targets


def _first_equal(rows: Floats) -> list[int]:
    first: dict[bytes, int] = {}
    return [first.setdefault(row.tobytes(), number) for number, row in enumerate(rows)]


def new_tree(travel: Travel, model: Model) -> Tree:
    targets, fleet = travel.target_count, travel.vehicle_count
    among = model.direct[:, :targets, :targets]
    is_symmetric = (among == among.transpose(0, 2, 1)).all(axis=(1, 2))
    is_whole = (model.direct == np.floor(model.direct)).all(axis=(1, 2))
    cursor = np.zeros(1, dtype=_CURSOR)
    cursor["service"], cursor["least_factor"] = model.service.sum(), travel.service_factor.min()

    vehicles = np.zeros(fleet, dtype=_VEHICLE)
    vehicles["pace"], vehicles["service_factor"] = travel.pace, travel.service_factor
    vehicles["network"] = networks = travel.network_of
    vehicles["is_symmetric"], vehicles["is_whole"] = is_symmetric[networks], is_whole[networks]
    is_shortest = model.direct <= model.shortest * (1 + _METRIC_ERROR)
    vehicles["is_metric"] = np.take(is_shortest.all(axis=(1, 2)), networks)
    starts, ends = travel.start(0) + np.arange(fleet), travel.end(0) + np.arange(fleet)
    trips = model.shortest[networks, starts, :targets] + model.inward[networks, ends, :targets]
    vehicles["shortest_trip"] = trips.min(axis=1, initial=math.inf)
    first_of_kind: dict[bytes, int] = {}
    for vehicle, network in enumerate(networks):
        start, end, direct = travel.start(vehicle), travel.end(vehicle), model.direct[network]
        out, back = direct[start, :targets], direct[:targets, end]
        legs = np.concatenate([out, back, [direct[start, end]], model.trip[vehicle]])
        kind = legs.tobytes() + travel.traits(vehicle)
        vehicles["twin"][vehicle] = first_of_kind.setdefault(kind, vehicle)
        vehicles["is_closed"][vehicle] = is_symmetric[network] and np.array_equal(out, back)

    cursor["is_shrinking"] = is_shrinking = not travel.has_sorties and _pays_to_shrink(model)

    levels = targets * (1 + fleet * is_shrinking) + 2 * fleet + 1
    return Tree(
        cursor,
        vehicles,
        _describe_targets(model),
        np.argsort(model.service, kind="stable"),
        np.zeros((fleet, targets), dtype=np.int64),
        np.zeros(levels, dtype=_LEVEL),
        np.zeros((levels, fleet), dtype=np.uint32),
        np.zeros(targets, dtype=np.int64),
        np.zeros(max(targets, fleet)),
        np.zeros(targets + 2, dtype=np.uint32),
        np.zeros((fleet, targets + 2, 2)),
    )
