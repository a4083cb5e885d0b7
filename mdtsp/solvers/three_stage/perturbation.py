"""Stage 3: leave a local minimum by searching with the depots in the wrong places."""

import math
from random import Random
from typing import NamedTuple

from mdtsp.problem import Plan, Travel
from mdtsp.problem.plan import route_times
from mdtsp.solvers.three_stage.depots import with_moved_depots
from mdtsp.solvers.three_stage.local_search import IMPROVED, local_search
from mdtsp.solvers.tours import TourSolver

TURN = math.radians(144)
MOST_FAILURES = 5  # in a row; by then the angles have come full circle


class Variant(NamedTuple):
    """Where the methods that share this stage differ."""

    repeats_local_search: bool  # at the true depots, before a round is judged
    divides_radius_by_speed: bool


AS_PUBLISHED = Variant(repeats_local_search=False, divides_radius_by_speed=True)
PLUS = Variant(repeats_local_search=True, divides_radius_by_speed=False)


def perturb(travel: Travel, plan: Plan, tours: TourSolver, draw: Random, variant: Variant) -> Plan:
    angles = [math.tau * draw.random() for _ in plan]
    failures = 0
    while failures < MOST_FAILURES and travel.vehicle_count > 1 and not tours.must_stop():
        moved = with_moved_depots(travel, radii(travel, plan, variant), angles)
        assignment = local_search(moved, tours.plan(moved, plan), tours)
        candidate = tours.plan(travel, assignment)
        if variant.repeats_local_search:
            candidate = local_search(travel, candidate, tours)
        if max(route_times(travel, candidate)) < max(route_times(travel, plan)) * IMPROVED:
            plan, failures = candidate, 0
        else:
            failures += 1
        angles = [angle + TURN for angle in angles]
    return plan


def radii(travel: Travel, plan: Plan, variant: Variant = AS_PUBLISHED) -> list[float]:
    """How far each depot moves: the mean length of its legs, in the paper over its vehicle's speed.

    Speeds count in multiples of the slowest, which is 1 in the paper, so units do not matter.
    """

    def mean_depot_leg(vehicle: int) -> float:
        if not plan[vehicle]:
            return 0.0
        legs = travel.legs(vehicle, plan[vehicle])
        returns = travel.instance.vehicles[vehicle].end == "depot"
        return (legs[0] + legs[-1]) / 2 if returns else legs[0]

    slowness = travel.pace / (travel.pace.max() if variant.divides_radius_by_speed else travel.pace)
    return [float(mean_depot_leg(vehicle) * slowness[vehicle]) for vehicle in range(len(plan))]
