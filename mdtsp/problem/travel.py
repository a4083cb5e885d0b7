"""Distances and travel times. `mdtsp.solvers.compiled.network` is the compiled counterpart."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdtsp.problem.instance import Instance, Position

EARTH_RADIUS_KM = 6371.0088
MINUTES_PER_HOUR = 60.0


class Travel:
    """An instance as arrays over numbered *stops*: the targets, each depot, then each end.

    A route always runs from `start(vehicle)` to `end(vehicle)`. The end of an open route is a
    stop at distance 0 from everywhere.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        vehicles, targets = instance.vehicles, instance.targets
        self.target_count, self.vehicle_count = len(targets), len(vehicles)
        self.positions = [
            *(target.position for target in targets),
            *(vehicle.depot for vehicle in vehicles),
            *(each.end if isinstance(each.end, Position) else each.depot for each in vehicles),
        ]
        self.is_open_end = np.zeros(len(self.positions), dtype=bool)
        self.is_open_end[self.end(0) :] = [vehicle.end == "open" for vehicle in vehicles]

        time_unit = MINUTES_PER_HOUR if instance.kind == "geographic" else 1.0
        # Pace is time per unit of distance.
        self.pace = time_unit / np.array([vehicle.speed for vehicle in vehicles])
        self.max_time = np.array([np.inf if v.max_time is None else v.max_time for v in vehicles])
        self.service = np.zeros(len(self.positions))
        self.service[: len(targets)] = [target.service_time for target in targets]
        # Targets with the same allowed vehicles share a row: permits[group[target], vehicle].
        self.group, self.permits = _permit_groups(instance)

        # By stop: matrix nodes, or coordinates as (x, y) or (longitude, latitude) in degrees.
        self.nodes = np.empty(0, dtype=np.int64)
        self.points = np.empty((0, 2))
        if instance.kind == "matrix":
            self.nodes = np.array([position.node for position in self.positions])
        elif instance.kind == "geographic":
            self.points = np.array([(position.lon, position.lat) for position in self.positions])
        else:
            self.points = np.array([(position.x, position.y) for position in self.positions])

    def start(self, vehicle: int) -> int:
        return self.target_count + vehicle

    def end(self, vehicle: int) -> int:
        return self.target_count + self.vehicle_count + vehicle

    def allowed(self) -> NDArray[np.bool_]:
        """Who may visit what, by target and vehicle."""
        return self.permits[self.group]

    def distances(self, origins: ArrayLike, destinations: ArrayLike) -> NDArray[np.float64]:
        """Distances between stops, pair by pair. The two arrays broadcast."""
        origins = np.asarray(origins, dtype=np.int64)
        destinations = np.asarray(destinations, dtype=np.int64)
        if self.instance.distances is not None:
            rows, columns = self.nodes[origins], self.nodes[destinations]
            lengths = np.where(rows == columns, 0.0, self.instance.distances[rows, columns])
        elif self.instance.kind == "geographic":
            lengths = _great_circle(self.points[origins], self.points[destinations])
        else:
            lengths = _planar(self.points[origins] - self.points[destinations], self.instance)
        return np.where(self.is_open_end[origins] | self.is_open_end[destinations], 0.0, lengths)

    def matrix(self, stops: ArrayLike | None = None) -> NDArray[np.float64]:
        """The square table of distances among some stops, by default all."""
        chosen = np.arange(len(self.positions)) if stops is None else np.asarray(stops)
        return self.distances(chosen[:, None], chosen[None, :])

    def tour_matrix(self, vehicle: int, targets: Iterable[int]) -> NDArray[np.float64]:
        """Distances in which node 0 is left as the depot and entered as the end.

        Every route, open or not, is then a closed tour through node 0.
        """
        stops = list(targets)
        origins = np.array([self.start(vehicle), *stops])
        return self.distances(origins[:, None], [self.end(vehicle), *stops])

    def legs(self, vehicle: int, route: Sequence[int]) -> NDArray[np.float64]:
        """The distance of each leg, from the depot through the route's targets to the end."""
        stops = np.array([self.start(vehicle), *route, self.end(vehicle)])
        return self.distances(stops[:-1], stops[1:])

    def route_distance(self, vehicle: int, route: Sequence[int]) -> float:
        return float(self.legs(vehicle, route).sum())

    def route_time(self, vehicle: int, route: Sequence[int]) -> float:
        driving = self.route_distance(vehicle, route) * self.pace[vehicle]
        return float(driving + self.service[list(route)].sum())

    def timetable(
        self, vehicle: int, route: Sequence[int]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Arrival and departure times at each target of the route, and last at its end."""
        service = self.service[[*route, self.end(vehicle)]]
        departures = np.cumsum(self.legs(vehicle, route) * self.pace[vehicle] + service)
        return departures - service, departures


def _permit_groups(instance: Instance) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    rows: dict[tuple[str, ...] | None, int] = {None: 0}
    group = [rows.setdefault(target.vehicles, len(rows)) for target in instance.targets]
    column = {vehicle.id: index for index, vehicle in enumerate(instance.vehicles)}
    permits = np.zeros((len(rows), len(column)), dtype=bool)
    for names, row in rows.items():
        permits[row, [column[name] for name in names or column]] = True
    return np.array(group, dtype=np.int32), permits


def _great_circle(
    origins: NDArray[np.float64], destinations: NDArray[np.float64]
) -> NDArray[np.float64]:
    halves = np.sin(np.radians(destinations - origins) / 2) ** 2
    shrink = np.cos(np.radians(origins[..., 1])) * np.cos(np.radians(destinations[..., 1]))
    half_chord = np.sqrt(halves[..., 1] + shrink * halves[..., 0])
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(1.0, half_chord))


def _planar(offsets: NDArray[np.float64], instance: Instance) -> NDArray[np.float64]:
    across, along = offsets[..., 0], offsets[..., 1]
    if instance.rounding is None:
        return np.hypot(across, along)
    # TSPLIB's own formulas, operation for operation, so that ties round as they do there.
    squares = across * across + along * along
    if instance.rounding == "nearest":
        return np.floor(np.sqrt(squares) + 0.5)
    return np.ceil(np.sqrt(squares / 10 if instance.rounding == "att" else squares))
