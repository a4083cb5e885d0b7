"""LKH, in a process of its own.

LKH has no time limit, holds the GIL, keeps global state and aborts on an overflow. Apart from
us it can be stopped at any moment, and its death is only a missing answer.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mdtsp.processes import Child, ChildError

# LKH needs whole weights, and multiplies them by 100 in 32 bits.
_LARGEST_WEIGHT = 1_000_000
_WORKER = Path(__file__).with_name("lkh_worker.py")


class Lkh:
    def __init__(self) -> None:
        self._child: Child | None = None

    def order(
        self, matrix: NDArray[np.float64], must_stop: Callable[[], object]
    ) -> list[int] | None:
        """The nodes after node 0 in a shortest tour, or None if LKH was stopped or failed."""
        weights = np.rint(matrix / matrix.max() * _LARGEST_WEIGHT).astype(np.int64)
        np.fill_diagonal(weights, 0)
        try:
            tour = _ask(self._started(must_stop), weights.tolist(), must_stop)
        except ChildError:
            tour = []
        if sorted(tour) != list(range(len(matrix))):
            self.close()
            return None
        depot = tour.index(0)
        return tour[depot + 1 :] + tour[:depot]

    def close(self) -> None:
        if self._child:
            self._child.close()

    def _started(self, must_stop: Callable[[], object]) -> Child:
        if self._child is None or not self._child.is_alive:
            self._child = Child(_WORKER)
            self._child.receive_when_ready(must_stop)
        return self._child


def _ask(child: Child, weights: list[list[int]], must_stop: Callable[[], object]) -> list[int]:
    child.send(weights)
    return child.receive(must_stop)
