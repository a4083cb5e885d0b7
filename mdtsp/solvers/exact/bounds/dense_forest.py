"""A Lagrangian bound on the whole fleet's work, for up to about a thousand targets.

Without its last leg, each route is a path from a depot, so a plan is a forest. The cheapest
forest is easy to find. Penalties push it towards two edges at each target, and one first leg
for each last leg. A vehicle lends the fleet its time only if it pays for a last leg.
"""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, Records
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.exact.bounds.capacity import most_work, refuted_makespan
from mdtsp.solvers.tolerances import ROUNDING

_MOMENTUM = 0.7
_LARGEST_DEFICIT = 30.0  # of edges, for one step


class Forest(NamedTuple):
    """Nodes are the targets, then the *kinds*: vehicles that are the same in every respect."""

    among: Floats  # by target and target, the shorter way; inf if no vehicle may visit both
    out: Floats  # by kind and target: a first leg; inf if barred
    back: Floats  # by kind and target: a last leg; inf if barred
    home: Floats  # by kind and target: the last leg of an earlier sortie; inf if it has none
    kind: Indices  # by vehicle, ascending
    capacity: Records
    penalty: Floats  # by node
    excess: Floats  # by node: edges beyond the right number
    direction: Floats  # by node
    gap: Floats  # scratch, by target, and likewise the next two
    nearest: Indices
    outside: Indices
    last: Indices  # by vehicle: its last target
    turning: Indices  # by vehicle: the last target of its earlier sorties


@inline
def _span(forest: Forest) -> tuple[float, float]:
    """The penalised cost of the cheapest forest, and the size of its terms."""
    penalty, gap, nearest, outside = forest.penalty, forest.gap, forest.nearest, forest.outside
    targets, total, magnitude = len(gap), 0.0, 0.0
    for target in range(targets):
        gap[target], outside[target] = math.inf, target
    for kind in range(len(forest.out)):
        for target in range(targets):
            offer = forest.out[kind, target] + penalty[targets + kind] + penalty[target]
            if offer < gap[target]:
                gap[target], nearest[target] = offer, targets + kind
    chosen = 0
    for target in range(targets):
        chosen = target if gap[target] < gap[chosen] else chosen
    for left in range(targets - 1, -1, -1):
        newest, other = outside[chosen], nearest[chosen]
        total += gap[chosen] - 2 * penalty[newest]
        magnitude += abs(gap[chosen]) + 3 * abs(penalty[newest]) + abs(penalty[other])
        forest.excess[newest] += 1
        forest.excess[other] += 1
        outside[chosen], nearest[chosen], gap[chosen] = outside[left], nearest[left], gap[left]
        least, chosen, own, row = math.inf, 0, penalty[newest], forest.among[newest]
        for place in range(left):
            offer = row[outside[place]] + own + penalty[outside[place]]
            if offer < gap[place]:
                gap[place], nearest[place] = offer, newest
            if gap[place] < least:
                least, chosen = gap[place], place
    return total, magnitude


@inline
def _price_last_legs(forest: Forest) -> float:
    """Give each vehicle the cheapest last leg that its kind has left; return the terms' size."""
    targets, offers, magnitude = len(forest.gap), forest.gap, 0.0
    for vehicle in range(len(forest.kind)):
        kind = forest.kind[vehicle]
        if vehicle == 0 or kind != forest.kind[vehicle - 1]:
            for target in range(targets):
                offers[target] = forest.back[kind, target] + forest.penalty[target]
        chosen = 0
        for target in range(targets):
            chosen = target if offers[target] < offers[chosen] else chosen
        own = forest.penalty[targets + kind]
        forest.last[vehicle], forest.capacity[vehicle].fee = chosen, offers[chosen] - own
        if offers[chosen] < math.inf:
            magnitude += abs(offers[chosen]) + abs(forest.penalty[chosen]) + abs(own)
        offers[chosen] = math.inf
    return magnitude


@inline
def _price_returns(forest: Forest) -> float:
    """Give each earlier sortie the cheapest leg home; return the terms' size."""
    targets, magnitude = len(forest.gap), 0.0
    for vehicle, own in enumerate(forest.capacity):
        kind, least = forest.kind[vehicle], math.inf
        for target in range(targets if own.most_sorties > 1 else 0):
            offer = forest.home[kind, target] + forest.penalty[target]
            if offer < least:
                least, forest.turning[vehicle] = offer, target
        own.return_fee = least - forest.penalty[targets + kind]
        if least < math.inf:
            penalties = abs(forest.penalty[forest.turning[vehicle]]) + abs(
                forest.penalty[targets + kind]
            )
            magnitude += own.most_sorties * (abs(least) + penalties)
    return magnitude


@entry
def raise_forest(
    forest: Forest, service: float, ceiling: float, step: float, decay: float, rounds: int
) -> float:
    """Move the penalties by a step that decays each round; return the best bound met."""
    targets, best = len(forest.gap), 0.0
    for _ in range(rounds):
        for node in range(len(forest.excess)):
            forest.excess[node] = -2.0 if node < targets else 0.0
        total, magnitude = _span(forest)
        magnitude += _price_last_legs(forest) + _price_returns(forest) + service
        bound = refuted_makespan(forest.capacity, total + service - ROUNDING * magnitude, ceiling)
        best = max(best, bound)
        for vehicle, own in enumerate(forest.capacity):
            sorties = most_work(own, bound + 1e-6 * ceiling)[1]
            if sorties:
                forest.excess[forest.last[vehicle]] += 1
                forest.excess[forest.turning[vehicle]] += sorties - 1
                forest.excess[targets + forest.kind[vehicle]] -= sorties
        for node in range(len(forest.excess)):
            pull = min(max(forest.excess[node], -_LARGEST_DEFICIT), 3.0) * (1 - _MOMENTUM)
            forest.direction[node] = pull + _MOMENTUM * forest.direction[node]
            forest.penalty[node] += step * forest.direction[node]
        step *= decay
    return best


def new_forest(among: Floats, legs: Floats, kind: Indices, capacity: Records) -> Forest:
    """`legs` holds `out`, `back` and `home`."""
    out, back, home = np.ascontiguousarray(legs)
    targets, nearest_leg = len(among), out.min(axis=1)
    penalty, excess, direction = np.zeros((3, targets + len(out)))
    # So that even a distant kind starts a route.
    penalty[targets:] = np.where(np.isfinite(nearest_leg), -nearest_leg, 0.0)
    by_target, by_vehicle = (np.zeros((2, size), np.uint32) for size in (targets, len(kind)))
    scratch = np.zeros(targets), *by_target, *by_vehicle
    return Forest(among, out, back, home, kind, capacity, penalty, excess, direction, *scratch)
