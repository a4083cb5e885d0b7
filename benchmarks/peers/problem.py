"""An instance as the peers see it. Like them, this runs where mdtsp is not installed."""

import json
import sys
import time
from collections.abc import Callable

import numpy as np

_LONGEST_LEG = 1_000_000  # the peers count in integers; this keeps rounding near 1e-6
_POWERS = (5, 8, 12, 20)  # higher ones give more even routes, and longer ones


class Problem:
    """Stops are numbered as in mdtsp: the targets, each vehicle's start, then each one's end."""

    def __init__(self, path: str, seconds: float) -> None:
        with np.load(path) as arrays:
            self.distances, pace = arrays["distances"], arrays["pace"]
            self.allowed, service = arrays["allowed"], arrays["service"]
        scale = _LONGEST_LEG / (self.distances.max() * pace.max() + service.max() or 1.0)
        self.pace, self.service = pace * scale, service * scale
        self.targets, self.vehicles = self.allowed.shape
        self.starts = [self.targets + vehicle for vehicle in range(self.vehicles)]
        self.ends = [start + self.vehicles for start in self.starts]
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
        stops = [self.starts[vehicle], *route, self.ends[vehicle]]
        distance = self.distances[stops[:-1], stops[1:]].sum()
        return distance * self.pace[vehicle] + self.service[route].sum()

    def makespan(self, plan: list[list[int]]) -> float:
        return max(self.route_time(vehicle, route) for vehicle, route in enumerate(plan))

    def offer(self, plan: list[list[int]]) -> None:
        """Hand in a plan, if it is valid and the best so far."""
        makespan = self.makespan(plan)
        if makespan < self.best and all(self.allowed[r, v].all() for v, r in enumerate(plan)):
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
        return min(plans, key=self.makespan)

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
