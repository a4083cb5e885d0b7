"""One zone's outline: widened, smoothed outwards, and without holes."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from mdtsp.formats.zones.area import Area
from mdtsp.formats.zones.clearance import metres_per_degree, widened
from mdtsp.problem.errors import InputError
from mdtsp.problem.polygons import Points

_COARSE_SPLITS, _USUAL_SPLITS, _FINE_SPLITS = 1, 2, 4
_REACH = 2  # no corner of a widened zone lies further out than so many times the widening


class Shaper:
    """Makes outlines of an area that leave free the `points` beyond its clearance.

    It works on a plane round the area's first corner. A `share` says by how much to smooth, as a
    share of the zone's width.
    """

    def __init__(self, area: Area, clearance: float, points: Points, is_geographic: bool) -> None:
        self.area, self._clearance, self._points = area, clearance, points
        self._origin = shapely.get_coordinates(area.shape)[0]
        try:
            self._scale = metres_per_degree(area.shape, clearance) if is_geographic else np.ones(2)
        except InputError as error:
            raise InputError(f"{area.name}: {error}") from None
        self._flat = shapely.transform(area.shape, lambda xy: (xy - self._origin) * self._scale)
        self._width = 4 * self._flat.area / self._flat.convex_hull.length + 2 * clearance
        self._outlines: dict[float, list[shapely.Polygon]] = {}

    def slack(self, share: float) -> float:
        return float(share * self._width)

    def has_empty_hole(self) -> bool:
        holes = map(shapely.Polygon, self.area.shape.interiors)
        return any(not shapely.intersects_xy(hole, self._points).any() for hole in holes)

    def envelope(self, share: float) -> shapely.Polygon:
        """A box round the outline, which is far quicker to find."""
        margin = _REACH * (self._clearance + 2 * self.slack(share)) / self._scale
        bounds = np.reshape(self.area.shape.bounds, (2, 2))
        return shapely.box(*(bounds[0] - margin), *(bounds[1] + margin))

    def rough_corner_count(self, share: float) -> int:
        return int(shapely.get_num_coordinates(self._flat.simplify(self.slack(share)))) - 1

    def outline(self, share: float) -> list[shapely.Polygon]:
        if share not in self._outlines:
            exact = list(self._without_holes(self.area.shape))
            parts = self._widened(self.slack(share)) if share or self._clearance else exact
            is_no_gain = not self._clearance and corner_count(parts) >= corner_count(exact)
            self._outlines[share] = exact if is_no_gain else parts
        return self._outlines[share]

    def _widened(self, slack: float) -> list[shapely.Polygon]:
        flat, clearance = self._flat, self._clearance
        outline = widened(flat, clearance, slack, _COARSE_SPLITS if slack else _USUAL_SPLITS)
        points = (self._points - self._origin) * self._scale
        near = shapely.points(
            points[shapely.contains_xy(shapely.Polygon(outline.exterior), points)]
        )
        free = near[~shapely.dwithin(flat, near, clearance)]
        for point in free if slack else ():
            if outline.contains(point):
                outline = self._notched(outline, point, slack)
        outside = free[~shapely.contains(shapely.Polygon(flat.exterior), free)]  # of any hole
        is_enclosed = shapely.contains(shapely.Polygon(outline.exterior), outside)
        if is_enclosed.any() or shapely.contains(outline, free).any():
            outline = widened(flat, clearance, 0, _FINE_SPLITS)
        unflattened = shapely.transform(outline, lambda xy: xy / self._scale + self._origin)
        return list(self._without_holes(unflattened))

    def _notched(
        self, outline: shapely.Polygon, at: shapely.Point, slack: float
    ) -> shapely.Polygon:
        """The outline, with enough of the zone's detail round one place to leave it free."""
        radius = 3 * slack + self._clearance / 2
        window = at.buffer(radius, cap_style="square")
        nearby = self._flat.intersection(
            at.buffer(radius + 2 * self._clearance, cap_style="square")
        )
        spare = self._flat.distance(at) - self._clearance
        splits = _USUAL_SPLITS if spare > self._clearance / 4 else _FINE_SPLITS
        for part in _polygons_in(nearby):
            window = window.difference(widened(part, self._clearance, spare / 4, splits))
        notch = shapely.MultiPolygon([part for part in _polygons_in(window) if part.intersects(at)])
        rest = _polygons_in(outline.difference(notch))
        return max(rest, key=lambda part: part.intersection(self._flat).area)

    def _without_holes(self, shape: shapely.Polygon) -> Iterator[shapely.Polygon]:
        """A hole is enclosed, so it matters only to the places in it. Those stay free."""
        holes = map(shapely.Polygon, shape.interiors)
        used = [hole for hole in holes if shapely.intersects_xy(hole, self._points).any()]
        shape = shapely.Polygon(shape.exterior, [hole.exterior for hole in used])
        if not used:
            yield shape
            return
        # Two halves that overlap, cut through the hole.
        west, south, east, north = shape.bounds
        left, _, right, _ = used[0].bounds
        third = (right - left) / 3
        for start, stop in ((west - third, right - third), (left + third, east + third)):
            half = shape.intersection(shapely.box(start, south - third, stop, north + third))
            for part in _polygons_in(half):
                yield from self._without_holes(part)


def corner_count(parts: Sequence[shapely.Polygon]) -> int:
    return sum(len(part.exterior.coords) - 1 for part in parts)


def _polygons_in(shape: shapely.Geometry) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shape)
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]
