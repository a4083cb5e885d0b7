"""Each vehicle's times: of a leg, a sortie and a route."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdtsp.problem.instance import Instance, Vehicle
from mdtsp.problem.position import Position
from mdtsp.problem.travel.choosing import networks_of, stops_at
from mdtsp.problem.travel.network import Floats, Network, Numbers
from mdtsp.problem.travel.zones import RoundZones

MINUTES_PER_HOUR = 60.0
_SAMPLED_STOPS = 60

RETURN = -1
"""In a route, among the targets: a return to the depot between two sorties."""


class Travel:
    """An instance as arrays over numbered *stops*: the targets, each depot, then each end.

    A route always runs from `start(vehicle)` to `end(vehicle)`. The end of an open route is a
    stop at length 0 from everywhere. A limit that a vehicle does not have is infinite.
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
        stops = stops_at(instance, self.positions)
        self.points, self.nodes, self.is_open_end = stops.points, stops.nodes, stops.is_open_end
        # Vehicles that travel alike share a network, and differ by their pace: time per length.
        self.networks, self.network_of = networks_of(instance, stops)
        self.pace = np.array([_pace(instance, vehicle) for vehicle in vehicles])

        def column(field: str) -> Floats:
            values = (getattr(vehicle, field) for vehicle in vehicles)
            return np.array([np.inf if value is None else value for value in values], dtype=float)

        self.max_time, self.max_targets = column("max_time"), column("max_targets")
        self.endurance, self.turnaround = column("endurance"), column("turnaround")
        self.start_time, self.service_factor = column("start_time"), column("service_factor")
        self.service = np.zeros(len(self.positions))
        self.service[: len(targets)] = [target.service_time for target in targets]
        # Targets with the same allowed vehicles share a row: permits[group[target], vehicle].
        self.group, self.permits = _permit_groups(instance)

    def prepare(self, announce: Callable[[], object]) -> None:
        """Find the ways round any zones now, rather than at the first lookup."""
        for network in self.networks:
            if isinstance(network, RoundZones):
                announce()
                network.find_ways()

    def start(self, vehicle: int) -> int:
        return self.target_count + vehicle

    def end(self, vehicle: int) -> int:
        return self.target_count + self.vehicle_count + vehicle

    def network(self, vehicle: int) -> Network:
        return self.networks[self.network_of[vehicle]]

    @property
    def has_no_way(self) -> bool:
        return any(network.has_no_way for network in self.networks)

    @property
    def has_sorties(self) -> bool:
        return bool(np.isfinite(self.endurance).any())

    @property
    def has_rules(self) -> bool:
        """Whether the fleet has several networks, no way, sorties or shifts."""
        is_timed = self.start_time.any() or (self.service_factor != 1).any()
        is_limited = self.has_sorties or np.isfinite(self.max_targets).any()
        return bool(is_timed or is_limited or len(self.networks) > 1 or self.has_no_way)

    def network_scales(self) -> Floats:
        """By network: a factor that makes its lengths about as long as the first's."""
        if len(self.networks) == 1:
            return np.ones(1)
        sample = np.unique(np.linspace(0, self.end(0) - 1, _SAMPLED_STOPS).astype(np.int64))
        samples = (network.lengths(sample[:, None], sample) for network in self.networks)
        usable = (each[(each > 0) & (each < np.inf)] for each in samples)
        typical = np.array([np.median(each) if len(each) else 1.0 for each in usable])
        return typical[0] / typical

    def ends_elsewhere(self, vehicle: int) -> bool:
        """Whether even with no targets, or after its last, it has somewhere to go."""
        return bool(self.lengths(vehicle, self.start(vehicle), self.end(vehicle)) > 0)

    def allowed(self) -> NDArray[np.bool_]:
        """Who may visit what, by target and vehicle."""
        return self.permits[self.group]

    def traits(self, vehicle: int) -> bytes:
        """All that tells a vehicle from another, but for its depot and its end."""
        numbers = self.network_of, self.pace, self.max_time, self.max_targets, self.endurance
        others = self.turnaround, self.start_time, self.service_factor
        own = np.array([each[vehicle] for each in (*numbers, *others)])
        return own.tobytes() + self.permits[:, vehicle].tobytes()

    def kinds(self) -> Numbers:
        """Number the vehicles from 0, so that interchangeable ones share a number."""
        numbers: dict[object, int] = {}
        fleet = enumerate(self.instance.vehicles)
        keys = [(vehicle.depot, vehicle.end, self.traits(index)) for index, vehicle in fleet]
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys])

    def lengths(self, vehicle: int, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Between stops, pair by pair. The two arrays broadcast."""
        return self.network(vehicle).lengths(origins, destinations)

    def tour_matrix(self, vehicle: int, targets: Iterable[int]) -> Floats:
        """Lengths in which node 0 is left as the depot and entered as the end.

        Every route, open or not, is then a closed tour through node 0.
        """
        stops = list(targets)
        origins = np.array([self.start(vehicle), *stops])
        return self.lengths(vehicle, origins[:, None], [self.end(vehicle), *stops])

    def stops(self, vehicle: int, route: Sequence[int]) -> Numbers:
        """The depot, the route with the depot for each return, and the end."""
        stops = np.array([RETURN, *route, self.end(vehicle)], dtype=np.int64)
        stops[stops == RETURN] = self.start(vehicle)
        return stops

    def legs(self, vehicle: int, route: Sequence[int]) -> Floats:
        """The length of each leg."""
        stops = self.stops(vehicle, route)
        return self.lengths(vehicle, stops[:-1], stops[1:])

    def leg_distances(self, vehicle: int, route: Sequence[int]) -> Floats:
        stops = self.stops(vehicle, route)
        return self.network(vehicle).distances(stops[:-1], stops[1:])

    def route_distance(self, vehicle: int, route: Sequence[int]) -> float:
        return float(self.leg_distances(vehicle, route).sum())

    def busy_time(self, vehicle: int, route: Sequence[int]) -> float:
        """From leaving to ending; infinite if there is no way."""
        stops = self.stops(vehicle, route)
        driving = self.lengths(vehicle, stops[:-1], stops[1:]).sum() * self.pace[vehicle]
        return float(driving + self._stays(vehicle, stops)[:-1].sum())

    def route_time(self, vehicle: int, route: Sequence[int]) -> float:
        """When the route ends."""
        busy = self.busy_time(vehicle, route)
        return busy + float(self.start_time[vehicle]) if busy or len(route) else 0.0

    def sortie_times(self, vehicle: int, route: Sequence[int]) -> Floats:
        stops = self.stops(vehicle, route)
        times = self.lengths(vehicle, stops[:-1], stops[1:]) * self.pace[vehicle]
        times += self.service[stops[1:]] * self.service_factor[vehicle]
        return np.add.reduceat(times, np.flatnonzero(stops == self.start(vehicle)))

    def departure(self, vehicle: int, route: Sequence[int]) -> float:
        """When it leaves its depot; 0 if it never does."""
        return (
            float(self.start_time[vehicle]) if len(route) or self.ends_elsewhere(vehicle) else 0.0
        )

    def timetable(self, vehicle: int, route: Sequence[int]) -> tuple[Floats, Floats]:
        """Arrival and departure times at each target and return of the route, and at its end."""
        stays = self._stays(vehicle, self.stops(vehicle, route))
        departures = np.cumsum(self.legs(vehicle, route) * self.pace[vehicle] + stays)
        departures += self.departure(vehicle, route)
        return departures - stays, departures

    def _stays(self, vehicle: int, stops: Numbers) -> Floats:
        """The time spent at each stop after the first."""
        service = self.service[stops[1:]] * self.service_factor[vehicle]
        return np.where(stops[1:] == self.start(vehicle), self.turnaround[vehicle], service)


def sorties_of(route: Sequence[int]) -> list[list[int]]:
    """A route's targets, as a list for each sortie."""
    if RETURN not in route:
        return [list(route)]
    sorties: list[list[int]] = [[]]
    for stop in route:
        if stop == RETURN:
            sorties.append([])
        else:
            sorties[-1].append(stop)
    return sorties


def joined(sorties: Iterable[Iterable[int]]) -> list[int]:
    """The route that flies these sorties in turn."""
    return [stop for sortie in sorties for stop in (RETURN, *sortie)][1:]


def _pace(instance: Instance, vehicle: Vehicle) -> float:
    is_by_km = instance.kind == "geographic" and instance.profile_of(vehicle).durations is None
    return (MINUTES_PER_HOUR if is_by_km else 1.0) / vehicle.speed


def _permit_groups(instance: Instance) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    rows: dict[tuple[str, ...] | None, int] = {None: 0}
    group = [rows.setdefault(target.vehicles, len(rows)) for target in instance.targets]
    column = {vehicle.id: index for index, vehicle in enumerate(instance.vehicles)}
    permits = np.zeros((len(rows), len(column)), dtype=bool)
    for names, row in rows.items():
        permits[row, [column[name] for name in names or column]] = True
    return np.array(group, dtype=np.int32), permits
