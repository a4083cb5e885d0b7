"""`exact`: the search, and most of the time for bounds and proofs. See docs/exact.md."""

import numpy as np

from mdtsp.problem import generate
from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers import search
from mdtsp.solvers.exact.assignment.state import new_model
from mdtsp.solvers.exact.assignment.tree_search import TreeSearch
from mdtsp.solvers.exact.bounds import workload
from mdtsp.solvers.exact.bounds.shortest_paths import shorten
from mdtsp.solvers.exact.bounds.subsets import combine, extend_paths
from mdtsp.solvers.exact.cutting import programme
from mdtsp.solvers.exact.scheduling import warm_up
from mdtsp.solvers.exact.scheduling.time_sharing import Shares, search_and_prove
from mdtsp.solvers.first_compile import filling_caches
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run
from mdtsp.solvers.search.kernels import anneal

# The rest goes to the search, since the tree is far smaller under a good plan.
_SHARES = Shares(futile=0.5, hopeless=0.8, at_roots=0.8, hopeful=0.85, searched_out=0.97)


def solve(run: Run) -> StoppedBy:
    return search_and_prove(run, _SHARES)


def prepare(is_general: bool) -> None:
    elsewhere = {search.__name__: anneal.__name__, warm_up.__name__: programme.__name__}
    with filling_caches(elsewhere, is_general):
        _load_kernels()
    warm_up.prepare(is_general)
    search.prepare(is_general)


def _load_kernels() -> None:
    """Compile the kernels, or load them from the cache, by running each on next to nothing."""
    run = Run(generate(targets=1, speeds=[1]), "exact", checked_options())
    travel = run.travel
    tables, ones, square = travel.network(0).table()[None], np.ones(1), np.ones((1, 1))
    shorten(tables[0], 0, 1)
    TreeSearch(travel, new_model(travel, tables, tables, square)).explore(0)
    workload.load_kernels(run)
    extend_paths(square, square, 0, 0)
    combine(ones, ones, ones, 0, 0, 0)
