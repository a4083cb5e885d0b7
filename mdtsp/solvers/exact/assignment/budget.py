"""How long a route may be, given its own service and what the rest of the fleet leaves to it."""

import math

import numpy as np

from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.exact.assignment.state import NO_TARGET, Model, Partial, Tree
from mdtsp.solvers.exact.assignment.symmetry import is_barred
from mdtsp.solvers.tolerances import ROUNDING


@inline
def may_take(model: Model, tree: Tree, vehicle: int, target: int) -> bool:
    is_in_reach = model.trip[vehicle, target] <= tree.vehicles[vehicle].busy_allowance
    return is_in_reach and tree.owner[target] < 0 and not is_barred(tree, vehicle, target)


@inline
def count_spare(model: Model, tree: Tree, plan: Partial, vehicle: int) -> int:
    """The most further targets that the vehicle has room and time for."""
    own, load, spare = tree.vehicles[vehicle], plan.load[vehicle], 0
    if tree.cursor[0].service == 0:
        return own.room - load.count
    time = own.allowance * (1 + ROUNDING) - max(load.floor, own.shortest_trip) * own.pace
    service = load.service
    for target in tree.by_service:
        if may_take(model, tree, vehicle, target):
            service += model.service[target]
            if service * own.service_factor > time:
                break
            spare += 1
    return min(spare, own.room - load.count)


@inline
def _least_service(model: Model, tree: Tree, vehicle: int, target: int, count: int) -> float:
    """Of so many further targets, other than this one; infinite if there are not that many."""
    service = 0.0
    for other in tree.by_service:
        if count <= 0:
            break
        if other != target and may_take(model, tree, vehicle, other):
            service, count = service + model.service[other], count - 1
    return service if count <= 0 else math.inf


@inline
def length_budget(model: Model, tree: Tree, plan: Partial, vehicle: int, target: int) -> float:
    """How long the vehicle's route may be with the target, if any; negative if it may not be."""
    cursor, own = tree.cursor[0], tree.vehicles[vehicle]
    service, count = plan.load[vehicle].service, plan.load[vehicle].count
    if target != NO_TARGET:
        service, count = service + model.service[target], count + 1
    # It must also take the targets that the others have no room or time for.
    left_over = tree.levels[cursor.depth].left + plan.load[vehicle].spare
    for load in plan.load:
        left_over -= load.spare
    to_come = _least_service(model, tree, vehicle, target, left_over)
    if count + max(left_over, 0) > own.room or to_come == math.inf:
        return -1.0
    time = own.allowance - (service + to_come) * own.service_factor
    if cursor.service > 0:
        # The fleet as a whole must also have time for all service, assigned or not.
        shared = -cursor.service * cursor.least_factor
        for other, peer in enumerate(tree.vehicles):
            given = service if other == vehicle else plan.load[other].service
            shared += peer.allowance * (1 + ROUNDING)
            shared -= given * (peer.service_factor - cursor.least_factor)
            if other != vehicle:
                shared -= plan.load[other].floor * peer.pace
        time = min(time, shared)
    budget = min(time / own.pace, model.no_way / 2)
    return np.floor(budget) if own.is_whole else budget
