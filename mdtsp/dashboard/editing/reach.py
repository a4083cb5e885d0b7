"""A quick look, before any solve, for targets that no vehicle can visit. It may miss some."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem import Instance, Travel
from mdtsp.problem.errors import listed, quote
from mdtsp.problem.immutable import FrozenDict
from mdtsp.problem.polygons import Interior, points_of, ring_of
from mdtsp.solvers.reach import Trips

# These keep it to a fraction of a second.
_MOST_PAIRS = 300_000  # of a target and a vehicle
_MOST_SEARCHED = 3_000  # such pairs, where tables have to be searched for detours


class OutOfReach(NamedTuple):
    targets: list[int]
    reason: str  # it names them


def out_of_reach(instance: Instance) -> OutOfReach | None:
    pairs = len(instance.targets) * len(instance.vehicles)
    has_limits = any(own.endurance or own.max_time is not None for own in instance.vehicles)
    if not 0 < pairs <= _MOST_PAIRS or not (has_limits or instance.version > 1):
        return None
    # The ways round zones are slow to find, and can only make a target harder to reach.
    open_space = {name: replace(own, zones=()) for name, own in instance.profiles.items()}
    travel = Travel(replace(instance, profiles=FrozenDict(open_space)))
    trips = Trips(travel)
    for _ in trips.find_ways() if pairs <= _MOST_SEARCHED else ():
        pass
    able, inside = trips.able(), _inside_zones(instance)
    assert able is not None
    if len(lost := np.flatnonzero(~able.any(axis=1))):
        list(trips.dearest())
        reason = (trips.infeasibility or "").removeprefix("No plan exists: ")
        return OutOfReach(lost.tolist(), reason or f"{_names(instance, lost)}.")
    if len(lost := np.flatnonzero(~(able & ~inside).any(axis=1))):
        return OutOfReach(
            lost.tolist(),
            f"{_names(instance, lost)}, inside a no-fly zone. Move or remove "
            f"{'them' if len(lost) > 1 else 'it'}, lower the clearance, or add a vehicle that "
            "goes by road.",
        )
    return None


def _inside_zones(instance: Instance) -> NDArray[np.bool_]:
    """By target and vehicle."""
    inside = np.zeros((len(instance.targets), len(instance.vehicles)), dtype=bool)
    for name, profile in instance.profiles.items():
        if profile.zones:
            points = points_of([target.position for target in instance.targets])
            users = [vehicle.profile == name for vehicle in instance.vehicles]
            inside[:, users] = Interior(list(map(ring_of, profile.zones))).holds(points)[:, None]
    return inside


def _names(instance: Instance, targets: NDArray[np.intp]) -> str:
    return listed([quote(instance.targets[index].id) for index in targets])
