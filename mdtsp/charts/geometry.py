"""Where to draw an instance's stops, and the paths between them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem import Instance, Position, Route, Travel
from mdtsp.problem.polygons import Points, points_of
from mdtsp.problem.routes import plan_of
from mdtsp.problem.travel import RETURN

_MOST_PIVOTS = 200  # nodes whose distances shape a computed layout


class Geometry(NamedTuple):
    """A point for each stop, numbered as in `Travel`: (x, y), or (longitude, latitude)."""

    points: Points
    kind: Literal["planar", "geographic", "computed"]
    middle: float = 0.0  # of the stops' longitudes

    def locate(self, positions: Sequence[Position]) -> Points:
        """Other positions, on the same side of the date line as the stops."""
        points = points_of(positions)
        if self.kind == "geographic":
            points[:, 0] -= 360 * np.rint((points[:, 0] - self.middle) / 360)
        return points

    def lengths(self, path: Points) -> NDArray[np.float64]:
        """Of each piece of a path, in proportion to the distance over the ground."""
        across, along = np.diff(path, axis=0).T
        if self.kind == "geographic":
            across = across * np.cos(np.radians(path[:-1, 1]))
        return np.hypot(across, along)


_known: WeakKeyDictionary[Instance, Geometry] = WeakKeyDictionary()


def geometry_of(instance: Instance) -> Geometry:
    if (geometry := _known.get(instance)) is None:
        geometry = _known[instance] = _locate(Travel(instance))
    return geometry


def drawn_legs(instance: Instance, routes: Sequence[Route]) -> list[list[Points]]:
    """By vehicle and leg, the points passed. An open route has no leg after its last target."""
    geometry, fleet = geometry_of(instance), len(instance.vehicles)
    drawn = []
    for number, visits in enumerate(plan_of(instance, routes) if routes else ()):
        if (path := routes[number].path) and geometry.kind != "computed":
            drawn.append([geometry.locate(leg) for leg in path])
            continue
        depot = len(instance.targets) + number
        stops = [depot if visit == RETURN else visit for visit in (RETURN, *visits)]
        stops += [] if instance.vehicles[number].end == "open" else [depot + fleet]
        drawn.append(list(geometry.points[np.array(list(pairwise(stops)), int).reshape(-1, 2)]))
    return drawn


def joined_legs(legs: Sequence[Points]) -> Points:
    """One line through legs that follow each other."""
    points = np.concatenate([np.empty((0, 2)), *legs])
    return points[(np.diff(points, axis=0, prepend=np.nan) != 0).any(axis=1)]


def with_gaps(lines: Sequence[Points]) -> Points:
    """Several lines as the points of one trace."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([part for line in lines for part in (line, gap)][:-1])


def _locate(travel: Travel) -> Geometry:
    positions = travel.positions
    if all(position.x is not None for position in positions):
        return Geometry(np.array([(each.x, each.y) for each in positions], float), "planar")
    if all(position.lat is not None for position in positions):
        points = np.array([(each.lon, each.lat) for each in positions], float)
        # Places on both sides of the date line belong side by side.
        if np.ptp(points[:, 0] % 360) < np.ptp(points[:, 0]) - 1e-6:
            points[:, 0] %= 360
        return Geometry(points, "geographic", (points[:, 0].min() + points[:, 0].max()) / 2)
    table = travel.instance.tables()[0]
    nodes, of_stop = np.unique(travel.nodes, return_inverse=True)
    return Geometry(_layout(table, nodes)[of_stop], "computed")


def _layout(distances: NDArray[np.float64], nodes: NDArray[np.int64]) -> NDArray[np.float64]:
    """Points whose spacing resembles the distances, by pivot multidimensional scaling."""
    pivots = nodes[:: -(-len(nodes) // _MOST_PIVOTS)]
    # The shorter direction, capped: huge entries usually mean "no road", not "far away".
    apart = np.minimum(distances[np.ix_(nodes, pivots)], distances[np.ix_(pivots, nodes)].T)
    apart[nodes[:, None] == pivots] = 0
    usual = apart[(apart > 0) & (apart < np.inf)]
    farthest = min(10 * np.median(usual), 1.5 * usual.max()) if len(usual) else 1.0
    apart = np.minimum(apart, farthest)
    squares = apart**2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    axes, weights, _ = np.linalg.svd(-centred / 2, full_matrices=False)
    points = np.zeros((len(nodes), 2))
    points[:, : len(weights[:2])] = axes[:, :2] * np.sqrt(weights[:2])
    return points
