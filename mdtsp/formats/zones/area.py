"""A zone on its way from a file to an instance."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from mdtsp.formats.contents import Fields
from mdtsp.problem.errors import InputError
from mdtsp.problem.polygons import Points, ring_fault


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
    rings = {f"zone {number}": points_in(zone) for number, zone in enumerate(zones, 1)}
    return [Area(name, simple_shape(name, ring)) for name, ring in rings.items()]


def simple_shape(name: str, ring: Points) -> shapely.Polygon:
    ring = ring[(ring != np.roll(ring, -1, axis=0)).any(axis=1)]
    if fault := ring_fault(ring):
        raise InputError(f"{name}: it {fault}")
    return shapely.Polygon(ring)


def corners_of(area: Area, is_geographic: bool) -> list[Fields]:
    """The area's outline, as an instance file has a zone."""
    corners = shapely.get_coordinates(area.shape.exterior)[:-1].tolist()
    return [{"lat": y, "lon": x} if is_geographic else {"x": x, "y": y} for x, y in corners]
