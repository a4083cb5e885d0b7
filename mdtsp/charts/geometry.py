"""Where to draw an instance's stops."""

from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem import Instance, Plan, Travel

_MOST_PIVOTS = 200  # nodes whose distances shape a computed layout


class Geometry(NamedTuple):
    """A point for each stop, numbered as in `Travel`: (x, y), or (longitude, latitude)."""

    points: NDArray[np.float64]
    kind: Literal["planar", "geographic", "computed"]


_known: WeakKeyDictionary[Instance, Geometry] = WeakKeyDictionary()


def geometry_of(instance: Instance) -> Geometry:
    if (geometry := _known.get(instance)) is None:
        geometry = _known[instance] = _locate(Travel(instance))
    return geometry


def paths(instance: Instance, plan: Plan) -> list[NDArray[np.float64]]:
    """The points that each vehicle passes. An open route stops at its last target."""
    points = geometry_of(instance).points
    depots, ends = len(instance.targets), len(instance.targets) + len(instance.vehicles)
    return [
        points[[depots + number, *route, *([] if vehicle.end == "open" else [ends + number])]]
        for number, (vehicle, route) in enumerate(zip(instance.vehicles, plan, strict=True))
    ]


def _locate(travel: Travel) -> Geometry:
    positions = travel.positions
    if all(position.x is not None for position in positions):
        return Geometry(np.array([(each.x, each.y) for each in positions], float), "planar")
    if all(position.lat is not None for position in positions):
        points = np.array([(each.lon, each.lat) for each in positions], float)
        # Places on both sides of the date line belong side by side.
        if np.ptp(points[:, 0] % 360) < np.ptp(points[:, 0]) - 1e-6:
            points[:, 0] %= 360
        return Geometry(points, "geographic")
    assert travel.instance.distances is not None
    nodes, of_stop = np.unique(travel.nodes, return_inverse=True)
    return Geometry(_layout(travel.instance.distances, nodes)[of_stop], "computed")


def _layout(distances: NDArray[np.float64], nodes: NDArray[np.int64]) -> NDArray[np.float64]:
    """Points whose spacing resembles the distances, by pivot multidimensional scaling."""
    pivots = nodes[:: -(-len(nodes) // _MOST_PIVOTS)]
    # The shorter direction, capped: huge entries usually mean "no road", not "far away".
    apart = np.minimum(distances[np.ix_(nodes, pivots)], distances[np.ix_(pivots, nodes)].T)
    apart[nodes[:, None] == pivots] = 0
    if apart.any():
        apart = np.minimum(apart, 10 * np.median(apart[apart > 0]))
    squares = apart**2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    axes, weights, _ = np.linalg.svd(-centred / 2, full_matrices=False)
    points = np.zeros((len(nodes), 2))
    points[:, : len(weights[:2])] = axes[:, :2] * np.sqrt(weights[:2])
    return points
