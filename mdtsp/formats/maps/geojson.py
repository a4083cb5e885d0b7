"""GeoJSON points, and the centres of its polygons."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.limits import check_place_count
from mdtsp.formats.maps.shapes import Extras, centre_of
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.records import Point, read_points
from mdtsp.problem.errors import InputError, quote

SHAPES = ("LineString", "MultiLineString", "Polygon", "MultiPolygon")
TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "Point", "MultiPoint", *SHAPES)
# WGS 84, and the EPSG codes from 4000 to 4999, which are nearly all in degrees.
IN_DEGREES = re.compile(r"CRS:?8[34]|WGS:?84|\b(4\d{3}|7844|6668|6318)$", re.IGNORECASE)
_CODE = re.compile(r"\d{1,7}$")


def is_feature(item: Any) -> bool:
    """A bare geometry will do."""
    match item:
        case {"type": "Feature"}:
            return True
        case {"type": kind, "coordinates": list()}:
            return kind in TYPES and len(item) == 2
    return False


def read_geojson(
    document: dict[str, Any], options: ReadOptions, notes: Notes, dialect: str = "GeoJSON"
) -> Contents:
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise InputError('"features" must be a list.')
    points: list[Point] = []
    extras = Extras()
    for number, feature in enumerate(features, 1):
        feature = feature if isinstance(feature, dict) else {}
        properties = feature.get("properties")
        properties = properties if isinstance(properties, dict) else {}
        if "id" in feature:
            properties = {"id": feature["id"], **properties}
        for position in _positions(feature.get("geometry", feature), options.centres, extras):
            lon, lat = position[:2] if isinstance(position, list) and position[1:] else ("", "")
            extras.add_height(position[2] if isinstance(position, list) and position[2:] else 0)
            points.append(Point(number, lon, lat, properties))
            check_place_count(len(points))
    if not points:
        raise extras.no_points("points", not options.centres)
    notes.understood.append(dialect)
    extras.report(notes, not options.centres)
    system = reference_system(document)
    if system and options.crs and _CODE.findall(system) != _CODE.findall(options.crs):
        notes.warn(
            f"The file declares {quote(system)}, but was read in {quote(options.crs)}, "
            "as --crs says. Check which is right."
        )
    if system and not IN_DEGREES.search(system) and options.coordinates is None:
        is_in_range = all(isinstance(p.lat, float) and abs(p.lat) <= 90 for p in points)
        if not is_in_range:
            options = replace(options, coordinates="planar")
            notes.understood.append(f"planar coordinates, in {quote(system)}")
            if not options.crs and (code := re.search(r"EPSG:+(\d+)$", system)):
                notes.warn(
                    "Distances are in the grid's own units. For kilometres and a map, "
                    f"use --crs EPSG:{code[1]}."
                )
    return read_points(points, "feature", options, notes)


def _positions(geometry: Any, takes_centres: bool, extras: Extras) -> Iterator[Any]:
    """Each point of a geometry; None for one that is missing or broken."""
    match geometry:
        case {"type": "Point", "coordinates": position}:
            yield position
        case {"type": "MultiPoint", "coordinates": [_, *_] as positions}:
            yield from positions
        case {"type": "GeometryCollection", "geometries": [_, *_] as members}:
            # A point beside a polygon already marks its place.
            has_point = any(isinstance(m, dict) and m.get("type") == "Point" for m in members)
            for member in members:
                yield from _positions(member, takes_centres and not has_point, extras)
        case {"type": "Polygon" | "MultiPolygon" as shape} if takes_centres:
            parts = geometry.get("coordinates")
            centre = centre_of([parts] if shape == "Polygon" else parts, extras)
            yield centre or ["(a broken polygon)"] * 2
        case {"type": shape} if shape in (*SHAPES, "relation"):
            extras.shapes[shape] += 1
        case _:
            yield None


def reference_system(document: dict[str, Any]) -> str | None:
    match document.get("crs"):
        case {"properties": {"name": str(name)}}:
            return name
        case {"properties": {"code": int(code)}}:
            return f"EPSG:{code}"
    return None
