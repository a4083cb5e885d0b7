"""A case, and what a relaxation must be able to do with one."""

from collections.abc import Callable, Generator
from typing import Any, NamedTuple, Protocol

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Numbers
from mdtsp.solvers.exact.cases.conditions import Conditions

_MOST_STALLS = 5


class Case(NamedTuple):
    """The plans that keep to some conditions. A *kind* is one vehicle, or identical ones."""

    allowed: Flags  # by kind and node; the last node, the depot or the end, always is
    conditions: Conditions
    twins: Numbers  # by kind: equal for kinds that nothing in the case tells apart
    start: Any  # the relaxation's last solution
    bound: float = 0.0  # none of its plans ends by then
    slack: float = 1.0  # the share of the fleet that the relaxation had to spare
    stalls: int = 0  # how often it has been solved again for want of a branch

    def is_empty(self, threshold: float) -> bool:
        """Whether it plainly has no plan within the threshold."""
        return self.bound >= threshold or not self.allowed.any(axis=0).all()

    @property
    def is_given_up(self) -> bool:
        return self.stalls > _MOST_STALLS

    def given_up(self) -> "Case":
        """Its bound stands, but will rise no further."""
        return self._replace(stalls=_MOST_STALLS + 1)

    def size(self) -> int:
        """In bytes, roughly."""
        return _size(self)


def _size(part: object) -> int:
    return sum(map(_size, part)) if isinstance(part, tuple) else getattr(part, "nbytes", 0)


class Flows(NamedTuple):
    """A relaxation's solution."""

    visits: Floats  # by kind and target
    prices: Floats  # by kind: of its time, 1 on average
    legs: Floats  # by kind, target and target: how much it travels between them, either way


def flows_of(visits: Floats, prices: Floats, ends: Numbers, shares: Floats) -> Flows:
    """From each leg's share. `ends` has a row each for the legs' kinds, tails and heads."""
    kinds, tails, heads = ends
    nodes = visits.shape[1] + 1
    legs = np.bincount((kinds * nodes + tails) * nodes + heads, shares, len(visits) * nodes**2)
    among = legs.astype(float, copy=False).reshape(-1, nodes, nodes)[:, :-1, :-1]
    return Flows(visits, prices, among + among.transpose(0, 2, 1))


Solving = Generator[float, None, Case]  # yields the steps taken


class Relaxation(Protocol):
    """Each thread has its own."""

    kind_of: Numbers  # by vehicle
    stride: float  # the least step between thresholds, as a share; 1 to aim straight at the proof
    basis: str  # what its bounds rest on

    def root(self) -> Case:
        """The case of all plans."""

    def solve_root(self, case: Case, threshold: float, report: Callable[[float], None]) -> Solving:
        """As `solve`, but it bars nothing, so that the result serves at any other threshold."""

    def solve(self, case: Case, threshold: float, is_trial: bool) -> Solving:
        """Raise the case's bound, at most to the threshold. A trial is cut short."""

    def flows(self, case: Case) -> Flows: ...
