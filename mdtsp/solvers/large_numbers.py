"""Warnings of numbers so large that they probably do not mean what the solve took them to."""

import math

import numpy as np

from mdtsp.problem.errors import quote
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE
from mdtsp.problem.matrices import Matrix
from mdtsp.problem.travel import Travel
from mdtsp.problem.travel.tables import Table
from mdtsp.solvers.run import Run

# How many times the next smaller entry a stand-in for infinity is, at least.
_GAP_BELOW_FAVOURITE, _GAP_BELOW_OTHER = 5, 1_000
_FAVOURITES = frozenset(
    [10**digits - 1 for digits in range(3, 16)]
    + [10**digits for digits in range(4, 16)]
    + [2**bits - less for bits in (15, 16, 24, 30, 31, 32) for less in (0, 1)]
)
_COARSEST_PROOF = 1e-3  # as a share of the time from the first start


def warn_of_large_numbers(run: Run) -> None:
    _warn_of_large_legs(run)
    first = float(run.travel.start_time.min())
    tolerance = OPTIMALITY_TOLERANCE * run.makespan
    if run.plan and 0 < first < run.makespan < first + tolerance / _COARSEST_PROOF:
        run.warn(
            f"No vehicle starts before {first:,.0f}, which dwarfs the routes, so a plan counts as "
            f"optimal within {tolerance:.3g} of the best. Count start_time from the first start."
        )


def _warn_of_large_legs(run: Run) -> None:
    travel = run.travel
    for vehicle, route in enumerate(run.plan or ()):
        if not isinstance(network := travel.network(vehicle), Table):
            continue
        legs = travel.legs(vehicle, route)
        leg = int(legs.argmax())
        if _looks_like_no_way(float(legs[leg]), network.matrix):
            origin, destination = travel.stops(vehicle, route)[leg : leg + 2]
            run.warn(
                f"The plan uses a leg that looks like no way: from {_name(travel, origin)} to "
                f"{_name(travel, destination)} it is {legs[leg]:,.0f}, far above the ordinary "
                "entries. If there is no way, write null in JSON, or inf in a table."
            )
            return


def _looks_like_no_way(length: float, matrix: Matrix) -> bool:
    """It stands far above all smaller entries, and is a favourite number or a repeated maximum."""
    is_favourite = math.floor(length) in _FAVOURITES
    if not is_favourite and length < _GAP_BELOW_OTHER:
        return False
    gap = _GAP_BELOW_FAVOURITE if is_favourite else _GAP_BELOW_OTHER
    repeats, has_smaller = 0, False
    for row in matrix:  # an ordinary matrix shows itself in its first row
        largest_below = row.max(where=row < length, initial=0)
        if largest_below * gap > length:
            return False
        if not is_favourite and ((row > length) & (row < np.inf)).any():
            return False
        repeats += int((row == length).sum())
        has_smaller |= bool(largest_below)
    return has_smaller and (is_favourite or repeats > 2)


def _name(travel: Travel, stop: int) -> str:
    if stop < travel.target_count:
        return quote(travel.instance.targets[stop].id)
    vehicle = travel.instance.vehicles[(stop - travel.target_count) % travel.vehicle_count]
    is_end = stop >= travel.end(0) and vehicle.end != "depot"
    return f"the {'end' if is_end else 'depot'} of {quote(vehicle.id)}"
