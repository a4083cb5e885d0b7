"""An instance as the peers see it. Like them, this runs where mdtsp is not installed."""

import json
import sys
import time
from collections.abc import Callable

import numpy as np

_LONGEST_LEG = 1_000_000  # the peers count in integers; this keeps rounding near 1e-6
RETURN = -1  # in a route: back to the depot, between two sorties
_POWERS = (5, 8, 12, 20)  # higher ones give more even routes, and longer ones


class Problem:
    """Stops are numbered as in mdtsp: the targets, each vehicle's start, then each one's end."""

    def __init__(self, path: str, seconds: float) -> None:
        with np.load(path) as arrays:
            self.distances, pace = arrays["distances"], arrays["pace"]
            self.allowed, service = arrays["allowed"], arrays["service"]
            endurance, turnaround = arrays["endurance"], arrays["turnaround"]
        scale = _LONGEST_LEG / (self.distances.max() * pace.max() + service.max() or 1.0)
        self.pace, self.service = pace * scale, service * scale
        self.endurance, self.turnaround = endurance * scale, turnaround * scale
        self.targets, self.vehicles = self.allowed.shape
        self.starts = [self.targets + vehicle for vehicle in range(self.vehicles)]
        self.ends = [start + self.vehicles for start in self.starts]
        for vehicle, depot in enumerate(self.starts):
            there_and_back = (self.distances[depot] + self.distances[:, depot]) * self.pace[vehicle]
            is_near = there_and_back + self.service <= self.endurance[vehicle] * (1 - 1e-4)
            self.allowed[:, vehicle] &= is_near[: self.targets]
        self.seconds = seconds
        self.best = np.inf
        self.best_plan: list[list[int]] = []
        self._began = 0.0

    def times(self, pace: float) -> np.ndarray:
        """The time from arriving at one stop to arriving at another."""
        times = np.rint(self.distances * pace + self.service[:, None]).astype(np.int64)
        np.fill_diagonal(times, 0)
        return times

    def remaining(self) -> float:
        return self.seconds - (time.perf_counter() - self._began)

    def route_time(self, vehicle: int, route: list[int]) -> float:
        depot = self.starts[vehicle]
        stops = [depot, *(depot if s == RETURN else s for s in route), self.ends[vehicle]]
        time = self.distances[stops[:-1], stops[1:]].sum() * self.pace[vehicle]
        return time + self.service[stops].sum() + route.count(RETURN) * self.turnaround[vehicle]

    def makespan(self, plan: list[list[int]]) -> float:
        return max(self.route_time(vehicle, route) for vehicle, route in enumerate(plan))

    def offer(self, plan: list[list[int]]) -> None:
        """Hand in a plan, if it is valid and the best so far."""
        makespan = self.makespan(plan)
        is_allowed = (self.allowed[t, v] for v, r in enumerate(plan) for t in r if t != RETURN)
        if makespan < self.best and all(is_allowed):
            self.best, self.best_plan = makespan, plan
            print(json.dumps(plan), flush=True)

    def balanced_plan(self) -> list[list[int]]:
        """The best of a few insertion plans.

        The peers' own first plans minimise total cost, and load one vehicle with nearly all.
        """
        remoteness = self.distances[self.starts, : self.targets].min(axis=0)
        shuffled = np.random.default_rng(0).permutation(self.targets)
        plans = [
            self._inserted(np.lexsort((rank, self.allowed.sum(axis=1))), power)
            for rank in (-remoteness, shuffled)
            for power in _POWERS
        ]
        return min(
            ([*map(self._in_sorties, range(self.vehicles), p)] for p in plans), key=self.makespan
        )

    def _in_sorties(self, vehicle: int, order: list[int]) -> list[int]:
        """The best cuts for this order, a little within endurance to allow for rounding."""
        if np.isinf(limit := self.endurance[vehicle] * (1 - 1e-4)):
            return order
        best = [(0.0, [])]
        for last in range(1, len(order) + 1):
            choices = []
            for first in reversed(range(last)):
                if (time := self.route_time(vehicle, order[first:last])) > limit:
                    break
                before, route = best[first]
                choices.append(
                    (before + time + self.turnaround[vehicle], [*route, RETURN, *order[first:last]])
                )
            best.append(min(choices))
        return best[-1][1][1:]

    def _inserted(self, order: np.ndarray, power: int) -> list[list[int]]:
        """Put each target where it adds least to the sum of this power of the route times."""
        distances, pace = self.distances, self.pace
        following, owner = np.zeros(len(distances), int), np.full(len(distances), -1)
        following[self.starts], owner[self.starts] = self.ends, range(self.vehicles)
        times = distances[self.starts, self.ends] * pace
        for target in order:
            tails = np.flatnonzero((owner >= 0) & self.allowed[target, owner])
            heads, owners = following[tails], owner[tails]
            detours = distances[tails, target] + distances[target, heads] - distances[tails, heads]
            after = times[owners] + detours * pace[owners] + self.service[target]
            place = ((after**power - times[owners] ** power) / pace[owners]).argmin()
            following[tails[place]], following[target] = target, heads[place]
            owner[target], times[owners[place]] = owners[place], after[place]
        plan = [[] for _ in self.starts]
        for route, stop in zip(plan, self.starts, strict=True):
            while (stop := int(following[stop])) < self.targets:
                route.append(stop)
        return plan

    def start_clock(self) -> None:
        self._began = time.perf_counter()


def serve(solve: Callable[[Problem, int, int], None]) -> None:
    """Load, say so, wait for the word, then run `solve(problem, seed, copy)`."""
    path, seconds, seed, copy = sys.argv[1:]
    problem = Problem(path, float(seconds))
    print("ready", flush=True)
    if sys.stdin.readline():
        problem.start_clock()
        solve(problem, int(seed), int(copy))
