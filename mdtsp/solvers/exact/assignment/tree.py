"""Depth-first search for a plan in which every route keeps within its allowance.

Every level asks whether one vehicle's route fits. The first levels ask it of each route that
the search was given. Then comes a level per unassigned target. Both use shortest distances,
under which a further target never shortens a route. The last levels ask it of each complete
route, with the true distances. docs/exact.md shows why each refusal is valid.
"""

from mdtsp.solvers.compiled.arrays import Floats, signed
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.exact.assignment.branching import plan_level, price_detours
from mdtsp.solvers.exact.assignment.budget import count_spare, length_budget
from mdtsp.solvers.exact.assignment.nogoods import is_refuted, remember, toggle
from mdtsp.solvers.exact.assignment.sites import shares_site, to_sites, to_targets
from mdtsp.solvers.exact.assignment.state import (
    NO_TARGET,
    NO_VEHICLE,
    Model,
    Nogoods,
    Partial,
    Tree,
)
from mdtsp.solvers.exact.assignment.symmetry import bar_earlier_children, lift_bars
from mdtsp.solvers.exact.bounds.shortest_paths import shorten
from mdtsp.solvers.exact.tsp.edge_branching import TourSearch
from mdtsp.solvers.exact.tsp.heuristics import insert_cheapest, polish, route_length
from mdtsp.solvers.exact.tsp.one_tree import Graph
from mdtsp.solvers.exact.tsp.tour_search import FITS, TOO_LONG, UNDECIDED, advance, pose
from mdtsp.solvers.tolerances import ROUNDING

PAUSED, FOUND, EXHAUSTED = range(3)
_IDLE, _DECIDING, _MEASURING = range(3)  # what the tour search is doing
_FLOOR_SHARE = 0.997  # a floor under a route that fits is good enough at this share of its length


@inline
def _trial(tree: Tree) -> tuple[int, int]:
    """The vehicle and the target that the present level is trying."""
    depth = tree.cursor[0].depth
    level = tree.levels[depth]
    return signed(tree.children[depth, level.child]), level.target


@inline
def _is_final(tree: Tree) -> bool:
    """Whether the present level checks a complete route, on the true lengths."""
    level = tree.levels[tree.cursor[0].depth]
    return level.left == 0 and level.target == NO_TARGET


@inline
def _copy_row(source: Partial, row: int, copy: Partial, to: int) -> None:
    load, copied = source.load[row], copy.load[to]
    copied.count, copied.spare, copied.length = load.count, load.spare, load.length
    copied.service, copied.floor = load.service, load.floor
    for place in range(load.count + 2):
        copy.route[to, place] = source.route[row, place]
    for target in range(source.detour.shape[1]):
        copy.detour[to, target] = source.detour[row, target]


@inline
def _carry_penalties(
    tree: Tree, search: TourSearch, graph: Graph, vehicle: int, is_saving: bool
) -> None:
    """Start an ascent from where the vehicle's last one ended, or save where this one did."""
    question, kept = search.question[0], tree.penalties[vehicle]
    for node in range(question.size):
        place = search.stop[node] if node >= question.first else len(kept) - 1 - node
        side = node % question.width
        if is_saving:
            kept[place, side] = graph.penalty[node]
        else:
            # One from a far larger budget would swamp the lengths.
            is_in_scale = abs(kept[place, side]) <= question.budget
            graph.penalty[node] = kept[place, side] if is_in_scale else 0.0


@inline
def _begin_trial(
    table: Floats, tree: Tree, plan: Partial, search: TourSearch, graph: Graph, budget: float
) -> int:
    """Build the candidate route. Unless a quick look decides, pose it to the tour search."""
    cursor, question, route = tree.cursor[0], search.question[0], tree.candidate
    vehicle, target = _trial(tree)
    count = plan.load[vehicle].count
    for place in range(count + 2):
        route[place] = plan.route[vehicle, place]
    if target != NO_TARGET:
        insert_cheapest(table, route, count, target)
        count += 1
    # Unless the lengths are shortest ones, it may pay to pass through a site twice.
    are_shortest = not (_is_final(tree) or cursor.is_shrinking)
    cursor.is_merging = are_shortest or tree.vehicles[vehicle].is_metric != 0
    count = to_sites(tree, count)
    is_same_tour = cursor.is_merging != 0 and target != NO_TARGET and shares_site(tree, target)
    length = polish(table, route, count, tree.vehicles[vehicle].is_symmetric != 0)
    graph.work[0] += 8 * count * count
    question.budget, question.bound = budget, 0.0
    question.aim = length
    if count < 2:
        question.bound = length * (1 - ROUNDING)
        return FITS if length <= budget else TOO_LONG
    if length <= budget and (cursor.service == 0 or is_same_tour):
        return FITS
    question.first = 1 if tree.vehicles[vehicle].is_closed else 2
    question.width = 1 if tree.vehicles[vehicle].is_symmetric else 2
    pose(search, graph, table, route, count)
    _carry_penalties(tree, search, graph, vehicle, False)
    if length <= budget:
        # It fits, but the fleet's budget for service needs a floor under it.
        question.budget = length * _FLOOR_SHARE
        cursor.task = _MEASURING
    return UNDECIDED


@inline
def _descend(
    model: Model, table: Floats, tree: Tree, plan: Partial, undo: Partial, floor: float
) -> None:
    cursor = tree.cursor[0]
    vehicle, target = _trial(tree)
    load = plan.load[vehicle]
    _copy_row(plan, vehicle, undo, cursor.depth)
    if target != NO_TARGET:
        bar_earlier_children(tree, plan, target)
        tree.owner[target] = vehicle
        load.count += 1
        load.service += model.service[target]
    to_targets(tree, plan.route[vehicle], load.count)
    load.length = route_length(table, plan.route[vehicle], load.count)
    load.floor = max(load.floor, floor)
    load.spare = count_spare(model, tree, plan, vehicle)
    price_detours(model, tree, plan, vehicle)
    cursor.depth += 1


@inline
def _next_child(tree: Tree) -> None:
    cursor = tree.cursor[0]
    tree.levels[cursor.depth].child += 1
    cursor.planned = cursor.depth + 1


@inline
def _enter_level(model: Model, tree: Tree, plan: Partial) -> None:
    cursor = tree.cursor[0]
    depth, level = cursor.depth, tree.levels[cursor.depth]
    cursor.planned, level.child = depth + 1, 0
    if level.checks == NO_VEHICLE:
        plan_level(model, tree, plan)
        cursor.via = -1
    else:
        level.target, level.children = NO_TARGET, 1
        tree.children[depth, 0] = level.checks


@inline
def _shrink(model: Model, tree: Tree, target: int) -> None:
    """Let shortest ways pass only through unassigned targets other than this one."""
    stops = model.direct.shape[1]
    for network in range(len(model.direct)):
        direct, shortest = model.direct[network], model.shortest[network]
        for here in range(stops):
            for there in range(stops):
                shortest[here, there] = direct[here, there]
        for via in range(len(tree.owner)):
            if tree.owner[via] < 0 and via != target:
                shorten(shortest, via, via + 1)
        for here in range(stops):
            for there in range(stops):
                model.inward[network, there, here] = shortest[here, there]


@entry
def explore(
    model: Model,
    tree: Tree,
    plan: Partial,
    undo: Partial,
    nogoods: Nogoods,
    search: TourSearch,
    graph: Graph,
    quota: float,
) -> int:
    """Go on until `graph.work` reaches `quota`. On FOUND, `plan` is complete and fits."""
    cursor, question, targets = tree.cursor[0], search.question[0], len(tree.owner)
    while graph.work[0] < quota:
        if cursor.depth == cursor.height:
            return FOUND
        if cursor.depth >= cursor.planned:
            _enter_level(model, tree, plan)
            graph.work[0] += targets * (len(tree.vehicles) + 10)
        if tree.levels[cursor.depth].child >= tree.levels[cursor.depth].children:
            if cursor.depth == 0:
                return EXHAUSTED
            cursor.depth -= 1
            vehicle, target = _trial(tree)
            _copy_row(undo, cursor.depth, plan, vehicle)
            if target != NO_TARGET:
                tree.owner[target] = -1
                lift_bars(tree, target)
                toggle(nogoods, vehicle, target)
            _next_child(tree)
            continue

        vehicle, target = _trial(tree)
        row = tree.vehicles[vehicle].twin * targets + target
        left = tree.levels[cursor.depth].left
        if cursor.is_shrinking and cursor.via != left:
            _shrink(model, tree, target)
            cursor.via = left
            graph.work[0] += (left + 4) * model.direct.size / 2
        tables = model.direct if _is_final(tree) else model.shortest
        table = tables[tree.vehicles[vehicle].network]
        if cursor.task != _IDLE:
            is_root = question.fixed == 0
            verdict = advance(search, graph, tree.candidate)
            if is_root:
                _carry_penalties(tree, search, graph, vehicle, True)
            if cursor.task == _MEASURING:
                verdict = FITS
        else:
            budget = length_budget(model, tree, plan, vehicle, target)
            graph.work[0] += 100 + targets
            is_too_long = budget < plan.load[vehicle].floor
            if is_too_long or (target != NO_TARGET and is_refuted(nogoods, row, vehicle, budget)):
                _next_child(tree)
                continue
            cursor.task = _DECIDING
            verdict = _begin_trial(table, tree, plan, search, graph, budget)

        if verdict == UNDECIDED:
            continue
        cursor.task = _IDLE
        if verdict == FITS:
            _descend(model, table, tree, plan, undo, question.bound)
            if target != NO_TARGET:
                toggle(nogoods, vehicle, target)
        else:
            if target != NO_TARGET and not cursor.is_shrinking:
                remember(nogoods, row, vehicle, max(question.budget, question.bound))
            _next_child(tree)
    return PAUSED
