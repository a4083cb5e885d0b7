"""Sorties as the master's columns, and the master's duals as the gains of legs."""

import math

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Numbers, Records
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.exact.cases.conditions import Conditions, applies
from mdtsp.solvers.exact.covering.joining import trace
from mdtsp.solvers.exact.covering.neighbourhoods import Neighbourhoods
from mdtsp.solvers.exact.covering.simplex import Columns

MOST_VISITS = 64  # in a sortie that becomes a column
SORTIE = np.dtype(
    [
        ("time", "f8"),
        ("kind", "u4"),
        ("is_last", "u4"),
        ("size", "u4"),
        ("path", "u4", MOST_VISITS),
    ],
    align=True,
)


@entry
def weigh(
    conditions: Conditions, duals: Floats, kind: int, price: float, times: Floats, gains: Floats
) -> None:
    """By node and node: a leg's share of the prizes and the conditions' duals, less its price.

    The first duals are the targets', and the last are the conditions'.
    """
    nodes, first = len(gains), len(duals) - len(conditions.terms)
    for here in range(nodes):
        own = duals[here] if here < nodes - 1 else 0.0
        for there in range(nodes):
            other = duals[there] if there < nodes - 1 else 0.0
            gains[here, there] = (own + other) / 2 - price * min(times[here, there], 1e100)
    for number, members in enumerate(conditions.members):
        half = duals[first + number] / 2 if applies(conditions.terms[number], kind) else 0.0
        within = 0.0 if conditions.terms[number].is_on_entries else half
        for here in range(nodes if half else 0):
            for there in range(nodes if members[here] else 0):
                gain = within if members[there] else half
                gains[here, there] += gain
                gains[there, here] += gain


@entry
def harvest(
    forward: Records, backward: Records, meetings: Records, order: Numbers, sorties: Records
) -> int:
    """Trace the best meetings, which are last in `order`, and return how many sorties there are."""
    count, before = 0, math.inf
    for place in range(len(order) - 1, -1, -1):
        meeting = meetings[order[place]]
        # The same sortie is often met at two targets, or in both directions.
        if meeting.forward and meeting.profit < before - 1e-9 and count < len(sorties):
            sortie, before = sorties[count], meeting.profit
            sortie.size, sortie.time = trace(forward, backward, meeting, sortie.path), meeting.time
            count += sortie.size > 0
    return count


@inline
def _put(columns: Columns, column: int, row: int, coefficient: float) -> None:
    if coefficient:
        columns.rows[column, columns.size[column]] = row
        columns.coefficients[column, columns.size[column]] = coefficient
        columns.size[column] += 1


@entry
def encode(
    sorties: Records, conditions: Conditions, spans: Floats, columns: Columns, first: int
) -> None:
    """The rows are the targets, each kind's time, each kind's last sorties, and the conditions.

    `spans` has each kind's allowance, then each kind's turnaround.
    """
    targets, kinds = conditions.members.shape[1] - 1, spans.shape[1]
    for offset, sortie in enumerate(sorties):
        column = first + offset
        columns.size[column], columns.cost[column] = 0, 0.0
        time = sortie.time + (0.0 if sortie.is_last else spans[1, sortie.kind])
        _put(columns, column, targets + sortie.kind, time / spans[0, sortie.kind])
        _put(columns, column, targets + kinds + sortie.kind, 1.0 * sortie.is_last)
        for place in range(sortie.size):
            _put(columns, column, sortie.path[place], 1.0)
        for number, members in enumerate(conditions.members):
            terms, count, was_inside = conditions.terms[number], 0.0, False
            for place in range(sortie.size if applies(terms, sortie.kind) else 0):
                is_inside = members[sortie.path[place]]
                count += is_inside and not was_inside
                was_inside = is_inside and terms.is_on_entries != 0
            _put(columns, column, targets + 2 * kinds + number, count)


@entry
def mark_unusable(sorties: Records, near: Neighbourhoods, usable: Flags, is_marked: Flags) -> None:
    """Mark the sorties that use a barred leg, or come back to a target that they must remember."""
    depot = len(near.sizes) - 1
    for number, sortie in enumerate(sorties):
        before = np.uint32(depot)
        for place in range(sortie.size):
            target, later = sortie.path[place], place + 1
            while later < sortie.size and near.bits[sortie.path[later], target]:
                later += 1
            is_marked[number] |= later < sortie.size and sortie.path[later] == target
            is_marked[number] |= not usable[sortie.kind, before, target]
            before = target
        is_marked[number] |= not usable[sortie.kind, before, depot]
