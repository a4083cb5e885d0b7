"""The LP bound: the model without integrality, with every subtour cut that it needs."""

from typing import NamedTuple

from mdtsp.solvers import bound_basis
from mdtsp.solvers.milp.cuts import subtour_cuts
from mdtsp.solvers.milp.highs import Highs, Status
from mdtsp.solvers.milp.model import MAKESPAN, Model, Row, Values
from mdtsp.solvers.run import Run

_LEAST_VIOLATION = 1e-6  # just above what HiGHS tolerates, or the same cut would recur


class Relaxation(NamedTuple):
    values: Values | None  # of the last LP solved, if any was
    cuts: list[Row]
    is_complete: bool


def solve_relaxation(model: Model, run: Run) -> Relaxation:
    """Add violated cuts until there are none. Each LP on the way is a valid bound."""
    highs = Highs(model, run)
    values = None
    cuts: list[Row] = []
    while not run.stop_reason() and highs.solve(run.stop_reason) == Status.kOptimal:
        values = highs.values()
        run.raise_bound(values[MAKESPAN] / model.scale, bound_basis.RELAXATION)
        violated = subtour_cuts(model, values, _LEAST_VIOLATION)
        if not violated:
            return Relaxation(values, cuts, is_complete=True)
        highs.add(violated)
        cuts += violated
    return Relaxation(values, cuts, is_complete=False)
