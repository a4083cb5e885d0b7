"""Sets of targets that a fractional solution keeps together, grown a target at a time."""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Indices
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.exact.cases.case import Flows

_LEAST_VISIT = 0.01


class _Sought(NamedTuple):
    """Sets entered between `fewest` and `most` times, from targets with visits below `seeds`.

    The best are far from both ends, by these powers, and have many more visits than `few_visits`.
    """

    fewest: float
    most: float
    seeds: float
    fewest_power: float
    most_power: float
    few_visits: float


class Sets(NamedTuple):
    members: Flags  # by set and target
    entries: Floats
    scores: Floats


@inline
def _next_member(visits: Floats, joined: Floats) -> int:
    """The target that is joined to the set and adds the fewest entries, or -1."""
    least, chosen = math.inf, -1
    for target in range(len(visits)):
        if joined[target] > _LEAST_VISIT and visits[target] - joined[target] < least:
            least, chosen = visits[target] - joined[target], target
    return chosen


@entry
def _grow(
    visits: Floats, legs: Floats, sought: _Sought, sets: Sets, joined: Floats, order: Indices
) -> int:
    """From each target that is in no set yet, find the best set; return how many there are."""
    found, is_covered = 0, sets.members[len(visits)]
    for seed in range(len(visits)):
        if is_covered[seed] or not _LEAST_VISIT < visits[seed] < sought.seeds:
            continue
        for target in range(len(visits)):
            joined[target] = 0.0
        newest, size, best_size, entries, total = seed, 0, 0, 0.0, 0.0
        while newest >= 0 and entries < max(sought.most, 1.5):
            entries, total = entries + visits[newest] - joined[newest], total + visits[newest]
            order[size], joined[newest], size = newest, -math.inf, size + 1
            if sought.fewest < entries < sought.most:
                score = (
                    total
                    / (total + sought.few_visits)
                    * (sought.most - entries) ** sought.most_power
                )
                score *= (entries - sought.fewest) ** sought.fewest_power
                if score > sets.scores[found]:
                    sets.scores[found], sets.entries[found], best_size = score, entries, size
            for target in range(len(visits)):
                joined[target] += legs[newest, target]
            newest = _next_member(visits, joined)
        for target in order[:best_size]:
            sets.members[found, target] = is_covered[target] = True
        found += best_size > 0
    return found


def _sets_in(visits: Floats, legs: Floats, sought: _Sought) -> Sets:
    count = len(visits)
    sets = Sets(np.zeros((count + 1, count), bool), np.zeros(count), np.zeros(count))
    found = _grow(visits, legs, sought, sets, np.empty(count), np.empty(count, np.uint32))
    return Sets(sets.members[:found], sets.entries[:found], sets.scores[:found])


def regions_in(flows: Flows, kind: int, least: float) -> Sets:
    """Sets that the kind enters only in part."""
    sought = _Sought(least, 1 - least, 1 - least, 0.1, 1.3, 4.0)
    return _sets_in(flows.visits[kind], flows.legs[kind], sought)


def crossings_in(flows: Flows, least: float) -> Sets:
    """Sets that the fleet enters more than once and less than twice."""
    sought = _Sought(1 + least, 2 - least, math.inf, 1.0, 1.0, 0.0)
    return _sets_in(flows.visits.sum(axis=0), flows.legs.sum(axis=0), sought)


def subtours_in(flows: Flows) -> Flags:
    """Sets that the fleet enters less than once, the least entered first."""
    sought = _Sought(-1.0, 0.97, math.inf, 0.0, 1.0, 0.0)
    sets = _sets_in(flows.visits.sum(axis=0), flows.legs.sum(axis=0), sought)
    return sets.members[np.argsort(sets.entries)]
