"""Writing the present edges and conditions as sparse rows, and reading the duals back."""

import math
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, unsigned
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.exact.cases.conditions import NO_ANCHOR, applies, list_members
from mdtsp.solvers.exact.cutting.state import CONDITIONS, EDGES, ROWS, Arcs, Point, Times


class Matrix(NamedTuple):
    """Each row is at least its amount, or equal to it if its dual is free.

    The rows are each kind's time, each target's visits, the degrees, and the conditions.
    """

    starts: Indices  # by row, and then the number of entries
    columns: Indices
    coefficients: Floats
    amounts: Floats
    least_duals: Floats
    duals: Floats


def new_matrix(rows: int, entries: int) -> Matrix:
    by_entry = np.zeros(entries, np.uint32), np.zeros(entries)
    return Matrix(np.zeros(rows + 1, np.uint32), *by_entry, *np.zeros((3, rows)))


@inline
def _put(matrix: Matrix, place: int, column: int, coefficient: float) -> int:
    matrix.columns[unsigned(place)], matrix.coefficients[unsigned(place)] = column, coefficient
    return place + (coefficient != 0)


@inline
def _end_row(matrix: Matrix, row: int, place: int, amount: float, least: float, dual: float) -> int:
    matrix.starts[row + 1], matrix.amounts[row] = place, amount
    matrix.least_duals[row], matrix.duals[row] = least, dual
    return row + 1


@inline
def _link(point: Point, arcs: Arcs) -> None:
    for kind in range(len(arcs.counts)):
        counts = arcs.counts[kind]
        for node in range(len(counts)):
            counts[node] = 0
        for number in range(point.first_edge[kind], point.first_edge[kind + 1]):
            edge = point.edges[number]
            arcs.far_end[2 * number], arcs.far_end[2 * number + 1] = edge.head, edge.tail
            for side, node in enumerate((edge.tail, edge.head)):
                arcs.at[kind, node, counts[node]] = 2 * number + side
                counts[node] += 1


@inline
def _put_condition(
    point: Point, arcs: Arcs, matrix: Matrix, place: int, number: int, kind: int
) -> int:
    terms, members, allowed = point.terms[number], point.members[number], point.allowed[kind]
    own, first = kind * len(point.prizes), len(point.allowed) * len(point.prizes)
    sense, is_inside, is_on_entries = terms.sense, terms.is_inside != 0, terms.is_on_entries != 0
    if is_on_entries and not is_inside and terms.anchor != NO_ANCHOR:
        place = _put(matrix, place, own + terms.anchor, -sense * allowed[terms.anchor])
    for target in arcs.listed[: list_members(members, allowed, arcs.listed)]:
        if (is_inside or not is_on_entries) and target != terms.anchor:
            place = _put(matrix, place, own + target, sense)
        for arc in arcs.at[kind, target, : arcs.counts[kind, target] * is_on_entries]:
            other = arcs.far_end[arc]
            is_counted = members[other] & (other > target) if is_inside else not members[other]
            matrix.columns[unsigned(place)] = first + arc // 2
            matrix.coefficients[unsigned(place)] = -sense if is_inside else sense / 2
            place += is_counted
    return place


@inline
def _put_timed_cut(
    times: Times, point: Point, arcs: Arcs, matrix: Matrix, place: int, number: int
) -> int:
    members, kind = point.members[number], point.terms[number].kind
    own, first = kind * len(point.prizes), len(point.allowed) * len(point.prizes)
    scale = 1 / times.allowances[kind]
    for target in arcs.listed[: list_members(members, point.allowed[kind], arcs.listed)]:
        place = _put(matrix, place, own + target, -times.service[kind, target] * scale)
        for arc in arcs.at[kind, target, : arcs.counts[kind, target]]:
            edge, other = point.edges[arc // 2], arcs.far_end[arc]
            time = times.legs[kind, edge.tail, edge.head] * scale
            if not members[other]:
                outside = times.reach[kind, 1 - arc % 2, other] * scale
                place = _put(matrix, place, first + arc // 2, 0.5 - time - outside)
            elif other > target:
                place = _put(matrix, place, first + arc // 2, -time)
    return place


@kernel
def write_rows(times: Times, point: Point, arcs: Arcs, matrix: Matrix) -> None:
    """A condition for which there is no room is left empty, which only weakens the bound."""
    kinds, targets = times.service.shape
    row, place, first = 0, 0, kinds * targets
    _link(point, arcs)
    for kind in range(kinds):
        for target in range(targets):
            service = times.service[kind, target] if point.allowed[kind, target] else 0.0
            place = _put(matrix, place, kind * targets + target, -service)
        for number in range(point.first_edge[kind], point.first_edge[kind + 1]):
            edge = point.edges[number]
            place = _put(matrix, place, first + number, -times.legs[kind, edge.tail, edge.head])
        row = _end_row(
            matrix, row, place, -times.allowances[kind] * times.sizes[kind], 0.0, point.prices[kind]
        )
    for target in range(targets):
        for kind in range(kinds):
            is_allowed = point.allowed[kind, target]
            place = _put(matrix, place, kind * targets + target, 1.0 * is_allowed)
        row = _end_row(matrix, row, place, 1.0, -math.inf, point.prizes[target])
    for kind in range(kinds):
        sides = 1 + times.is_directed[kind]
        for side in range(sides):
            for node in range(targets + 1):
                if not point.allowed[kind, node]:
                    continue
                degree = 2 / sides
                for arc in arcs.at[kind, node, : arcs.counts[kind, node]]:
                    place = _put(matrix, place, first + arc // 2, 1.0 * (arc & (sides - 1) == side))
                if node < targets:
                    place, degree = _put(matrix, place, kind * targets + node, -degree), 0.0
                degree *= times.sizes[kind]
                dual = point.penalties[kind, side, node]
                row = _end_row(matrix, row, place, degree, -math.inf, dual)
    for number in range(point.counts[CONDITIONS]):
        terms = point.terms[number]
        has_room = place + first + point.counts[EDGES] < len(matrix.columns)
        for kind in range(kinds if has_room else 0):
            if applies(terms, kind) and terms.is_timed:
                place = _put_timed_cut(times, point, arcs, matrix, place, number)
            elif applies(terms, kind):
                place = _put_condition(point, arcs, matrix, place, number, kind)
        amount = terms.sense * terms.amount if has_room else -1.0
        row = _end_row(matrix, row, place, amount, 0.0, terms.dual)
    point.counts[ROWS] = row


@kernel
def read_duals(times: Times, matrix: Matrix, point: Point) -> None:
    kinds, targets = times.service.shape
    row = kinds + targets
    for target in range(targets):
        point.prizes[target] = matrix.duals[kinds + target]
    for kind in range(kinds):
        point.prices[kind] = max(matrix.duals[kind], 1e-12)  # so that the fleet's time has worth
        for side in range(1 + times.is_directed[kind]):
            for node in range(targets + 1):
                if point.allowed[kind, node]:
                    point.penalties[kind, side, node], row = matrix.duals[row], row + 1
    for number in range(point.counts[CONDITIONS]):
        point.terms[number].dual = max(0.0, matrix.duals[row + number])
