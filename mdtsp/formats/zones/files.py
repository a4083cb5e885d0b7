"""The polygons in GeoJSON, KML and a QGroundControl plan's geofence."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from mdtsp.formats.contents import Notes
from mdtsp.formats.decoding.archives import is_workbook, unpacked
from mdtsp.formats.decoding.text import decode
from mdtsp.formats.documents.json_text import parse_json
from mdtsp.formats.maps import dialects, geojson, markup
from mdtsp.formats.zones.area import Area, ZoneFile, simple_shape
from mdtsp.formats.zones.clearance import circle
from mdtsp.problem.errors import InputError, listed, quote
from mdtsp.problem.limits import LARGEST_NUMBER
from mdtsp.problem.polygons import Points

_MOST_CORNERS = 500_000  # far beyond what simplifying brings within an instance's limit
_MOST_POLYGONS = 20_000
_FORMATS = "Give polygons as GeoJSON, KML or KMZ, or a QGroundControl plan with a geofence."

Outline = tuple[str, Any]
"""A polygon's name, and its rings as the file has them."""


def read_zones(data: bytes, notes: Notes) -> ZoneFile:
    """The polygons in a file, or `InputError`. A warning names whatever else it holds."""
    own_notes = Notes(warnings=notes.warnings)
    data = unpacked(data, own_notes)
    text = "" if is_workbook(data) else decode(data, None, own_notes).lstrip("\x1e \t\r\n")
    others: Counter[str] = Counter()
    if text.startswith("<"):
        outlines, others = markup.polygons_in(text)
        found = ZoneFile(_areas(outlines), is_in_degrees=True)
    elif text.startswith(("{", "[")):
        found = _read_json(parse_json(text), others)
    else:
        raise InputError(f"this is not a file of zones. {_FORMATS}")
    shapes = listed([f"{count:,} × {shape}" for shape, count in others.items()])
    if not found.areas:
        raise InputError(f"it has no polygons{f', only {shapes}' if others else ''}. {_FORMATS}")
    if others:
        notes.warn(f"Left out of the zones, which are polygons to keep out of: {shapes}.")
    return found


def _read_json(document: Any, others: Counter[str]) -> ZoneFile:
    if isinstance(document, list):
        document = {"type": "FeatureCollection", "features": document}
    if document.get("fileType") == "Plan":
        return ZoneFile(_areas(list(_geofence(document, others))), is_in_degrees=True)
    if restated := dialects.as_geojson(document):
        document = restated[1]
    features = document.get("features", [document])
    if document.get("type") not in geojson.TYPES or not isinstance(features, list):
        raise InputError(f"this JSON is not GeoJSON. {_FORMATS}")
    outlines = [
        (_feature_name(number, feature), rings)
        for number, feature in enumerate(features, 1)
        if isinstance(feature, dict)
        for rings in _polygons(feature.get("geometry", feature), others)
    ]
    system = geojson.reference_system(document)
    is_in_degrees = bool(system and geojson.IN_DEGREES.search(system))
    return ZoneFile(_areas(outlines), is_in_degrees, None if is_in_degrees else system)


def _feature_name(number: int, feature: dict[str, Any]) -> str:
    properties = feature["properties"] if isinstance(feature.get("properties"), dict) else {}
    known = {"id": feature.get("id"), **{key.lower(): each for key, each in properties.items()}}
    name = known.get("name") or known.get("title") or known["id"]
    return f"feature {number}" + (f" ({quote(name)})" if isinstance(name, str) else "")


def _polygons(geometry: Any, others: Counter[str]) -> Iterator[Any]:
    match geometry:
        case {"type": "MultiPolygon", "coordinates": [_, *_] as polygons}:
            yield from polygons
        case {"type": "Polygon" | "MultiPolygon"}:
            yield geometry.get("coordinates")
        case {"type": "GeometryCollection", "geometries": list(members)}:
            for member in members:
                yield from _polygons(member, others)
        case {"type": kind} if kind in geojson.TYPES:
            others[kind] += 1
        case _:
            others["feature with no shape"] += 1


def _geofence(plan: dict[str, Any], others: Counter[str]) -> Iterator[Outline]:
    fence = plan["geoFence"] if isinstance(plan.get("geoFence"), dict) else {}
    for kind in ("polygon", "circle"):
        shapes = fence.get(f"{kind}s")
        for number, shape in enumerate(shapes if isinstance(shapes, list) else (), 1):
            name = f"geofence {kind} {number}"
            match shape:
                case {"inclusion": True}:
                    others[f"{kind} to stay inside"] += 1
                case {"polygon": list(corners)}:
                    yield name, [_ring(name, corners)[:, ::-1].tolist()]
                case {"circle": {"center": centre, "radius": int(radius) | float(radius)}} if (
                    0 < radius < 1e6
                ):
                    yield name, [circle(_ring(name, [centre])[0, ::-1], radius).tolist()]
                case _:
                    yield name, None


def _areas(outlines: list[Outline]) -> list[Area]:
    areas, corners = [], 0
    for name, rings in outlines:
        is_list = isinstance(rings, list) and rings
        polygon = [_ring(name, ring) for ring in (rings if is_list else [None])]
        corners += sum(map(len, polygon))
        if corners > _MOST_CORNERS or len(outlines) > _MOST_POLYGONS:
            raise InputError(
                f"it has more than {_MOST_POLYGONS:,} polygons or {_MOST_CORNERS:,} corners. "
                "Export only the zones near the places."
            )
        shapes = [simple_shape(name, ring) for ring in polygon]
        # Some programs list further outlines among the holes.
        whole = shapes[0]
        for shape in shapes[1:]:
            whole = whole.difference(shape) if whole.covers(shape) else whole.union(shape)
        areas += [Area(name, part) for part in shapely.get_parts(whole) if not part.is_empty]
    return areas


def _ring(name: str, positions: Any) -> Points:
    try:
        if all(isinstance(position, list) for position in positions):
            points = np.array([position[:2] for position in positions], dtype=np.float64)
            if points.shape[1:] == (2,) and (np.abs(points) <= LARGEST_NUMBER).all():
                return points
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name}: cannot read its corners as pairs of numbers. Correct them.")
