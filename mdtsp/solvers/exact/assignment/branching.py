"""Which target to assign next, and which vehicles to try it on."""

import math

import numpy as np

from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.exact.assignment.budget import may_take
from mdtsp.solvers.exact.assignment.state import Model, Partial, Tree
from mdtsp.solvers.exact.assignment.symmetry import has_idle_twin, is_barred


@inline
def price_detours(model: Model, tree: Tree, plan: Partial, vehicle: int) -> None:
    """Estimate the time that each target would add to the vehicle's route."""
    detour, route, own = plan.detour[vehicle], plan.route[vehicle], tree.vehicles[vehicle]
    for target in range(len(detour)):
        detour[target] = math.inf
    for leg in range(plan.load[vehicle].count + 1):
        out, back = (
            model.shortest[own.network, route[leg]],
            model.inward[own.network, route[leg + 1]],
        )
        saved = out[route[leg + 1]]
        for target in range(len(detour)):
            added = out[target] + back[target] - saved
            detour[target] = added if added < detour[target] else detour[target]
    has_room = plan.load[vehicle].count < own.room
    pace, allowance, trip = own.pace, own.busy_allowance, model.trip[vehicle]
    for target in range(len(detour)):
        time = detour[target] * pace + model.service[target] * own.service_factor
        detour[target] = time if trip[target] <= allowance and has_room else math.inf


@inline
def _slack(tree: Tree, plan: Partial, vehicle: int) -> float:
    own, load = tree.vehicles[vehicle], plan.load[vehicle]
    slack = own.allowance - load.length * own.pace - load.service * own.service_factor
    return max(slack, 1e-9 * own.allowance, 1e-200)


@inline
def _hardest_target(tree: Tree, plan: Partial) -> int:
    """The target that leaves the least room, summed over the vehicles that might take it."""
    score, targets = tree.score, len(tree.owner)
    for target in range(targets):
        score[target] = 0.0
    for vehicle in range(len(tree.vehicles)):
        if has_idle_twin(tree, plan, vehicle):
            continue
        scale, detour = 1 / _slack(tree, plan, vehicle), plan.detour[vehicle]
        for target in range(targets):
            used = math.inf if is_barred(tree, vehicle, target) else detour[target] * scale
            left = 1 - used if used < 1 else 0.0
            # The root makes few branches count for more than tight ones. The last term prefers,
            # among hopeless insertions, the quickest to refute.
            score[target] += math.sqrt(left) + 0.5 / (1 + abs(used))
    chosen, least = -1, math.inf
    for target in range(targets):
        if tree.owner[target] < 0 and (chosen < 0 or score[target] < least):
            chosen, least = target, score[target]
    return chosen


@kernel
def plan_level(model: Model, tree: Tree, plan: Partial) -> None:
    """Choose the present level's target, and list the vehicles that it must be tried on."""
    depth = tree.cursor[0].depth
    level, children, used = tree.levels[depth], tree.children[depth], tree.score
    target = _hardest_target(tree, plan)
    level.target, level.children = target, 0
    for vehicle in range(len(tree.vehicles)):
        if may_take(model, tree, vehicle, target) and not has_idle_twin(tree, plan, vehicle):
            share = plan.detour[vehicle, target] / _slack(tree, plan, vehicle)
            place = level.children
            while place > 0 and used[place - 1] > share:
                children[place], used[place] = children[place - 1], used[place - 1]
                place -= 1
            children[place], used[place] = np.uint32(vehicle), share
            level.children += 1
