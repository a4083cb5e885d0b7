"""Sequential exchanges, after Lin and Kernighan: each new leg displaces an old one, in a chain.

A chain may pass through any routes. Lengths guide the search, and a chain that closes is then
priced exactly.
"""

from mdtsp.solvers.compiled.arrays import Record, signed
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.rejoining import close_chain, draft_rejoined, is_cut
from mdtsp.solvers.search.kernels.splice import settle
from mdtsp.solvers.search.kernels.state import (
    LONGEST_CHAIN,
    Candidates,
    Problem,
    Routes,
    Splice,
    has_rules,
    vehicle_at,
)

_BREADTH = 7  # candidates tried at each stop beyond the first two
_STEPS_PER_CUT = 14  # of the longest chain allowed, before the search gives up
_STEPS_PER_CLOSING = 4


@inline
def _cut_beside(routes: Routes, cut: Record, stop: int, is_ahead: bool) -> float:
    """Cut the leg ahead of a stop or behind it, and return its length."""
    link = routes.links[stop]
    cut.tail, cut.loose = (stop, link.next) if is_ahead else (link.previous, link.previous)
    cut.joined, cut.is_joined_at_tail, cut.choice = stop, is_ahead, 0
    return routes.links[cut.tail].leg * vehicle_at(routes, stop).scale


@kernel
def chain_from(
    problem: Problem,
    routes: Routes,
    splice: Splice,
    candidates: Candidates,
    first: int,
    is_ahead: bool,
    allowance: float,
) -> int:
    """Search depth first from a leg at `first`, and apply the first chain within the allowance.

    Returns the number of stops handled: 0 if nothing changed.
    """
    cuts, longest, potential = splice.cuts, routes.walk.longest_chain, candidates.potential
    vehicle = vehicle_at(routes, first)
    slack = allowance * vehicle.scale / (vehicle.pace * vehicle.share)
    cuts[0].gain = slack + _cut_beside(routes, cuts[0], first, is_ahead) - potential[first]
    count, steps = 1, _STEPS_PER_CUT * longest
    while count > 0 and steps > 0:
        last, cut = cuts[count - 1], cuts[count]
        loose = last.loose
        if has_rules(problem) and loose >= len(potential):
            loose = vehicle_at(routes, loose).depot
        # Each candidate is two choices: to cut the leg behind it, or the leg ahead.
        option, is_ahead = candidates.legs[loose, last.choice >> 1], (last.choice & 1) == 1
        near, gain = signed(option.stop), last.gain - option.length
        if not gain > 0 or (count > 2 and last.choice >= 2 * _BREADTH):
            count -= 1
            continue
        last.choice += 2 if candidates.is_directed else 1
        link = routes.links[near]
        is_joined = last.loose == link.previous or (
            last.loose == link.next and not candidates.is_directed
        )
        if is_joined or not routes.vehicles[link.vehicle].movable:
            continue
        cut.gain = gain + _cut_beside(routes, cut, near, is_ahead) - potential[near]
        if is_cut(splice, count, cut.tail):
            continue
        steps -= 1
        closing = length(problem.network, vehicle, cut.loose, first) * vehicle.scale
        gain = cut.gain - closing + potential[first]
        if gain > 0 and cut.loose != first:
            steps -= _STEPS_PER_CLOSING
            work = _try_closed(problem, routes, splice, count + 1, gain - slack, allowance)
            if work:
                return work
        if count + 1 < min(longest, LONGEST_CHAIN):
            count += 1
    return 0


@kernel
def _try_closed(
    problem: Problem, routes: Routes, splice: Splice, count: int, gain: float, allowance: float
) -> int:
    """A chain that leaves a loop of targets on their own may yet do together with another such."""
    walk, pending = routes.walk, splice.pending
    close_chain(splice.cuts, 0, count - 1)
    if draft_rejoined(routes, splice, count):
        return settle(problem, routes, splice, allowance)
    tries = walk.pairings
    if tries == 0:
        return 0
    for age in range(min(walk.pending_count, len(pending))):
        entry = (walk.pending_count - 1 - age) % len(pending)
        total = _recall(problem, routes, splice, entry, count) if gain > -pending[entry].gain else 0
        if total and draft_rejoined(routes, splice, total):
            work = settle(problem, routes, splice, allowance)
            if work:
                return work
        tries -= total > 0
        if tries == 0:
            break
    entry = walk.pending_count % len(pending)
    walk.pending_count += 1
    pending[entry].gain, pending[entry].count = gain, count
    for index in range(count):
        leg, cut = splice.pending_legs[entry, index], splice.cuts[index]
        leg.joined, leg.loose = cut.joined, cut.loose
    return 0


@inline
def _recall(problem: Problem, routes: Routes, splice: Splice, entry: int, count: int) -> int:
    """Append a pending chain's cuts. Return the new count, or 0 if a leg is gone or cut twice."""
    total = count + splice.pending[entry].count
    for index in range(count, total):
        leg, cut = splice.pending_legs[entry, index - count], splice.cuts[index]
        is_target = leg.joined < len(problem.neighbours)  # an end's `next` means nothing
        is_ahead = is_target and routes.links[leg.joined].next == leg.loose
        _cut_beside(routes, cut, leg.joined, is_ahead)
        if cut.loose != leg.loose or is_cut(splice, count, cut.tail):
            return 0
    close_chain(splice.cuts, count, total - 1)
    return total
