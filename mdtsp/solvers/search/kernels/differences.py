"""Where two plans differ, as alternating cycles: their legs belong to each plan in turn.

Depots at one place count as one stop, so neither the names of vehicles nor, where lengths are
symmetric, the directions of routes make a difference.
"""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Records
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.search.kernels.state import NOBODY, Problem, Routes, Stops, random_bits

_OWN, _DONOR = 0, 1

# A leg of the own plan. The donor joins its `loose` end to the `joined` end of the cycle's next.
# Cycles that share targets make a component, and are listed together.
LEG = np.dtype(
    [("joined", "i8"), ("loose", "i8"), ("ends_cycle", "?"), ("ends_component", "?")], align=True
)


class Differences(NamedTuple):
    """Working space for comparing two plans."""

    hubs: Stops  # by stop: itself for a target, or else the first depot or end at its place
    beside: Stops  # by plan, target and side: the stop there, if only that plan has the leg
    latest: Stops  # by plan and hub: a list of such legs there, each as 2 × target + side
    earlier: Stops  # by plan and leg: the next in its list
    path: Stops
    seen: Stops  # by plan and stop: the place in the path where it is left by that plan's leg
    legs: Records


def new_differences(hubs: Stops, target_count: int) -> Differences:
    stop_count = len(hubs)
    return Differences(
        hubs,
        beside=np.empty((2, target_count, 2), np.int64),
        latest=np.empty((2, stop_count), np.int64),
        earlier=np.empty((2, 2 * target_count), np.int64),
        path=np.empty(2 * stop_count + 1, np.int64),
        seen=np.full((2, stop_count), NOBODY),
        legs=np.zeros(stop_count, LEG),
    )


@kernel
def list_cycles(problem: Problem, routes: Routes, found: Differences, donor: Stops) -> int:
    """Fill in `found.legs`, and return their number. `donor` has the stops beside each target."""
    _compare(problem, routes, found, donor)
    count = visited = 0
    for target in range(len(donor)):
        count = _trace(problem, routes, found, target, count)
        while visited < count:
            for end in range(2):
                stop = found.legs[visited].loose if end else found.legs[visited].joined
                if stop < len(donor):
                    count = _trace(problem, routes, found, stop, count)
            visited += 1
            found.legs[visited - 1].ends_component = visited == count
    return count


@inline
def _compare(problem: Problem, routes: Routes, found: Differences, donor: Stops) -> None:
    beside, latest = found.beside, found.latest
    for hub in range(len(donor), len(found.hubs)):
        latest[_OWN, hub] = latest[_DONOR, hub] = NOBODY
    for target in range(len(donor)):
        link = routes.links[target]
        beside[_OWN, target, 0] = found.hubs[link.previous]
        beside[_OWN, target, 1] = found.hubs[link.next]
        beside[_DONOR, target, 0], beside[_DONOR, target, 1] = donor[target, 0], donor[target, 1]
        for way in range(4 if problem.is_symmetric else 2):
            side, their_side = way & 1, (way & 1) ^ (way >> 1)
            if beside[_OWN, target, side] == beside[_DONOR, target, their_side]:
                beside[_OWN, target, side] = beside[_DONOR, target, their_side] = NOBODY
        for way in range(4 if problem.is_symmetric else 2):
            plan, side = way & 1, (way & 1) ^ (way >> 1)
            hub = beside[plan, target, side]
            if hub >= len(donor):
                found.earlier[plan, 2 * target + side] = latest[plan, hub]
                latest[plan, hub] = 2 * target + side


@kernel
def _trace(problem: Problem, routes: Routes, found: Differences, start: int, count: int) -> int:
    """Follow the two plans' legs in turn. Wherever the path closes, list that cycle."""
    path, seen, last = found.path, found.seen, 0
    path[0], seen[_OWN, start] = start, 0
    while True:
        plan = last & 1
        stop = _take_leg(problem, routes, found, plan, path[last])
        if stop == NOBODY:
            break
        last += 1
        path[last], earlier = stop, seen[1 - plan, stop]
        if earlier == NOBODY:
            seen[1 - plan, stop] = last
            continue
        for place in range(earlier + (earlier & 1), last, 2):
            leg = found.legs[count]
            leg.joined, leg.loose, leg.ends_cycle = path[place], path[place + 1], place + 2 >= last
            count += 1
        for place in range(earlier + 1, last):
            seen[place & 1, path[place]] = NOBODY
        last = earlier
    for place in range(last + 1):  # a path is left open where the plans use different depots
        seen[place & 1, path[place]] = NOBODY
    return count


@inline
def _take_leg(problem: Problem, routes: Routes, found: Differences, plan: int, stop: int) -> int:
    """Strike out one of the plan's legs at the stop, and return its other end, or NOBODY.

    Where direction matters, own legs are followed forwards, and the donor's backwards.
    """
    beside, targets = found.beside, found.beside.shape[1]
    while stop >= targets:
        leg = found.latest[plan, stop]
        if leg == NOBODY:
            return NOBODY
        found.latest[plan, stop] = found.earlier[plan, leg]
        if beside[plan, leg >> 1, leg & 1] == stop:
            beside[plan, leg >> 1, leg & 1] = NOBODY
            return leg >> 1
    first = random_bits(routes.walk) & 1 if problem.is_symmetric else 1 - plan
    for side in range(2 if problem.is_symmetric else 1):
        other = beside[plan, stop, first ^ side]
        if other != NOBODY:
            beside[plan, stop, first ^ side] = NOBODY
            if other < targets:
                beside[plan, other, 0 if beside[plan, other, 0] == stop else 1] = NOBODY
            return other
    return NOBODY
