"""Whole sorties, from a label from each end that meet at a target."""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Indices, Numbers, Record, Records
from mdtsp.solvers.compiled.jit import entry, inline, kernel
from mdtsp.solvers.exact.covering.labelling import SETTLED, Graph, Labels, memory_at, recall
from mdtsp.solvers.exact.covering.neighbourhoods import Neighbourhoods

# `peak` is the most profit of this half and the earlier ones at its target.
_HALF = np.dtype(
    [("time", "f8"), ("profit", "f8"), ("peak", "f8"), ("memory", "u4"), ("label", "u4")]
)
MEETING = np.dtype([("profit", "f8"), ("time", "f8"), ("forward", "u4"), ("backward", "u4")])


class Halves(NamedTuple):
    """The settled labels from the end of the sortie, by target and then by time."""

    halves: Records
    starts: Numbers  # by node, and then the number of halves


class Terms(NamedTuple):
    horizon: float  # up to which the forward labels were extended
    limit: float  # on a sortie's time
    rise: float  # a further price on time
    floor: float  # only more profit than this is of interest


def new_halves(state: Labels) -> Halves:
    return Halves(np.empty(len(state.labels), _HALF), np.zeros(len(state.rivals) + 2, np.int64))


@kernel
def _sort(backward: Labels, ends: Halves, rise: float) -> None:
    halves, starts = ends.halves, ends.starts
    for node in range(len(starts)):
        starts[node] = 0
    for place in range(backward.counts[SETTLED]):
        starts[backward.labels[backward.settled[place]].target + 2] += 1
    for node in range(2, len(starts)):
        starts[node] += starts[node - 1]
    for place in range(backward.counts[SETTLED]):
        label = backward.labels[backward.settled[place]]
        half = halves[starts[label.target + 1]]
        starts[label.target + 1] += 1
        half.time, half.profit = label.time, label.profit - rise * label.time
        half.memory, half.label = label.memory, backward.settled[place]
    for node in range(len(starts) - 2):
        peak = -math.inf
        for place in range(starts[node], starts[node + 1]):
            halves[place].peak = peak = max(peak, halves[place].profit)


@inline
def _best_half(ends: Halves, last: int, first: int, memory: int, least: float) -> int:
    """Before `last`: the most profitable that shares no memory, if it exceeds `least`; else -1."""
    chosen = -1
    while last > first and ends.halves[last - 1].peak > least:
        last -= 1
        if ends.halves[last].profit > least and ends.halves[last].memory & memory == 0:
            chosen, least = last, ends.halves[last].profit
    return chosen


@inline
def _within(ends: Halves, target: int, time: float) -> int:
    """Where the target's halves that take at most this time end."""
    low, high = ends.starts[target], ends.starts[target + 1]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if ends.halves[middle].time <= time else (low, middle)
    return low


@entry
def join(
    forward: Labels, backward: Labels, ends: Halves, closing: Floats, terms: Terms, best: Records
) -> None:
    """By target: the best sortie that passes the horizon there, or ends there before it.

    `closing` has the time and the gain of each target's leg to the end. Where no sortie beats the
    floor, that is the profit, and the forward label is 0.
    """
    _sort(backward, ends, terms.rise)
    for meeting in best:
        meeting.profit, meeting.forward = terms.floor, 0
    for place in range(1, forward.counts[SETTLED]):
        label = forward.labels[forward.settled[place]]
        target, meeting = label.target, best[label.target]
        profit, left = label.profit - terms.rise * label.time, terms.limit - label.time
        time, other = closing[0, target], np.uint32(0)
        gain = closing[1, target] - terms.rise * time
        if label.time > terms.horizon:
            last, first = _within(ends, target, left), ends.starts[target]
            chosen = _best_half(ends, last, first, label.memory, meeting.profit - profit)
            if chosen < 0:
                continue
            half = ends.halves[chosen]
            time, gain, other = half.time, half.profit, half.label
        if time <= left and profit + gain > meeting.profit:
            meeting.profit, meeting.time = profit + gain, label.time + time
            meeting.forward, meeting.backward = forward.settled[place], other


@inline
def trace(forward: Records, backward: Records, meeting: Record, path: Indices) -> int:
    """Write the sortie's targets in order, and return how many: 0 if they do not fit."""
    size, number = 0, meeting.forward
    while number:
        size, number = size + 1, forward[number].parent
    if size > len(path):
        return 0
    number = meeting.forward
    for place in range(size - 1, -1, -1):
        path[place], number = forward[number].target, forward[number].parent
    number = backward[meeting.backward].parent
    while number and size < len(path):
        path[size], number, size = backward[number].target, backward[number].parent, size + 1
    return 0 if number else size


@entry
def mark_useful(
    graph: Graph,
    near: Neighbourhoods,
    gains: Floats,
    forward: Labels,
    backward: Labels,
    ends: Halves,
    terms: Terms,
    is_useful: Flags,
) -> None:
    """Mark each leg into a target that some sortie above the floor uses.

    Both sets of labels must reach all the way.
    """
    _sort(backward, ends, 0.0)
    for place in range(forward.counts[SETTLED]):
        label = forward.labels[forward.settled[place]]
        node, count = label.target, recall(near, label, forward.remembered)
        for rank in range(len(graph.latest)):
            target, time = graph.successors[node, rank], label.time + graph.times[node, rank]
            if time > terms.limit:
                break
            if is_useful[node, target] or label.memory & near.bits[node, target]:
                continue
            least, first = terms.floor - label.profit - gains[node, target], ends.starts[target]
            last = _within(ends, target, terms.limit - time)
            if last > first and ends.halves[last - 1].peak > least:
                memory = memory_at(near, target, forward.remembered, count)
                is_useful[node, target] = _best_half(ends, last, first, memory, least) >= 0
