"""Which vehicles to try, where there are too many choices to try all. It proves nothing."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from mdtsp.problem.travel import RETURN
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.fleet_size.conditions import Conditions
from mdtsp.solvers.fleet_size.findings import Findings, Found
from mdtsp.solvers.fleet_size.fleets import Fleet, FleetPlan, fleet_of, routes_for
from mdtsp.solvers.fleet_size.survey import Survey
from mdtsp.solvers.fleet_size.trials import Aim, Trials
from mdtsp.solvers.options import Options
from mdtsp.solvers.search.effort import ITERATIONS_PER_SECOND
from mdtsp.solvers.tolerances import allowances

_QUICK_EFFORT = 50  # iterations a target: enough to tell a good fleet from a poor one
_QUICK_SECONDS = 0.01  # at least
_QUICK_SHARE = 0.07  # of the time limit, at most
_SWAPS = 6  # in a round, after which the best of them gets a longer search
_LONGER = 2.0  # times a quick search; at 120 iterations a target it would start from nothing
_DRAWS = 40  # for each swap that is wanted
_NOISE = 0.3  # on the logarithm of a vehicle's capacity, when swaps are drawn
_LARGE_FLEET = 30  # in which a search that is run to its end may spare several vehicles at once


def quick_seconds(targets: int, options: Options) -> float:
    wanted = max(_QUICK_SECONDS, _QUICK_EFFORT * targets / ITERATIONS_PER_SECOND)
    return min(wanted, _QUICK_SHARE * options.time_limit)


class Chooser:
    def __init__(
        self, survey: Survey, trials: Trials, findings: Findings, options: Options
    ) -> None:
        self._survey, self._travel = survey, survey.travel
        self._trials, self._findings, self._threads = trials, findings, options.threads
        self._rng = np.random.default_rng(options.seed)
        self._quick = quick_seconds(self._travel.target_count, options)
        # By vehicle: the share of all the work that it did in a unit of time, when last used.
        self._rates = np.full(self._travel.vehicle_count, np.nan)
        self._searched: set[Fleet] = set()

    def shrink(self, conditions: Conditions) -> None:
        """Drop as many vehicles as the best plan's slack suggests, until one more is too many."""
        findings, failed = self._findings, 0
        while findings.count and self._trials.left():
            count, too_few = findings.count, max(failed, findings.least_possible - 1)
            if count - 1 <= too_few:
                return
            best = findings.best(count)
            capacities = self._capacities(best, conditions)[list(best.plan)]
            guess = 1 + int((np.sort(capacities)[::-1].cumsum() < 1).sum())
            floor = (too_few + count + 1) // 2 if failed else too_few + 1
            size = min(max(guess, floor), count - 1)
            if start := self._resized(best, size, conditions):
                self._search([start], self._quick, Aim())
            if findings.count == count:
                failed = size

    def improve(self, size: int, conditions: Conditions, seconds: float) -> None:
        """Search among fleets of this size, until they lower the count or the time is up."""
        trials, findings, count = self._trials, self._findings, self._findings.count
        until = trials.left_after(seconds)
        is_decisive = size < (count or math.inf) and size <= _LARGE_FLEET
        aim = Aim(findings.latest) if is_decisive else Aim()
        round_seconds = self._quick * (_SWAPS + 2 * _LONGER) / min(self._threads, 2)
        while (left := trials.left() - until) > 0 and findings.count == count:
            if findings.is_optimal(size) or not (leader := self._leader(size, conditions)):
                return
            if fleet_of(leader) not in self._searched:
                self._search([leader], min(left, _LONGER * self._quick), aim)
                continue
            wanted = max(_SWAPS, self._threads) if left > max(round_seconds, seconds / 4) else 0
            if not (swaps := list(islice(self._swaps(leader, conditions), wanted))):
                self._search([leader], left, aim)
                return
            self._search(swaps, self._quick, aim)
            found = {fleet: findings.tried[fleet].found for fleet in map(fleet_of, swaps)}
            ranked = sorted(found, key=lambda fleet: found[fleet].makespan)[: self._threads]
            if findings.count == count:
                starts = [routes_for(fleet, found[fleet].plan) for fleet in ranked]
                self._search(starts, _LONGER * self._quick, aim)

    def _search(self, starts: list[FleetPlan], seconds: float, aim: Aim) -> None:
        self._searched.update(map(fleet_of, starts))
        self._trials.search(starts, seconds, aim)

    def _leader(self, size: int, conditions: Conditions) -> FleetPlan | None:
        """The best fleet of this size that has a chance, or else one made from the nearest plan."""
        findings = self._findings
        planned = {fleet: each for fleet, each in findings.tried.items() if each.found.plan}
        for fleet in sorted(planned, key=lambda each: planned[each].found.makespan):
            has_chance = len(fleet) == size and planned[fleet].bound <= conditions.threshold
            if has_chance and conditions.hold(fleet):
                return routes_for(fleet, planned[fleet].found.plan)
        found = (each.found for each in planned.values())
        nearest = min(found, key=lambda f: (abs(len(f.plan) - size), f.makespan), default=None)
        return nearest and self._resized(nearest, size, conditions)

    def _capacities(self, found: Found, conditions: Conditions) -> Floats:
        """By vehicle: a guess at the share of the work that it can do in time."""
        travel, count = self._travel, self._travel.target_count
        busy = {own: travel.busy_time(own, route) for own, route in found.plan.items()}
        service = travel.service[:count]
        weights = service + max(sum(busy.values()) - service.sum(), 0.0) / count
        for vehicle, route in found.plan.items():
            done = weights[[stop for stop in route if stop != RETURN]].sum()
            self._rates[vehicle] = done / weights.sum() / busy[vehicle] if busy[vehicle] else np.inf
        speeds = travel.network_scales()[travel.network_of] / travel.pace
        is_known = np.isfinite(self._rates)
        typical = np.median((self._rates / speeds)[is_known]) if is_known.any() else 1.0
        rates = np.where(np.isnan(self._rates), typical * speeds, self._rates)
        threshold = conditions.threshold if conditions.threshold < math.inf else found.makespan
        times = allowances(travel, threshold).clip(min=np.finfo(float).tiny)
        return np.minimum(rates * times, (travel.max_targets / count).clip(max=1.0))

    def _resized(self, found: Found, size: int, conditions: Conditions) -> FleetPlan | None:
        """The plan with its least capable vehicles dropped, or the most capable others added."""
        capacities = self._capacities(found, conditions)
        plan = {own: route for own, route in found.plan.items() if conditions.is_useful[own]}
        order: list[int] = np.argsort(capacities, kind="stable").tolist()
        for vehicle in reversed(order):
            if len(plan) < size and conditions.is_useful[vehicle]:
                plan.setdefault(vehicle, ())
        for vehicle in order:
            if len(plan) > size and vehicle in plan and conditions.hold(plan.keys() - {vehicle}):
                del plan[vehicle]
        plan = self._upgraded(plan)
        if 0 < len(plan) <= size and self._has_chance(plan, conditions):
            return plan
        until = self._trials.left_after(self._quick)
        for fleet in conditions.fleets(size, conditions.threshold, capacities):
            if fleet and self._has_chance(start := routes_for(fleet, found.plan), conditions):
                return start
            if self._trials.left() <= until:
                break
        return None

    def _swaps(self, plan: FleetPlan, conditions: Conditions) -> Iterator[FleetPlan]:
        """New fleets with one vehicle exchanged, more often a weak one for a strong one."""
        inside, seen = list(plan), set(self._searched)
        outside = np.setdiff1d(np.flatnonzero(conditions.is_useful), inside)
        found = self._findings.tried[fleet_of(plan)].found
        capacities = self._capacities(found, conditions) if found.plan else 1 / self._travel.pace
        for draw in range(_DRAWS * _SWAPS if len(outside) else 0):
            noise = self._rng.gumbel(size=len(capacities)) * _NOISE * (1 + draw / _DRAWS)
            merits = np.log(capacities + np.finfo(float).tiny)
            leaving = inside[int(np.argmax((noise - merits)[inside]))]
            joining = int(outside[np.argmax((noise + merits)[outside])])
            kept = {vehicle: route for vehicle, route in plan.items() if vehicle != leaving}
            swapped = self._upgraded(kept | {joining: ()})
            if fleet_of(swapped) not in seen and self._has_chance(swapped, conditions):
                yield swapped
            seen.add(fleet_of(swapped))

    def _has_chance(self, plan: FleetPlan, conditions: Conditions) -> bool:
        tried = self._findings.tried.get(fleet_of(plan))
        is_refuted = tried and (tried.bound > conditions.threshold or tried.bound == math.inf)
        return not is_refuted and conditions.hold(plan)

    def _upgraded(self, plan: FleetPlan) -> FleetPlan:
        """Each route goes to a spare vehicle that dominates its own, while there is one."""
        dominates, plan = self._survey.dominates, dict(plan)
        while True:
            is_spare, inside = np.ones(len(dominates), dtype=bool), list(plan)
            is_spare[inside] = False
            pairs = dominates[:, inside] & is_spare[:, None]
            if not pairs.any():
                return plan
            better, place = np.unravel_index(np.argmax(pairs), pairs.shape)
            plan[int(better)] = plan.pop(inside[place])
