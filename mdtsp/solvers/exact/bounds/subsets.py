"""The optimum of a small instance, by dynamic programming over sets of targets.

It takes every field as it is, and assumes nothing of the lengths. A set has a bit a target.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.travel import joined
from mdtsp.solvers import bound_basis, explanations
from mdtsp.solvers.compiled.arrays import Floats, Numbers
from mdtsp.solvers.compiled.jit import entry
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import allowances, loosened, report_bound

_MOST_TARGETS = 18
_MOST_STEPS = 4e9
_MOST_CELLS = 4e6  # sets times vehicles
_SLICE = 1e7
_STEPS_A_JOIN = 1.5
SUM, LATER = range(2)  # ways to combine the time of a set's part with that of the rest


@entry
def extend_paths(legs: Floats, paths: Floats, first: int, last: int) -> None:
    """Held and Karp: the least time from the depot through each set, by the target that is last.

    `legs` is by destination and origin, the depot last, and includes the destination's service.
    """
    count = paths.shape[1]
    for members in range(first, last):
        for target in range(count):
            least, rest = math.inf, members ^ (1 << target)
            if rest == 0:
                least = legs[target, count]
            elif rest < members:
                for before in range(count):
                    least = min(least, paths[rest, before] + legs[target, before])
            paths[members, target] = least


@entry
def combine(part: Floats, rest: Floats, best: Floats, rule: int, first: int, last: int) -> None:
    """Join each part that has a finite time with every set of other targets, and keep the best.

    If `rest` is `best` itself, a set may gain any number of parts.
    """
    for members in range(first, last):
        own = part[members]
        if own == math.inf:
            continue
        free = others = (len(part) - 1) ^ members
        while True:
            time, both = rest[np.uint32(others)], np.uint32(members | others)
            best[both] = min(best[both], max(own, time) if rule == LATER else own + time)
            if others == 0:
                break
            others = (others - 1) & free


def steps_needed(travel: Travel) -> float:
    """At worst, when no set can be skipped. Infinite where the instance is too large."""
    count, fleet = travel.target_count, travel.vehicle_count
    if count > _MOST_TARGETS or fleet * 2**count > _MOST_CELLS:
        return math.inf
    models = np.unique(travel.kinds(), return_index=True)[1]
    combinations = max(0, fleet - 2) + int(np.isfinite(travel.endurance[models]).sum())
    steps = len(models) * (2**count * count**2 + 3e5) + _STEPS_A_JOIN * combinations * 3**count
    return steps if steps <= _MOST_STEPS else math.inf


def solve_by_subsets(run: Run) -> Iterator[float]:
    """Offer an optimal plan with its bound, or prove that there is none. Yields the steps taken."""
    travel, kinds = run.travel, run.travel.kinds().tolist()
    by_kind: dict[int, BestRoutes] = {}
    for vehicle, kind in enumerate(kinds):
        if kind not in by_kind:
            by_kind[kind] = BestRoutes(travel, vehicle)
            yield from by_kind[kind].compute(run.makespan)
    routes = [by_kind[kind] for kind in kinds]
    # By vehicle and set: the least makespan if it and the earlier vehicles visit just that set.
    makespans = [routes[0].finish]
    for own in routes[1:-1]:
        makespans.append(np.full(len(own.finish), np.inf))
        yield from combine_all(own.finish, makespans[-2], makespans[-1], LATER)
    left, parts = 2**travel.target_count - 1, []
    for vehicle in range(len(routes) - 1, 0, -1):
        parts.append(best_part(left, routes[vehicle].finish, makespans[vehicle - 1], LATER))
        left ^= parts[-1]
    shares = list(zip(routes, [left, *parts[::-1]], strict=True))
    optimum = max(float(own.finish[part]) for own, part in shares)
    if optimum == math.inf:
        run.prove_infeasible(explanations.too_much_work(travel))
        return
    run.offer([own.route(part) for own, part in shares])
    report_bound(run, optimum, bound_basis.subsets(travel))


class BestRoutes:
    """One vehicle's best route through each set."""

    def __init__(self, travel: Travel, vehicle: int) -> None:
        self._travel, self._vehicle = travel, vehicle
        self._depot, self._end = travel.start(vehicle), travel.end(vehicle)

    def compute(self, threshold: float) -> Iterator[float]:
        """Set `finish`, by set: when the route ends. It may be infinite if after `threshold`."""
        travel, vehicle = self._travel, self._vehicle
        targets, sets = np.arange(travel.target_count), np.arange(2**travel.target_count)
        barred = int((~travel.permits[travel.group, vehicle] << targets).sum())
        is_allowed = (sets & barred == 0) & (np.bitwise_count(sets) <= travel.max_targets[vehicle])
        allowance = max(0.0, allowances(travel, threshold)[vehicle])  # it may always stay at home

        def within_limits(times: Floats) -> Floats:
            return np.where(is_allowed & (times <= allowance), times, np.inf)

        paths = yield from self._paths(targets)
        self._last = self._busy = self._sorties(paths, targets, self._end)
        if np.isfinite(travel.endurance[vehicle]):
            outing = self._sorties(paths, targets, self._depot) + travel.turnaround[vehicle]
            self._outing, self._busy = within_limits(outing), self._last.copy()
            self._outing[0] = np.inf  # only the last sortie may be empty
            yield from combine_all(self._outing, self._busy, self._busy, SUM)
        start = travel.start_time[vehicle] * ((sets > 0) | (self._busy > 0))
        self.finish = within_limits(self._busy) + start

    def route(self, members: int) -> list[int]:
        sorties = []
        while self._busy[members] < self._last[members]:
            part = best_part(members, self._outing, self._busy, SUM)
            sorties.append(self._order(part, self._depot))
            members ^= part
        return joined([*sorties, self._order(members, self._end)])

    def _times(self, origins: Numbers | int, destinations: Numbers | int) -> Floats:
        travel, vehicle = self._travel, self._vehicle
        flying = travel.lengths(vehicle, origins, destinations) * travel.pace[vehicle]
        return flying + travel.service[destinations] * travel.service_factor[vehicle]

    def _paths(self, targets: Numbers) -> Generator[float, None, Floats]:
        legs = self._times(np.append(targets, self._depot), targets[:, None])
        paths = np.full((2 ** len(targets), len(targets)), np.inf)
        batch = int(_SLICE / (1 + legs.size))
        for first in range(1, len(paths), batch):
            extend_paths(legs, paths, first, last := min(len(paths), first + batch))
            yield (last - first) * legs.size + 3e5
        return paths

    def _sorties(self, paths: Floats, targets: Numbers, end: int) -> Floats:
        """By set: the least time of one sortie that ends there; infinite beyond endurance."""
        times = (paths + self._times(targets, end)).min(axis=1, initial=np.inf)
        times[0] = self._times(self._depot, end)
        return np.where(times <= loosened(self._travel.endurance)[self._vehicle], times, np.inf)

    def _order(self, members: int, end: int) -> list[int]:
        targets = np.flatnonzero(members >> np.arange(self._travel.target_count) & 1)
        paths = _finished(self._paths(targets))
        left, order = len(paths) - 1, [end]
        while left:
            place = int(np.argmin(paths[left] + self._times(targets, order[-1])))
            order.append(int(targets[place]))
            left ^= 1 << place
        return order[:0:-1]


def combine_all(part: Floats, rest: Floats, best: Floats, rule: int) -> Iterator[float]:
    joins = len(part) * 0.5 ** np.bitwise_count(np.arange(len(part))) * np.isfinite(part)
    joins_before, first = np.append(0, np.cumsum(joins)), 0
    while first < len(part):
        last = int(np.searchsorted(joins_before[:-1], joins_before[first] + _SLICE))
        combine(part, rest, best, rule, first, last)
        yield _STEPS_A_JOIN * float(joins_before[last] - joins_before[first]) + 1e5
        first = last


def best_part(members: int, part: Floats, rest: Floats, rule: int) -> int:
    sets = np.arange(len(part))
    sets = sets[sets & ~members == 0]
    own, others = part[sets], rest[members ^ sets]
    return int(sets[np.argmin(np.maximum(own, others) if rule == LATER else own + others)])


def _finished(steps: Generator[float, None, Floats]) -> Floats:
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        return stop.value
