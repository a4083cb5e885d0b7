"""A plan that was made elsewhere, with the place of each stop, and the rules that it breaks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mdtsp.problem.errors import InputError, counted, listed, quote
from mdtsp.problem.plan import Breach, Plan, breaches, misassignments, route_times
from mdtsp.problem.result import Result
from mdtsp.problem.travel import Travel

_MOST_IN_MESSAGE = 1_000


class Visit(NamedTuple):
    stop: int  # a target's index, or `RETURN`
    place: str  # where the plan gives it, such as "row 7"


@dataclass
class GivenPlan:
    """It holds what could be matched with the instance. `faults` tell of the rest."""

    routes: list[list[Visit]]  # by vehicle
    source: str = ""  # the file's name
    faults: list[str] = field(default_factory=list)
    # By vehicle and leg: legs that the plan never meant, since they skip an unknown stop.
    false_legs: set[tuple[int, int]] = field(default_factory=set)
    on_unknown_vehicles: set[int] = field(default_factory=set)  # targets
    understood: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    saved: Result | None = None  # that it came from, which may know the paths of its legs

    @property
    def plan(self) -> Plan:
        return tuple(tuple(visit.stop for visit in route) for route in self.routes)


class InvalidPlan(InputError):
    """`faults` has a sentence for each broken rule, and `notes` say how the plan was read."""

    def __init__(self, faults: Sequence[str], source: str = "", notes: Sequence[str] = ()) -> None:
        super().__init__(faults, source, notes)
        self.faults, self.source, self.notes = tuple(faults), source, tuple(notes)

    def __str__(self) -> str:
        return self.text(_MOST_IN_MESSAGE)

    def text(self, most: int) -> str:
        subject = f"{self.source}: the plan" if self.source else "The plan"
        lines = [f"{subject} breaks {counted(len(self.faults), 'rule')}."]
        lines += [f"- {fault}" for fault in self.faults[:most]]
        if len(self.faults) > most:
            lines.append(f"- And {len(self.faults) - most:,} more, which mdtsp check lists.")
        return "\n".join([*lines, *self.notes])


def broken_rules(travel: Travel, given: GivenPlan) -> list[str]:
    """A sentence for each, with its place. Targets that are left out come last."""
    plan = given.plan
    rules = list(given.faults)
    for breach in breaches(travel, plan, route_times(travel, plan)):
        legs = [(breach.vehicle, leg) for leg in breach.legs or ()]
        if not (len(legs) == 1 and breach.excess == math.inf and legs[0] in given.false_legs):
            rules.append(placed(_place_of(breach, given), f"{breach.text}."))
    misassigned = sorted(_misassigned(travel, given), key=lambda each: not each[0])
    return rules + [placed(place, text) for place, text in misassigned]


def placed(place: str, text: str) -> str:
    sentence = f"{place}: {text}" if place else text
    return sentence if sentence.startswith("plan[") else sentence[0].upper() + sentence[1:]


def _misassigned(travel: Travel, given: GivenPlan) -> Iterator[tuple[str, str]]:
    visits: dict[int, list[tuple[int, str]]] = {}
    for vehicle, route in enumerate(given.routes):
        for stop, place in route:
            visits.setdefault(stop, []).append((vehicle, place))
    for fault in misassignments(travel, given.plan):
        places = [at for by, at in visits.get(fault.target, ()) if fault.vehicle in (None, by)]
        advice = ""
        if fault.vehicle is not None:
            allowed = travel.instance.targets[fault.target].vehicles or ()
            advice = f" It allows {listed([*map(quote, allowed)])}."
        if places or fault.target not in given.on_unknown_vehicles:
            yield listed(list(dict.fromkeys(places))), f"{fault.text}.{advice}"


def _place_of(breach: Breach, given: GivenPlan) -> str:
    route = given.routes[breach.vehicle]
    legs = breach.legs or range(len(route) + 1)
    visits = route[max(0, legs.start - 1) : legs.stop]
    return " to ".join(dict.fromkeys(visit.place for visit in (*visits[:1], *visits[-1:])))
