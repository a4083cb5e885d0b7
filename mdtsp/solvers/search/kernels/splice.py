"""Rebuilding one or two sorties from pieces of the current ones, priced in constant time."""

import math

from mdtsp.solvers.compiled.arrays import Record
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.pricing import cost_of_change
from mdtsp.solvers.search.kernels.rules import Effect, both, cost_of, effect_on, tally
from mdtsp.solvers.search.kernels.state import (
    Problem,
    Routes,
    Splice,
    as_own_stop,
    has_rules,
    may_visit,
    vehicle_at,
)

MOST_PIECES = 8
_LONGEST_REMEASURED = 40  # targets in a piece that passes to a vehicle which travels differently


@kernel
def refresh(problem: Problem, routes: Routes, splice: Splice, index: int) -> None:
    """Recompute all that follows from a sortie's `next` links, which also clears rounding drift.

    Where there are rules, its vehicle needs a `tally` afterwards.
    """
    sortie, links, network = routes.sorties[index], routes.links, problem.network
    vehicle = routes.vehicles[sortie.vehicle]
    stop, rank = sortie.start, 0
    forward = backward = service = passable = barred = 0.0
    while True:
        service += problem.service[as_own_stop(problem, stop)]
        link, prefix = links[stop], splice.prefixes[stop]
        link.vehicle, link.sortie = sortie.vehicle, index
        prefix.rank, prefix.service = rank, service
        prefix.forward, prefix.backward = forward, backward
        if stop == sortie.end:
            break
        link.leg = length(network, vehicle, stop, link.next)
        forward += link.leg
        backward += link.leg if problem.is_symmetric else length(network, vehicle, link.next, stop)
        if not has_rules(problem) or link.leg < network.no_way:
            passable += link.leg
        else:
            barred += 1
        links[link.next].previous = stop
        stop, rank = link.next, rank + 1
    sortie.targets, sortie.barred = rank - 1, barred
    sortie.time = passable * vehicle.pace + service * vehicle.service_factor
    vehicle.time = sortie.time


@inline
def add_piece(
    routes: Routes, splice: Splice, index: int, first: int, last: int, reverse: bool
) -> None:
    """Extend a sortie's draft by the targets from `first` to `last`, if there are any."""
    if splice.prefixes[first].rank <= splice.prefixes[last].rank:
        piece = splice.pieces[routes.walk.piece_count]
        piece.sortie = index
        piece.entry, piece.exit = (last, first) if reverse else (first, last)
        routes.walk.piece_count += 1


@kernel
def _remeasured(
    problem: Problem, routes: Routes, vehicle: Record, piece: Record, span: int
) -> float:
    if abs(span) >= _LONGEST_REMEASURED:
        return math.inf
    total, stop = 0.0, piece.entry
    for _ in range(abs(span)):
        following = routes.links[stop].next if span > 0 else routes.links[stop].previous
        total += length(problem.network, vehicle, stop, following)
        stop = following
    return total


@inline
def _drafted(
    problem: Problem, routes: Routes, splice: Splice, index: int
) -> tuple[float, float, int]:
    """The length, the service and the targets of a sortie's draft."""
    sortie = routes.sorties[index]
    vehicle = routes.vehicles[sortie.vehicle]
    stop, total, service, targets = sortie.start, 0.0, 0.0, 0
    for number in range(routes.walk.piece_count):
        piece = splice.pieces[number]
        if piece.sortie != index:
            continue
        entry, exit = splice.prefixes[piece.entry], splice.prefixes[piece.exit]
        total += length(problem.network, vehicle, stop, piece.entry)
        span = exit.rank - entry.rank
        if span >= 0:
            inner = exit.forward - entry.forward
            service += exit.service - entry.service + problem.service[piece.entry]
        else:
            inner = entry.backward - exit.backward
            service += entry.service - exit.service + problem.service[piece.exit]
        if has_rules(problem) and vehicle_at(routes, piece.entry).network != vehicle.network:
            inner = _remeasured(problem, routes, vehicle, piece, span)
        stop, total, targets = piece.exit, total + inner, targets + abs(span) + 1
    return total + length(problem.network, vehicle, stop, sortie.end), service, targets


@kernel
def drafts_cost(problem: Problem, routes: Routes, splice: Splice, one: int, other: int) -> float:
    """The change in cost if two sorties (or twice the same) became their drafted pieces."""
    walk, cost = routes.walk, 0.0
    is_shared = one != other and routes.sorties[one].vehicle == routes.sorties[other].vehicle
    effect = Effect(0.0, 0.0, 0.0, 0, 0, 0)
    for side in range(1 if one == other else 2):
        index = other if side else one
        sortie = routes.sorties[index]
        vehicle, old = routes.vehicles[sortie.vehicle], splice.prefixes[sortie.end]
        total, service, targets = _drafted(problem, routes, splice, index)
        if total == math.inf:
            return math.inf
        if not has_rules(problem):
            change = total * vehicle.pace + service - vehicle.time
            cost += cost_of_change(walk, vehicle, change, walk.floor)
            continue
        total, service, targets = (
            total - old.forward,
            service - old.service,
            targets - sortie.targets,
        )
        own = effect_on(problem.network, vehicle, sortie, total, service, targets)
        effect = both(effect, own) if is_shared else own
        if side or not is_shared:
            cost += cost_of(walk, vehicle, effect, walk.floor)
    return cost


@kernel
def apply_drafts(problem: Problem, routes: Routes, splice: Splice, one: int, other: int) -> int:
    """Make the drafts of two sorties (or twice the same) real, unless a target is barred.

    Returns the number of stops handled, as a measure of work.
    """
    links, order = routes.links, splice.order
    count, sides = 0, 1 if one == other else 2
    for side in range(sides):
        index = other if side else one
        sortie = routes.sorties[index]
        order[count] = sortie.start
        count += 1
        for number in range(routes.walk.piece_count):
            piece = splice.pieces[number]
            if piece.sortie != index:
                continue
            span = splice.prefixes[piece.exit].rank - splice.prefixes[piece.entry].rank
            target = piece.entry
            for _ in range(abs(span) + 1):
                if not may_visit(problem, sortie.vehicle, target):
                    return count
                order[count] = target
                count += 1
                target = links[target].next if span > 0 else links[target].previous
        order[count] = sortie.end
        count += 1
    for place in range(count - 1):
        links[order[place]].next = order[place + 1]
    for side in range(sides):
        index = other if side else one
        refresh(problem, routes, splice, index)
        if has_rules(problem):
            tally(routes, routes.sorties[index].vehicle)
    return count
