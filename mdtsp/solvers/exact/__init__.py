"""`exact`: branch and bound on who visits which target. See docs/exact.md."""

import numpy as np

from mdtsp.problem import Travel, generate
from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers import search
from mdtsp.solvers.exact.assignment.state import Model
from mdtsp.solvers.exact.assignment.tree_search import TreeSearch
from mdtsp.solvers.exact.bounds.dense_forest import (
    Capacity,
    new_forest,
    raise_forest,
    refuted_makespan,
)
from mdtsp.solvers.exact.bounds.shortest_paths import shorten
from mdtsp.solvers.exact.bounds.sparse_forest import Edges, SparseForest
from mdtsp.solvers.exact.scheduling.time_sharing import Shares, search_and_prove
from mdtsp.solvers.run import Run
from mdtsp.solvers.search.first_compile import filling_cache

# The rest goes to the search, since the tree is far smaller under a good plan.
_SHARES = Shares(futile=0.5, hopeless=0.8, hopeful=0.85, searched_out=0.97)


def solve(run: Run) -> StoppedBy:
    return search_and_prove(run, _SHARES)


def prepare() -> None:
    with filling_cache():
        _load_kernels()
    search.prepare()


def _load_kernels() -> None:
    """Compile the kernels, or load them from the cache, by running each on next to nothing."""
    travel = Travel(generate(targets=1, speeds=[1]))
    table, ones, square = travel.matrix(), np.ones(1), np.ones((1, 1))
    shorten(table, 0, 1)
    TreeSearch(travel, Model(table, table, table, ones, square)).explore(0)
    capacity = Capacity(ones, ones, ones)
    refuted_makespan(capacity, 1.0, 1.0)
    raise_forest(
        new_forest(square, square, square, np.zeros(1, np.uint32), capacity), 0.0, 1.0, 1.0, 1.0, 0
    )
    SparseForest(Edges(np.array([0]), np.array([1]), ones), ones, 1).ascend(0.0)
