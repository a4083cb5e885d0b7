"""The legs between the depots and the targets, by *kind*: vehicles that are alike in all ways."""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Numbers


class Depots(NamedTuple):
    """Legs are infinite where a vehicle is barred. Vehicles are in the order of their kinds."""

    out: Floats  # by kind and target: a first leg
    back: Floats  # by kind and target: a last leg
    home: Floats  # by kind and target: the last leg of an earlier sortie; empty with no sorties
    first_vehicle: Numbers  # by kind, and then the number of vehicles
    fee: Floats  # by vehicle: what its first and last legs cost beyond its kind's
    return_fee: Floats  # likewise, for an earlier sortie
    is_pooled: bool  # whether one kind stands for vehicles that differ


# From a vehicle to its legs `out`, `back` and perhaps `home`, by target.
LegsOf = Callable[[int], Floats]


def by_kind(legs_of: LegsOf, vehicles: Numbers, kinds: Numbers) -> Generator[float, None, Depots]:
    """`kinds` is by vehicle, ascending."""
    firsts, rows = np.unique(kinds, return_index=True)[1], []
    for vehicle in vehicles[firsts].tolist():
        rows.append(legs_of(vehicle))
        yield 5e4 + 20 * rows[-1].size
    return _depots(np.stack(rows, axis=1), firsts, np.zeros((3, len(vehicles))), False)


def pooled(legs_of: LegsOf, vehicles: Numbers, kinds: Numbers) -> Generator[float, None, Depots]:
    """Each vehicle pays for its own shortest legs, and the fleet's least for what is beyond."""
    _, firsts, kind = np.unique(kinds, return_index=True, return_inverse=True)
    shortest, beyond = [], np.array(np.inf)
    for vehicle in vehicles[firsts].tolist():
        legs = legs_of(vehicle)
        shortest.append(least := legs.min(axis=1))
        legs -= np.where(np.isfinite(least), least, 0.0)[:, None]
        beyond = np.minimum(beyond, legs, out=legs)
        yield 5e4 + 3 * legs.size
    return _depots(beyond[:, None], firsts[:1], np.array(shortest)[kind].T, True)


def _depots(legs: Floats, firsts: Numbers, own: Floats, is_pooled: bool) -> Depots:
    home = legs[2] if len(legs) > 2 else np.empty((len(firsts), 0))
    first_vehicle = np.append(firsts, own.shape[1])
    fees = own[0] + own[1], own[0] + own[-1]
    return Depots(legs[0], legs[1], home, first_vehicle, *fees, is_pooled)
