"""One kind's reduced costs, for all its legs.

A condition counts entries as visits less inner legs, or as half the legs that cross. Either way it
charges its dual on each inner leg, and the rest falls on single nodes.
"""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Indices
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.exact.cases.conditions import NO_ANCHOR, applies, list_members
from mdtsp.solvers.exact.cutting.state import CONDITIONS, Point, Times


class Reduced(NamedTuple):
    legs: Floats  # by node and node
    visits: Floats  # by node, and likewise the next five
    out: Floats  # on each leg that leaves it
    back: Floats  # on each leg that enters it
    timing: Floats  # the price on time of the timed cuts that hold it
    shared: (
        Floats  # two rows, for the cuts that hold both it and the present node: duals, and prices
    )
    listed: Indices
    large: Indices  # the conditions that are charged a row at a time
    holds: Flags  # likewise: whether each holds the present node


def new_reduced(nodes: int, conditions: int) -> Reduced:
    visits, out, back, timing = np.zeros((4, nodes))
    by_node = visits, out, back, timing, np.zeros((2, nodes)), np.zeros(nodes, np.uint32)
    by_condition = np.zeros(conditions, np.uint32), np.zeros(conditions, bool)
    return Reduced(np.zeros((nodes, nodes)), *by_node, *by_condition)


@inline
def _charge_nodes(times: Times, point: Point, reduced: Reduced, kind: int) -> int:
    """Return how many large conditions there are."""
    penalties, count, other_side = point.penalties[kind], 0, 1 * times.is_directed[kind]
    for node in range(len(reduced.visits)):
        out, back = penalties[0, node], penalties[other_side, node]
        reduced.visits[node], reduced.out[node], reduced.back[node] = out + back, -out, -back
        reduced.timing[node] = reduced.shared[0, node] = reduced.shared[1, node] = 0.0
    for number in range(point.counts[CONDITIONS]):
        terms = point.terms[number]
        if terms.dual == 0 or not applies(terms, kind):
            continue
        dual, is_crossing = terms.sense * terms.dual, terms.is_on_entries and not terms.is_inside
        if terms.anchor != NO_ANCHOR:
            reduced.visits[terms.anchor] += dual
        size = list_members(point.members[number], point.allowed[kind], reduced.listed)
        for node in reduced.listed[:size]:
            if terms.is_timed:
                reduced.timing[node] += dual / times.allowances[kind]
            elif is_crossing:
                reduced.out[node] -= dual / 2
                reduced.back[node] -= dual / 2
            else:
                reduced.visits[node] -= dual
        reduced.large[count], reduced.holds[count] = number, False
        count += 1 if is_crossing else 0
    for node in range(len(point.prizes)):
        reduced.visits[node] += (point.prices[kind] + reduced.timing[node]) * times.service[
            kind, node
        ]
        if not point.allowed[kind, node]:
            reduced.visits[node] = reduced.back[node] = math.inf
    return count


@inline
def _move_to(times: Times, point: Point, reduced: Reduced, count: int, node: int) -> None:
    """Bring `shared` up to date. Few cuts tell a node from the one before it."""
    for place in range(count):
        terms, members = point.terms[reduced.large[place]], point.members[reduced.large[place]]
        if members[node] != reduced.holds[place]:
            reduced.holds[place], shared = members[node], reduced.shared[terms.is_timed]
            change = terms.sense * terms.dual * (1 if members[node] else -1)
            change /= times.allowances[terms.kind] if terms.is_timed else 1.0
            for other in range(len(shared)):
                shared[other] += change if members[other] else 0.0


@inline
def _charge_row(times: Times, reduced: Reduced, kind: int, price: float, node: int) -> None:
    row, legs, ways_back = reduced.legs[node], times.legs[kind, node], times.reach[kind, 1]
    half, timing, out = times.allowances[kind] / 2, reduced.timing[node], reduced.out[node]
    way_out, duals, prices = times.reach[kind, 0, node], reduced.shared[0], reduced.shared[1]
    for other in range(len(row)):
        entering, leaving = reduced.timing[other] - prices[other], timing - prices[other]
        cost = (price + timing + entering) * legs[other] + duals[other] + out + reduced.back[other]
        cost += entering * (way_out - half) + leaving * (ways_back[other] - half)
        row[other] = cost if legs[other] < math.inf else math.inf


@inline
def reduce_costs(times: Times, point: Point, reduced: Reduced, kind: int) -> None:
    """Only the rows of allowed nodes are filled in."""
    count = _charge_nodes(times, point, reduced, kind)
    for node in times.round_trip:
        if point.allowed[kind, node]:
            _move_to(times, point, reduced, count, node)
            _charge_row(times, reduced, kind, point.prices[kind], node)
    for number in range(point.counts[CONDITIONS]):
        terms = point.terms[number]
        if terms.dual and terms.is_inside and applies(terms, kind):
            size = list_members(point.members[number], point.allowed[kind], reduced.listed)
            for node in reduced.listed[:size]:
                for other in reduced.listed[:size]:
                    reduced.legs[node, other] += terms.sense * terms.dual
