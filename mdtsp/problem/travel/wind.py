"""Straight legs in a uniform wind. A length is the distance flown through the air."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem.profile import Wind
from mdtsp.problem.travel.network import GEOMETRY_MARGIN, Floats, Numbers, Stops
from mdtsp.problem.travel.straight import EARTH_RADIUS_KM, Straight

_WIDEST_CHART = 0.2  # in radians; on a wider part of the globe, no flat chart bounds the drift


class _Chart(NamedTuple):
    """The stops in a plane, and lower bounds on a leg with its drift: see docs/exact.md."""

    points: Floats
    stretch: float  # as a multiple of its distance
    fidelity: float  # as a share of what it would be on the chart


class InWind(Straight):
    is_symmetric = False

    def __init__(self, stops: Stops, wind: Wind, airspeed: float, corners: ArrayLike = ()) -> None:
        """A way between stops may also bend at the `corners`."""
        super().__init__(stops)
        self._still, self._corners = Straight(stops), np.reshape(corners, (-1, 2))
        self._share = wind.speed / airspeed
        angle = math.radians(wind.direction)
        # Where the air moves, east and north, while the vehicle flies a unit of length.
        self.velocity = -self._share * np.array([math.sin(angle), math.cos(angle)])
        self.is_metric = not stops.is_geographic

    def between(self, origins: Floats, destinations: Floats) -> Floats:
        offsets = destinations - origins
        east, north = offsets[..., 0], offsets[..., 1]
        if self.stops.is_geographic:
            middle = np.radians(origins[..., 1] + destinations[..., 1]) / 2
            east = (east - 360 * np.rint(east / 360)) * np.cos(middle)
        size = np.maximum(np.hypot(east, north), np.finfo(float).tiny)
        tailwind = (self.velocity[0] * east + self.velocity[1] * north) / size
        crosswind = (self.velocity[0] * north - self.velocity[1] * east) / size
        return self._still.between(origins, destinations) / (np.sqrt(1 - crosswind**2) + tailwind)

    def distances(self, origins: Numbers, destinations: Numbers) -> Floats:
        return self._still.lengths(origins, destinations)

    def drift(self) -> Floats:
        return self._chart.points @ self.velocity / (1 - self._share**2)

    def least_apart(self, distances: Floats, legs: int = 1) -> Floats:
        return distances * self._chart.stretch

    def least_lengths(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        margin = 1 - GEOMETRY_MARGIN / (1 - self._share)
        if self.is_metric:
            return self.lengths(origins, destinations) * max(0.0, margin)
        origins, destinations = np.asarray(origins), np.asarray(destinations)
        distances, chart = self._still.lengths(origins, destinations), self._chart
        offsets, slack = chart.points[destinations] - chart.points[origins], 1 - self._share**2
        downwind = offsets @ self.velocity
        on_chart = np.sqrt(slack * (offsets**2).sum(axis=-1) + downwind**2) / slack
        with_drift = np.maximum(self.least_apart(distances), on_chart * chart.fidelity)
        by_drift = np.where(distances > 0, with_drift * margin - downwind / slack, 0.0)
        return np.maximum(by_drift, distances / (1 + self._share)) * max(0.0, margin)

    @cached_property
    def _chart(self) -> _Chart:
        count, passed = len(self.stops.points), np.vstack([self.stops.points, self._corners])
        points, error = passed - passed[0], 0.0
        if self.stops.is_geographic:
            points[:, 0] -= 360 * np.rint(points[:, 0] / 360)
            points, error = _charted(np.radians(points), np.radians(passed[:, 1]))
        slack = 1 - self._share**2
        stretch = (math.sqrt(slack) - self._share * error) / slack
        if not stretch > 1 / (1 + self._share):
            return _Chart(np.zeros((count, 2)), 1 / (1 + self._share), 0.0)
        return _Chart(points[:count], stretch, 1 / (1 + error / (1 - self._share) / stretch))


def _charted(offsets: Floats, latitudes: Floats) -> tuple[Floats, float]:
    """Points on a flat chart, in km, and the most by which it misplaces a leg, as its share."""
    span = float(np.ptp(offsets, axis=0).max())
    south, north = latitudes.min(), latitudes.max()
    widths = np.cos([south, north, np.clip(0, south, north)])
    if span > _WIDEST_CHART or widths.min() < _WIDEST_CHART:
        return offsets, math.inf
    scale = np.array([widths.mean(), 1.0]) * EARTH_RADIUS_KM
    return offsets * scale, 2 * float(np.ptp(widths) / widths.min() + (span / widths.min()) ** 2)
