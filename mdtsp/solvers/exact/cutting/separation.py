"""The cuts that the programme's solution breaks. Each is found by a maximum flow to the depot.

A subtour cut says that a kind enters a set as often as it visits any one target of it. A timed cut
says that it enters often enough for the time that it spends there, with the ways out and back.
"""

import math

from mdtsp.solvers.compiled.arrays import signed
from mdtsp.solvers.compiled.jit import entry, inline, kernel
from mdtsp.solvers.exact.cases.conditions import EVERY_KIND, NO_ANCHOR, list_members
from mdtsp.solvers.exact.cutting.flows import LEAST_FLOW, Residual, augment, reach
from mdtsp.solvers.exact.cutting.matrix import Matrix
from mdtsp.solvers.exact.cutting.pool import TIMED, add_cut, drop_idle_cuts
from mdtsp.solvers.exact.cutting.state import CONDITIONS, Arcs, Point, Times

_LAYERS = 3  # of sets round one source, in a round
_TIMED_SHARE = 0.1  # of the least breach of a subtour cut, for a timed one


@kernel
def _cut_round(
    point: Point, arcs: Arcs, residual: Residual, kind: int, anchor: int, size: int, entries: float
) -> None:
    """Add the sets round the queue's first nodes that are entered less often than that."""
    queue, needed, layers = residual.queue, 2 * entries, 0
    while needed > 0 and layers < _LAYERS:
        count = reach(arcs, residual, kind, size)
        if residual.is_sink[queue[count - 1]]:
            needed -= augment(arcs, residual, queue[count - 1], needed)
        else:
            layers += 1
            if count > size:
                add_cut(point, residual.digests, kind, anchor, queue[:count])
            for here in queue[:count]:  # widening the ways out uncovers the next set
                for arc in arcs.at[kind, here, : arcs.counts[kind, here]]:
                    residual.room[arc] += 2 * (not residual.is_reached[arcs.far_end[arc]])
        for node in queue[:count]:
            residual.is_reached[node] = False


@inline
def _begin(point: Point, residual: Residual, kind: int) -> None:
    shares = point.shares[len(point.allowed) * len(point.prizes) :]
    for number in range(point.first_edge[kind], point.first_edge[kind + 1]):
        residual.room[2 * number] = residual.room[2 * number + 1] = shares[number]
    for node in range(len(residual.is_sink)):
        residual.is_sink[node] = node == len(point.prizes)


@inline
def _cut_round_edges(point: Point, residual: Residual, kind: int, least: float) -> None:
    """An edge's share is at most the visits at either end."""
    depot, ends = len(point.prizes), residual.queue[:2]
    visits, shares = point.shares[kind * depot :], point.shares[len(point.allowed) * depot :]
    for number in range(point.first_edge[kind], point.first_edge[kind + 1]):
        ends[0], ends[1] = tail, head = point.edges[number].tail, point.edges[number].head
        if max(tail, head) < depot and shares[number] > min(visits[tail], visits[head]) + least:
            anchor = signed(tail if visits[tail] > visits[head] else head)
            add_cut(point, residual.digests, kind, anchor, ends)


@inline
def _cut_round_targets(
    point: Point, arcs: Arcs, residual: Residual, kind: int, least: float
) -> None:
    """The most visited first. Each then counts as the depot, which keeps later flows short."""
    visits, waiting, left = point.shares[kind * len(point.prizes) :], arcs.listed, 0
    for target in range(len(point.prizes)):
        waiting[left] = target
        left += visits[target] > least
    _begin(point, residual, kind)
    while left:
        chosen, most = 0, 0.0
        for place in range(left):
            if visits[waiting[place]] > most:
                chosen, most = place, visits[waiting[place]]
        source, left = signed(waiting[chosen]), left - 1
        waiting[chosen], residual.queue[0] = waiting[left], source
        _cut_round(point, arcs, residual, kind, source, signed(1), most - least)
        residual.is_sink[source] = True


@inline
def _supply_times(times: Times, point: Point, residual: Residual, kind: int) -> None:
    """Each target supplies the time spent at it, and each edge can carry what it has to spare."""
    depot, supply, allowance = len(point.prizes), residual.supply, times.allowances[kind]
    for target in range(depot):
        supply[target] = (
            point.shares[kind * depot + target] * times.service[kind, target] / allowance
        )
    supply[depot] = -math.inf
    for number in range(point.first_edge[kind], point.first_edge[kind + 1]):
        edge, half = point.edges[number], point.shares[times.service.size + number] / allowance / 2
        time = times.legs[kind, edge.tail, edge.head]
        out, back = times.reach[kind, 0, edge.tail], times.reach[kind, 1, edge.head]
        residual.room[2 * number] = residual.room[2 * number + 1] = half * (
            allowance - time - out - back
        )
        supply[edge.tail] += half * (time + back - out)
        supply[edge.head] += half * (time + out - back)
    for node in range(depot + 1):
        residual.is_sink[node] = supply[node] < 0


@inline
def _cut_by_time(
    times: Times, point: Point, arcs: Arcs, residual: Residual, kind: int, least: float
) -> None:
    """A set from which the supply cannot all flow home breaks its timed cut."""
    supply, queue = residual.supply, residual.queue
    _supply_times(times, point, residual, kind)
    for source in times.farthest_first[kind]:
        while supply[source] > LEAST_FLOW:
            queue[0], excess = source, 0.0
            count = reach(arcs, residual, kind, signed(1))
            last = queue[count - 1]
            is_through = residual.is_sink[last]
            if is_through:
                flow = augment(arcs, residual, last, min(supply[source], -supply[last]))
                supply[source], supply[last] = supply[source] - flow, supply[last] + flow
                residual.is_sink[last] = supply[last] < 0
            for node in queue[:count]:
                residual.is_reached[node] = False
                if not is_through:
                    excess, supply[node] = excess + supply[node], 0.0
            if excess > least:
                add_cut(point, residual.digests, kind, signed(TIMED), queue[:count])


@entry
def renew_cuts(
    times: Times,
    point: Point,
    matrix: Matrix,
    arcs: Arcs,
    residual: Residual,
    least: float,
    is_timing: bool,
) -> None:
    """Drop the idle cuts, and add those that are broken by more than `least`."""
    drop_idle_cuts(point, matrix, residual.digests)
    for number in range(point.counts[CONDITIONS]):
        # A kind that must enter a set must also enter any set round it.
        terms = point.terms[number]
        is_entered = terms.is_on_entries and terms.sense > 0 and not terms.is_cut
        if is_entered and terms.kind != EVERY_KIND:
            _begin(point, residual, terms.kind)
            size = list_members(point.members[number], point.allowed[terms.kind], residual.queue)
            if size:
                _cut_round(point, arcs, residual, terms.kind, signed(NO_ANCHOR), size, 1 - least)
    for kind in range(len(point.allowed)):
        if is_timing:
            _cut_by_time(times, point, arcs, residual, kind, least * _TIMED_SHARE)
        _cut_round_edges(point, residual, kind, least)
        _cut_round_targets(point, arcs, residual, kind, least)
