"""What every kind of travel offers."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]

GEOMETRY_MARGIN = 1e-7  # exceeds the haversine's error, which peaks between antipodes


class Stops(NamedTuple):
    """Where the stops are. Each array is by stop, or empty if the instance has no such thing."""

    points: Floats  # (x, y), or (longitude, latitude) in degrees
    nodes: Numbers
    is_open_end: NDArray[np.bool_]
    is_geographic: bool


class Network(ABC):
    """The legs between stops, for vehicles that travel alike.

    A leg's *length* times a vehicle's pace is its time. It is infinite where there is no way, and
    0 to an open end. Arrays of stops broadcast.
    """

    is_symmetric = False
    is_metric = False  # whether a way through other stops is never the shorter
    is_geometric = False  # whether that nearly holds, so that `least_lengths` is tight
    is_whole = False  # whether every length is a whole number
    has_no_way = False
    has_distances = True

    def __init__(self, stops: Stops) -> None:
        self.stops = stops

    def lengths(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        origins = np.asarray(origins, dtype=np.int64)
        destinations = np.asarray(destinations, dtype=np.int64)
        is_open = self.stops.is_open_end
        lengths = self._lengths(origins, destinations)
        return np.where(is_open[origins] | is_open[destinations], 0.0, lengths)

    def table(self, out: Floats | None = None, among: Numbers | None = None) -> Floats:
        """Lengths by stop and stop: of all the stops, or of those given."""
        stops = np.arange(len(self.stops.is_open_end)) if among is None else among
        table = np.empty((len(stops), len(stops))) if out is None else out
        rows = max(1, 100_000 // len(stops))
        for first in range(0, len(stops), rows):
            table[first : first + rows] = self.lengths(stops[first : first + rows, None], stops)
        return table

    def least_lengths(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """A quick lower bound on any way between two stops, also through others."""
        lengths = self.lengths(origins, destinations)
        return lengths * (1 - GEOMETRY_MARGIN) if self.is_metric else np.zeros_like(lengths)

    def drift(self) -> Floats:
        """By stop: a term such that length + drift[to] − drift[from] is as good as symmetric."""
        return np.zeros(len(self.stops.is_open_end))

    def distances(self, origins: Numbers, destinations: Numbers) -> Floats:
        """How far each of some legs goes over the ground; 0 unless it `has_distances`."""
        return self.lengths(origins, destinations)

    def places(self) -> NDArray[Any]:
        """By stop: something that is equal for two stops only if no length tells them apart."""
        return self.stops.points

    def obstacle(self, stop: int) -> str:
        """In a user's words, why there is no way to a stop that has none."""
        return "there is no way to it"

    def bends(self, origin: int, destination: int) -> Floats:
        """The points at which a leg is known to turn."""
        return np.empty((0, 2))

    @abstractmethod
    def _lengths(self, origins: Numbers, destinations: Numbers) -> Floats: ...
