"""The margins that keep proofs valid in floating point. docs/exact.md derives them."""

from weakref import WeakKeyDictionary

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.plan import MAX_TIME_TOLERANCE
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.run import Run

PROOF_MARGIN = 1e-7
"""A proof refutes every plan that is shorter than the best one by this share."""

ROUNDING = 1e-11  # taken off a Lagrangian bound, as a share of the size of its terms
_BOUND_MARGIN = 1e-9  # the share taken off every bound before it is reported
_SUM_ERROR = 1e-12  # exceeds the relative error in adding up a route of the tree's size
_known_whole: WeakKeyDictionary[Run, bool] = WeakKeyDictionary()


def allowances(travel: Travel, threshold: float) -> Floats:
    """By vehicle: a time that its route keeps within, in any valid plan within `threshold`."""
    return np.minimum(threshold, travel.max_time * (1 + MAX_TIME_TOLERANCE)) * (1 + _SUM_ERROR)


def has_whole_times(travel: Travel) -> bool:
    """Whether every route's time is a whole number."""
    instance = travel.instance
    if instance.distances is None and instance.rounding is None:
        return False
    factors = [travel.pace, travel.service]
    if instance.distances is not None:
        factors.append(instance.distances)
    return all(np.array_equal(factor, np.floor(factor)) for factor in factors)


def report_bound(run: Run, bound: float) -> None:
    """Report a computed bound, less the margin for its rounding errors."""
    bound *= 1 - _BOUND_MARGIN
    if bound > 0 and _is_whole(run):
        bound = float(np.ceil(bound))
    run.raise_bound(bound)


def _is_whole(run: Run) -> bool:
    if run not in _known_whole:
        _known_whole[run] = has_whole_times(run.travel)
    return _known_whole[run]
