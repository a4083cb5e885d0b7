"""The margins that keep proofs valid in floating point. docs/exact.md derives them."""

import math
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem import Travel
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE
from mdtsp.problem.plan import MAX_TIME_TOLERANCE
from mdtsp.solvers import bound_basis
from mdtsp.solvers.run import Run

Floats = NDArray[np.float64]

PROOF_MARGIN = 1e-7
"""A proof refutes every plan that is shorter than the best one by this share."""

ROUNDING = 1e-11  # taken off a Lagrangian bound, as a share of the size of its terms
_BOUND_MARGIN = 1e-9  # the share taken off every bound before it is reported
_SUM_ERROR = 1e-12  # exceeds the relative error in adding up a route of the tree's size
_LARGEST_ROUNDED = 1e6  # above it, the margin for reporting could swallow a hundredth
_known_whole: WeakKeyDictionary[Run, bool] = WeakKeyDictionary()


def loosened(limits: Floats) -> Floats:
    """What no route or sortie exceeds that validation accepts under these limits."""
    return limits * (1 + MAX_TIME_TOLERANCE) * (1 + _SUM_ERROR)


def allowances(travel: Travel, threshold: float) -> Floats:
    """By vehicle: the most time from leaving to ending, in any valid plan within `threshold`.

    It is negative for a vehicle that cannot even leave by then.
    """
    return np.minimum(threshold * (1 + _SUM_ERROR) - travel.start_time, loosened(travel.max_time))


def flying_allowances(travel: Travel, threshold: float) -> Floats:
    """The most of its allowance that a vehicle can spend within sorties."""
    busy = allowances(travel, threshold).clip(min=0)
    (flyers,) = np.nonzero(np.isfinite(travel.endurance) & np.isfinite(busy))
    endurance, turnaround = loosened(travel.endurance[flyers]), travel.turnaround[flyers]
    full, rest = np.divmod(busy[flyers], endurance + turnaround)
    busy[flyers] = (full * endurance + np.minimum(rest, endurance)) * (1 + _SUM_ERROR)
    return busy


def has_whole_times(travel: Travel) -> bool:
    """Whether every route's time is a whole number."""
    factors = (
        travel.pace,
        travel.service,
        travel.service_factor,
        travel.start_time,
        travel.turnaround,
    )
    is_whole = all(np.array_equal(factor, np.floor(factor)) for factor in factors)
    return is_whole and all(network.is_whole for network in travel.networks)


def top_threshold(run: Run) -> float:
    """Refuting it proves the best plan optimal, within the gap, or beyond the cutoff.

    It never rises, which the trees rely on: what one threshold bars stays barred.
    """
    top = run.makespan * (1 - max(PROOF_MARGIN, (run.options.gap or 0.0) - PROOF_MARGIN))
    if run.plan:
        top = min(top, run.cutoff * (1 + PROOF_MARGIN))
    if 0 < top < _LARGEST_ROUNDED and _is_whole(run):
        return min(top, math.ceil(top) - 0.99)  # its bound is rounded up
    return top


def report_bound(run: Run, bound: float, basis: str) -> None:
    """Report a computed bound, less the margin for its rounding errors."""
    bound *= 1 - _BOUND_MARGIN
    if bound > 0 and _is_whole(run):
        if np.ceil(bound) > bound * (1 + OPTIMALITY_TOLERANCE):
            basis = bound_basis.rounded_up(basis)
        bound = float(np.ceil(bound))
    run.raise_bound(bound, basis)


def _is_whole(run: Run) -> bool:
    if run not in _known_whole:
        _known_whole[run] = has_whole_times(run.travel)
    return _known_whole[run]
