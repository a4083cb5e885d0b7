"""What a path remembers at each target: a few near ones, and more where it would circle."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers

MOST_NEIGHBOURS = 12  # more give a better bound, slowly
_MOST_CYCLES = 20  # forbidden at a time


class Neighbourhoods(NamedTuple):
    """The nodes are the targets, then an end of the sortie, which has no neighbours."""

    members: Indices  # by node and bit
    bits: Indices  # by node and node: the second's bit in a memory at the first, or 0
    sizes: Numbers


def nearest(apart: Floats, size: int) -> Neighbourhoods:
    count = len(apart)
    size, order = min(size, count - 1), np.argsort(apart, axis=1, kind="stable")
    chosen = order[order != np.arange(count)[:, None]].reshape(count, count - 1)[:, :size]
    members = np.zeros((count + 1, MOST_NEIGHBOURS), np.uint32)
    bits = np.zeros((count + 1, count + 1), np.uint32)
    members[:count, :size] = chosen
    bits[np.arange(count)[:, None], chosen] = 1 << np.arange(size)
    return Neighbourhoods(members, bits, np.r_[np.full(count, size), 0])


def without_cycles(near: Neighbourhoods, paths: list[list[int]]) -> Neighbourhoods:
    """Larger ones, which remember the first target of each short cycle all the way round it."""
    members, bits, sizes = near.members.copy(), near.bits.copy(), near.sizes.copy()
    left = _MOST_CYCLES
    for first, *passed in sorted((cycle for path in paths for cycle in _cycles_in(path)), key=len):
        lacking = [each for each in dict.fromkeys(passed) if not bits[each, first]]
        if left and lacking and sizes[lacking].max() < MOST_NEIGHBOURS:
            members[lacking, sizes[lacking]], bits[lacking, first] = first, 1 << sizes[lacking]
            sizes[lacking] += 1
            left -= 1
    return Neighbourhoods(members, bits, sizes)


def _cycles_in(path: list[int]) -> Iterator[list[int]]:
    """From each visit to a target up to, and without, the next."""
    seen: dict[int, int] = {}
    for place, target in enumerate(path):
        if target in seen:
            yield path[seen[target] : place]
        seen[target] = place
