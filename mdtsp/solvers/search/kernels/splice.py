"""Rebuilding some sorties from pieces of the current ones, priced in constant time."""

import math

from mdtsp.solvers.compiled.arrays import Record
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.best_plan import drafts_beat_best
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
from mdtsp.solvers.search.kernels.twins import keep_territories

_NO_CHANGE = 1e-6  # as a share of the temperature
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
def begin_draft(routes: Routes, splice: Splice, sortie: int) -> None:
    draft, walk = splice.drafts[routes.walk.draft_count], routes.walk
    draft.sortie, draft.first_piece, draft.last_piece = (
        sortie,
        walk.piece_count,
        walk.piece_count - 1,
    )
    walk.draft_count += 1


@inline
def add_piece(routes: Routes, splice: Splice, first: int, last: int, reverse: bool) -> None:
    """Extend the latest draft by the targets from `first` to `last`, if there are any."""
    walk = routes.walk
    if splice.prefixes[first].rank <= splice.prefixes[last].rank:
        piece = splice.pieces[walk.piece_count]
        piece.entry, piece.exit = (last, first) if reverse else (first, last)
        splice.drafts[walk.draft_count - 1].last_piece = walk.piece_count
        walk.piece_count += 1


@inline
def add_between(routes: Routes, splice: Splice, cut: int, next_cut: int, reverse: bool) -> None:
    """A *cut* is the stop after which a sortie is cut."""
    add_piece(routes, splice, routes.links[cut].next, next_cut, reverse)


@inline
def end_cuts(routes: Routes, index: int) -> tuple[int, int]:
    """The first and last cuts of a sortie."""
    sortie = routes.sorties[index]
    return sortie.start, routes.links[sortie.end].previous


@inline
def side_of(routes: Routes, stop: int, forward: bool) -> tuple[int, int]:
    """The cut beside a stop, and the stop across that cut."""
    link = routes.links[stop]
    return (stop, link.next) if forward else (link.previous, link.previous)


@inline
def drop_drafts(routes: Routes) -> None:
    routes.walk.piece_count = routes.walk.draft_count = 0


@kernel
def settle(problem: Problem, routes: Routes, splice: Splice, allowance: float) -> int:
    """Apply the drafts if they cost less than the allowance, or give the best plan so far.

    Returns the number of stops handled.
    """
    keep_territories(routes, splice)
    cost, work = _drafts_cost(problem, routes, splice), 0
    is_allowed = cost < allowance and abs(cost) > _NO_CHANGE * routes.walk.temperature
    if is_allowed or (not has_rules(problem) and drafts_beat_best(routes, splice)):
        work = _apply_drafts(problem, routes, splice)
    drop_drafts(routes)
    return work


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
    problem: Problem, routes: Routes, splice: Splice, draft: Record
) -> tuple[float, float, int]:
    """The length, the service and the targets of a sortie's draft."""
    sortie = routes.sorties[draft.sortie]
    vehicle = routes.vehicles[sortie.vehicle]
    stop, total, service, targets = sortie.start, 0.0, 0.0, 0
    for number in range(draft.first_piece, draft.last_piece + 1):
        piece = splice.pieces[number]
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


@inline
def _owner(routes: Routes, splice: Splice, draft: int) -> int:
    return routes.sorties[splice.drafts[draft].sortie].vehicle


@inline
def _cost_under_rules(problem: Problem, routes: Routes, splice: Splice, first: int) -> float:
    """Of all of one vehicle's drafts, if this is the first of them."""
    owner, effect = _owner(routes, splice, first), Effect(0.0, 0.0, 0.0, 0, 0, 0)
    vehicle = routes.vehicles[owner]
    for number in range(routes.walk.draft_count):
        if _owner(routes, splice, number) != owner:
            continue
        if number < first:
            return 0.0
        draft = splice.drafts[number]
        sortie = routes.sorties[draft.sortie]
        total, service, targets = _drafted(problem, routes, splice, draft)
        if total == math.inf:
            return math.inf
        old = splice.prefixes[sortie.end]
        total, service, targets = (
            total - old.forward,
            service - old.service,
            targets - sortie.targets,
        )
        effect = both(effect, effect_on(problem.network, vehicle, sortie, total, service, targets))
    return cost_of(routes.walk, vehicle, effect, routes.walk.floor)


@inline
def _drafts_cost(problem: Problem, routes: Routes, splice: Splice) -> float:
    walk, cost = routes.walk, 0.0
    for number in range(walk.draft_count):
        if has_rules(problem):
            cost += _cost_under_rules(problem, routes, splice, number)
            continue
        draft, vehicle = splice.drafts[number], routes.vehicles[_owner(routes, splice, number)]
        total, service, _ = _drafted(problem, routes, splice, draft)
        draft.time = total * vehicle.pace + service * vehicle.service_factor
        cost += cost_of_change(walk, vehicle, draft.time - vehicle.time, walk.floor)
    return cost


@kernel
def _apply_drafts(problem: Problem, routes: Routes, splice: Splice) -> int:
    """Make the drafts real, unless a target is barred. Return the stops handled."""
    links, order, count = routes.links, splice.order, 0
    for number in range(routes.walk.draft_count):
        draft = splice.drafts[number]
        sortie = routes.sorties[draft.sortie]
        order[count] = sortie.start
        count += 1
        for index in range(draft.first_piece, draft.last_piece + 1):
            piece = splice.pieces[index]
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
    for number in range(routes.walk.draft_count):
        refresh(problem, routes, splice, splice.drafts[number].sortie)
        if has_rules(problem):
            tally(routes, _owner(routes, splice, number))
    return count
