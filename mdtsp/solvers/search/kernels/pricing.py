"""A smooth stand-in for the makespan: an augmented Lagrangian.

Each route's time has a price, which rises linearly as the route passes its goal and falls to a
floor below it. The goal floats so that prices average 1, and each route's weight slowly learns
the price that holds it at the goal. So routes stay balanced without a hard barrier between plans.
"""

from mdtsp.solvers.compiled.arrays import Record
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.search.kernels.state import Routes

_HEAVIEST_WEIGHT = 50.0
# Weights may differ a hundredfold across a map. Stiffness and temperature follow them, or else the
# cheap routes would be molten and the dear ones frozen. These are theirs at a weight of 0.
_LEAST_STIFFNESS, _LEAST_HEAT = 0.12, 0.15


@inline
def temperature_of(walk: Record, vehicle: Record) -> float:
    return walk.temperature * (_LEAST_HEAT + (1 - _LEAST_HEAT) * vehicle.weight)


@inline
def cost_of_change(walk: Record, vehicle: Record, change: float, floor: float) -> float:
    """What it costs to lengthen a vehicle's route by `change`, at a price of at least `floor`."""
    past_knee = vehicle.time - vehicle.goal + (vehicle.weight - floor) * vehicle.softness
    before, after = max(0.0, past_knee), max(0.0, past_knee + change)
    past_limit = vehicle.time - vehicle.limit
    overtime = max(0.0, past_limit + change) - max(0.0, past_limit)
    rising = (after - before) * (after + before) * vehicle.stiffness
    return vehicle.share * (floor * change + rising + walk.overtime_price * overtime)


@kernel
def relevel(routes: Routes) -> None:
    """Take a Newton step towards the level at which prices average 1, and set the goals."""
    walk = routes.walk
    shares = all_slope = all_reach = priced_slope = priced_reach = 0.0
    for vehicle in routes.vehicles:
        if vehicle.counts:
            reach = vehicle.time + vehicle.weight * vehicle.softness
            slope = 2 * vehicle.share * vehicle.stiffness
            shares += vehicle.share
            all_slope += slope
            all_reach += slope * reach
            if reach > walk.level:
                priced_slope += slope
                priced_reach += slope * reach
    if priced_slope > 0:
        walk.level = (priced_reach - shares) / priced_slope
    if shares > 0:
        lowest = (all_reach - shares) / all_slope
        walk.level = max(walk.level, lowest) if priced_slope > 0 else lowest
    for vehicle in routes.vehicles:
        vehicle.goal = min(walk.level, vehicle.limit) if vehicle.counts else vehicle.limit


@kernel
def reprice(routes: Routes, softness: float, learning_rate: float) -> None:
    """Move each route's weight towards its current price."""
    walk = routes.walk
    walk.overtime_price = walk.penalty / softness
    for vehicle in routes.vehicles:
        vehicle.softness = softness / (_LEAST_STIFFNESS + (1 - _LEAST_STIFFNESS) * vehicle.weight)
        vehicle.stiffness = 0.5 / vehicle.softness
    for _ in range(4):
        relevel(routes)
    for vehicle in routes.vehicles:
        price = min(price_of(vehicle), _HEAVIEST_WEIGHT)
        vehicle.weight += learning_rate * (price - vehicle.weight)


@inline
def price_of(vehicle: Record) -> float:
    return max(0.0, vehicle.weight + 2 * (vehicle.time - vehicle.goal) * vehicle.stiffness)
