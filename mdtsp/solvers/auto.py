"""`auto`: search for the plan, and prove it optimal where that is within reach."""

from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers.exact import prepare
from mdtsp.solvers.exact.scheduling.time_sharing import Shares, search_and_prove
from mdtsp.solvers.run import Run

__all__ = ["prepare", "solve"]

# A tenth of the time buys most of the bound, and costs the plan next to nothing.
_SHARES = Shares(futile=0.01, hopeless=0.1, at_roots=0.2, hopeful=0.5, searched_out=0.85)


def solve(run: Run) -> StoppedBy:
    return search_and_prove(run, _SHARES)
