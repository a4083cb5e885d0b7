"""Quick ways to a short route. They spare the exact search; no proof rests on them.

A route is an array of stops: its start, `count` targets, and its end.
"""

import math

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices
from mdtsp.solvers.compiled.jit import inline, kernel

_LONGEST_MOVE = 3  # targets moved together
_MOST_STEPS = 2e7  # keeps the polishing of a long route short


@inline
def route_length(table: Floats, route: Indices, count: int) -> float:
    length = 0.0
    for leg in range(count + 1):
        length += table[route[leg], route[leg + 1]]
    return length


@inline
def insert_cheapest(table: Floats, route: Indices, count: int, target: int) -> None:
    least, chosen = math.inf, 0
    for leg in range(count + 1):
        here, there = route[leg], route[leg + 1]
        detour = table[here, target] + table[target, there] - table[here, there]
        if detour < least:
            least, chosen = detour, leg
    for place in range(count + 1, chosen, -1):
        route[place + 1] = route[place]
    route[chosen + 1] = target


@kernel
def _reverse(route: Indices, first: int, last: int) -> None:
    while first < last:
        route[first], route[last] = route[last], route[first]
        first, last = first + 1, last - 1


@inline
def _uncross(table: Floats, route: Indices, count: int, least_gain: float) -> bool:
    """One pass of 2-opt, for symmetric distances."""
    is_shorter = False
    for first in range(1, count):
        for last in range(first + 1, count + 1):
            before, head = route[np.uint32(first - 1)], route[np.uint32(first)]
            end, after = route[np.uint32(last)], route[np.uint32(last + 1)]
            old = table[before, head] + table[end, after]
            if table[before, end] + table[head, after] < old - least_gain:
                _reverse(route, first, last)
                is_shorter = True
    return is_shorter


@inline
def _relocate(table: Floats, route: Indices, count: int, least_gain: float) -> bool:
    """One pass of Or-opt: move a few targets in a row, keeping their direction."""
    is_shorter = False
    for first in range(1, count + 1):
        for last in range(first, min(first + _LONGEST_MOVE, count + 1)):
            before, head, end, after = route[first - 1], route[first], route[last], route[last + 1]
            saving = table[before, head] + table[end, after] - table[before, after] - least_gain
            for leg in range(count + 1):
                here, there = route[np.uint32(leg)], route[np.uint32(leg + 1)]
                detour = table[here, head] + table[end, there] - table[here, there]
                if detour < saving and not first - 1 <= leg <= last:
                    low, middle, high = (leg + 1, first, last)
                    if leg > last:
                        low, middle, high = first, last + 1, leg
                    _reverse(route, low, middle - 1)
                    _reverse(route, middle, high)
                    _reverse(route, low, high)
                    is_shorter = True
                    break
    return is_shorter


@kernel
def polish(table: Floats, route: Indices, count: int, is_symmetric: bool) -> float:
    """Shorten the route by local moves, and return its length."""
    least_gain = 1e-12 * route_length(table, route, count)
    for _ in range(min(20, 1 + int(_MOST_STEPS / (1 + 4 * count * count)))):
        is_shorter = is_symmetric and _uncross(table, route, count, least_gain)
        if not (_relocate(table, route, count, least_gain) or is_shorter):
            break
    return route_length(table, route, count)
