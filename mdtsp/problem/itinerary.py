"""A plan as each vehicle lives it: stops with their times and paths, and sorties."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from mdtsp.problem.instance import Instance, Vehicle
from mdtsp.problem.position import Path, Position
from mdtsp.problem.routes import Route, plan_of
from mdtsp.problem.travel import RETURN, Travel

StopKind = Literal["depot", "target", "return", "end"]


class Stop(NamedTuple):
    """A place on a route. A return is to the depot, and lasts for the turnaround."""

    kind: StopKind
    name: str
    position: Position
    sortie: int  # from 1; a return belongs to the sortie that it ends
    arrival: float
    departure: float
    distance: float | None  # of the leg that leads here; None where no table gives it
    path: Path  # of that leg, both ends included; empty at the depot


class Sortie(NamedTuple):
    number: int
    stops: tuple[Stop, ...]  # from the depot or return that it leaves, to where it ends
    time: float
    spare: float | None  # what is left of the endurance, if there is one

    @property
    def departure(self) -> float:
        return self.stops[0].departure

    @property
    def target_count(self) -> int:
        return sum(stop.kind == "target" for stop in self.stops)

    @property
    def distance(self) -> float | None:
        legs = [stop.distance for stop in self.stops[1:]]
        return None if None in legs else math.fsum(filter(None, legs))


class Itinerary(NamedTuple):
    """A vehicle that goes nowhere has no sortie. Any other has at least one."""

    vehicle: Vehicle
    route: Route
    stops: tuple[Stop, ...]  # an open route has no end
    sorties: tuple[Sortie, ...]

    @property
    def distance(self) -> float | None:
        return None if any(stop.distance is None for stop in self.stops) else self.route.distance


def has_sorties(instance: Instance) -> bool:
    """Whether sorties are worth showing: without an endurance, a route is its only sortie."""
    return any(vehicle.endurance is not None for vehicle in instance.vehicles)


def itineraries(instance: Instance, routes: Sequence[Route]) -> list[Itinerary]:
    """One for each vehicle, or none without a plan. It needs no router."""
    if not routes:
        return []
    travel = Travel(instance)
    made = []
    for number, visits in enumerate(plan_of(instance, routes)):
        stops = _stops(travel, number, visits, routes[number])
        sorties = _sorties(travel, number, visits, stops)
        made.append(Itinerary(instance.vehicles[number], routes[number], stops, sorties))
    return made


def _stops(travel: Travel, number: int, visits: Sequence[int], route: Route) -> tuple[Stop, ...]:
    vehicle = travel.instance.vehicles[number]
    places = _places(travel.instance, vehicle, visits)
    arrivals, departures = (times.tolist() for times in travel.timetable(number, visits))
    distances = _distances(travel, number, visits)
    leaves, sortie = travel.departure(number, visits), 1
    nothing = 0.0 if travel.network(number).has_distances else None
    stops = [Stop(*places[0], sortie, leaves, leaves, nothing, ())]
    for leg, (kind, name, position) in enumerate(places[1:]):
        last = stops[-1]
        path = route.path[leg] if route.path else (last.position, position)
        arrival = max(arrivals[leg], last.departure)  # despite rounding
        departure = max(departures[leg], arrival)
        stops.append(Stop(kind, name, position, sortie, arrival, departure, distances[leg], path))
        sortie += kind == "return"
    return tuple(stops)


def _places(
    instance: Instance, vehicle: Vehicle, visits: Sequence[int]
) -> list[tuple[StopKind, str, Position]]:
    home, targets = (vehicle.depot_name or "depot", vehicle.depot), instance.targets
    places: list[tuple[StopKind, str, Position]] = [("depot", *home)]
    for visit in visits:
        if visit == RETURN:
            places.append(("return", *home))
        else:
            places.append(("target", targets[visit].id, targets[visit].position))
    if vehicle.end == "depot":
        places.append(("end", *home))
    elif vehicle.end != "open":
        places.append(("end", vehicle.end_name or "end", vehicle.end))
    return places


def _distances(travel: Travel, number: int, visits: Sequence[int]) -> list[float | None]:
    """`Travel` counts as 0 a distance that a profile's tables lack."""
    if not travel.network(number).has_distances:
        return [None] * (len(visits) + 1)
    distances: list[float | None] = travel.leg_distances(number, visits).tolist()
    table = travel.instance.profile_of(travel.instance.vehicles[number]).distances
    if table is not None:
        for leg, (a, b) in enumerate(pairwise(travel.nodes[travel.stops(number, visits)])):
            if a != b and math.isinf(table[a, b]):
                distances[leg] = None
    return distances


def _sorties(
    travel: Travel, number: int, visits: Sequence[int], stops: tuple[Stop, ...]
) -> tuple[Sortie, ...]:
    if not visits and not travel.ends_elsewhere(number):
        return ()
    endurance = travel.instance.vehicles[number].endurance
    returns = [index for index, stop in enumerate(stops) if stop.kind == "return"]
    spans = pairwise([0, *returns, len(stops) - 1])
    times = travel.sortie_times(number, visits).tolist()
    return tuple(
        Sortie(
            sortie,
            stops[first : last + 1],
            time,
            None if endurance is None else max(0.0, endurance - time),
        )
        for sortie, ((first, last), time) in enumerate(zip(spans, times, strict=True), 1)
    )
