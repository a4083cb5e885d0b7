"""Taking over from another plan each difference that pays.

This is iterative partial transcription, after Möbius and others, with the cycles and the patching
of Nagata's edge assembly crossover.
"""

from mdtsp.solvers.compiled.jit import entry, kernel
from mdtsp.solvers.compiled.network import length
from mdtsp.solvers.search.kernels.best_plan import save_if_best, save_now_and_then
from mdtsp.solvers.search.kernels.differences import Differences, list_cycles
from mdtsp.solvers.search.kernels.loops import cut_to_join_loop
from mdtsp.solvers.search.kernels.pricing import relevel, reprice
from mdtsp.solvers.search.kernels.rejoining import close_chain, draft_rejoined, is_cut
from mdtsp.solvers.search.kernels.splice import settle
from mdtsp.solvers.search.kernels.state import (
    Problem,
    Routes,
    Splice,
    Stops,
    is_small_fleet,
    vehicle_at,
)

_MOST_LOOPS = 3  # that one trial may leave, to be patched
_MOST_WORK = 5_000_000  # stops handled, since a call cannot be interrupted
_WORK_OF_PATCHING = 1_000


@entry
def adopt(
    problem: Problem,
    routes: Routes,
    splice: Splice,
    best: Stops,
    found: Differences,
    donor: Stops,
    softness: float,
) -> None:
    """Try each cycle, and then its whole component. The running sums must be up to date."""
    reprice(routes, softness, 0.0)
    work = cycle = component = 0
    for end in range(1, 1 + list_cycles(problem, routes, found, donor)):
        leg = found.legs[end - 1]
        if leg.ends_cycle and work < _MOST_WORK:
            work += _try_legs(problem, routes, splice, best, found, cycle, end)
            if leg.ends_component and component < cycle:
                work += _try_legs(problem, routes, splice, best, found, component, end)
            cycle, component = end, end if leg.ends_component else component
    save_if_best(problem, routes, best)


@kernel
def _try_legs(
    problem: Problem,
    routes: Routes,
    splice: Splice,
    best: Stops,
    found: Differences,
    first: int,
    end: int,
) -> int:
    """Exchange these legs for the donor's, if that lowers the cost. Return the stops handled."""
    if end - first + 2 * _MOST_LOOPS > len(splice.cuts):
        return 0
    count, gain = _cut_legs(problem, routes, splice, found, first, end)
    loops = 0
    while count and not draft_rejoined(routes, splice, count):
        if gain > 0 and loops < _MOST_LOOPS:
            gain -= cut_to_join_loop(problem, routes, splice, count, gain)
        loops += 1
        count = count + 2 if gain > 0 and loops <= _MOST_LOOPS else 0
    work = settle(problem, routes, splice, 0.0) if count else 0
    if work and is_small_fleet(routes):
        relevel(routes)
        save_now_and_then(problem, routes, best)
    return work + loops * _WORK_OF_PATCHING


@kernel
def _cut_legs(
    problem: Problem, routes: Routes, splice: Splice, found: Differences, first: int, end: int
) -> tuple[int, float]:
    """Cut those of the cycles that are still whole. Return the cuts, and the length saved."""
    count = closed = 0
    gain = saved = 0.0
    is_whole, opening = True, first
    for number in range(first, end):
        leg, cut = found.legs[number], splice.cuts[count]
        target, other = min(leg.joined, leg.loose), max(leg.joined, leg.loose)
        link, vehicle = routes.links[target], vehicle_at(routes, target)
        is_ahead = found.hubs[link.next] == other and not is_cut(splice, count, target)
        cut.tail = target if is_ahead else link.previous
        cut.is_joined_at_tail = is_ahead == (target == leg.joined)
        is_whole &= is_ahead or found.hubs[link.previous] == other
        is_whole &= not is_cut(splice, count, cut.tail)
        onward = found.legs[opening if leg.ends_cycle else number + 1].joined
        added = length(problem.network, vehicle, onward, leg.loose)
        saved += (routes.links[cut.tail].leg - added) * vehicle.scale
        count += 1
        if leg.ends_cycle:
            if is_whole:
                close_chain(splice.cuts, closed, count - 1)
                closed, gain = count, gain + saved
            count, saved, is_whole, opening = closed, 0.0, True, number + 1
    return count, gain
