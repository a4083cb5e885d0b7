"""Branch and cut in HiGHS, which takes no lazy cuts: solve, cut off the subtours, solve again."""

import highspy
import numpy as np

from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers.milp.highs import NO_SOLUTION, Highs, Status
from mdtsp.solvers.milp.model import Row
from mdtsp.solvers.milp.solutions import SOLVER_GAP, SolutionChecker

_MOST_NODES = 2**31 - 1
# These mostly find plans with subtours, and cannot be interrupted while they do.
_UNHELPFUL_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")


def branch_and_cut(checker: SolutionChecker, cuts: list[Row]) -> StoppedBy:
    run, count = checker.run, checker.model.column_count
    highs = Highs(checker.model, run)
    highs.add(cuts)
    highs.set(mip_rel_gap=SOLVER_GAP, mip_abs_gap=0.0, mip_heuristic_effort=0.0)
    highs.set(**{f"mip_heuristic_run_{name}": False for name in _UNHELPFUL_HEURISTICS})
    highs.require_integers()
    solver = highs.solver
    violated: list[Row] = []

    def on_solution(event: highspy.HighsCallbackEvent) -> None:
        violated.extend(checker.check(np.array(event.data_out.mip_solution)))

    def on_progress(event: highspy.HighsCallbackEvent) -> None:
        checker.report_bound(event.data_out.mip_dual_bound)

    solver.cbMipImprovingSolution.subscribe(checker.guarded(on_solution))
    solver.cbMipInterrupt.subscribe(checker.guarded(on_progress))
    nodes_left = min(run.options.iterations or _MOST_NODES, _MOST_NODES)
    while nodes_left > 0 and not run.stop_reason():
        if start := checker.best_values():
            solver.setSolution(count, np.arange(count, dtype=np.int32), np.array(start))
        highs.set(mip_max_nodes=nodes_left)
        status = highs.solve(checker.must_stop)
        checker.raise_callback_error()
        if status in NO_SOLUTION:
            checker.report_no_solution()
            return run.stop_reason() or "finished"
        checker.report_bound(solver.getInfo().mip_dual_bound, is_final=True)
        nodes_left -= max(1, solver.getInfo().mip_node_count)
        remaining = checker.check(highs.values()) if status == Status.kOptimal else []
        if not remaining:
            return run.stop_reason() or ("finished" if nodes_left > 0 else "iterations")
        highs.add(remaining + violated)
        violated.clear()
    return run.stop_reason() or "iterations"
