"""Why a plan gives some vehicles no targets. Each reason is checked, and none is guessed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mdtsp.problem import Result, Travel
from mdtsp.problem.errors import listed, quote
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE
from mdtsp.problem.plan import breaches
from mdtsp.problem.routes import plan_of
from mdtsp.problem.travel import RETURN
from mdtsp.solvers.evaluation import METHOD as GIVEN
from mdtsp.solvers.reach import Trips

EVEN_ROUTES = "--tie-break balance"
_TIE_BREAKING_METHODS = ("auto", "search", "exact")
# These keep it to about a second. Beyond them, the reason given is a vaguer one.
_MOST_PAIRS = 2_000_000  # of a target and a kind of idle vehicle
_MOST_SEARCHED = 20_000  # such pairs, where tables have to be searched for detours
_MOST_KINDS_TRIED = 20  # of idle vehicles, for a handover
_MOST_TARGETS_TRIED = 10  # for each


class _Handover(NamedTuple):
    """A valid move of one target to an idle vehicle, which shortens the route that had it."""

    shortens_makespan: bool


def why_idle(result: Result) -> list[str]:
    """A sentence or two for each reason, naming the vehicles that it holds for."""
    idle = [number for number, route in enumerate(result.routes) if not route.targets]
    if not idle or not result.instance.targets:
        return []
    survey = _Survey(result, idle)
    by_reason: dict[str, list[int]] = {}
    for vehicle in idle:
        by_reason.setdefault(survey.obstacles.get(survey.kinds[vehicle], ""), []).append(vehicle)
    sentences = []
    for obstacle, vehicles in by_reason.items():
        names = listed([quote(result.routes[vehicle].vehicle) for vehicle in vehicles])
        verb, them = ("has", "it") if len(vehicles) == 1 else ("have", "them")
        reason = obstacle or _not_needed(result, survey.handover(vehicles))
        sentences.append(f"{names} {verb} no targets: {reason.replace('{them}', them)}")
    return sentences


def _not_needed(result: Result, handover: _Handover | None) -> str:
    """For vehicles that nothing is known to keep from working."""
    if handover and handover.shortens_makespan:
        return "this plan is not the fastest, and a target handed to {them} would shorten it."
    if result.method == GIVEN:
        return "the plan was given so."
    if all(len(route.targets) <= 1 for route in result.routes):
        reason = "every target has a vehicle to itself"
    elif result.status == "optimal":
        reason = "no plan that uses {them} finishes sooner"
    else:
        reason = "no faster plan that uses {them} was found"
    breaks_ties = result.method in _TIE_BREAKING_METHODS
    if not handover or (breaks_ties and result.options.get("tie_break") == "balance"):
        return f"{reason}."
    if not breaks_ties:
        return f"{reason}. To share the work more evenly, solve by auto with {EVEN_ROUTES}."
    return (
        f"{reason}, and ties go to less time in total. "
        f"To share the work more evenly, solve with {EVEN_ROUTES}."
    )


class _Survey:
    def __init__(self, result: Result, idle: list[int]) -> None:
        self._travel = travel = Travel(result.instance)
        self._plan = plan_of(result.instance, result.routes)
        self._times = np.array([route.time for route in result.routes])
        self._holders = np.zeros(travel.target_count, dtype=int)
        for vehicle, route in enumerate(self._plan):
            self._holders[[stop for stop in route if stop != RETURN]] = vehicle
        self._trips = Trips(travel)
        self.kinds: list[int] = travel.kinds().tolist()
        examples = self._one_of_each_kind(idle)
        if len(examples) * travel.target_count <= _MOST_SEARCHED:
            for _ in self._trips.find_ways():
                pass
        surveyed = examples[: max(1, _MOST_PAIRS // travel.target_count)]
        self.obstacles = {self.kinds[vehicle]: self._obstacle(vehicle) for vehicle in surveyed}

    def handover(self, vehicles: list[int]) -> _Handover | None:
        """The best that a quick look finds. Any proves that more even routes exist."""
        tried = self._one_of_each_kind(vehicles)[:_MOST_KINDS_TRIED]
        return max((each for own in tried for each in self._handovers_to(own)), default=None)

    def _one_of_each_kind(self, vehicles: list[int]) -> list[int]:
        return list({self.kinds[vehicle]: vehicle for vehicle in vehicles}.values())

    def _obstacle(self, vehicle: int) -> str:
        travel = self._travel
        if travel.max_targets[vehicle] == 0:
            return "a max_targets of 0 allows {them} none."
        if not (permitted := travel.permits[travel.group, vehicle]).any():
            return "every target is pinned to other vehicles."
        quickest = self._trips.times(vehicle, np.arange(travel.target_count)).min()
        if quickest == np.inf:
            own = travel.instance.vehicles[vehicle]
            limits = [name for name in ("endurance", "max_time") if getattr(own, name) is not None]
            pinned = "" if permitted.all() else "pinned to others or "
            within = f" within the {' and the '.join(limits)}" if limits else ""
            return f"every target is {pinned}out of reach for {{them}}{within}."
        latest = self._times.max() * (1 + OPTIMALITY_TOLERANCE)
        if quickest > latest:
            return "even one target would take {them} longer than this whole plan."
        if quickest + travel.start_time[vehicle] > latest:
            return "the late start leaves {them} no time for a target before this plan ends."
        return ""

    def _handovers_to(self, vehicle: int) -> Iterator[_Handover]:
        travel, targets = self._travel, np.arange(self._travel.target_count)
        allowed = targets[travel.permits[travel.group, vehicle]]
        out = travel.lengths(vehicle, travel.start(vehicle), allowed)
        busy = (out + travel.lengths(vehicle, allowed, travel.end(vehicle))) * travel.pace[vehicle]
        busy += travel.service[allowed] * travel.service_factor[vehicle]
        slack = self._times[self._holders[allowed]] - busy - travel.start_time[vehicle]
        is_in_time = (slack > 0) & (
            busy <= min(travel.endurance[vehicle], travel.max_time[vehicle])
        )
        candidates = allowed[is_in_time][np.argsort(-slack[is_in_time])]
        for target in candidates[:_MOST_TARGETS_TRIED].tolist():
            if handover := self._tried(target, vehicle):
                yield handover

    def _tried(self, target: int, vehicle: int) -> _Handover | None:
        travel, holder = self._travel, int(self._holders[target])
        moved = {holder: tuple(s for s in self._plan[holder] if s != target), vehicle: (target,)}
        times = self._times.copy()
        for own, route in moved.items():
            times[own] = travel.route_time(own, route)
        margin = 1 - OPTIMALITY_TOLERANCE
        if max(times[holder], times[vehicle]) >= self._times[holder] * margin:
            return None
        plan = tuple(moved.get(own, route) for own, route in enumerate(self._plan))
        if any(breaches(travel, plan, times.tolist())):
            return None
        return _Handover(bool(times.max() < self._times.max() * margin))
