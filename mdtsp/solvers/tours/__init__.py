"""The best order for one vehicle's targets, as the paper's methods need it."""

from collections.abc import Callable, Iterable
from importlib.util import find_spec
from itertools import permutations
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem import Plan, Travel
from mdtsp.solvers.run import Run
from mdtsp.solvers.tours.builtin import farthest_insertion, improve
from mdtsp.solvers.tours.lkh import Lkh

_MOST_ENUMERATED = 4  # targets; trying every order is quicker than asking LKH


class TourSolver:
    """Orders routes by LKH, or by the built-in optimiser, and remembers the answers.

    Once `must_stop` says so, it answers at once with a rougher order.
    """

    def __init__(self, run: Run) -> None:
        self.must_stop: Callable[[], object] = lambda: run.stop_reason() not in (None, "proof")
        self._warn = run.warn
        self._known: dict[object, tuple[int, ...]] = {}
        self._lkh = Lkh() if find_spec("elkai") else None
        if self._lkh is None:
            run.warn(
                "elkai is not installed, so tours come from mdtsp's own optimiser instead of "
                'the paper\'s LKH. To use LKH, install the extra "lkh".'
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._lkh:
            self._lkh.close()

    def plan(self, travel: Travel, assignment: Iterable[Iterable[int]]) -> Plan:
        return tuple(self.route(travel, *each) for each in enumerate(assignment))

    def route(self, travel: Travel, vehicle: int, targets: Iterable[int]) -> tuple[int, ...]:
        members, driver = tuple(sorted(targets)), travel.instance.vehicles[vehicle]
        key = (driver.depot, driver.end, members)
        if key in self._known:
            return self._known[key]
        route = tuple(
            members[node - 1] for node in self._order(travel.tour_matrix(vehicle, members))
        )
        if not self.must_stop():
            self._known[key] = route
        return route

    def _order(self, matrix: NDArray[np.float64]) -> list[int]:
        """The nodes after node 0, in the order of the tour."""
        nodes = range(1, len(matrix))
        if len(nodes) <= _MOST_ENUMERATED or not matrix.any():
            orders = permutations(nodes) if matrix.any() else [tuple(nodes)]
            return list(min(orders, key=lambda order: matrix[(0, *order), (*order, 0)].sum()))
        if self._lkh and not self.must_stop():
            if order := self._lkh.order(matrix, self.must_stop):
                return order
            if not self.must_stop():
                self._lkh = None
                self._warn("LKH failed, so the remaining tours come from mdtsp's own optimiser.")
        return improve(matrix, farthest_insertion(matrix), self.must_stop)[1:].tolist()
