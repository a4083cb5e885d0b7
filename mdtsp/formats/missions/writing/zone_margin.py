"""Moving a planned path off the edges of zones.

A planned path touches the corners that it turns at. An autopilot that has the same zones as its
geofence would reject such a mission, or see a breach and fly straight home.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mdtsp.formats.missions.writing.geometry import EARTH_RADIUS, Point, cuts, metres
from mdtsp.problem.polygons import Points, ring_of
from mdtsp.problem.profile import Zone

MARGIN = 3.0  # metres; ArduPilot by default cuts corners by up to 2, and keeps 2 from a fence
_SLACK = 1.05  # so that a line between two moved corners keeps the margin despite rounding
_MITRE_LIMIT = 2.0  # a sharper corner is passed in two turns, not in one far out
_REACH = 5 * MARGIN  # corners further from the planned path would make it another path
_MOST_BOW = 0.25  # metres between a great circle and the line that was checked


class ZoneMargin:
    def __init__(self, zones: Sequence[Zone], home: Point) -> None:
        import shapely  # slow to import, and most instances have no zones

        self._home = np.array(home)
        self._scale = math.radians(EARTH_RADIUS) * np.array([math.cos(math.radians(home[1])), 1])
        polygons = [shapely.Polygon(self._in_metres(ring_of(zone))) for zone in zones]
        self._area = shapely.union_all(shapely.make_valid(polygons))
        shapely.prepare(self._area)
        grown = self._area.buffer(MARGIN * _SLACK, join_style="mitre", mitre_limit=_MITRE_LIMIT)
        self._corners = np.unique(shapely.get_coordinates(grown), axis=0)

    def moved(self, path: Sequence[Point]) -> list[Point] | None:
        """The shortest way beside this one that keeps the margin; None if there is no room."""
        import shapely
        from scipy.sparse.csgraph import dijkstra

        planned = self._in_metres(np.array(path))
        line = shapely.LineString(planned)
        if not shapely.dwithin(self._area, line, MARGIN):
            return list(path)
        is_near = shapely.dwithin(line, shapely.points(self._corners), _REACH)
        points = np.vstack([planned[[0, -1]], self._corners[is_near]])  # 0 starts, and 1 ends
        first, second = np.triu_indices(len(points), 1)
        lines = shapely.linestrings(np.stack([points[first], points[second]], axis=1))
        lengths = np.zeros((len(points), len(points)))  # to SciPy, 0 means no way
        lengths[first, second] = shapely.length(lines) * ~shapely.dwithin(self._area, lines, MARGIN)
        _, (towards_end,) = dijkstra(lengths, directed=False, indices=[1], return_predecessors=True)
        if towards_end[0] < 0:
            return None
        way, at = [path[0]], towards_end[0]
        while at != 1:
            way.append(tuple((points[at] / self._scale + self._home).tolist()))
            at = towards_end[at]
        return [*way, path[-1]]

    def divided(self, path: Sequence[Point]) -> list[Point]:
        """With more points on lines so long that a great circle could bow into a zone."""
        import shapely

        points = [path[0]]
        for origin, destination in pairwise(path):
            slope = math.tan(math.radians(max(abs(origin[1]), abs(destination[1]))))
            bow = metres(origin, destination) ** 2 * slope / (6 * EARTH_RADIUS)  # at most
            line = shapely.LineString(self._in_metres(np.array([origin, destination])))
            if shapely.dwithin(self._area, line, MARGIN + bow):
                points += cuts(origin, destination, math.ceil(math.sqrt(bow / _MOST_BOW)))
            points.append(destination)
        return points

    def _in_metres(self, points: Points) -> Points:
        return (points - self._home) * self._scale
