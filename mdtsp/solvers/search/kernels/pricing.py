"""A smooth stand-in for the makespan: an augmented Lagrangian.

Each route's time has a price, which rises linearly as the route passes its goal and falls to a
floor below it. The goal floats so that prices average 1, and each route's weight slowly learns
the price that holds it at the goal. So routes stay balanced without a hard barrier between plans.
"""

from mdtsp.solvers.compiled.arrays import Record
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.search.kernels.state import Routes

_HEAVIEST_WEIGHT = 50.0


@inline
def cost_of_change(walk: Record, vehicle: Record, change: float, floor: float) -> float:
    """What it costs to lengthen a vehicle's route by `change`, at a price of at least `floor`."""
    past_knee = vehicle.time - vehicle.goal + (vehicle.weight - floor) * walk.softness
    before, after = max(0.0, past_knee), max(0.0, past_knee + change)
    past_limit = vehicle.time - vehicle.limit
    overtime = max(0.0, past_limit + change) - max(0.0, past_limit)
    rising = (after - before) * (after + before) * walk.stiffness
    return vehicle.share * (floor * change + rising + walk.overtime_price * overtime)


@kernel
def relevel(routes: Routes) -> None:
    """Take a Newton step towards the level at which prices average 1, and set the goals."""
    walk = routes.walk
    all_shares = all_reach = priced_shares = priced_reach = 0.0
    for vehicle in routes.vehicles:
        if vehicle.counts:
            reach = vehicle.time + vehicle.weight * walk.softness
            all_shares += vehicle.share
            all_reach += vehicle.share * reach
            if reach > walk.level:
                priced_shares += vehicle.share
                priced_reach += vehicle.share * reach
    if priced_shares > 0:
        walk.level = (priced_reach - all_shares * walk.softness) / priced_shares
    if all_shares > 0:
        lowest = all_reach / all_shares - walk.softness
        walk.level = max(walk.level, lowest) if priced_shares > 0 else lowest
    for vehicle in routes.vehicles:
        vehicle.goal = min(walk.level, vehicle.limit) if vehicle.counts else vehicle.limit


@kernel
def reprice(routes: Routes, softness: float, learning_rate: float) -> None:
    """Move each route's weight towards its current price."""
    walk = routes.walk
    walk.softness, walk.stiffness = softness, 0.5 / softness
    walk.overtime_price = walk.penalty / softness
    for _ in range(4):
        relevel(routes)
    for vehicle in routes.vehicles:
        price = max(0.0, vehicle.weight + (vehicle.time - vehicle.goal) / softness)
        vehicle.weight += learning_rate * (min(price, _HEAVIEST_WEIGHT) - vehicle.weight)
