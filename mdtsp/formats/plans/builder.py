"""Matching a plan's vehicles and stops with an instance's, whatever form the plan had."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from mdtsp.formats.contents import Notes
from mdtsp.formats.plans.names import Names, as_integer, as_shown, key
from mdtsp.problem import Instance, Position, Vehicle
from mdtsp.problem.errors import counted, listed, quote, suggest
from mdtsp.problem.given_plan import GivenPlan, Visit, placed
from mdtsp.problem.itinerary import StopKind
from mdtsp.problem.travel import RETURN

_MOST_SUGGESTIONS = 50  # each compares a name with up to thousands of others
_UNKNOWN = -2


class GivenStop(NamedTuple):
    name: str
    place: str
    kind: StopKind | None = None  # where the plan says, or its reader knows
    fault: str = ""  # where its reader knows that there is no such stop


class PlanBuilder:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.notes = instance, Notes()
        self.targets = Names([target.id for target in instance.targets])
        self.vehicles = Names([vehicle.id for vehicle in instance.vehicles])
        self.given = GivenPlan([[] for _ in instance.vehicles])
        self._homes = list(map(_names_of_homes, instance.vehicles))
        self._any_home = {name: kind for own in self._homes for name, kind in own.items()}
        self._routed: dict[int, str] = {}
        self._unknown: list[GivenStop] = []
        self._respelt: dict[str, str] = {}

    def fault(self, place: str, text: str) -> None:
        self.given.faults.append(placed(place, text))

    def find_vehicles(
        self, places: Mapping[str, str], are_indices: bool = False
    ) -> dict[str, int | None]:
        """By each name in `places`. Numbers that name no vehicle count through the fleet."""
        fleet = self.vehicles.names
        found = {name: self.vehicles.find(name) for name in places}
        numbers = {name: n for name in places if (n := as_integer(name)) is not None}
        if any(found[name] is None for name in numbers) and not any(map(str.isdecimal, fleet)):
            is_from_0 = 0 in numbers.values() or (
                are_indices and max(numbers.values()) < len(fleet)
            )
            for name, number in numbers.items():
                index = number if is_from_0 else self.vehicles.find(f"v{number}")
                index = number - 1 if index is None else index
                found[name] = index if index < len(fleet) else None
        for count, (name, index) in enumerate(found.items()):
            if index is not None:
                self._note_spelling(name, fleet[index])
            else:
                hint = suggest(name, fleet) if count < _MOST_SUGGESTIONS else ""
                hint = hint or f" The vehicles are {listed([*map(quote, fleet)])}."
                self.fault(places[name], f"there is no vehicle {quote(name)}.{hint}")
        return found

    def nth_vehicle(self, index: int, place: str, has_stops: bool) -> int | None:
        if index < (count := len(self.instance.vehicles)):
            return index
        if has_stops:
            self.fault(
                place,
                f"this is route {index + 1:,}, but the instance has {counted(count, 'vehicle')}. "
                "Give it a larger fleet.",
            )
        return None

    def add_route(self, vehicle: int | None, stops: Sequence[GivenStop], place: str) -> None:
        """With no vehicle, only its names are checked."""
        if vehicle is not None and vehicle in self._routed:
            who = quote(self.vehicles.names[vehicle])
            self.fault(place, f"vehicle {who} has a route already, in {self._routed[vehicle]}.")
            vehicle = None
        if vehicle is None:
            known = (self._identified(None, stop)[0] for stop in stops)
            self.given.on_unknown_vehicles.update(known)
            return
        self._routed[vehicle] = place
        route = self.given.routes[vehicle]
        for visit in self._visits(vehicle, self._with_depot_named(vehicle, stops)):
            if visit.stop == _UNKNOWN:
                self.given.false_legs.add((vehicle, len(route)))
            else:
                route.append(visit)

    def finish(self, source: str = "") -> GivenPlan:
        given = self.given
        visited = {visit.stop for visit in chain(*given.routes)} | given.on_unknown_vehicles
        left = [name for index, name in enumerate(self.targets.names) if index not in visited]
        for count, stop in enumerate(self._unknown):
            hint = ""
            if count < _MOST_SUGGESTIONS:
                hint = self._depot_hint(stop.name) or suggest(stop.name, left)
                hint = hint or suggest(stop.name, self.targets.names)
            self.fault(stop.place, stop.fault or f"there is no target {quote(stop.name)}.{hint}")
        if pairs := [f"{quote(name)} for {quote(own)}" for name, own in self._respelt.items()]:
            self.notes.warn(f"Took {listed(pairs)}.")
        given.source, given.understood = source, self.notes.understood
        given.warnings = self.notes.warnings
        return given

    def _identified(self, vehicle: int | None, stop: GivenStop) -> tuple[int, StopKind]:
        """A target's name wins over a word for the depot, unless the plan gives the kind."""
        if stop.kind not in (None, "target"):
            return RETURN, stop.kind
        if not stop.fault:
            if stop.name not in self.targets.exact and (kind := self.home_kind(vehicle, stop.name)):
                return RETURN, kind
            if (target := self.targets.find(stop.name)) is not None:
                self._note_spelling(stop.name, self.targets.names[target])
                return target, "target"
        self._unknown.append(stop)
        return _UNKNOWN, "target"

    def home_kind(self, vehicle: int | None, name: str) -> StopKind | None:
        """Whether the name is this vehicle's depot or end; with no vehicle, anyone's."""
        return (self._any_home if vehicle is None else self._homes[vehicle]).get(key(name))

    def _with_depot_named(self, vehicle: int, stops: Sequence[GivenStop]) -> Sequence[GivenStop]:
        """A route that starts and ends at one unknown place has named a depot that had no name."""
        if len(stops) < 2 or stops[0].kind or self.instance.vehicles[vehicle].depot_name:
            return stops
        name = stops[0].name
        is_known = self.targets.find(name) is not None or self.home_kind(None, name)
        if name != stops[-1].name or is_known or stops[0].fault:
            return stops
        self.notes.warn(f"Took {quote(name)}, where a route starts and ends, for its depot.")
        return [stop._replace(kind="depot") if stop.name == name else stop for stop in stops]

    def _visits(self, vehicle: int, stops: Iterable[GivenStop]) -> list[Visit]:
        """The targets, with one return wherever the route calls at its depot between two."""
        own = self.instance.vehicles[vehicle]
        who, ends_at_depot = quote(own.id), own.end in ("depot", own.depot)
        visits: list[Visit] = []
        calls: list[tuple[StopKind, str]] = []  # at the depot or the end, since the last target
        for stop in stops:
            target, kind = self._identified(vehicle, stop)
            if kind != "target":
                calls.append((kind, stop.place))
                continue
            if not ends_at_depot:
                for place in (place for kind, place in calls if kind == "end"):
                    self.fault(place, f"vehicle {who} reaches its end before its last target.")
                calls = [call for call in calls if call[0] != "end"]
            if is_return := bool(calls and visits):
                visits.append(Visit(RETURN, calls[0][1]))
            self._warn_of_idle_returns(calls, is_return)
            visits.append(Visit(target, stop.place))
            calls = []
        at_depot = [place for kind, place in calls if kind != "end"] if visits else []
        goes_on = bool(own.endurance and isinstance(own.end, Position) and not ends_at_depot)
        if at_depot and goes_on:
            visits.append(Visit(RETURN, at_depot[0]))
        elif at_depot and not ends_at_depot:
            text = f"{who} does not end at its depot, so this last stop was not counted."
            self.notes.warn(placed(at_depot[0], text))
        self._warn_of_idle_returns(calls, bool(at_depot) and not ends_at_depot)
        return visits

    def _warn_of_idle_returns(self, calls: list[tuple[StopKind, str]], is_one_used: bool) -> None:
        for place in [place for kind, place in calls if kind == "return"][is_one_used:]:
            self.notes.warn(placed(place, "a sortie with no targets was left out."))

    def _depot_hint(self, name: str) -> str:
        if self.home_kind(None, name):
            return " It is another vehicle's depot or end, and each uses only its own."
        return ""

    def _note_spelling(self, name: str, own: str) -> None:
        if name != own and as_shown(name).lstrip("'") != as_shown(own).lstrip("'"):
            self._respelt[name] = own


def _names_of_homes(vehicle: Vehicle) -> dict[str, StopKind]:
    names: dict[str, StopKind] = {"depot": "depot", "return": "return", "end": "end"}
    names[key(vehicle.end_name or "end")] = "end"
    names[key(vehicle.depot_name or "depot")] = "depot"
    return names
