"""Zones as an instance holds them: widened, without holes, and within the limit on corners."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from mdtsp.formats.contents import Fields, Notes, listed
from mdtsp.formats.zones.area import Area, points_in
from mdtsp.formats.zones.clearance import metres_per_degree, widened
from mdtsp.problem.errors import InputError, counted
from mdtsp.problem.limits import MAX_ZONE_CORNERS
from mdtsp.problem.polygons import Points

# By how much to smooth, in turn, as a share of each zone's width.
_SLACKS = (0.0005, 0.002, 0.005, 0.01, 0.02, 0.05)
_USUAL_SPLITS, _FINE_SPLITS = 2, 4


def with_clearance(
    areas: Sequence[Area], clearance: float, places: Sequence[Fields], notes: Notes
) -> list[Area]:
    """`clearance` is in metres on the globe, and else in the unit of x and y.

    No zone ends up smaller than was asked. The `places` decide which holes and zones can matter,
    and where a corner needs more care.
    """
    points, is_geographic = points_in(places), "lat" in places[0]
    zones = [_Zone(area, clearance, points, is_geographic) for area in areas]
    if _corner_count(zones) > MAX_ZONE_CORNERS:
        zones = _within_limit(zones, points, " m" if is_geographic else "", notes)
    if filled := list(dict.fromkeys(zone.name for zone in zones if zone.has_empty_hole)):
        notes.warn(f"Holes with no place in them were filled, in {listed(filled)} of the zones.")
    return [Area(zone.name, part) for zone in zones for part in zone.parts]


class _Zone:
    """An area and its outline so far. The work is done on a plane round its first corner."""

    def __init__(self, area: Area, clearance: float, points: Points, is_geographic: bool) -> None:
        self.name, self._clearance, self._points = area.name, clearance, points
        self._origin = shapely.get_coordinates(area.shape)[0]
        try:
            self._scale = metres_per_degree(area.shape, clearance) if is_geographic else np.ones(2)
        except InputError as error:
            raise InputError(f"{area.name}: {error}") from None
        self._flat = shapely.transform(area.shape, lambda xy: (xy - self._origin) * self._scale)
        holes = map(shapely.Polygon, area.shape.interiors)
        self.has_empty_hole = any(not self._held_by(hole).any() for hole in holes)
        self.slack = 0.0
        self._outline = self._widened(0, _USUAL_SPLITS) if clearance else area.shape
        if clearance and (is_held := self._held_by(self._outline)).any():
            held = shapely.points((points[is_held] - self._origin) * self._scale)
            if not shapely.dwithin(self._flat, held, clearance).all():
                self._outline = self._widened(0, _FINE_SPLITS)
        self.parts = list(self._without_holes(self._outline))

    def smooth(self, share: float) -> None:
        """Unless that saves no corner, or takes in a place."""
        slack = share * (4 * self._flat.area / self._flat.length + 2 * self._clearance)
        outline = self._widened(slack, 1)
        parts = list(self._without_holes(outline))
        is_simpler = _corners_in(parts) < _corners_in(self.parts)
        if is_simpler and not (self._held_by(outline) & ~self._held_by(self._outline)).any():
            self.parts, self.slack = parts, slack

    def _widened(self, slack: float, splits: int) -> shapely.Polygon:
        wider = widened(self._flat, self._clearance, slack, splits)
        return shapely.transform(wider, lambda xy: xy / self._scale + self._origin)

    def _held_by(self, shape: shapely.Polygon) -> np.ndarray:
        return np.asarray(shapely.contains_xy(shape, self._points))

    def _without_holes(self, shape: shapely.Polygon) -> Iterator[shapely.Polygon]:
        """A hole is enclosed, so it matters only to the places in it. Those stay free."""
        holes = map(shapely.Polygon, shape.interiors)
        used = [hole for hole in holes if shapely.intersects_xy(hole, self._points).any()]
        shape = shapely.Polygon(shape.exterior, [hole.exterior for hole in used])
        if not used:
            yield shape
            return
        # Two halves that overlap, cut through the hole.
        west, south, east, north = shape.buffer(shape.length).bounds
        left, _, right, _ = used[0].bounds
        third = (right - left) / 3
        for half in ((west, south, right - third, north), (left + third, south, east, north)):
            for part in shapely.get_parts(shape.intersection(shapely.box(*half))):
                if isinstance(part, shapely.Polygon):
                    yield from self._without_holes(part)


def _within_limit(zones: list[_Zone], points: Points, unit: str, notes: Notes) -> list[_Zone]:
    limit = f"the limit of {MAX_ZONE_CORNERS:,} corners"
    kept = _in_the_way(zones, points)
    for share in _SLACKS:
        if _corner_count(kept) <= MAX_ZONE_CORNERS or 3 * len(kept) > MAX_ZONE_CORNERS:
            break
        for zone in kept:
            zone.smooth(share)
        kept = _in_the_way(zones, points)
    if (count := _corner_count(kept)) > MAX_ZONE_CORNERS:
        raise InputError(
            f"the {counted(len(kept), 'zone')} among the places need {count:,} corners, which is "
            f"more than {limit}. Merge zones that lie close together, or plan a smaller area."
        )
    if len(kept) < len(zones):
        notes.warn(
            f"To keep within {limit}, left out {counted(len(zones) - len(kept), 'zone')} that no "
            "quickest way between these places can meet. Give the zones again if you add places."
        )
    if slack := max((zone.slack for zone in kept), default=0):
        notes.warn(
            f"To keep within {limit}, zones were simplified outwards, by up to about "
            f"{float(f'{2 * slack:.2g}'):g}{unit}. A narrow gap between two may have closed."
        )
    return kept


def _in_the_way(zones: list[_Zone], points: Points) -> list[_Zone]:
    """A quickest way bends only at corners, so it stays in the convex hull of the places and of
    the zones that are kept. Zones are added until no other touches that hull.
    """
    shapes = np.array([shapely.GeometryCollection(zone.parts) for zone in zones])
    is_kept = np.zeros(len(zones), dtype=bool)
    hull = shapely.multipoints(points).convex_hull
    while (is_new := shapely.intersects(hull, shapes) & ~is_kept).any():
        is_kept |= is_new
        hull = shapely.multipoints(shapely.get_coordinates([hull, *shapes[is_new]])).convex_hull
    return [zones[index] for index in np.flatnonzero(is_kept)]


def _corner_count(zones: Sequence[_Zone]) -> int:
    return sum(_corners_in(zone.parts) for zone in zones)


def _corners_in(parts: Sequence[shapely.Polygon]) -> int:
    return int(shapely.get_num_coordinates(parts).sum()) - len(parts)
