"""Which straight legs among places and zones' corners keep clear of the zones."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from mdtsp.problem.polygons import Interior
from mdtsp.problem.travel.network import Floats

Flags = NDArray[np.bool_]

_STRAIGHT = 1e-9  # a sine below this may be rounding error


class Visibility:
    """A quickest way bends only at a convex corner, and only on a tangent to its zone."""

    def __init__(self, rings: Sequence[Floats], places: Floats) -> None:
        interior = Interior(rings)
        self._origin, self._edge_width = interior.origin, interior.edge_width
        self._tails, self._heads = _edges_of(interior)
        corners, before, after = map(np.concatenate, zip(*map(_convex_corners, rings), strict=True))
        is_free = ~interior.holds(corners)
        self.corners, self._sides = corners[is_free], (before[is_free], after[is_free])

        is_outside = ~interior.holds(places)
        self.place_to_place = np.zeros((len(places), len(places)), dtype=bool)
        self.place_to_corner = np.zeros((len(places), len(self.corners)), dtype=bool)
        for index in np.flatnonzero(is_outside).tolist():
            (tangents,) = np.nonzero(self._is_tangent(places[index]))
            others = np.concatenate([self.corners[tangents], places[index:]])
            is_seen = self._sees(places[index], others)
            self.place_to_corner[index, tangents] = is_seen[: len(tangents)]
            self.place_to_place[index, index:] = is_seen[len(tangents) :] & is_outside[index:]
        self.place_to_place |= self.place_to_place.T

        among = np.array([self._is_tangent(corner) for corner in self.corners], dtype=bool)
        among = among.reshape(len(self.corners), len(self.corners))
        among = np.triu(among & among.T, 1)
        for index, corner in enumerate(self.corners):
            among[index, among[index]] = self._sees(corner, self.corners[among[index]])
        self.corner_to_corner = among | among.T

    def _is_tangent(self, point: Floats) -> Flags:
        """By corner: whether the line from the point leaves both its sides on one hand."""
        offsets = self.corners - point
        # A point on an edge may lie a hair inside, and must still see that edge's corners.
        margin = _STRAIGHT * np.hypot(*offsets.T) + 2 * self._edge_width
        before, after = (_cross(offsets, side) for side in self._sides)
        return (np.minimum(before, after) >= -margin) | (np.maximum(before, after) <= margin)

    def _sees(self, point: Floats, others: Floats) -> Flags:
        """Sort the others by bearing, and test each only against the edges at that bearing."""
        offsets, eye = others - point, point - self._origin
        tails, heads = self._tails - eye, self._heads - eye
        is_facing = _cross(tails, heads) > 0
        tails, heads = tails[is_facing], heads[is_facing]
        order = np.argsort(bearings := _bearings(offsets))
        first, last = _bearings(tails), _bearings(heads)
        starts = np.searchsorted(bearings[order], first)
        counts = np.searchsorted(bearings[order], last, "right") - starts
        counts = np.maximum(0, counts + len(order) * (last < first - 2))  # across ±180°
        edges = np.repeat(np.arange(len(tails)), counts)
        ranks = np.arange(len(edges)) + np.repeat(starts - np.cumsum(counts) + counts, counts)
        tested = order[ranks % max(1, len(order))]
        is_behind = _cross((heads - tails)[edges], offsets[tested] - tails[edges]) < 0
        is_seen = np.ones(len(others), dtype=bool)
        is_seen[tested[is_behind]] = False
        return is_seen


def _edges_of(interior: Interior) -> tuple[Floats, Floats]:
    """Tails and heads, with the interior on the right."""
    outline = shapely.orient_polygons(interior.area, exterior_cw=True)
    rings = shapely.get_rings(shapely.get_parts(outline))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    is_edge = ring[:-1] == ring[1:]
    return points[:-1][is_edge], points[1:][is_edge]


def _convex_corners(ring: Floats) -> tuple[Floats, Floats, Floats]:
    """Each with the unit directions of its two sides."""
    before, after = (np.roll(ring, shift, axis=0) - ring for shift in (1, -1))
    before, after = (side / np.hypot(*side.T)[:, None] for side in (before, after))
    turn = 1 if shapely.is_ccw(shapely.linearrings(ring)) else -1
    is_convex = turn * _cross(after, before) > -_STRAIGHT
    return ring[is_convex], before[is_convex], after[is_convex]


def _cross(first: Floats, second: Floats) -> Floats:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def _bearings(offsets: Floats) -> Floats:
    return np.arctan2(offsets[:, 1], offsets[:, 0])
