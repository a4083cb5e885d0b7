"""Straight lines in the plane, and great circles on the globe."""

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem.schema import Rounding
from mdtsp.problem.travel.network import GEOMETRY_MARGIN, Floats, Network, Numbers, Stops

EARTH_RADIUS_KM = 6371.0088


class Straight(Network):
    is_symmetric = True

    def __init__(self, stops: Stops, rounding: Rounding | None = None) -> None:
        super().__init__(stops)
        self.rounding = rounding
        self.is_metric = self.is_geometric = rounding != "nearest"
        self.is_whole = rounding is not None

    def between(self, origins: Floats, destinations: Floats) -> Floats:
        """Lengths between any points."""
        if self.stops.is_geographic:
            return great_circle(origins, destinations)
        return _planar(origins - destinations, self.rounding)

    def least_lengths(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        lengths = self.lengths(origins, destinations)
        if self.rounding is not None:
            points = self.stops.points
            offsets = points[np.asarray(origins)] - points[np.asarray(destinations)]
            lengths = np.minimum(self.least_apart(_planar(offsets, None), len(points)), lengths)
        return lengths * (1 - GEOMETRY_MARGIN)

    def least_apart(self, distances: Floats, legs: int = 1) -> Floats:
        """The least length, drift included, of so many legs that cover a straight distance."""
        if self.rounding == "nearest":
            return np.maximum(0.0, distances - legs / 2)  # each may lose a half
        return distances / np.sqrt(10) if self.rounding == "att" else distances

    def _lengths(self, origins: Numbers, destinations: Numbers) -> Floats:
        return self.between(self.stops.points[origins], self.stops.points[destinations])


def great_circle(origins: Floats, destinations: Floats) -> Floats:
    """In km, between points given as (longitude, latitude)."""
    halves = np.sin(np.radians(destinations - origins) / 2) ** 2
    shrink = np.cos(np.radians(origins[..., 1])) * np.cos(np.radians(destinations[..., 1]))
    half_chord = np.sqrt(halves[..., 1] + shrink * halves[..., 0])
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(1.0, half_chord))


def _planar(offsets: Floats, rounding: Rounding | None) -> Floats:
    across, along = offsets[..., 0], offsets[..., 1]
    if rounding is None:
        return np.hypot(across, along)
    # TSPLIB's own formulas, operation for operation, so that ties round as they do there.
    squares = across * across + along * along
    if rounding == "nearest":
        return np.floor(np.sqrt(squares) + 0.5)
    return np.ceil(np.sqrt(squares / 10 if rounding == "att" else squares))
