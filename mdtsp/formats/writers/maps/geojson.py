"""A plan as GeoJSON: a line for each route or sortie, a point for each place, and the zones."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from mdtsp.formats.colours import ZONE_COLOUR, ZONE_OPACITY, vehicle_colour
from mdtsp.formats.documents.json_text import json_bytes
from mdtsp.formats.writers.maps.shapes import Line, NamedZone, lines_of, places_of, zones_of
from mdtsp.problem import Result, credit
from mdtsp.problem.itinerary import Itinerary, has_sorties, itineraries
from mdtsp.problem.stop_list import stop_records

Feature = dict[str, Any]


def as_geojson(result: Result) -> bytes:
    instance, with_sorties = result.instance, has_sorties(result.instance)
    features: list[Feature] = []
    for number, itinerary in enumerate(itineraries(instance, result.routes)):
        features += _lines(itinerary, vehicle_colour(number))
        features += _points(itinerary, with_sorties)
    features += map(_zone, zones_of(instance))
    roads = {"attribution": credit.PLAIN} if credit.shows_streets(instance, result.routes) else {}
    return json_bytes({"type": "FeatureCollection", **roads, "features": features})


def _lines(itinerary: Itinerary, colour: str) -> Iterator[Feature]:
    for sortie, line in lines_of(itinerary):
        figures: dict[str, Any] = {"time": itinerary.route.time, "distance": itinerary.distance}
        if sortie:
            figures = {
                "sortie": sortie.number,
                "departure": sortie.departure,
                "time": sortie.time,
                "distance": sortie.distance,
                "spare": sortie.spare,
            }
        properties = {"vehicle": itinerary.vehicle.id, **figures, "stroke": colour}
        if len(parts := _cut_at_the_date_line(line)) == 1:
            yield _feature("LineString", line, properties)
        else:
            yield _feature("MultiLineString", parts, properties)


def _points(itinerary: Itinerary, with_sorties: bool) -> Iterator[Feature]:
    records = stop_records(itinerary, with_sorties)
    for number, _ in places_of(itinerary):
        record = records[number]
        record.pop("spare", None)  # the sortie's line has it
        yield _feature("Point", [record.pop("lon"), record.pop("lat")], record)


def _zone(zone: NamedZone) -> Feature:
    look = {"stroke": ZONE_COLOUR, "fill": ZONE_COLOUR, "fill-opacity": ZONE_OPACITY}
    properties = {"kind": "zone", "name": zone.name, "vehicles": zone.vehicles, **look}
    return _feature("Polygon", [zone.ring], properties)


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> Feature:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _cut_at_the_date_line(points: Line) -> list[Line]:
    """Or else a viewer would draw a short hop across it the long way round the world."""
    lines = [points[:1]]
    for (lon, lat), (next_lon, next_lat) in pairwise(points):
        if abs(next_lon - lon) > 180:
            edge = 180.0 if lon > 0 else -180.0
            width = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * ((edge - lon) / width if width else 0)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append([next_lon, next_lat])
    return lines
