"""GPX waypoints and KML placemarks."""

import io
from collections import Counter
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, InputSource

from defusedxml import DefusedXmlException, sax

from mdtsp.formats.contents import Contents, Notes, listed
from mdtsp.formats.limits import check_nesting, check_place_count
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.records import Point, read_points
from mdtsp.problem.errors import InputError, quote

_KML_SHAPES = ("LineString", "Polygon", "Track", "Model", "NetworkLink", "GroundOverlay")
_MOST_ELEMENTS = 4_000_000


class _Walker(ContentHandler):
    """Streams through XML, keeping only the path of tags and the text of the current one."""

    def __init__(self) -> None:
        super().__init__()
        self.root = ""
        self.path: list[str] = []
        self.points: dict[str, list[Point]] = {"wpt": [], "rtept": [], "Placemark": []}
        self.others: Counter[str] = Counter()
        self._text: list[str] = []
        self._properties: dict[str, str] = {}
        self._positions: list[list[str]] = []
        self._key = ""
        self._placemarks = self._shapes_before = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        tag = name.rpartition(":")[2]
        self.root = self.root or tag
        self.path.append(tag)
        check_nesting(len(self.path))
        self._text.clear()
        if tag in self.points:
            self._properties, self._positions = {}, []
            self._shapes_before = self.others.total()
            if tag != "Placemark":
                self._positions = [[attrs.get("lon", ""), attrs.get("lat", "")]]
        elif tag in ("Data", "SimpleData"):
            self._key = attrs.get("name", "")
        elif tag == "trk" or tag in _KML_SHAPES:
            self.others["track" if tag == "trk" else tag] += 1

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        tag = self.path.pop()
        parent = self.path[-1] if self.path else ""
        if tag in self.points:
            self._add_points(tag)
        elif parent in self.points and tag in ("name", "type"):
            self._properties[tag] = "".join(self._text)
        elif tag == "SimpleData" or (tag, parent) == ("value", "Data"):
            if not self._properties.get(self._key):
                self._properties[self._key] = "".join(self._text)
        elif (tag, parent) == ("coordinates", "Point"):
            self._positions.append(_kml_position("".join(self._text)))

    def _add_points(self, tag: str) -> None:
        points = self.points[tag]
        self._placemarks += tag == "Placemark"
        number = self._placemarks if tag == "Placemark" else len(points) + 1
        if not self._positions and self.others.total() == self._shapes_before:
            self._positions = [["", ""]]  # a placemark with no geometry is a bad one
        points += [Point(number, lon, lat, self._properties) for lon, lat in self._positions]
        check_place_count(len(points))


def read_markup(text: str, options: ReadOptions, notes: Notes) -> Contents:
    found = _Walker()
    walk(text, found)
    if found.root not in ("gpx", "kml", "Document", "Folder", "Placemark"):
        raise InputError(f"this XML is not GPX or KML: it starts with {quote(found.root)}.")
    waypoints, route_points, placemarks = found.points.values()
    if waypoints and route_points:
        found.others["route point"] = len(route_points)
    others = listed([f"{count:,} × {kind}" for kind, count in found.others.items()])
    points = waypoints or route_points or placemarks
    if not points:
        wanted = "waypoints" if found.root == "gpx" else "points"
        raise InputError(f"it has no {wanted}{others and f', only {others}'}. Export {wanted}.")
    if others:
        notes.warn(f"Left out, since they are not places: {others}.")
    kind = "GPX waypoints" if waypoints else "GPX route points" if route_points else "KML"
    notes.understood.append(kind)
    return read_points(points, "placemark" if kind == "KML" else "waypoint", options, notes)


def walk(text: str, handler: ContentHandler) -> None:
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


def _kml_position(text: str) -> list[str]:
    """Longitude and latitude; or the whole text twice, to be reported, if it is not one point."""
    parts = [part.strip() for part in text.strip().split(",", 4)]
    is_point = len(parts) in (2, 3) and all(len(part.split()) == 1 for part in parts)
    return parts[:2] if is_point else [f"({text.strip()[:60]})"] * 2
