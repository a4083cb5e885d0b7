"""A zone on its way from a file to an instance."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from mdtsp.formats.contents import Fields
from mdtsp.problem.polygons import Points


class Area(NamedTuple):
    name: str  # as a message gives it: feature 3 ("Airfield")
    shape: shapely.Polygon  # in x and y, or longitude and latitude; it may have holes


class ZoneFile(NamedTuple):
    areas: list[Area]
    is_in_degrees: bool = False  # for certain; GeoJSON is also used for x and y
    crs: str | None = None  # the map grid that the file declares


def points_in(places: Iterable[Fields]) -> Points:
    pairs = [(p["lon"], p["lat"]) if "lat" in p else (p["x"], p["y"]) for p in places]
    return np.array(pairs, dtype=float).reshape(-1, 2)


def areas_of(zones: Sequence[Sequence[Fields]]) -> list[Area]:
    """Of a profile's zones, as an instance file has them."""
    shapes = (shapely.Polygon(points_in(zone)) for zone in zones)
    return [Area(f"zone {number}", shape) for number, shape in enumerate(shapes, 1)]


def corners_of(area: Area, is_geographic: bool) -> list[Fields]:
    """The area's outline, as an instance file has a zone."""
    corners = shapely.get_coordinates(area.shape.exterior)[:-1].tolist()
    return [{"lat": y, "lon": x} if is_geographic else {"x": x, "y": y} for x, y in corners]
