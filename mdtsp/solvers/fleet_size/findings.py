"""All that is known so far: the best plan and bound for each size of fleet, and for each fleet."""

import math
import threading
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE
from mdtsp.problem.plan import MAX_TIME_TOLERANCE
from mdtsp.problem.travel import RETURN
from mdtsp.solvers.fleet_size.answer import FleetProgress, Size, Standing
from mdtsp.solvers.fleet_size.fleets import Fleet, FleetPlan, fleet_of
from mdtsp.solvers.run import Run

_SAME_TIME = 1e-12  # relative differences below this are rounding error


class Found(NamedTuple):
    """A valid plan. Each of its vehicles has a target."""

    makespan: float
    plan: FleetPlan


NOTHING = Found(math.inf, {})


@dataclass
class Tried:
    """One fleet, all of whose vehicles travel."""

    found: Found = NOTHING
    bound: float = 0.0  # infinite if it has no plan
    basis: str = ""  # of the bound, or why there is no plan
    is_screened: bool = False  # by the quick bound
    proof_seconds: float = 0.0  # that the last attempt at a proof was given


@dataclass
class _BySize:
    found: Found = NOTHING  # with exactly so many vehicles
    is_searched: bool = False
    basis: str = ""


class Findings:
    """A size stands for every fleet of at most so many vehicles. Threads may all report here."""

    def __init__(
        self, whole: Run, deadline: float, on_progress: Callable[[FleetProgress], object] | None
    ) -> None:
        self._whole, self._on_progress = whole, on_progress
        self.deadline, self.latest = deadline, deadline * (1 + MAX_TIME_TOLERANCE)
        self.fleet_size = whole.travel.vehicle_count
        self.tried: defaultdict[Fleet, Tried] = defaultdict(Tried)
        self.count: int | None = None if whole.travel.target_count else 0
        self._sizes = [_BySize() for _ in range(self.fleet_size + 1)]
        self._bounds = np.zeros(self.fleet_size + 1)
        self._bounds[0] = math.inf if whole.travel.target_count else 0.0
        self._kinds: list[int] = whole.travel.kinds().tolist()
        self._lock = threading.RLock()

    @property
    def least_possible(self) -> int:
        return int((self._bounds > self.latest).sum())

    def best(self, size: int) -> Found:
        """Of equally quick plans, the one with the fewest vehicles."""
        return min((each.found for each in self._sizes[: size + 1]), key=lambda f: f.makespan)

    def bound(self, size: int) -> tuple[float, str]:
        return float(self._bounds[size]), self._sizes[size].basis

    def is_optimal(self, size: int) -> bool:
        """Whether the best makespan is proved, or that there is no plan."""
        return bool(self._bounds[size] >= self.best(size).makespan * (1 - OPTIMALITY_TOLERANCE))

    def is_settled(self) -> bool:
        """Whether the count is proved, or else how late the whole fleet must be."""
        if self.count is not None:
            return self.count == self.least_possible
        return self.least_possible > self.fleet_size and self.is_optimal(self.fleet_size)

    def record(self, fleet: Fleet, run: Run) -> Found:
        """Take the plan of a run on that fleet, and leave out the vehicles with no targets."""
        routes = zip(fleet, run.plan or (), run.times, strict=True)
        used = [each for each in routes if any(stop != RETURN for stop in each[1])]
        found = Found(max(time for *_, time in used), {own: route for own, route, _ in used})
        with self._lock:
            if found.makespan <= self.tried[fleet].found.makespan:
                self.tried[fleet].found = found
            self._sizes[len(fleet)].is_searched = self._sizes[len(used)].is_searched = True
            if self._is_as_quick(found, self._sizes[len(used)].found):
                self._sizes[len(used)].found = found._replace(plan=self._by_earliest(found.plan))
                if found.makespan <= self.latest:
                    self.count = min(len(used), self.count or len(used))
                self.report()
        return found

    def raise_bound(self, size: int, bound: float, basis: str) -> None:
        """Record a proof that no plan with so many vehicles, or fewer, ends before `bound`."""
        with self._lock:
            (weaker,) = np.nonzero(self._bounds[: size + 1] < bound)
            for smaller in weaker.tolist():
                self._bounds[smaller], self._sizes[smaller].basis = bound, basis
            if len(weaker):
                self.report()

    def report(self, phase: Literal["preparing", "solving"] = "solving") -> None:
        if self._on_progress:
            self._on_progress(FleetProgress(**vars(self.standing()), phase=phase))

    def standing(self) -> Standing:
        with self._lock:
            sizes, seconds = self._described(), self._whole.elapsed()
            if self.count is not None and self.count < self.least_possible:
                raise RuntimeError(f"{self.count} vehicles will do, but were proved too few")
            return Standing(self.deadline, self.count, self.least_possible, sizes, seconds)

    def _is_as_quick(self, found: Found, other: Found) -> bool:
        """A tie goes to the later plan, which may have had its other routes shortened."""
        slack = min(other.makespan * _SAME_TIME, abs(self.latest - other.makespan))
        return found.makespan <= other.makespan + slack

    def _described(self) -> tuple[Size, ...]:
        vehicles, sizes = self._whole.instance.vehicles, []
        makespan, names = 0.0 if self.count == 0 else math.inf, tuple[str, ...]()
        for size, own in enumerate(self._sizes[1:], 1):
            if own.found.makespan < makespan:
                makespan = own.found.makespan
                names = tuple(vehicles[number].id for number in fleet_of(own.found.plan))
            bound = float(self._bounds[size])
            if bound > makespan * (1 + OPTIMALITY_TOLERANCE):  # a fault, which must not be hidden
                raise RuntimeError(f"{bound} was proved beside a plan of {makespan}")
            best = Size(size, makespan, min(bound, makespan), names)
            is_known = own.is_searched or best.is_proved or size == self.fleet_size
            sizes.append(best if is_known and makespan < math.inf else Size(size, None, bound, ()))
        return tuple(sizes)

    def _by_earliest(self, plan: FleetPlan) -> FleetPlan:
        """The same routes, given to the earliest vehicles of each kind."""
        routes = defaultdict(list)
        for vehicle in sorted(plan, reverse=True):
            routes[self._kinds[vehicle]].append(plan[vehicle])
        return {own: routes[kind].pop() for own, kind in enumerate(self._kinds) if routes[kind]}
