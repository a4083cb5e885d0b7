"""What a kind of vehicle can earn in a sortie, given the master's duals."""

from collections.abc import Generator, Iterator
from functools import cached_property

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Records
from mdtsp.solvers.exact.cases.conditions import Conditions
from mdtsp.solvers.exact.covering import joining, labelling
from mdtsp.solvers.exact.covering.columns import SORTIE, harvest, weigh
from mdtsp.solvers.exact.covering.joining import MEETING, Terms
from mdtsp.solvers.exact.covering.kinds import Legs
from mdtsp.solvers.exact.covering.labelling import CREATED, SETTLED, WAITING, Effort, Graph, Labels
from mdtsp.solvers.exact.covering.neighbourhoods import Neighbourhoods

EXACT = Effort(1 << 30, (1 << 31) - 1)
_SLICE = 5e6


class OutOfRoomError(Exception):
    """An exact labelling could not finish."""


class Workspace:
    """One thread's arrays. They hold the last labelling."""

    def __init__(self, targets: int) -> None:
        self.forward, self.backward = labelling.new_labels(targets), labelling.new_labels(targets)
        self.halves, self.meetings = joining.new_halves(self.backward), np.zeros(targets, MEETING)


class Pricing:
    """For sorties of one kind that all end alike. The last node is their start, and their end."""

    def __init__(self, legs: Legs, limit: float, space: Workspace) -> None:
        self._limit, self._legs, self._space = limit, legs, space
        self._is_symmetric = np.array_equal(legs.times, legs.times.T)
        self._ends = space.forward if self._is_symmetric else space.backward
        self._gains, self._closing = np.empty(legs.times.shape), np.empty((2, len(legs.home)))
        self._closing[0] = legs.times[:-1, -1]
        self._horizon = max(limit / 2, 1e-100)

    @cached_property
    def _forward(self) -> Graph:
        return _graph(self._legs.times, self._limit, self._legs.least_back)

    @cached_property
    def _backward(self) -> Graph:
        return _graph(self._legs.times.T, self._limit, self._legs.least_out)

    def weigh(self, conditions: Conditions, duals: Floats, kind: int, price: float) -> None:
        weigh(conditions, duals, kind, price, self._legs.times, self._gains)
        self._closing[1] = self._gains[:-1, -1]

    def label(
        self, near: Neighbourhoods, effort: Effort, is_whole: bool = False
    ) -> Generator[float, None, bool]:
        """From both ends, halfway or the whole way. Says whether there was room to finish."""
        horizon, forward = self._horizon * (1 + is_whole), self._space.forward
        yield from _settle(self._forward, near, self._gains, forward, effort, horizon)
        if not self._is_symmetric:
            gains = self._gains.T.copy()
            yield from _settle(self._backward, near, gains, self._ends, effort, horizon)
        return not (forward.counts[WAITING] or self._ends.counts[WAITING])

    def best(self, floor: float, rise: float = 0.0) -> float:
        """The most profit of a sortie that has targets, or the floor if that is more."""
        space, terms = self._space, Terms(self._horizon, self._limit, rise, floor)
        joining.join(space.forward, self._ends, space.halves, self._closing, terms, space.meetings)
        return float(space.meetings["profit"].max())

    def sorties(self, kind: int, most: int, is_last: bool) -> Records:
        """The most profitable of those that `best` has just found."""
        space, sorties = self._space, np.empty(most, SORTIE)
        order = np.argsort(space.meetings["profit"])
        count = harvest(space.forward.labels, self._ends.labels, space.meetings, order, sorties)
        sorties["kind"], sorties["is_last"] = kind, is_last
        return sorties[:count]

    def rise_to_break_even(self, price: float, wait: float) -> float:
        """Straight after `best`: a further price on time at which hardly a sortie pays its wait."""
        rise = 0.0
        for _ in range(3):
            meetings = self._space.meetings[self._space.meetings["forward"] > 0]
            if len(meetings) == 0:
                break
            spans = np.maximum(meetings["time"] + wait, 1e-6 * self._horizon)
            rise += float(((meetings["profit"] - (price + rise) * wait) / spans).max())
            self.best((price + rise) * wait + 1e-9, rise)
        return rise

    def useful_legs(self, near: Neighbourhoods, floor: float) -> Flags:
        """After labelling the whole way: by node and node, the legs of sorties above the floor."""
        is_useful, terms = np.zeros(self._gains.shape, bool), Terms(0.0, self._limit, 0.0, floor)
        labels = self._space.forward, self._ends, self._space.halves
        joining.mark_useful(self._forward, near, self._gains, *labels, terms, is_useful)
        is_useful[:, -1] = is_useful[-1] if self._is_symmetric else True
        return is_useful | is_useful.T if self._is_symmetric else is_useful


def _graph(times: Floats, limit: float, least_onward: Floats) -> Graph:
    successors = np.argsort(times[:, :-1], axis=1, kind="stable").astype(np.uint32)
    return Graph(successors, np.take_along_axis(times, successors, axis=1), limit - least_onward)


def _settle(
    graph: Graph, near: Neighbourhoods, gains: Floats, state: Labels, effort: Effort, horizon: float
) -> Iterator[float]:
    state.counts[CREATED], steps = 0, _SLICE
    while steps >= _SLICE:
        steps = labelling.settle(graph, near, gains, state, effort, horizon, _SLICE)
        yield steps + 3e4
    yield 20 * float(state.counts[SETTLED])
