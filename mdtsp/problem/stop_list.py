"""A plan as a list of stops, with the times of arrival and departure."""

from collections.abc import Sequence
from typing import Any

from mdtsp.problem.instance import Instance
from mdtsp.problem.itinerary import Itinerary, has_sorties, itineraries
from mdtsp.problem.routes import Route

Record = dict[str, Any]

_ALWAYS = ("vehicle", "stop", "kind", "name", "distance", "arrival", "departure")
_TIMES = ("arrival", "departure", "time", "spare")


def stops_of(instance: Instance, routes: Sequence[Route]) -> list[Record]:
    """Each vehicle's depot, targets, returns and end. `distance` is that of the leg to the stop."""
    with_sorties = has_sorties(instance)
    return [
        record
        for itinerary in itineraries(instance, routes)
        for record in stop_records(itinerary, with_sorties)
    ]


def stop_records(itinerary: Itinerary, with_sorties: bool) -> list[Record]:
    """A sortie's spare time stands at the stop that ends it."""
    records: list[Record] = [
        {"vehicle": itinerary.vehicle.id, "stop": number, "kind": stop.kind, "name": stop.name}
        | {axis: value for axis, value in stop.position.to_dict().items() if axis != "node"}
        | {"distance": stop.distance, "arrival": stop.arrival, "departure": stop.departure}
        for number, stop in enumerate(itinerary.stops)
    ]
    if with_sorties:
        for record, stop in zip(records, itinerary.stops, strict=True):
            record |= {"sortie": stop.sortie if itinerary.sorties else None, "spare": None}
        last = 0
        for sortie in itinerary.sorties:
            last += len(sortie.stops) - 1
            records[last]["spare"] = sortie.spare
    return records


def as_table(records: list[Record], instance: Instance) -> list[list[Any]]:
    """Rows, under headings that end in their units."""
    keys = list(max(records, key=len, default=_ALWAYS))
    units = {"distance": instance.distance_unit} | dict.fromkeys(_TIMES, instance.time_unit)
    headings = [f"{key}_{units[key]}" if units.get(key) else key for key in keys]

    def cell(record: Record, key: str) -> Any:
        value = record.get(key)
        return float(f"{value:.12g}") if key in units and value is not None else value

    return [headings, *([cell(record, key) for key in keys] for record in records)]
