"""The linear programme that suggests prizes: visit each target once, with fractions of sorties.

It minimises the number of copies of the fleet that this takes, so a plan exists only if that is at
most 1. Among equals, it prefers less time.
"""

from collections.abc import Iterator

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Records
from mdtsp.solvers.exact.cases.conditions import Conditions
from mdtsp.solvers.exact.covering import simplex
from mdtsp.solvers.exact.covering.columns import MOST_VISITS, SORTIE, encode
from mdtsp.solvers.exact.covering.kinds import Kinds

_SPARE_COLUMNS = 2  # for each target; more save rounds of pricing, but slow each pivot
_TIME_WEIGHT = 0.05  # of less time, against fewer copies of the fleet
_SLICE = 5e6
_PIVOTS_PER_BASIS = 20_000  # its inverse gathers rounding error as it is updated


class Master:
    def __init__(
        self, kinds: Kinds, allowances: Floats, conditions: Conditions, sorties: Records
    ) -> None:
        """It solves soonest if the sorties of an earlier solution come first."""
        self.kinds, self.conditions = kinds, conditions
        self._spans, terms = np.array([allowances, kinds.turnaround]), conditions.terms
        self._targets = targets = kinds.target_count
        self._first_condition = targets + 2 * len(kinds)
        self._rows = rows = self._first_condition + len(terms["amount"])
        self._fixed = self._count = 2 * rows + 2  # two unit columns a row, and two that cost
        self._room = rows + int((2 + _SPARE_COLUMNS) * targets) + 2 * targets
        width = max(MOST_VISITS + 2 + len(terms["amount"]), 2 * len(kinds))
        self._columns = simplex.new_columns(self._fixed + self._room, width)
        self._sorties = np.empty(self._room, SORTIE)
        self.right_side = np.r_[np.ones(targets), np.zeros(2 * len(kinds)), terms["amount"]]
        # By row: whether its dual may be above 0, and below.
        self._may_rise = np.r_[np.ones(targets), np.zeros(2 * len(kinds)), terms["sense"] > 0]
        self._may_fall = np.r_[np.ones(targets), np.zeros(2 * len(kinds)), terms["sense"] < 0]
        self.added = 0
        self._lay_out_fixed_columns()
        self._restart()
        self.add(sorties[: self._room])

    def add(self, sorties: Records) -> None:
        if self._count + len(sorties) > len(self._columns.cost):
            self._thin_out()
        sorties = sorties[: len(self._columns.cost) - self._count]
        self._sorties[self._count - self._fixed :][: len(sorties)] = sorties
        encode(sorties, self.conditions, self._spans, self._columns, self._count)
        self._columns.reduced[self._count :] = -1.0
        self._count, self.added = self._count + len(sorties), self.added + len(sorties)

    def solve(self, centre: Floats, stride: float) -> Iterator[float]:
        """Keep the duals near a centre, or they would swing wildly. Yields the steps taken."""
        rows, cost = self._rows, self._columns.cost
        cost[:rows] = np.maximum(0.0, centre + stride) * self._may_rise
        cost[rows : 2 * rows] = np.maximum(0.0, stride - centre) * self._may_fall
        cost[rows + self._targets : rows + self._first_condition] = 1e3 * self._targets
        if self._pivots > _PIVOTS_PER_BASIS:
            self._restart()
        counts = [self._count] if self._pivots else [self._fixed + rows, self._count]
        for count in counts:
            count = min(count, self._count)
            steps = rows**2 / 5 + 0.6 * float(self._columns.size[:count].sum()) + 2 * count
            batch = 1 + int(_SLICE / steps)
            for _ in range(0, 20 * rows, batch):  # the limit ends any cycling
                done = simplex.optimise(self._columns, count, self._basis, batch)
                self._pivots += done
                yield (done + 3) * steps + 3e4
                if done < batch:
                    break

    def duals(self) -> Floats:
        """Each has the sign that its row allows."""
        duals, rows = np.nan_to_num(self._basis.duals, posinf=0, neginf=0), self._rows
        return np.clip(duals, -self._columns.cost[rows : 2 * rows], self._columns.cost[:rows])

    def excess(self) -> float:
        """The copies of the fleet that the present solution needs, less 1."""
        basis, cost = self._basis, self._columns.cost
        return (
            float(cost[basis.columns] @ basis.values / cost[self._fixed - 2 : self._fixed].sum())
            - 1
        )

    def is_confined(self) -> bool:
        """Whether the solution leans on the limits on the duals, and so breaks a row."""
        basis = self._basis
        used = basis.columns[basis.values > 2e-3]
        return bool(self._columns.cost[used[used < 2 * self._rows]].any())

    def prices(self, duals: Floats) -> Floats:
        """By kind: the price of a unit of time; and then that of a last sortie."""
        prices = -duals[self._targets : self._first_condition].reshape(2, -1)
        prices[0] /= self._spans[0]
        return prices

    def worth(self, duals: Floats) -> float:
        """What the sorties of any plan collect between them, at least."""
        return float(duals @ self.right_side)

    def shares(self) -> Floats:
        """Of the first `sorties`."""
        order = np.argsort(self._basis.columns)
        return self._basis.values[order[self._basis.columns[order] >= self._fixed]]

    def sorties(self) -> Records:
        """The basis's first, then the most promising."""
        return self._sorties[self._ranked()]

    def _ranked(self) -> np.ndarray:
        rank = self._columns.reduced[: self._count].copy()
        rank[self._basis.columns] = -np.inf
        return np.argsort(rank[self._fixed :], kind="stable")

    def _thin_out(self) -> None:
        kept = np.sort(self._ranked()[: self._rows + int(_SPARE_COLUMNS * self._targets)])
        self._sorties[: len(kept)] = self._sorties[kept]
        columns, self._count = np.r_[: self._fixed, self._fixed + kept], self._fixed + len(kept)
        for each in self._columns:
            each[self._fixed : self._count] = each[self._fixed + kept]
        self._basis.columns[:] = np.searchsorted(columns, self._basis.columns)

    def _restart(self) -> None:
        # Slightly uneven demands spare the simplex method its ties.
        uneven = 2e-5 * (1 + np.sin(np.arange(self._rows) ** 2))
        uneven[self._first_condition :] *= -self.conditions.terms["sense"]
        self._basis, self._pivots = simplex.new_basis(self.right_side + uneven), 0

    def _lay_out_fixed_columns(self) -> None:
        columns, rows, kinds, targets = self._columns, self._rows, self.kinds, self._targets
        columns.size[: 2 * rows], columns.rows[: 2 * rows, 0] = 1, np.arange(2 * rows) % rows
        columns.coefficients[:rows, 0], columns.coefficients[rows : 2 * rows, 0] = 1, -1
        timed, single = kinds.sizes * kinds.has_sorties, kinds.sizes * ~kinds.has_sorties
        copies, time = np.r_[timed, kinds.sizes], np.r_[single, 0 * single]
        for column, needs in enumerate([copies, time], 2 * rows):
            columns.size[column], columns.coefficients[column, : len(needs)] = len(needs), -needs
            columns.rows[column, : len(needs)] = targets + np.arange(len(needs))
        # This makes the prizes about 1 each.
        columns.cost[2 * rows : self._fixed] = targets, targets * _TIME_WEIGHT * single.any()
