"""One thread's copy of the programme over legs, and a round of work on it."""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Records
from mdtsp.solvers.compiled.jit import entry
from mdtsp.solvers.exact.cases.case import Case
from mdtsp.solvers.exact.cases.conditions import Conditions
from mdtsp.solvers.exact.cutting.core_edges import new_spare, renew_edges
from mdtsp.solvers.exact.cutting.flows import new_residual
from mdtsp.solvers.exact.cutting.matrix import Matrix, new_matrix, read_duals, write_rows
from mdtsp.solvers.exact.cutting.pricing import new_costs, price
from mdtsp.solvers.exact.cutting.reduced_costs import new_reduced
from mdtsp.solvers.exact.cutting.separation import renew_cuts
from mdtsp.solvers.exact.cutting.state import (
    CONDITIONS,
    EDGE,
    EDGES,
    ROWS,
    Arcs,
    Point,
    Times,
    new_arcs,
    new_point,
)
from mdtsp.solvers.exact.cutting.sweeps import Sweeps, new_sweeps, sweep

_FIRST_NEIGHBOURS = 5
# Room, for each kind and node.
_EDGES, _CUTS, _ENTRIES = 24, 4, 300
_SPARE_CONDITIONS = 300


class Start(NamedTuple):
    """A `Point`, but for its conditions."""

    edges: Records
    shares: Floats
    prices: Floats
    prizes: Floats
    penalties: Floats


class Round(NamedTuple):
    work: float  # the time that any plan of the case takes, at the prices, at least
    available: float  # and the time that the fleet has
    estimate: float  # of the share of that which the programme's optimum leaves spare
    steps: float


def first_start(times: Times, allowed: Flags) -> Start:
    """With the edges to each node's nearest neighbours."""
    kinds, nodes = allowed.shape
    is_near, nearest = np.zeros(times.legs.shape, bool), min(_FIRST_NEIGHBOURS, nodes)
    for legs, own, is_directed, marks in zip(
        times.legs, allowed, times.is_directed, is_near, strict=True
    ):
        usable = np.where(own & own[:, None], legs, np.inf)
        np.put_along_axis(marks, np.argpartition(usable, nearest - 1)[:, :nearest], True, axis=1)
        marks[:] = (marks | marks.T if is_directed else np.triu(marks | marks.T)) & (
            usable < np.inf
        )
    edges = np.zeros(is_near.sum(), EDGE)
    edges["kind"], edges["tail"], edges["head"] = np.nonzero(is_near)
    duals = np.ones(kinds), np.zeros(nodes - 1), np.zeros((kinds, 2, nodes))
    return Start(edges, np.zeros(times.service.size + len(edges)), *duals)


@entry
def _advance(
    times: Times,
    point: Point,
    arcs: Arcs,
    matrix: Matrix,
    sweeps: Sweeps,
    weight: float,
    count: int,
) -> float:
    write_rows(times, point, arcs, matrix)
    shares = point.shares[: times.service.size + point.counts[EDGES]]
    lagrangian = sweep(matrix, point.counts[ROWS], shares, sweeps, weight, count)
    read_duals(times, matrix, point)
    return lagrangian


class Programme:
    def __init__(self, times: Times) -> None:
        self._times = times._replace(allowances=times.allowances.copy())
        kinds, nodes = times.legs.shape[:2]
        edges, conditions = kinds * nodes * _EDGES, kinds * nodes * _CUTS + _SPARE_CONDITIONS
        rows = kinds + nodes + 2 * kinds * nodes + conditions
        self._point = new_point(kinds, nodes, edges, conditions)
        self._arcs, self._matrix = (
            new_arcs(kinds, nodes, edges),
            new_matrix(rows, kinds * nodes * _ENTRIES),
        )
        self._sweeps, self._costs = (
            new_sweeps(rows, len(self._point.shares), kinds),
            new_costs(kinds, nodes, edges),
        )
        self._residual, self._spare = (
            new_residual(nodes, edges, conditions),
            new_spare(nodes, edges),
        )
        self._reduced = new_reduced(nodes, conditions)
        self.prices = self._point.prices

    def load(self, case: Case, allowances: Floats) -> None:
        point, allowed, start, visits = (
            self._point,
            case.allowed,
            case.start,
            self._times.service.size,
        )
        kinds = start.edges["kind"]
        is_kept = allowed[kinds, start.edges["tail"]] & allowed[kinds, start.edges["head"]]
        edges, conditions = start.edges[is_kept], case.conditions.first(len(point.terms))
        count = len(conditions.terms)
        self._times.allowances[:] = allowances
        point.allowed[:], point.edges[: len(edges)] = allowed, edges
        point.shares[:visits] = start.shares[:visits] * allowed[:, :-1].ravel()
        point.shares[visits:][: len(edges)] = start.shares[visits:][is_kept]
        point.first_edge[:] = np.searchsorted(edges["kind"], np.arange(len(allowed) + 1))
        point.prices[:], point.prizes[:] = start.prices, start.prizes
        point.penalties[:] = start.penalties
        point.terms[:count], point.members[:count] = conditions
        point.counts[EDGES], point.counts[CONDITIONS] = len(edges), count

    def saved(self, case: Case) -> Case:
        point = self._point
        edges, count = point.counts[EDGES], point.counts[CONDITIONS]
        primal = point.edges[:edges], point.shares[: self._times.service.size + edges]
        start = (each.copy() for each in (*primal, point.prices, point.prizes, point.penalties))
        conditions = Conditions(point.terms[:count].copy(), point.members[:count].copy())
        return case._replace(
            allowed=point.allowed.copy(), conditions=conditions, start=Start(*start)
        )

    def improve(self, weight: float, sweeps: int) -> Round:
        """A larger weight moves the duals more, and the shares less."""
        times, point, matrix = self._times, self._point, self._matrix
        lagrangian = _advance(times, point, self._arcs, matrix, self._sweeps, weight, sweeps)
        work = price(times, point, self._reduced, self._costs)
        available = max(float(point.prices @ (times.allowances * times.sizes)), 1e-100)
        steps = 2.0 * int(matrix.starts[point.counts[ROWS]]) * (sweeps + 30) + 8 * times.legs.size
        return Round(work, available, -lagrangian / available, steps + 1e5)

    def renew(self, least: float, is_timing: bool, slack: float) -> None:
        """Add cuts broken by `least`, bar visits that cost more than `slack`, and swap edges."""
        times, point = self._times, self._point
        renew_cuts(times, point, self._matrix, self._arcs, self._residual, least, is_timing)
        renew_edges(times, point, self._costs, self._spare, slack)
