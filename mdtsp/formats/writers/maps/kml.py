"""A plan as KML: a folder for each vehicle, with its lines and places, and one of zones."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mdtsp.formats.colours import ZONE_COLOUR, ZONE_OPACITY, vehicle_colour
from mdtsp.formats.tables.cells.escaping import xml_text
from mdtsp.formats.writers.maps.shapes import (
    Line,
    NamedZone,
    line_through,
    lines_of,
    places_of,
    sortie_timing,
    stop_label,
    stop_timing,
    zones_of,
)
from mdtsp.problem import Instance, Result, credit
from mdtsp.problem.itinerary import Itinerary, itineraries


def as_kml(result: Result) -> bytes:
    instance, root = result.instance, Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    roads = {"description": credit.PLAIN} if credit.shows_streets(instance, result.routes) else {}
    document = _add(root, "Document", name=instance.name, **roads)
    for number, itinerary in enumerate(itineraries(instance, result.routes)):
        folder = _add(document, "Folder", name=itinerary.vehicle.id)
        _add_lines(folder, instance, itinerary, vehicle_colour(number))
        _add_places(folder, instance, itinerary)
    if zones := list(zones_of(instance)):
        folder = _add(document, "Folder", name="Zones")
        for zone in zones:
            _add_zone(folder, zone)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def _add_lines(folder: Element, instance: Instance, itinerary: Itinerary, colour: str) -> None:
    name = itinerary.vehicle.id
    for sortie, line in lines_of(itinerary):
        if sortie:
            timing = sortie_timing(instance, sortie)
            mark = _add(
                folder, "Placemark", name=f"{name}, sortie {sortie.number}", description=timing
            )
        else:
            mark = _add(folder, "Placemark", name=name)
        _add(_add(mark, "Style"), "LineStyle", color=_colour(colour), width="3")
        _add(mark, "LineString", tessellate="1", coordinates=_coordinates(line))


def _add_places(folder: Element, instance: Instance, itinerary: Itinerary) -> None:
    for number, stop in places_of(itinerary):
        timing = stop_timing(instance, itinerary, number)
        mark = _add(folder, "Placemark", name=stop_label(itinerary, stop), description=timing)
        data = _add(mark, "ExtendedData")
        for key, value in (("route", itinerary.vehicle.id), ("type", stop.kind)):
            _add(data, "Data", value=value).set("name", key)
        _add(mark, "Point", coordinates=_coordinates(line_through([stop])))


def _add_zone(folder: Element, zone: NamedZone) -> None:
    mark = _add(folder, "Placemark", name=zone.name)
    style = _add(mark, "Style")
    _add(style, "LineStyle", color=_colour(ZONE_COLOUR))
    _add(style, "PolyStyle", color=_colour(ZONE_COLOUR, ZONE_OPACITY))
    outline = _add(_add(mark, "Polygon", tessellate="1"), "outerBoundaryIs")
    _add(outline, "LinearRing", coordinates=_coordinates(zone.ring))


def _add(parent: Element, tag: str, **children: str) -> Element:
    element = SubElement(parent, tag)
    for child, text in children.items():
        SubElement(element, child).text = xml_text(text)
    return element


def _coordinates(line: Line) -> str:
    return " ".join(f"{lon:.9f},{lat:.9f}" for lon, lat in line)


def _colour(colour: str, opacity: float = 1.0) -> str:
    """KML writes a colour backwards."""
    return f"{round(255 * opacity):02x}{colour[5:]}{colour[3:5]}{colour[1:3]}"
