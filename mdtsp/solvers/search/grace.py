"""A short allowance for work that is worth finishing after a solve should have ended."""

import time
from collections.abc import Callable

_SECONDS = 0.1


class Grace:
    def __init__(self, is_due: Callable[[], bool]) -> None:
        self._is_due, self._ends = is_due, 0.0

    def is_over(self) -> bool:
        """The allowance runs from the first call that finds the end due."""
        if not self._ends and self._is_due():
            self._ends = time.perf_counter() + _SECONDS
        return 0 < self._ends < time.perf_counter()
