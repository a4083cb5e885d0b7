"""How far a tree has come, and a forecast from that. It affects only the sharing of time."""

import math

_FIRST_PACE = 0.1  # the share of the gap that a doubling of the work is taken to close, at first
_MOST_DOUBLINGS = 60.0


class Progress:
    """The *level* is the bound, or more if the slack has fallen while the bound has not risen."""

    def __init__(self, root_steps: float) -> None:
        self._root_steps = root_steps
        self._levels: list[tuple[float, float]] = []  # each after so many steps
        self._pass = 0.0, 0.0, 1.0

    @property
    def has_begun(self) -> bool:
        return bool(self._levels)

    def begin_pass(self, bound: float, aim: float, slack: float) -> None:
        self._pass = bound, aim, slack

    def record(self, steps: float, bound: float, slack: float) -> None:
        if not self._levels or steps > 1.1 * self._levels[-1][0]:
            low, aim, first_slack = self._pass
            level = max(bound, aim - (aim - low) * slack / first_slack)
            self._levels.append((max(steps, 1.0), level))

    def steps_to_reach(self, goal: float, top: float, spent: float) -> float:
        """In all, if each doubling of the work raises the level as much as the last ones did."""
        if not self._levels:
            return max(self._root_steps, 2 * spent)
        first, level = self._levels[0], self._levels[-1][1]
        steps, before = max([first, *(each for each in self._levels if each[0] < spent / 3)])
        doublings = math.log2(max(spent / steps, 1.0))
        rise = level - before + _FIRST_PACE * (top - first[1]) * max(0.0, 1 - doublings)
        needed = max(0.0, goal - level) * max(1.0, doublings)
        return spent * 2 ** (needed / rise if needed < _MOST_DOUBLINGS * rise else _MOST_DOUBLINGS)
