"""PyVRP: bisection on the route duration that it must keep to, each step going on from the last."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pyvrp
from problem import Problem, serve
from pyvrp.search import OPERATORS, LocalSearch, PerturbationManager, compute_neighbours

_BARRED = 10**9  # the time to reach a target that the vehicle may not visit
_CLOSED = 0.002  # a bisection this narrow has nothing left to try
_REOPENED = 0.04  # so it starts again this far under the best makespan


class Setting(NamedTuple):
    steps: int  # a step of the bisection may take the time limit divided by this
    penalty: float  # the first weight of overtime, beside a weight of 1 on total time


SETTINGS = (Setting(6, 3.0), Setting(12, 30.0))


class Bisection(pyvrp.IteratedLocalSearchCallbacks):
    """Watches the search, since a plan that misses the limit may still be the best so far."""

    def __init__(self, problem: Problem, seed: int, setting: Setting) -> None:
        self.problem, self.setting = problem, setting
        self.fleets = _identical_vehicles(problem)
        self.data = _data(problem, self.fleets)
        self.random = pyvrp.RandomNumberGenerator(seed=seed)
        self.neighbours = compute_neighbours(self.data)
        self.plan = problem.balanced_plan()
        self.least_overtime = np.inf
        problem.offer(self.plan)

    def run(self) -> None:
        problem, low = self.problem, self.problem.best * 0.5
        while problem.remaining() > 0 and problem.best > 0:
            limit = (low + problem.best) / 2
            if not self.reaches(int(limit)):
                low = limit
            if low > problem.best * (1 - _CLOSED):
                low = problem.best * (1 - _REOPENED)

    def reaches(self, limit: int) -> bool:
        kinds = [kind.replace(shift_duration=limit) for kind in self.data.vehicle_types()]
        data = self.data.replace(vehicle_types=kinds)
        search = LocalSearch(data, self.random, self.neighbours, PerturbationManager())
        for operator in OPERATORS:
            if operator.supports(data):
                search.add_operator(operator(data))
        penalties = pyvrp.PenaltyManager(([], self.setting.penalty, 1.0), pyvrp.PenaltyParams())
        routes = [
            pyvrp.Route(data, self.plan[vehicle], kind)
            for kind, fleet in enumerate(self.fleets)
            for vehicle in fleet
            if self.plan[vehicle]
        ]
        start = search(pyvrp.Solution(data, routes), penalties.cost_evaluator(), exhaustive=True)
        self.least_overtime = np.inf
        self.on_iteration(start, start)
        end = max(0.0, self.problem.remaining() - self.problem.seconds / self.setting.steps)
        watched = pyvrp.IteratedLocalSearchParams(callbacks=self)
        pyvrp.IteratedLocalSearch(data, penalties, search, start, watched).run(
            lambda _: self.least_overtime == 0 or self.problem.remaining() <= end, False
        )
        return self.least_overtime == 0

    def on_iteration(self, current: pyvrp.Solution, candidate: pyvrp.Solution, *_: object) -> None:
        if candidate.time_warp() < self.least_overtime and candidate.is_complete():
            self.least_overtime = candidate.time_warp()
            self.plan = [[] for _ in range(self.problem.vehicles)]
            unused = [list(fleet) for fleet in self.fleets]
            for route in candidate.routes():
                visits = [stop.idx for stop in route if stop.is_client()]
                self.plan[unused[route.vehicle_type()].pop()] = visits
            self.problem.offer(self.plan)


def _identical_vehicles(problem: Problem) -> list[list[int]]:
    fleets = defaultdict(list)
    for vehicle, (start, end) in enumerate(zip(problem.starts, problem.ends, strict=True)):
        traits = problem.distances[start], problem.distances[:, end], problem.allowed[:, vehicle]
        fleets[problem.pace[vehicle], *(each.tobytes() for each in traits)].append(vehicle)
    return list(fleets.values())


def _data(problem: Problem, fleets: list[list[int]]) -> pyvrp.ProblemData:
    profiles: dict[tuple[float, bytes], int] = {}
    matrices, kinds, depots = [], [], []
    for fleet in fleets:
        pace, allowed = problem.pace[fleet[0]], problem.allowed[:, fleet[0]]
        profile = profiles.setdefault((pace, allowed.tobytes()), len(profiles))
        if profile == len(matrices):
            matrices.append(problem.times(pace))
            matrices[-1][:, np.flatnonzero(~allowed)] = _BARRED
            np.fill_diagonal(matrices[-1], 0)
        ends = {"start_depot": len(depots), "end_depot": len(depots) + 1}
        kinds.append(pyvrp.VehicleType(len(fleet), **ends, profile=profile))
        depots += [pyvrp.Depot(problem.starts[fleet[0]]), pyvrp.Depot(problem.ends[fleet[0]])]
    locations = [pyvrp.Location(0, 0) for _ in problem.distances]
    clients = [pyvrp.Client(target) for target in range(problem.targets)]
    return pyvrp.ProblemData(locations, clients, depots, kinds, matrices, matrices)


def solve(problem: Problem, seed: int, copy: int) -> None:
    Bisection(problem, (seed * 256 + copy) % 2**32, SETTINGS[copy % len(SETTINGS)]).run()


if __name__ == "__main__":
    serve(solve)
