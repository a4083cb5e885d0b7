"""The check of all pairs in open space. A k-d tree passes over those too far apart to save."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers, Records, unsigned
from mdtsp.solvers.compiled.jit import entry, inline
from mdtsp.solvers.exact.bounds.forest.pairs import Check

_LEAF = 12  # targets in a smallest box, at most

# A node of the tree. Node 1 has all targets, and node k is divided into 2k and 2k + 1.
_BOX = np.dtype(
    [("low", "f8", 3), ("high", "f8", 3), ("penalty", "f8"), ("first", "u4"), ("last", "u4")]
)  # the least penalty and the range of positions, in the present check


class Gauge(NamedTuple):
    """Turns a straight line between two points into a lower bound on the length between them."""

    stretch: float
    loss: float
    curvature: float  # an arc of the unit sphere is at least its chord c, plus c³ / 24
    is_whole: bool


class Space(NamedTuple):
    points: Floats  # by target
    neighbours: Numbers  # by target: others with which it is a candidate, at its own length
    leaves: Indices  # by smallest box: its targets
    boxes: Records
    gauge: Gauge


@inline
def _square(x: float, y: float, z: float) -> float:
    return x * x + y * y + z * z


@inline
def _at_least(gauge: Gauge, square: float) -> float:
    length = math.sqrt(square) * (1 + gauge.curvature * square) * gauge.stretch - gauge.loss
    return max(0.0, np.ceil(length) if gauge.is_whole else length)


class Barriers(NamedTuple):
    highest: Floats  # by k and position: the highest of the 2ᵏ barriers from there
    level: Indices  # by number of barriers: its logarithm, rounded down


@inline
def _bottleneck(barriers: Barriers, first: int, last: int) -> float:
    level = barriers.level[unsigned(last - first)]
    rest = unsigned(last - (1 << level))
    return max(barriers.highest[level, first], barriers.highest[level, rest])


@inline
def _are_neighbours(neighbours: Numbers, one: int, other: int) -> bool:
    for rank in range(neighbours.shape[1]):
        if neighbours[one, rank] == other or neighbours[other, rank] == one:
            return True
    return False


@entry
def check_boxes(space: Space, check: Check, barriers: Barriers, targets: Numbers) -> int:
    """Find the savings of these targets. Return the number of boxes tried."""
    points, neighbours, leaves, boxes, gauge = space
    position, _, penalty, saving, partner, length = check
    tried = 0
    for one in targets:
        x, y, z = points[one, 0], points[one, 1], points[one, 2]
        node, here, own = 1, position[one], penalty[one]
        while node:
            box, tried = boxes[unsigned(node)], tried + 1
            square = _square(
                x - min(max(x, box.low[0]), box.high[0]),
                y - min(max(y, box.low[1]), box.high[1]),
                z - min(max(z, box.low[2]), box.high[2]),
            )
            first, last = min(here, box.first), max(here, box.last)
            highest = _bottleneck(barriers, first, last) - own if first < last else -math.inf
            if highest - _at_least(gauge, square) - box.penalty > saving[one]:
                if node < len(leaves):
                    node *= 2
                    continue
                for slot in range(leaves.shape[1]):
                    other = leaves[node - len(leaves), slot]
                    square = _square(
                        x - points[other, 0], y - points[other, 1], z - points[other, 2]
                    )
                    apart = _at_least(gauge, square)
                    if highest - apart - penalty[other] <= saving[one] or other == one:
                        continue
                    first, last = min(here, position[other]), max(here, position[other])
                    saved = _bottleneck(barriers, first, last) - own - apart - penalty[other]
                    if saved > saving[one] and not _are_neighbours(neighbours, one, other):
                        saving[one], partner[one], length[one] = saved, other, apart
            while node & 1:  # on to the next box that is not inside this one
                node >>= 1
            node += node > 0
    return tried


def load_kernel() -> None:
    """Compile `check_boxes`, or load it from the cache, without the slow import of SciPy."""
    floats, numbers, indices = np.zeros((1, 3)), np.zeros((1, 1), int), np.zeros((1, 1), np.uint32)
    space = Space(floats, numbers, indices, np.zeros(2, _BOX), Gauge(1.0, 0.0, 0.0, False))
    check = Check(indices[0], floats[0], floats[0], floats[0], numbers[0], floats[0])
    check_boxes(space, check, Barriers(floats, indices[0]), numbers[0])


def divide(points: Floats) -> Generator[float, None, Numbers]:
    """The points' numbers by smallest box, after halving each box along its longest side.

    Some are repeated, so that all boxes are equally full.
    """
    depth = max(0, math.ceil(math.log2(len(points) / _LEAF)))
    slots = math.ceil(len(points) / 2**depth) << depth
    boxes, by_axis = (np.arange(slots) * len(points) // slots)[None], points.T.copy()
    for _ in range(depth):
        held = np.take(by_axis, boxes, axis=1)
        along = held[np.ptp(held, axis=2).argmax(axis=0), np.arange(len(boxes))]
        half = boxes.shape[1] // 2
        boxes = np.take_along_axis(boxes, np.argpartition(along, half), 1).reshape(-1, half)
        yield 30 * slots
    return boxes


def _by_box(combine: np.ufunc, by_leaf: Floats | Indices) -> Floats:
    levels = [combine.reduce(by_leaf, axis=1)]
    while len(levels[-1]) > 1:
        levels.append(combine(levels[-1][::2], levels[-1][1::2]))
    return np.concatenate([levels[-1], *reversed(levels)])


def new_boxes(points: Floats, leaves: Indices) -> Records:
    boxes = np.zeros(2 * len(leaves), _BOX)
    boxes["low"] = _by_box(np.minimum, points[leaves])
    boxes["high"] = _by_box(np.maximum, points[leaves])
    return boxes


def begin_check(space: Space, check: Check) -> Barriers:
    """Also enter its penalties and positions in the boxes."""
    leaves, boxes, count = space.leaves, space.boxes, len(check.barrier)
    boxes["penalty"] = _by_box(np.minimum, check.penalty[leaves])
    boxes["first"] = _by_box(np.minimum, check.position[leaves])
    boxes["last"] = _by_box(np.maximum, check.position[leaves])
    highest = np.tile(check.barrier, (count.bit_length(), 1))
    for level in range(1, len(highest)):
        lower, half = highest[level - 1], 1 << (level - 1)
        np.maximum(lower[:-half], lower[half:], out=highest[level, :-half])
    return Barriers(highest, np.log2(np.arange(count).clip(min=1)).astype(np.uint32))
