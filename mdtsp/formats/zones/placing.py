"""Giving a file's zones the same kind of coordinates as the places."""

from collections.abc import Sequence

import numpy as np
import shapely

from mdtsp.formats.contents import Fields, Notes
from mdtsp.formats.projection import places_in_degrees
from mdtsp.formats.zones.area import Area, ZoneFile, points_in
from mdtsp.problem.errors import InputError
from mdtsp.problem.polygons import Points

_FAR_DEGREES = 5


def placed_among(
    file: ZoneFile,
    places: Sequence[Fields],
    notes: Notes,
    crs: str | None = None,
    is_planar: bool = False,
) -> list[Area]:
    """`crs` is that of any x and y; `is_planar` is the user's word that the zones have them."""
    points = points_in(places)
    corners = shapely.get_coordinates([area.shape for area in file.areas])
    if "lat" not in places[0]:
        is_stated = is_planar or file.crs
        if file.is_in_degrees or (not is_stated and _look_like_degrees(corners, points)):
            other_way = " If the zones have x and y too, add --coordinates planar."
            raise InputError(
                "the zones are in latitude and longitude, but the places have x and y. Name the "
                f"places' system with --crs.{'' if file.is_in_degrees else other_way}"
            )
        areas, near = file.areas, 20 * np.ptp(points, axis=0).max() or np.inf
    else:
        areas, near = _on_globe(file, corners, points, crs, notes), _FAR_DEGREES
    if _gap(shapely.get_coordinates([area.shape for area in areas]), points) > near:
        advice = "In a map file, longitude comes first." if "lat" in places[0] else ""
        notes.warn(f"Every zone is far from the places, so check them. {advice}".strip())
    return areas


def _on_globe(
    file: ZoneFile, corners: Points, points: Points, crs: str | None, notes: Notes
) -> list[Area]:
    is_near = _fit_degrees(corners) and _gap(corners, points) <= _FAR_DEGREES
    if (grid := file.crs or crs) and not (file.is_in_degrees or is_near):
        return [_in_degrees(area, grid, notes) for area in file.areas]
    for area in file.areas:
        if not _fit_degrees(shapely.get_coordinates(area.shape)):
            raise InputError(
                f"{area.name}: its corners are not longitudes and latitudes, as the places are. "
                "Export the zones in WGS 84, or give the places in x and y too, with --crs."
            )
    return file.areas


def _in_degrees(area: Area, crs: str, notes: Notes) -> Area:
    def converted(points: Points) -> Points:
        corners = [{"id": "a zone's corner", "x": x, "y": y} for x, y in points.tolist()]
        return points_in(places_in_degrees(corners, crs, notes))

    return Area(area.name, shapely.transform(area.shape, converted))


def _look_like_degrees(corners: Points, points: Points) -> bool:
    """Zones in degrees are specks beside places in x and y, or nowhere near them."""
    size, extent = np.ptp(corners, axis=0).max(), np.ptp(points, axis=0).max()
    is_speck = size < 1 and size < extent / 100 and (corners != corners.round(1)).any()
    is_apart = _gap(corners, points) > extent and (size < 1 or np.abs(points).min() > 1_000)
    return _fit_degrees(corners) and bool(is_speck or is_apart)


def _fit_degrees(points: Points) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())


def _gap(some: Points, others: Points) -> float:
    """Between the boxes round them."""
    gaps = np.maximum(some.min(axis=0) - others.max(axis=0), others.min(axis=0) - some.max(axis=0))
    return float(max(0, *gaps))
