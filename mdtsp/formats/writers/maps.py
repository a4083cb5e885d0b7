"""Geographic plans for map programs and navigation devices: GeoJSON, GPX and KML."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any
from xml.etree import ElementTree

from mdtsp.formats.colours import vehicle_colour
from mdtsp.formats.json_text import json_bytes
from mdtsp.formats.maps.markup import GPX_SOURCE
from mdtsp.formats.writers.stop_list import Stop, stop_list, xml_text
from mdtsp.problem import Result, Route


def as_geojson(result: Result) -> bytes:
    features = []
    for route, stops, colour in _routes(result):
        if len(stops) > 1:
            figures = {"vehicle": route.vehicle, "time": route.time, "distance": route.distance}
            lines = _cut_at_the_date_line([[stop["lon"], stop["lat"]] for stop in stops])
            kind, line = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
            features.append(_feature(kind, line, {**figures, "stroke": colour}))
        for stop in _places(stops):
            properties = {key: stop[key] for key in stop if key not in ("lat", "lon")}
            features.append(_feature("Point", [stop["lon"], stop["lat"]], properties))
    return json_bytes({"type": "FeatureCollection", "features": features})


def as_gpx(result: Result) -> bytes:
    """A route for each vehicle, and a waypoint for each place."""
    from gpxpy import gpx

    def point(kind: type[Any], stop: Stop) -> Any:
        lon = -180.0 if stop["lon"] == 180 else stop["lon"]  # GPX stops just short of 180
        name, description = xml_text(_label(stop)), _timing(stop, result)
        return kind(stop["lat"], lon, name=name, description=description, type=stop["kind"])

    def waypoint(stop: Stop) -> Any:
        made = point(gpx.GPXWaypoint, stop)
        made.source = GPX_SOURCE + xml_text(stop["vehicle"])
        return made

    document = gpx.GPX()
    document.creator, document.name = "mdtsp", xml_text(result.instance.name)
    for route, stops, _ in _routes(result):
        document.waypoints += map(waypoint, _places(stops))
        document.routes.append(gpx.GPXRoute(name=xml_text(route.vehicle)))
        document.routes[-1].points = [point(gpx.GPXRoutePoint, stop) for stop in stops]
    return document.to_xml(version="1.1").encode()


def as_kml(result: Result) -> bytes:
    """A folder for each vehicle, with its line and its places."""

    def add(parent: ElementTree.Element, tag: str, **children: str) -> ElementTree.Element:
        element = ElementTree.SubElement(parent, tag)
        for child, text in children.items():
            ElementTree.SubElement(element, child).text = xml_text(text)
        return element

    def coordinates(stops: list[Stop]) -> str:
        return " ".join(f"{stop['lon']:.9f},{stop['lat']:.9f}" for stop in stops)

    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document", name=result.instance.name)
    for route, stops, colour in _routes(result):
        folder = add(document, "Folder", name=route.vehicle)
        if len(stops) > 1:
            line = add(folder, "Placemark", name=route.vehicle)
            backwards = f"ff{colour[5:]}{colour[3:5]}{colour[1:3]}"
            add(add(line, "Style"), "LineStyle", color=backwards, width="3")
            add(line, "LineString", tessellate="1", coordinates=coordinates(stops))
        for stop in _places(stops):
            mark = add(folder, "Placemark", name=_label(stop), description=_timing(stop, result))
            data = add(mark, "ExtendedData")
            for key, value in (("route", route.vehicle), ("type", stop["kind"])):
                add(data, "Data", value=value).set("name", key)
            add(mark, "Point", coordinates=coordinates([stop]))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def _routes(result: Result) -> Iterator[tuple[Route, list[Stop], str]]:
    by_vehicle = groupby(stop_list(result), key=lambda stop: stop["vehicle"])
    for number, (route, (_, stops)) in enumerate(zip(result.routes, by_vehicle, strict=True)):
        yield route, list(stops), vehicle_colour(number)


def _places(stops: list[Stop]) -> list[Stop]:
    """The stops, without a second visit to the depot."""
    first, last = stops[0], stops[-1]
    is_back = last["kind"] == "end" and all(first[k] == last[k] for k in ("name", "lat", "lon"))
    return stops[:-1] if is_back else stops


def _label(stop: Stop) -> str:
    is_unnamed = stop["kind"] != "target" and stop["name"] in ("depot", "end")
    return f"{stop['vehicle']} {stop['name']}" if is_unnamed else str(stop["name"])


def _timing(stop: Stop, result: Result) -> str:
    """Viewers show a description as HTML, so it holds no names."""
    unit = " min" if result.instance.kind == "geographic" else ""
    times = f"arrive at {stop['arrival']:.1f}{unit}, leave at {stop['departure']:.1f}{unit}"
    return f"Stop {stop['stop']}: {times}"


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _cut_at_the_date_line(points: list[list[float]]) -> list[list[list[float]]]:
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
