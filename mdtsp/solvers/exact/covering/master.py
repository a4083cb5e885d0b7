"""The linear programme that suggests prizes: visit each target once, with fractions of sorties.

Its rows are the targets, each kind's time, and each kind's last sorties, one for each vehicle. It
minimises the share of their allowances that the vehicles need.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.exact.covering.pricing import MOST_VISITS, Sorties
from mdtsp.solvers.exact.covering.simplex import Columns, Simplex

_WIDTH = MOST_KINDS = MOST_VISITS + 2
_SPARE_COLUMNS = 2  # for each row; more save rounds of pricing, but slow each pivot
_FORBIDDING = 1e3  # times the cost of the whole fleet's time


class Duals(NamedTuple):
    prizes: Floats  # by target
    prices: Floats  # by kind: of a unit of time
    last_prices: Floats  # by kind: of the one last sortie


class Master:
    def __init__(self, targets: int, fleet: Floats, allowances: Floats) -> None:
        """`fleet` has the number of vehicles of each kind."""
        kinds = len(fleet)
        self._targets, self._kinds, self._allowances = targets, kinds, allowances
        rows = targets + 2 * kinds
        # After the identity: a surplus for each target, then the share of the allowances.
        fixed = _blank(rows + targets + 1)
        fixed.size[:], fixed.size[-1] = 1, kinds
        fixed.rows[:-1, 0] = np.arange(rows + targets) % rows
        fixed.coefficients[:rows, 0], fixed.coefficients[rows:, 0] = 1, -1
        fixed.rows[-1, :kinds], fixed.coefficients[-1, :kinds] = targets + np.arange(kinds), -fleet
        # This makes the prizes about 1 each.
        fixed.cost[targets + kinds : rows], fixed.cost[-1] = _FORBIDDING * targets, targets
        # Slightly uneven demands spare the simplex method its ties.
        uneven = 1e-4 * np.random.default_rng(0).random(rows)
        self._simplex = Simplex(np.r_[np.ones(targets), np.zeros(kinds), fleet] + uneven, fixed)
        self._new: list[Columns] = []

    def add(self, kind: int, sorties: Sorties, is_last: bool) -> None:
        """The times include any turnaround."""
        columns = _blank(len(sorties.times))
        columns.size[:] = sorties.sizes + 2
        columns.rows[:, :2] = self._targets + kind, self._targets + self._kinds + kind
        columns.rows[:, 2:] = sorties.targets
        columns.coefficients[:, 0] = sorties.times / self._allowances[kind]
        columns.coefficients[:, 1] = is_last
        columns.coefficients[:, 2:] = np.arange(MOST_VISITS) < sorties.sizes[:, None]
        self._new.append(columns)

    def solve(self, highest_prizes: Floats) -> Iterator[float]:
        """A limit on the prizes keeps them from swinging wildly from round to round."""
        self._simplex.columns.cost[: self._targets] = highest_prizes
        if self._new:
            new = Columns(*map(np.concatenate, zip(*self._new, strict=True)))
            self._simplex.add(new, _SPARE_COLUMNS * self._targets)
            self._new.clear()
        yield from self._simplex.optimise()

    def duals(self) -> Duals:
        duals = self._simplex.duals()
        prizes, times, lasts = np.split(duals, [self._targets, self._targets + self._kinds])
        return Duals(prizes, np.maximum(0.0, -times) / self._allowances, -lasts)


def _blank(count: int) -> Columns:
    rows, coefficients = np.zeros((count, _WIDTH), np.uint32), np.zeros((count, _WIDTH))
    return Columns(np.zeros(count), np.zeros(count, np.uint32), rows, coefficients)
