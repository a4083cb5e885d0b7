"""Refuted sets of targets. Whatever holds one of them needs a route at least as long."""

import numpy as np

from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.exact.tree_state import Memory


@inline
def toggle(memory: Memory, vehicle: int, target: int) -> None:
    memory.members[vehicle, target >> 6] ^= np.uint64(1) << np.uint64(target & 63)


@inline
def remember(memory: Memory, row: int, vehicle: int, floor: float) -> None:
    """Record that the row's target and the vehicle's present ones need more than `floor`."""
    slot = memory.written[row] % memory.floors.shape[1]
    memory.written[row] += 1
    memory.floors[row, slot] = floor
    for word in range(memory.members.shape[1]):
        memory.sets[row, slot, word] = memory.members[vehicle, word]


@inline
def is_refuted(memory: Memory, row: int, vehicle: int, budget: float) -> bool:
    for slot in range(min(memory.written[row], memory.floors.shape[1])):
        missing = np.uint64(0)
        for word in range(memory.members.shape[1]):
            missing |= memory.sets[row, slot, word] & ~memory.members[vehicle, word]
        if missing == 0 and memory.floors[row, slot] >= budget:
            return True
    return False
