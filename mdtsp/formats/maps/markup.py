"""GPX waypoints and KML placemarks."""

import io
import re
from collections import Counter
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, InputSource

from defusedxml import DefusedXmlException, sax

from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.foreign import refuse_xml
from mdtsp.formats.limits import check_nesting, check_place_count
from mdtsp.formats.maps.shapes import POLYGONS, Extras, centre_of
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.records import Point, read_points
from mdtsp.problem.errors import InputError, quote

GPX_SOURCE = "mdtsp route: "  # in our own waypoints, before the vehicle's name
_ROOTS = ("gpx", "kml", "Document", "Folder", "Placemark")
_KML_SHAPES = ("LineString", "Track", "Model", "NetworkLink", "GroundOverlay", "PhotoOverlay")
_HEIGHTS = ("ele", "height", "executeHeight")  # GPX's, and those in DJI's KML
_MOST_ELEMENTS = 4_000_000
_AROUND_COMMA = re.compile(r"(?<!\s)\s*+,\s*+")


class _Walker(ContentHandler):
    """Streams through XML, keeping only the path of tags and the text of the current one."""

    def __init__(self, takes_centres: bool) -> None:
        super().__init__()
        self.root = ""
        self.path: list[str] = []
        self.points: dict[str, list[Point]] = {"wpt": [], "rtept": [], "Placemark": []}
        self.extras = Extras()
        self.outlines: list[tuple[str, list[str]]] = []  # of polygons: a name, and the rings' text
        self.has_surplus_numbers = False
        self._takes_centres = takes_centres
        self._text: list[str] = []
        self._properties: dict[str, str] = {}
        self._positions: list[list[Any]] = []
        self._polygons: list[tuple[str, list[str]]] = []  # each one's tag, and its rings' text
        self._key = ""
        self._placemarks = self._shapes_before = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        tag = name.rpartition(":")[2]
        if not self.root and tag not in _ROOTS:
            refuse_xml(tag)
        self.root = self.root or tag
        self.path.append(tag)
        check_nesting(len(self.path))
        self._text.clear()
        if tag in self.points:
            self._properties, self._positions, self._polygons = {}, [], []
            self._shapes_before = self.extras.shapes.total()
            if tag != "Placemark":
                self._positions = [[attrs.get("lon", ""), attrs.get("lat", "")]]
        elif tag in ("Data", "SimpleData"):
            self._key = attrs.get("name", "")
        elif tag == "trk" or tag in _KML_SHAPES:
            self.extras.shapes["track" if tag == "trk" else tag] += 1
        elif tag == "Polygon" or (tag == "LinearRing" and "Polygon" not in self.path):
            self._polygons.append((tag, []))

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        tag = self.path.pop()
        parent = self.path[-1] if self.path else ""
        if tag in self.points:
            self._add_points(tag)
        elif parent in self.points and tag in ("name", "type"):
            self._properties[tag] = "".join(self._text)
        elif (tag, parent) == ("src", "wpt") and "".join(self._text).startswith(GPX_SOURCE):
            self._properties["route"] = "".join(self._text).removeprefix(GPX_SOURCE)
        elif parent in self.points and tag in _HEIGHTS:
            self.extras.add_height("".join(self._text))
        elif tag == "SimpleData" or (tag, parent) == ("value", "Data"):
            if not self._properties.get(self._key):
                self._properties[self._key] = "".join(self._text)
        elif (tag, parent) == ("coordinates", "Point") and "Placemark" in self.path:
            self._add_position("".join(self._text).strip())
        elif (tag, parent) == ("coordinates", "LinearRing") and self._polygons:
            rings = self._polygons[-1][1]
            rings.insert(len(rings) if "innerBoundaryIs" in self.path else 0, "".join(self._text))

    def _add_position(self, text: str) -> None:
        """Text that is not one point stands for both coordinates, to be reported."""
        if not text:
            return
        parts = [part.strip() for part in text.rstrip(",").split(",", 8)]
        # With no decimal point, 13,25,52,5 is more likely two numbers with decimal commas.
        has_surplus = len(parts) > 3 and "." in parts[0] + parts[1]
        if (len(parts) in (2, 3) or has_surplus) and all(len(p.split()) == 1 for p in parts):
            self._positions.append(parts[:2])
            self.extras.add_height(parts[2] if parts[2:] else 0)
            self.has_surplus_numbers |= has_surplus
        else:
            self._positions.append([f"({text[:60]})"] * 2)

    def _add_points(self, tag: str) -> None:
        points = self.points[tag]
        self._placemarks += tag == "Placemark"
        number = self._placemarks if tag == "Placemark" else len(points) + 1
        name = (
            f" ({quote(self._properties['name'].strip())})" if self._properties.get("name") else ""
        )
        self.outlines += [(f"placemark {number}{name}", rings) for _, rings in self._polygons]
        if self._takes_centres and self._polygons and not self._positions:
            self._positions = [self._centre()]
        else:
            self.extras.shapes.update(kind for kind, _ in self._polygons)
        if not self._positions and self.extras.shapes.total() == self._shapes_before:
            self.extras.unplaced.append(self._properties.get("name") or f"placemark {number}")
        points += [Point(number, lon, lat, self._properties) for lon, lat in self._positions]
        check_place_count(len(points))

    def _centre(self) -> list[Any]:
        polygons = [_corners(rings) for _, rings in self._polygons]
        return centre_of(polygons, self.extras) or ["(a broken polygon)"] * 2


def read_markup(text: str, options: ReadOptions, notes: Notes) -> Contents:
    found = _Walker(options.centres)
    _walk(text, found)
    waypoints, route_points, placemarks = found.points.values()
    extras = found.extras
    if waypoints and route_points:
        extras.shapes["route point"] = len(route_points)
    points = waypoints or route_points or placemarks
    if not points:
        raise _no_points(found, options)
    kind = "GPX waypoints" if waypoints else "GPX route points" if route_points else "KML"
    notes.understood.append(kind)
    extras.report(notes, not options.centres)
    if found.has_surplus_numbers:
        notes.warn("Left out the numbers that follow a point's longitude, latitude and height.")
    return read_points(points, "placemark" if kind == "KML" else "waypoint", options, notes)


def polygons_in(text: str) -> tuple[list[tuple[str, Any]], Counter[str]]:
    """Each polygon's name and rings, and how many there are of each other shape."""
    found = _Walker(takes_centres=False)
    _walk(text, found)
    others = Counter({s: count for s, count in found.extras.shapes.items() if s not in POLYGONS})
    others["Point"] = sum(map(len, found.points.values()))
    return [(name, _corners(rings)) for name, rings in found.outlines], +others


def _corners(rings: list[str]) -> list[list[list[str]]]:
    return [[each.split(",") for each in _AROUND_COMMA.sub(",", ring).split()] for ring in rings]


def _no_points(found: _Walker, options: ReadOptions) -> InputError:
    extras = found.extras
    if extras.shapes.keys() == {"NetworkLink"}:
        return InputError(
            "it only links to an online map, which is not fetched. Export it again with the data "
            "in it, rather than as a network link."
        )
    if extras.unplaced and not extras.shapes:
        return InputError(
            "no placemark has coordinates, and addresses are not looked up. Export points instead."
        )
    return extras.no_points("waypoints" if found.root == "gpx" else "points", not options.centres)


def _walk(text: str, handler: ContentHandler) -> None:
    if text.count("<") > 2 * _MOST_ELEMENTS:
        raise InputError(f"more XML elements than the limit of {_MOST_ELEMENTS:,}. Split it.")
    source = InputSource()
    source.setCharacterStream(io.StringIO(text.lstrip()))
    try:
        sax.parse(source, handler)
    except DefusedXmlException:
        raise InputError(
            "it declares XML entities, which are not expanded. Remove its DOCTYPE."
        ) from None
    except SAXParseException as error:
        line = (error.getLineNumber() or 1) + text.count("\n", 0, len(text) - len(text.lstrip()))
        raise InputError(
            f"line {line}: not valid XML ({error.getMessage()}). Correct it."
        ) from None
