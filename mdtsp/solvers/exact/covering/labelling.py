"""The most profitable sorties of one kind of vehicle, by labelling over ng-routes.

A *label* is a path from the depot. Its profit is its targets' prizes, less a price on its time. It
may visit a target again only after leaving that target's neighbourhood, which is a relaxation by
Baldacci, Mingozzi and Roberti (2011). Labels are extended in order of time, so one is dominated
if an earlier one at its target has as much profit and remembers no more.
"""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Indices, Numbers, Records
from mdtsp.solvers.compiled.jit import entry, inline, kernel

NEIGHBOURS = 7  # that a path remembers at each target; more give a better bound, slowly
_ALL = 2**NEIGHBOURS - 1
_MOST_LABELS = 1_500_000
_PERIODS = 200  # finer ones spare the queue more labels, but fall out of the processor's cache
_LABEL = np.dtype(
    [("time", "f8"), ("profit", "f8"), ("target", "u2"), ("memory", "u2"), ("parent", "u4")]
)
_QUEUED = np.dtype([("time", "f8"), ("label", "u4")], align=True)
CREATED, WAITING, SETTLED = range(3)


class Graph(NamedTuple):
    """The nodes are the targets, then the depot."""

    successors: Indices  # by node: the targets, the soonest served first
    times: Floats  # likewise: the leg and the service at its end
    latest: Floats  # by target: when to leave it at the latest, to end the sortie in time
    neighbours: Indices  # by node
    longest: float  # no `latest` is later, and it is above 0


class Labels(NamedTuple):
    labels: Records  # the first is the empty path
    queue: Records  # a binary heap
    settled: Indices  # the labels that nothing dominates, in order of time
    counts: Numbers  # of labels CREATED, WAITING and SETTLED
    best: Floats  # by memory and node: the most profit of a settled label that remembers no more
    # By period and target: the most profit of a label in an earlier period that remembers nothing.
    record: Floats
    is_remembered: Flags  # scratch, by node


def new_labels(targets: int) -> Labels:
    most = min(_MOST_LABELS, 1_000 + 20_000 * targets)
    lists = np.empty(most, _LABEL), np.empty(most, _QUEUED), np.empty(most, np.uint32)
    best, record = np.empty((_ALL + 1, targets + 1)), np.empty((_PERIODS + 1, targets))
    return Labels(*lists, np.zeros(3, np.int64), best, record, np.zeros(targets + 1, bool))


def begin(state: Labels) -> None:
    state.labels[0], state.queue[0] = (0.0, 0.0, state.best.shape[1] - 1, 0, 0), (0.0, 0)
    state.counts[:], state.best[:], state.record[:] = (1, 1, 0), -math.inf, -math.inf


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


@kernel
def _extend(
    graph: Graph, state: Labels, number: int, prizes: Floats, price: float, breadth: int, seen: int
) -> None:
    label, is_remembered = state.labels[number], state.is_remembered
    node = label.target
    for bit in range(NEIGHBOURS):
        is_remembered[graph.neighbours[node, bit]] = label.memory >> bit & 1
    is_remembered[node] = True
    periods = _PERIODS / graph.longest
    for rank in range(breadth if number else len(prizes)):
        target, leg = graph.successors[node, rank], graph.times[node, rank]
        time, profit = label.time + leg, label.profit + (prizes[target] - price * leg)
        if time > graph.longest:
            break
        period = np.uint32(time * periods)
        if profit <= state.record[period, target] or time > graph.latest[target]:
            continue
        memory = 0
        for bit in range(NEIGHBOURS):
            memory |= is_remembered[graph.neighbours[target, bit]] << bit
        if profit > state.best[memory & seen, target] and not is_remembered[target]:
            new = state.labels[state.counts[CREATED]]
            new.time, new.profit, new.target = time, profit, target
            new.memory, new.parent = memory, number
            _push(state, time, state.counts[CREATED])
            state.counts[CREATED] += 1
            for later in range(period + 1, 0 if memory & seen else _PERIODS + 1):
                if state.record[later, target] >= profit:
                    break
                state.record[later, target] = profit
    is_remembered[node] = False
    for bit in range(NEIGHBOURS):
        is_remembered[graph.neighbours[node, bit]] = False


@entry
def settle(
    graph: Graph, state: Labels, prizes: Floats, price: float, breadth: int, bits: int, work: float
) -> float:
    """Go on until no label waits, there is no room, or the work is spent; return the steps.

    It is exact only with all successors in its `breadth`, and all `bits` of memory compared.
    """
    counts, seen, steps = state.counts, (1 << bits) - 1, 0.0
    while counts[WAITING] and counts[CREATED] + len(prizes) <= len(state.labels) and steps < work:
        number = _pop(state)
        label, steps = state.labels[number], steps + 100
        memory = wider = label.memory & seen
        if label.profit > state.best[memory, label.target]:
            while wider <= seen:
                state.best[wider, label.target] = max(state.best[wider, label.target], label.profit)
                wider = (wider + 1) | memory
            state.settled[counts[SETTLED]] = number
            counts[SETTLED] += 1
            _extend(graph, state, number, prizes, price, breadth, seen)
            steps += 50 + 3 * breadth
    return steps


@entry
def trace(labels: Records, chosen: Indices, paths: Indices, sizes: Indices) -> None:
    """Write each label's targets, last first. A path that does not fit gets the size 0."""
    for path in range(len(chosen)):
        number, size = chosen[path], 0
        while number and size < paths.shape[1]:
            paths[path, size] = labels[number].target
            number, size = labels[number].parent, size + 1
        sizes[path] = 0 if number else size
