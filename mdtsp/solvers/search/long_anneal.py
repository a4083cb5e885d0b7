"""One plan annealed by all threads: for instances too large to anneal many times."""

from functools import partial

import numpy as np

from mdtsp.solvers.compiled.network import Flags
from mdtsp.solvers.search.crew import FULL_HEAT, FULL_SOFTNESS, Crew
from mdtsp.solvers.search.effort import Cooling, Effort, Meter
from mdtsp.solvers.search.walker import Candidate, Walker

# A hot anneal has no good plan to show until it cools, so shorter, cooler passes come first.
_FIRST_PASS = 5  # iterations a target
_PASS_GROWTH = 8
_EARLY_SHARE = 0.12  # of the effort, at most, for the last of those passes
_SHARED_FINISH = 0.85  # from here on every thread sees all routes, to even them out
_EPOCH = 40_000  # iterations between regroupings and reports
_FEWEST_EPOCHS = 12
_SHORTEST_EPOCH = 256
_LEAST_HEAT = 0.1


def anneal_long(crew: Crew, effort: Effort) -> None:
    meter, length = Meter(effort), _FIRST_PASS * crew.landscape.travel.target_count
    while length < _EARLY_SHARE * effort.iterations:
        _anneal_once(crew, meter.take(length))
        length *= _PASS_GROWTH
    _anneal_once(crew, meter.left())


def _anneal_once(crew: Crew, effort: Effort) -> None:
    assert crew.best is not None
    meter, current = Meter(effort), crew.best
    targets = crew.landscape.travel.target_count
    heat = min(FULL_HEAT, _LEAST_HEAT + crew.affordable_heat(effort))
    cooling = crew.cooling(heat, FULL_SOFTNESS, current.score.makespan)
    length = max(min(_EPOCH, effort.iterations / _FEWEST_EPOCHS), targets, _SHORTEST_EPOCH)
    walkers: list[Walker] = []
    while (progress := meter.progress()) < 1 and not crew.run.stop_reason():
        epoch = meter.take(length)
        stretch = cooling.between(progress, progress + epoch.iterations / effort.iterations)
        if progress < _SHARED_FINISH and _group_count(crew) > 1:
            current = _anneal_in_groups(crew, current, stretch, epoch)
            crew.report(current)
            continue
        walkers = walkers or [_resume(crew, current) for _ in range(crew.threads)]
        crew.together([partial(crew.cool, walker, stretch, epoch) for walker in walkers])
        leader = min(walkers, key=Walker.best_score)
        if leader.best_score() < crew.best.score:
            crew.report(leader.best())


def _group_count(crew: Crew) -> int:
    """A route needs another in its group to trade targets with."""
    return min(crew.threads, crew.landscape.travel.vehicle_count // 2)


def _resume(crew: Crew, candidate: Candidate) -> Walker:
    walker = crew.walker(candidate.routes)
    walker.vehicles["weight"] = candidate.weights
    return walker


def _anneal_in_groups(
    crew: Crew, current: Candidate, cooling: Cooling, effort: Effort
) -> Candidate:
    """Give each thread a group of neighbouring routes, and merge what they make of them."""
    groups = _neighbouring_groups(crew, current)
    walkers = [_resume(crew, current) for _ in groups]
    for walker, group in zip(walkers, groups, strict=True):
        walker.restrict(group)
    crew.together([partial(crew.cool, walker, cooling, effort) for walker in walkers])
    routes, weights = list(current.routes), current.weights.copy()
    for walker, group in zip(walkers, groups, strict=True):
        # Prices average 1 within a group; between groups, the old proportions stand.
        learnt = walker.vehicles["weight"][group] + 1e-9
        weights[group] = learnt * (current.weights[group].sum() / learnt.sum())
        for vehicle, route in enumerate(walker.current_routes()):
            if group[vehicle]:
                routes[vehicle] = route
    return Candidate(crew.walker(routes).best_score(), routes, weights)


def _neighbouring_groups(crew: Crew, current: Candidate) -> list[Flags]:
    """Cut the fleet into slices along a random direction, by a random stop of each route."""
    travel, dice = crew.landscape.travel, crew.dice
    samples = [
        route[dice.integers(len(route))] if route else travel.start(vehicle)
        for vehicle, route in enumerate(current.routes)
    ]
    near, far = dice.integers(travel.target_count, size=2)
    along = travel.distances(near, samples) ** 2 - travel.distances(far, samples) ** 2
    slices = np.array_split(np.argsort(along, kind="stable"), _group_count(crew))
    return [np.isin(np.arange(len(samples)), vehicles) for vehicles in slices]
