"""How much work a fleet can do by a given time. Work is measured in length."""

import math

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Numbers, Record, Records
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.tolerances import ROUNDING, allowances, loosened

CAPACITY = np.dtype(
    [
        ("rate", "f8"),  # the work that a vehicle does in a unit of time
        ("fee", "f8"),  # the work that it costs to use it at all
        ("return_fee", "f8"),  # the work that each further sortie costs
        *((name, "f8") for name in ("start_time", "limit", "endurance", "turnaround")),
        ("most_sorties", "f8"),
    ]
)


def new_capacity(travel: Travel, vehicles: Numbers, rates: Floats | float) -> Records:
    """With no fees."""
    capacity = np.zeros(len(vehicles), CAPACITY)
    capacity["rate"], capacity["limit"] = rates, allowances(travel, math.inf)[vehicles]
    capacity["start_time"] = travel.start_time[vehicles]
    capacity["endurance"] = loosened(travel.endurance[vehicles])
    capacity["turnaround"] = travel.turnaround[vehicles]
    most = (
        np.minimum(travel.max_targets[vehicles], travel.target_count) + 1
    )  # the last may be empty
    capacity["most_sorties"] = np.where(np.isfinite(capacity["endurance"]), most, 1)
    return capacity


@inline
def most_work(own: Record, makespan: float) -> tuple[float, float]:
    """The most that a vehicle can do by then, less its fees, and in how many sorties."""
    busy = min(makespan * (1 + ROUNDING) - own.start_time, own.limit) * (1 + ROUNDING)
    if busy < 0:
        return 0.0, 0.0
    best, chosen = min(busy, own.endurance) * own.rate - own.fee, 1.0
    if own.most_sorties > 1 and own.return_fee < math.inf:
        # The work is concave in the number of sorties, with one kink: where all are full.
        most = own.most_sorties
        if own.turnaround > 0:
            most = min(most, 1 + np.floor(busy / own.turnaround))
        full = np.floor((busy + own.turnaround) / (own.endurance + own.turnaround))
        for wanted in (full, full + 1, most):
            sorties = max(1.0, min(wanted, most))
            flying = min(sorties * own.endurance, busy - (sorties - 1) * own.turnaround)
            work = flying * own.rate - own.fee - (sorties - 1) * own.return_fee
            if work > best:
                best, chosen = work, sorties
    return (best, chosen) if best > 0 else (0.0, 0.0)


@entry
def total_work(capacity: Records, makespan: float) -> float:
    total = 0.0
    for own in capacity:
        total += most_work(own, makespan)[0]
    return total


@entry
def refuted_makespan(capacity: Records, work: float, ceiling: float) -> float:
    """A makespan, up to `ceiling`, by which the vehicles cannot have done the work; else 0."""
    low, high, trial = 0.0, ceiling, ceiling
    for _ in range(48):
        if total_work(capacity, trial) < work:
            low = trial
        else:
            high = trial
        trial = (low + high) / 2
    return low
