"""The profitable halves of sorties, by labelling over ng-routes.

A *label* is a path from one end of a sortie, and its *profit* is the sum of its legs' gains. It may
visit a target again only after leaving that target's neighbourhood, which is a relaxation by
Baldacci, Mingozzi and Roberti (2011). Labels are extended in order of time, so one is dominated if
an earlier one at its target has as much profit and remembers no more.
"""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers, Record, Records
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.exact.covering.neighbourhoods import MOST_NEIGHBOURS, Neighbourhoods

_MOST_LABELS = 1_000_000
_MOST_RIVALS = 400  # at a target; with fewer, dominated labels may survive
_PERIODS = 100  # finer ones spare the queue more labels, but fall out of the processor's cache
_LABEL = np.dtype(
    [("time", "f8"), ("profit", "f8"), ("target", "u4"), ("memory", "u4"), ("parent", "u4")],
    align=True,
)
_QUEUED = np.dtype([("time", "f8"), ("label", "u4")], align=True)
_RIVAL = np.dtype([("profit", "f8"), ("memory", "u4")], align=True)
CREATED, WAITING, SETTLED = range(3)


class Graph(NamedTuple):
    """The legs in one direction. The nodes are the targets, then the end that paths begin at."""

    successors: Indices  # by node: the targets, the soonest first
    times: Floats  # likewise; infinite for a leg that is not to be used
    latest: Floats  # by target: a path that is later there cannot become a sortie


class Labels(NamedTuple):
    labels: Records  # the first is the empty path
    queue: Records  # a binary heap
    settled: Indices  # the labels that nothing dominates, in order of time
    counts: Numbers  # of labels CREATED, WAITING and SETTLED
    rivals: Records  # by node: settled labels that may dominate, the most profitable first
    rival_counts: Numbers
    # By period and target: the most profit of a label in an earlier period that remembers nothing.
    record: Floats
    remembered: Indices  # scratch


class Effort(NamedTuple):
    """Labelling is exact only with every successor, and every bit."""

    breadth: int  # successors tried
    compared: int  # the bits of memory that count in dominance


def new_labels(targets: int) -> Labels:
    most = min(_MOST_LABELS, 1_000 + 20_000 * targets)
    lists = np.empty(most, _LABEL), np.empty(most, _QUEUED), np.empty(most, np.uint32)
    rivals = np.empty((targets + 1, _MOST_RIVALS), _RIVAL), np.zeros(targets + 1, np.int64)
    scratch = np.empty((_PERIODS + 1, targets)), np.zeros(MOST_NEIGHBOURS + 1, np.uint32)
    return Labels(*lists, np.zeros(3, np.int64), *rivals, *scratch)


@inline
def _push(state: Labels, time: float, label: int) -> None:
    queue, place = state.queue, state.counts[WAITING]
    state.counts[WAITING] += 1
    while place and queue[(place - 1) >> 1].time > time:
        queue[place] = queue[(place - 1) >> 1]
        place = (place - 1) >> 1
    queue[place].time, queue[place].label = time, label


@inline
def _pop(state: Labels) -> int:
    queue, first, size = state.queue, state.queue[0].label, state.counts[WAITING] - 1
    state.counts[WAITING], place = size, 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += queue[child + 1].time < queue[child].time
        if queue[child].time >= queue[size].time:
            break
        queue[place] = queue[child]
        place = child
    queue[place] = queue[size]
    return first


@inline
def _create(state: Labels, time: float, profit: float, target: int, memory: int, by: int) -> None:
    new = state.labels[state.counts[CREATED]]
    new.time, new.profit, new.target, new.memory, new.parent = time, profit, target, memory, by
    _push(state, time, state.counts[CREATED])
    state.counts[CREATED] += 1


@inline
def _rank(state: Labels, target: int, profit: float, memory: int) -> int:
    """How many of the target's rivals have as much profit; -1 if one of them dominates."""
    rivals, place = state.rivals[target], 0
    while place < state.rival_counts[target] and rivals[place].profit >= profit:
        if rivals[place].memory & ~memory == 0:
            return -1
        place += 1
    return place


@inline
def _enlist(state: Labels, target: int, profit: float, memory: int, place: int) -> None:
    """Make a rival at this place, and drop the later ones that can dominate nothing more."""
    rivals, held_profit, held_memory = state.rivals[target], profit, memory
    for later in range(place, state.rival_counts[target]):
        next_profit, next_memory = rivals[later].profit, rivals[later].memory
        if memory & ~next_memory:
            rivals[place].profit, rivals[place].memory = held_profit, held_memory
            held_profit, held_memory, place = next_profit, next_memory, place + 1
    if place < len(rivals):
        rivals[place].profit, rivals[place].memory = held_profit, held_memory
    state.rival_counts[target] = min(place + 1, len(rivals))


@inline
def recall(near: Neighbourhoods, label: Record, remembered: Indices) -> int:
    """List the label's node, and the targets in its memory; return how many."""
    remembered[0], count, memory, bit = label.target, 1, label.memory, 0
    while memory >> bit:
        remembered[count] = near.members[label.target, bit]
        count, bit = count + (memory >> bit & 1), bit + 1
    return count


@inline
def memory_at(near: Neighbourhoods, target: int, remembered: Indices, count: int) -> int:
    memory = 0
    for place in range(count):
        memory |= near.bits[target, remembered[place]]
    return memory


@entry
def settle(
    graph: Graph,
    near: Neighbourhoods,
    gains: Floats,
    state: Labels,
    effort: Effort,
    horizon: float,
    work: float,
) -> float:
    """Extend the labels up to a horizon above 0, and return the steps taken.

    It begins afresh if none has been CREATED. It ends when none is WAITING, there is no room, or
    the work is spent.
    """
    counts, record, steps = state.counts, state.record, 0.0
    targets, periods = len(graph.latest), _PERIODS / (1.5 * horizon)
    if counts[CREATED] == 0:
        counts[WAITING] = counts[SETTLED] = state.rival_counts[targets] = 0
        for target in range(targets):
            state.rival_counts[target] = 0
        for cell in range(record.size):
            record.flat[cell] = -math.inf
        _create(state, 0.0, 0.0, targets, 0, 0)
    while counts[WAITING] and counts[CREATED] + targets <= len(state.labels) and steps < work:
        number = _pop(state)
        label = state.labels[number]
        node, steps = label.target, steps + 60
        place = _rank(state, node, label.profit, label.memory & effort.compared)
        if place < 0:
            continue
        _enlist(state, node, label.profit, label.memory & effort.compared, place)
        state.settled[counts[SETTLED]] = number
        counts[SETTLED] += 1
        if label.time > horizon:
            continue
        count = recall(near, label, state.remembered)
        for rank in range(min(targets, effort.breadth) if number else targets):
            target, time = graph.successors[node, rank], label.time + graph.times[node, rank]
            if time == math.inf:
                break
            profit, steps = label.profit + gains[node, target], steps + 3
            period = np.uint32(min(time * periods, _PERIODS))
            if profit <= record[period, target] or time > graph.latest[target]:
                continue
            memory = memory_at(near, target, state.remembered, count)
            is_repeat, steps = label.memory & near.bits[node, target], steps + 20
            if is_repeat or _rank(state, target, profit, memory & effort.compared) < 0:
                continue
            _create(state, time, profit, target, memory, number)
            for later in range(period + 1, 0 if memory & effort.compared else _PERIODS + 1):
                if record[later, target] >= profit:
                    break
                record[later, target] = profit
    return steps
