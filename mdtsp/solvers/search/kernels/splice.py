"""Rebuilding one or two routes from pieces of the current ones, priced in constant time."""

from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import distance, may_visit
from mdtsp.solvers.search.kernels.pricing import cost_of_change
from mdtsp.solvers.search.kernels.state import Problem, Routes, Splice

MOST_PIECES = 8


@kernel
def refresh(problem: Problem, routes: Routes, splice: Splice, owner: int) -> None:
    """Recompute all that follows from a route's `next` links, which also clears rounding drift."""
    vehicle, links = routes.vehicles[owner], routes.links
    stop, rank = vehicle.start, 0
    forward = backward = service = 0.0
    while True:
        service += problem.fleet.service[stop]
        link, prefix = links[stop], splice.prefixes[stop]
        link.vehicle = owner
        prefix.rank, prefix.service = rank, service
        prefix.forward, prefix.backward = forward, backward
        if stop == vehicle.end:
            break
        link.leg = distance(problem.network, stop, link.next)
        forward += link.leg
        backward += link.leg if problem.is_symmetric else distance(problem.network, link.next, stop)
        links[link.next].previous = stop
        stop, rank = link.next, rank + 1
    vehicle.time = forward * vehicle.pace + service


@inline
def add_piece(
    routes: Routes, splice: Splice, owner: int, first: int, last: int, reverse: bool
) -> None:
    """Extend `owner`'s draft by the targets from `first` to `last`, if there are any."""
    if splice.prefixes[first].rank <= splice.prefixes[last].rank:
        piece = splice.pieces[routes.walk.piece_count]
        piece.vehicle = owner
        piece.entry, piece.exit = (last, first) if reverse else (first, last)
        routes.walk.piece_count += 1


@kernel
def draft_cost(problem: Problem, routes: Routes, splice: Splice, owner: int) -> float:
    """The change in cost if `owner`'s route became its drafted pieces."""
    vehicle = routes.vehicles[owner]
    stop, length, service = vehicle.start, 0.0, 0.0
    for index in range(routes.walk.piece_count):
        piece = splice.pieces[index]
        if piece.vehicle != owner:
            continue
        entry, exit = splice.prefixes[piece.entry], splice.prefixes[piece.exit]
        length += distance(problem.network, stop, piece.entry)
        if entry.rank <= exit.rank:
            length += exit.forward - entry.forward
            service += exit.service - entry.service + problem.fleet.service[piece.entry]
        else:
            length += entry.backward - exit.backward
            service += entry.service - exit.service + problem.fleet.service[piece.exit]
        stop = piece.exit
    length += distance(problem.network, stop, vehicle.end)
    change = length * vehicle.pace + service - vehicle.time
    return cost_of_change(routes.walk, vehicle, change, routes.walk.floor)


@kernel
def apply_drafts(problem: Problem, routes: Routes, splice: Splice, one: int, other: int) -> int:
    """Make the drafts of two vehicles (or twice the same) real, unless a target is barred.

    Returns the number of stops handled, as a measure of work.
    """
    links, order = routes.links, splice.order
    count = 0
    for side in range(1 if one == other else 2):
        owner = other if side else one
        order[count] = routes.vehicles[owner].start
        count += 1
        for index in range(routes.walk.piece_count):
            piece = splice.pieces[index]
            if piece.vehicle != owner:
                continue
            span = splice.prefixes[piece.exit].rank - splice.prefixes[piece.entry].rank
            target = piece.entry
            for _ in range(abs(span) + 1):
                if not may_visit(problem.fleet, owner, target):
                    return count
                order[count] = target
                count += 1
                target = links[target].next if span > 0 else links[target].previous
        order[count] = routes.vehicles[owner].end
        count += 1
    for index in range(count - 1):
        links[order[index]].next = order[index + 1]
    refresh(problem, routes, splice, one)
    if other != one:
        refresh(problem, routes, splice, other)
    return count
