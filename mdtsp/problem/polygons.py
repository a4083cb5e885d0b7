"""Zones as plane figures. On the globe, their edges are straight in longitude and latitude."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem.position import Position

Points = NDArray[np.float64]

_EDGE_WIDTH = 1e-7  # of the shortest side: so far into a zone still counts as on its edge


def points_of(positions: Sequence[Position]) -> Points:
    """As (x, y), or (longitude, latitude)."""
    pairs = [(p.x, p.y) if p.lat is None else (p.lon, p.lat) for p in positions]
    return np.array(pairs, dtype=float).reshape(-1, 2)


def ring_of(zone: Sequence[Position]) -> Points:
    """The zone's corners, none repeated in a row, and not closed."""
    points = points_of(zone)
    return points[(points != np.roll(points, 1, axis=0)).any(axis=1)]


def ring_fault(ring: Points) -> str | None:
    """Say why these corners make no polygon, if they do not."""
    import shapely  # slow to import, and most instances have no zones

    if len(ring) < 3:
        return "has fewer than three different corners. Add one."
    if shapely.convex_hull(shapely.multipoints(ring)).area == 0:
        return "has all its corners on one line. Give it a width."
    if not shapely.linearrings(ring).is_simple:
        return "crosses or touches itself. List its corners in order, or split it into two zones."
    return None


class Interior:
    """What some zones forbid: their union, with its seams closed and without its edge.

    It is a hair smaller than the zones, so following an edge is clear of it despite rounding.
    Its `area` has coordinates relative to `origin`, for the sake of that hair.
    """

    def __init__(self, rings: Sequence[Points]) -> None:
        import shapely

        corners = np.concatenate(rings)
        self.origin = corners[0]
        sides = np.concatenate([np.hypot(*(r - np.roll(r, 1, axis=0)).T) for r in rings])
        noise = 1e-14 * np.abs(corners).max() + 1e-11 * np.ptp(corners, axis=0).max()
        self.edge_width = width = max(_EDGE_WIDTH * sides.min(), noise)
        zones = [shapely.Polygon(ring - self.origin) for ring in rings]
        sealed = shapely.union_all(shapely.buffer(zones, width / 20, join_style="mitre"))
        self.area: Any = sealed.buffer(-width, join_style="mitre")
        shapely.prepare(self.area)

    def holds(self, points: Points) -> NDArray[np.bool_]:
        import shapely

        return np.asarray(shapely.intersects_xy(self.area, points - self.origin))
