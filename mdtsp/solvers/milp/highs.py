"""The model in HiGHS, with or without its integrality."""

from collections.abc import Callable, Sequence

import highspy
import numpy as np

from mdtsp.solvers.milp.model import MAKESPAN, Model, Row, Values, stacked
from mdtsp.solvers.run import Run
from mdtsp.solvers.watching import watch

Status = highspy.HighsModelStatus
NO_SOLUTION = (Status.kInfeasible, Status.kUnboundedOrInfeasible)  # never unbounded here


class Highs:
    def __init__(self, model: Model, run: Run) -> None:
        self._model, self._run = model, run
        self._is_integer = False
        self.solver = highspy.Highs()
        self.solver.silent()
        self.solver.HandleUserInterrupt = True
        self.set(threads=1, random_seed=run.options.seed % 2**31)
        self.solver.addVars(model.column_count, np.zeros(model.column_count), model.upper)
        self.solver.changeColCost(MAKESPAN, 1)
        self.add(model.rows())

    def set(self, **options: float | str) -> None:
        for name, value in options.items():
            self.solver.setOptionValue(name, value)

    def add(self, rows: Sequence[Row]) -> None:
        if rows:
            matrix, lower, upper = stacked(rows, self._model.column_count)
            self.solver.addRows(
                len(rows), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
            )

    def require_integers(self) -> None:
        """In every column but the makespan, which is the first."""
        columns = np.arange(1, self._model.column_count, dtype=np.int32)
        kinds = np.full(len(columns), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        self.solver.changeColsIntegrality(len(columns), columns, kinds)
        self._is_integer = True

    def solve(self, must_stop: Callable[[], object]) -> highspy.HighsModelStatus:
        # HiGHS hears no interrupt during some phases, but it does watch its own clock.
        # That starts afresh for each run of a MIP, but for an LP it counts all runs so far.
        counted = 0.0 if self._is_integer else self.solver.getRunTime()
        self.set(time_limit=counted + self._run.remaining())
        watch(self.solver.run, must_stop, self.solver.cancelSolve)
        return self.solver.getModelStatus()

    def values(self) -> Values:
        return np.array(self.solver.getSolution().col_value)
