"""Compiling the kernels of the two linear relaxations, or loading them from the cache."""

import numpy as np

from mdtsp.problem import generate
from mdtsp.solvers.exact.assignment.state import new_model
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.covering.kinds import Kinds
from mdtsp.solvers.exact.covering.relaxation import SortieRelaxation
from mdtsp.solvers.exact.cutting.relaxation import LegRelaxation
from mdtsp.solvers.exact.cutting.scaled_instance import ScaledInstance
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run


def prepare(is_general: bool) -> None:
    """Solve a case of one target with each."""
    run = Run(generate(targets=1, speeds=[1]), "exact", checked_options())
    travel, shortest = run.travel, Shortest(run.travel)
    list(shortest.tabulate())
    tables, threshold = travel.network(0).table()[None], 2 * travel.route_time(0, [0])
    model = new_model(travel, tables, tables, np.ones((1, 1)))
    scaled = ScaledInstance(travel, model, travel.kinds(), threshold)
    cutting = LegRelaxation(travel, scaled, True)
    list(cutting.solve(cutting.root(), threshold, is_trial=True))
    covering = SortieRelaxation(run, Kinds(travel, shortest), False)
    list(covering.solve(covering.root(), threshold, is_trial=False))
