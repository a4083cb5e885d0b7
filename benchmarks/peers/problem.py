"""An instance as the peers see it. Like them, this runs where mdtsp is not installed."""

import json
import sys
import time
from collections.abc import Callable

import numpy as np

_LONGEST_LEG = 1_000_000  # the peers count in integers; this keeps rounding near 1e-6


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

    def offer(self, plan: list[list[int]]) -> None:
        """Hand in a plan, if it is valid and the best so far."""
        makespan = max(self.route_time(vehicle, route) for vehicle, route in enumerate(plan))
        if makespan < self.best and all(self.allowed[r, v].all() for v, r in enumerate(plan)):
            self.best = makespan
            print(json.dumps(plan), flush=True)

    def balanced_plan(self) -> list[list[int]]:
        """Farthest targets first, each inserted where its route then ends soonest.

        The peers' own first plans minimise total cost, and load one vehicle with nearly all.
        """
        tours = [[start, end] for start, end in zip(self.starts, self.ends, strict=True)]
        times = self.distances[self.starts, self.ends] * self.pace
        remoteness = self.distances[self.starts, : self.targets].min(axis=0)
        for target in np.lexsort((-remoteness, self.allowed.sum(axis=1))).tolist():
            options = []
            for vehicle in np.flatnonzero(self.allowed[target]):
                tour = np.array(tours[vehicle])
                detours = self.distances[tour[:-1], target] + self.distances[target, tour[1:]]
                detours -= self.distances[tour[:-1], tour[1:]]
                place = int(detours.argmin())
                added = detours[place] * self.pace[vehicle] + self.service[target]
                overrun = max(0.0, times[vehicle] + added - times.max())
                options.append((added + self.vehicles * overrun, added, vehicle, place))
            _, added, vehicle, place = min(options)
            tours[vehicle].insert(place + 1, target)
            times[vehicle] += added
        return [tour[1:-1] for tour in tours]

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
