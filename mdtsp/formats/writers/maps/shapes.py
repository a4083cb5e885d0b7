"""What GeoJSON, GPX and KML share: a plan's lines, its places, and its zones."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mdtsp.formats.writers.zones_and_wind import for_whom, zones_by_owners
from mdtsp.problem import Instance
from mdtsp.problem.itinerary import Itinerary, Sortie, Stop

Line = list[list[float]]
"""Points, as [longitude, latitude]."""


class NamedZone(NamedTuple):
    name: str
    vehicles: list[str]
    ring: Line


def line_through(stops: Iterable[Stop]) -> Line:
    """From the first stop, along the path to each of the others."""
    first, *others = stops
    line: Line = []
    for position in (first.position, *(each for stop in others for each in stop.path[1:])):
        assert position.lon is not None and position.lat is not None
        line.append([position.lon, position.lat])
    return line


def lines_of(itinerary: Itinerary) -> list[tuple[Sortie | None, Line]]:
    """A line for each sortie. A vehicle without an endurance has one, for its route."""
    if itinerary.vehicle.endurance is not None:
        return [(sortie, line_through(sortie.stops)) for sortie in itinerary.sorties]
    return [(None, line_through(itinerary.stops))] if len(itinerary.stops) > 1 else []


def places_of(itinerary: Itinerary) -> list[tuple[int, Stop]]:
    """The stops with their numbers, without a second visit to the depot."""
    depot = itinerary.stops[0]

    def is_back(stop: Stop) -> bool:
        is_there = stop.position._replace(node=None) == depot.position._replace(node=None)
        return stop.kind in ("return", "end") and stop.name == depot.name and is_there

    return [(number, stop) for number, stop in enumerate(itinerary.stops) if not is_back(stop)]


def zones_of(instance: Instance) -> Iterator[NamedZone]:
    owned = ((own, zone) for own, zones in zones_by_owners(instance).items() for zone in zones)
    for number, (owners, zone) in enumerate(owned, 1):
        vehicles = [instance.vehicles[owner].id for owner in owners]
        yield NamedZone(f"Zone {number}{for_whom(instance, owners)}", vehicles, zone.tolist())


def stop_label(itinerary: Itinerary, stop: Stop) -> str:
    is_unnamed = stop.kind != "target" and stop.name in ("depot", "end")
    return f"{itinerary.vehicle.id} {stop.name}" if is_unnamed else stop.name


def stop_timing(instance: Instance, itinerary: Itinerary, number: int) -> str:
    """Viewers show a description as HTML, so it holds no names."""
    stop = itinerary.stops[number]
    sortie = f", sortie {stop.sortie}" if itinerary.route.sorties else ""
    arrival, departure = _time(instance, stop.arrival), _time(instance, stop.departure)
    return f"Stop {number}{sortie}: arrive at {arrival}, leave at {departure}"


def sortie_timing(instance: Instance, sortie: Sortie) -> str:
    figures = (_time(instance, each) for each in (sortie.departure, sortie.time, sortie.spare or 0))
    return "Leaves at {} and takes {}, with {} to spare".format(*figures)


def _time(instance: Instance, time: float) -> str:
    return f"{time:.1f} {instance.time_unit or ''}".rstrip()
