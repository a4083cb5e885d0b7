"""Refuted sets of targets. Whatever holds one of them needs a route at least as long."""

import numpy as np

from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.exact.assignment.state import Nogoods


@inline
def toggle(nogoods: Nogoods, vehicle: int, target: int) -> None:
    nogoods.members[vehicle, target >> 6] ^= np.uint64(1) << np.uint64(target & 63)


@inline
def remember(nogoods: Nogoods, row: int, vehicle: int, floor: float) -> None:
    """Record that the row's target and the vehicle's present ones need more than `floor`."""
    slot = nogoods.written[row] % nogoods.floors.shape[1]
    nogoods.written[row] += 1
    nogoods.floors[row, slot] = floor
    for word in range(nogoods.members.shape[1]):
        nogoods.sets[row, slot, word] = nogoods.members[vehicle, word]


@inline
def is_refuted(nogoods: Nogoods, row: int, vehicle: int, budget: float) -> bool:
    for slot in range(min(nogoods.written[row], nogoods.floors.shape[1])):
        missing = np.uint64(0)
        for word in range(nogoods.members.shape[1]):
            missing |= nogoods.sets[row, slot, word] & ~nogoods.members[vehicle, word]
        if missing == 0 and nogoods.floors[row, slot] >= budget:
            return True
    return False
