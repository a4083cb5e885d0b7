"""Widening a zone with few corners, and nowhere by less than was asked."""

import math

import numpy as np
import shapely

from mdtsp.problem.errors import InputError
from mdtsp.problem.polygons import Points
from mdtsp.problem.travel.straight import EARTH_RADIUS_KM

# The least that a degree measures, on the sphere or on WGS 84's ellipsoid.
_METRES_PER_LATITUDE = 110_574.0
_METRES_PER_LONGITUDE = math.radians(1000 * EARTH_RADIUS_KM)  # at the equator
_NEAREST_TO_POLE = 89.0
_CIRCLE_CORNERS = 24
_ARC_MARGIN = 1.02  # outweighs what chords cut off an arc
_HAIR = 1e-4  # of a distance: so much is added, to outweigh rounding


def metres_per_degree(shape: shapely.Geometry, reach: float) -> Points:
    """East and north: at most what a degree measures, anywhere within `reach` of the shape."""
    _, south, _, north = shape.bounds
    latitude = max(-south, north) + reach / _METRES_PER_LATITUDE
    if latitude > _NEAREST_TO_POLE:
        raise InputError("it reaches too near a pole. Give x and y in a local projection.")
    east = _METRES_PER_LONGITUDE * math.cos(math.radians(latitude))
    return np.array([east, _METRES_PER_LATITUDE])


def circle(centre: Points, metres: float) -> Points:
    """The corners of a polygon round a circle on the globe."""
    angles = np.linspace(0, math.tau, _CIRCLE_CORNERS, endpoint=False)
    radius = metres / math.cos(math.pi / _CIRCLE_CORNERS)
    offsets = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return centre + offsets / metres_per_degree(shapely.Point(centre), radius)


def widened(shape: shapely.Polygon, clearance: float, slack: float, splits: int) -> shapely.Polygon:
    """A polygon that holds every point within the clearance of a plane shape.

    Details smaller than `slack` are smoothed over, outwards. Corners are cut in two until none
    turns by more than 180° / 2 ** `splits`, and the edges then move straight out. So 2 splits
    leave a tip at most 8% beyond the clearance, and 4 splits 0.5%.
    """
    outline, distance = shape.simplify(slack) if slack else shape, clearance + slack
    if not distance:
        return shape
    limit = (1 + _HAIR) / math.cos(math.pi / 2 ** (splits + 1))
    for _ in range(splits):
        outline = outline.buffer(_HAIR * distance, join_style="mitre", mitre_limit=limit)
    wider = outline.buffer(distance, join_style="mitre", mitre_limit=2)
    if _keeps_clear(wider, shape, clearance):
        return wider
    # GEOS simplifies and mitres by rules of thumb, which a rare outline defeats.
    wider = shape.buffer(distance * _ARC_MARGIN, quad_segs=8).simplify(slack / 4)
    if _keeps_clear(wider, shape, clearance):
        return wider
    raise InputError("a zone's outline is too intricate to widen. Simplify it in a map program.")


def _keeps_clear(wider: shapely.Geometry, shape: shapely.Polygon, clearance: float) -> bool:
    if not isinstance(wider, shapely.Polygon):
        return False
    edge = wider.boundary
    shapely.prepare([wider, edge])
    return bool(wider.covers(shape) and not (clearance and edge.dwithin(shape, clearance)))
