"""Branch and cut in Gurobi: lazy cuts on integer solutions, and cuts on fractional ones."""

import gurobipy
import numpy as np
from gurobipy import GRB

from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers.milp.cuts import subtour_cuts
from mdtsp.solvers.milp.model import MAKESPAN, Row, stacked
from mdtsp.solvers.milp.solutions import SOLVER_GAP, SolutionChecker
from mdtsp.solvers.watching import watch

# Fractional cuts raise the bound, but finding them in Python is slow and each slows every later
# LP. So only clear violations count, and deep in the tree only some nodes are examined.
_LEAST_VIOLATION = 0.1
_FIRST_NODES = 200
_NODE_INTERVAL = 20

_STOPPED_BY: dict[int, StoppedBy] = {GRB.NODE_LIMIT: "iterations", GRB.INTERRUPTED: "cancelled"}


def branch_and_cut(checker: SolutionChecker, cuts: list[Row]) -> StoppedBy:
    """Raises `GurobiError` where the licence is missing or too small."""
    run = checker.run
    with gurobipy.Env(empty=True) as environment:
        environment.setParam("OutputFlag", 0)  # before it starts, or a banner is printed
        with gurobipy.Model(env=environment.start()) as solver:
            callback = checker.guarded(_Callback(checker, _load(solver, checker, cuts)))
            watch(lambda: solver.optimize(callback), checker.must_stop, solver.terminate)
            checker.raise_callback_error()
            if solver.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):
                checker.report_no_solution()
            else:
                if solver.SolCount:
                    checker.check(np.array(solver.X))
                checker.report_bound(getattr(solver, "ObjBound", 0.0), is_final=True)
            return run.stop_reason() or _STOPPED_BY.get(solver.Status, "finished")


def _load(solver: gurobipy.Model, checker: SolutionChecker, cuts: list[Row]) -> list[gurobipy.Var]:
    model, options = checker.model, checker.run.options
    solver.Params.LazyConstraints = solver.Params.PreCrush = 1
    solver.Params.MIPGap = SOLVER_GAP
    solver.Params.Threads = options.threads
    solver.Params.Seed = options.seed % GRB.MAXINT
    solver.Params.NodeLimit = options.iterations or GRB.INFINITY
    is_makespan = np.arange(model.column_count) == MAKESPAN
    kinds = np.where(is_makespan, GRB.CONTINUOUS, GRB.INTEGER)
    columns = solver.addMVar(model.column_count, ub=model.upper, obj=1.0 * is_makespan, vtype=kinds)
    matrix, lower, upper = stacked(model.rows() + cuts, model.column_count)
    senses = np.where(lower == upper, GRB.EQUAL, GRB.LESS_EQUAL)
    solver.addMConstr(matrix, columns, senses, upper)  # type: ignore[call-overload]
    solver.update()
    if start := checker.best_values():
        solver.setAttr("Start", columns.tolist(), start)
    return columns.tolist()


class _Callback:
    def __init__(self, checker: SolutionChecker, columns: list[gurobipy.Var]) -> None:
        self._checker, self._columns = checker, columns
        self._shared_makespan = checker.run.makespan

    def __call__(self, solver: gurobipy.Model, where: int) -> None:
        if where == GRB.Callback.MIPSOL:
            for cut in self._checker.check(np.array(solver.cbGetSolution(self._columns))):
                solver.cbLazy(self._constraint(cut))
        elif where == GRB.Callback.MIPNODE:
            self._at_node(solver)

    def _at_node(self, solver: gurobipy.Model) -> None:
        checker = self._checker
        checker.report_bound(solver.cbGet(GRB.Callback.MIPNODE_OBJBND))
        if checker.run.makespan < self._shared_makespan and (best := checker.best_values()):
            self._shared_makespan = checker.run.makespan
            solver.cbSetSolution(self._columns, best)
        node = solver.cbGet(GRB.Callback.MIPNODE_NODCNT)
        is_due = node < _FIRST_NODES or node % _NODE_INTERVAL == 0
        if is_due and solver.cbGet(GRB.Callback.MIPNODE_STATUS) == GRB.OPTIMAL:
            values = np.array(solver.cbGetNodeRel(self._columns))
            for cut in subtour_cuts(checker.model, values, _LEAST_VIOLATION):
                solver.cbCut(self._constraint(cut))

    def _constraint(self, cut: Row) -> "gurobipy.TempLConstr":
        columns = [self._columns[column] for column in cut.columns]
        return gurobipy.LinExpr(cut.coefficients.tolist(), columns) <= cut.upper
