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
_SUM, _PARTS, _LATER = range(3)  # ways to combine a set's part with the rest of it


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
    """For each set, the best way to cut it into a part and the rest.

    With _PARTS, `rest` is `best` itself, and the part holds the set's lowest target.
    """
    for members in range(first, last):
        held = members & -members if rule == _PARTS else 0
        free = chosen = members ^ held
        least = math.inf
        while True:
            own, others = part[np.uint32(chosen | held)], rest[np.uint32(free ^ chosen)]
            least = min(least, max(own, others) if rule == _LATER else own + others)
            if chosen == 0:
                break
            chosen = (chosen - 1) & free
        best[members] = least


def steps_needed(travel: Travel) -> float:
    """Infinite where the instance is too large."""
    count, fleet = travel.target_count, travel.vehicle_count
    if count > _MOST_TARGETS or fleet * 2**count > _MOST_CELLS:
        return math.inf
    combinations = max(0, fleet - 2) + 1.5 * np.isfinite(travel.endurance).sum()
    steps = fleet * (2**count * count**2 + 3e5) + 1.5 * combinations * 3**count
    return steps if steps <= _MOST_STEPS else math.inf


def solve_by_subsets(run: Run) -> Iterator[float]:
    """Offer an optimal plan with its bound, or prove that there is none. Yields the steps taken."""
    travel, routes = run.travel, []
    for vehicle in range(travel.vehicle_count):
        routes.append(own := _Routes(travel, vehicle))
        yield from own.compute()
    # By vehicle and set: the least makespan if it and the earlier vehicles visit just that set.
    makespans = [routes[0].finish]
    for own in routes[1:-1]:
        makespans.append((yield from _combined(own.finish, makespans[-1], _LATER)))
    left, parts = 2**travel.target_count - 1, []
    for vehicle in range(len(routes) - 1, 0, -1):
        parts.append(_best_part(left, routes[vehicle].finish, makespans[vehicle - 1], _LATER))
        left ^= parts[-1]
    shares = list(zip(routes, [left, *parts[::-1]], strict=True))
    optimum = max(float(own.finish[part]) for own, part in shares)
    if optimum == math.inf:
        run.prove_infeasible(explanations.too_much_work(travel))
        return
    run.offer([own.route(part) for own, part in shares])
    report_bound(run, optimum, bound_basis.subsets(travel))


class _Routes:
    """One vehicle's best route through each set."""

    def __init__(self, travel: Travel, vehicle: int) -> None:
        self._travel, self._vehicle = travel, vehicle
        self._depot, self._end = travel.start(vehicle), travel.end(vehicle)

    def compute(self) -> Iterator[float]:
        travel, vehicle = self._travel, self._vehicle
        targets = np.arange(travel.target_count)
        paths = yield from self._paths(targets)
        self._last = busy = self._sorties(paths, targets, self._end)
        if np.isfinite(travel.endurance[vehicle]):
            self._outing = self._sorties(paths, targets, self._depot) + travel.turnaround[vehicle]
            self._outings = yield from _combined(self._outing, None, _PARTS)
            busy = yield from _combined(self._last, self._outings, _SUM)
        sets = np.arange(len(busy))
        barred = int((~travel.permits[travel.group, vehicle] << targets).sum())
        is_valid = (sets & barred == 0) & (np.bitwise_count(sets) <= travel.max_targets[vehicle])
        is_valid &= busy <= allowances(travel, math.inf)[vehicle]
        start = travel.start_time[vehicle] * ((sets > 0) | (busy > 0))
        self.finish = np.where(is_valid, busy + start, np.inf)

    def route(self, members: int) -> list[int]:
        last, sorties = members, []
        if np.isfinite(self._travel.endurance[self._vehicle]):
            last = _best_part(members, self._last, self._outings, _SUM)
        left = members ^ last
        while left:
            part = _best_part(left, self._outing, self._outings, _PARTS)
            sorties.append(self._order(part, self._depot))
            left ^= part
        return joined([*sorties, self._order(last, self._end)])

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


def _combined(part: Floats, rest: Floats | None, rule: int) -> Generator[float, None, Floats]:
    best, first = np.zeros(len(part)), int(rule == _PARTS)
    steps = np.cumsum(2.0 ** np.bitwise_count(np.arange(len(part))))
    while first < len(part):
        last = int(np.searchsorted(steps, steps[first] + _SLICE))
        combine(part, best if rest is None else rest, best, rule, first, last)
        yield 1.5 * float(steps[last - 1] - steps[first]) + 1e5
        first = last
    return best


def _best_part(members: int, part: Floats, rest: Floats, rule: int) -> int:
    sets = np.arange(int(rule == _PARTS), len(part))
    sets = sets[sets & ~members == 0]
    own, others = part[sets], rest[members ^ sets]
    return int(sets[np.argmin(np.maximum(own, others) if rule == _LATER else own + others)])


def _finished(steps: Generator[float, None, Floats]) -> Floats:
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        return stop.value
