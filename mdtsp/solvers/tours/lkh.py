"""LKH, in a process of its own.

LKH has no time limit, holds the GIL, keeps global state and aborts on an overflow. Apart from
us it can be stopped at any moment, and its death is only a missing answer.
"""

import contextlib
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mdtsp.solvers.watching import watch

# LKH needs whole weights, and multiplies them by 100 in 32 bits.
_LARGEST_WEIGHT = 1_000_000
_WORKER = Path(__file__).with_name("lkh_worker.py")


class Lkh:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def order(
        self, matrix: NDArray[np.float64], must_stop: Callable[[], object]
    ) -> list[int] | None:
        """The nodes after node 0 in a shortest tour, or None if LKH was stopped or failed."""
        weights = np.rint(matrix / matrix.max() * _LARGEST_WEIGHT).astype(np.int64)
        np.fill_diagonal(weights, 0)
        try:
            process = self._started()
            tour = watch(lambda: _ask(process, weights.tolist()), must_stop, process.kill)
        except (OSError, EOFError, pickle.UnpicklingError):
            tour = []
        if sorted(tour) != list(range(len(matrix))):
            self.close()
            return None
        depot = tour.index(0)
        return tour[depot + 1 :] + tour[:depot]

    def close(self) -> None:
        if process := self._process:
            self._process = None
            with contextlib.suppress(OSError), process:
                process.kill()

    def _started(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._process = subprocess.Popen(
                [sys.executable, "-P", str(_WORKER)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        return self._process


def _ask(process: subprocess.Popen[bytes], weights: list[list[int]]) -> list[int]:
    assert process.stdin and process.stdout
    pickle.dump(weights, process.stdin)
    process.stdin.flush()
    return pickle.load(process.stdout)
