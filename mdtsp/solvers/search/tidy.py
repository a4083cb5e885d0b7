"""Improving the routes that do not set the makespan."""

from functools import partial

import numpy as np

from mdtsp.problem import Plan
from mdtsp.solvers.search.crew import TUNE, Crew
from mdtsp.solvers.search.effort import Effort, cool
from mdtsp.solvers.search.landscape import Landscape
from mdtsp.solvers.search.state import Stops
from mdtsp.solvers.search.two_opt import two_opt_pass
from mdtsp.solvers.search.walker import Candidate

_ROUNDING = 2e-13  # lets a route stand at its own time, whatever the order of summing
_MOST_BALANCE_STAGES = 10
_LEGS_PER_CALL = 2_000


def shorten_total(crew: Crew, effort: Effort) -> None:
    """Minimise the total time, with no route longer than the makespan."""
    _improve_within(crew, effort, held=None)


def balance(crew: Crew, effort: Effort) -> None:
    """Hold the longest route and shorten the second; then hold both, and so on."""
    fleet_size = crew.landscape.travel.vehicle_count
    stages = sorted({round(held) for held in np.geomspace(1, fleet_size, _MOST_BALANCE_STAGES)})
    for held in stages:
        _improve_within(crew, effort.times(1 / len(stages)), held)


def _improve_within(crew: Crew, effort: Effort, held: int | None) -> None:
    """Keep the `held` longest routes within their times, or with None, all within the makespan."""
    run, plan = crew.run, crew.run.plan
    assert plan is not None

    def attempt(dice: np.random.Generator) -> Candidate:
        walker = crew.walker(plan, dice)
        times = walker.vehicles["time"].copy()
        longest = np.argsort(-times, kind="stable")[: held or 1]
        counted = np.full(len(times), held is not None)
        counted[longest] = False
        walker.confine(np.maximum(times, times[longest[-1]]) * (1 + _ROUNDING), counted)
        per_target = effort.iterations / crew.landscape.travel.target_count
        heat = min(1.0, 0.02 + per_target / TUNE["lt"])
        cool(walker, crew.cooling(heat, 0.03, run.makespan), effort, run.is_cancelled)
        return walker.best()

    for candidate in crew.each_thread(attempt):
        run.offer(candidate.routes)


def untangled(landscape: Landscape, plan: Plan) -> list[list[int]]:
    """The plan after every 2-opt move that shortens a route."""
    rank = np.full(len(landscape.travel.positions), -1)
    return list(map(partial(_untangled_route, landscape, rank), range(len(plan)), plan))


def _untangled_route(
    landscape: Landscape, rank: Stops, vehicle: int, route: tuple[int, ...]
) -> list[int]:
    stops = np.array([landscape.travel.start(vehicle), *route, landscape.travel.end(vehicle)])
    rank[stops] = np.arange(len(stops))
    legs = len(stops) - 1
    while sum(
        two_opt_pass(landscape.problem, stops, rank, first, min(legs, first + _LEGS_PER_CALL))
        for first in range(0, legs, _LEGS_PER_CALL)
    ):
        pass
    rank[stops] = -1
    return stops[1:-1].tolist()
