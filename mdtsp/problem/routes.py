"""A plan as users see it: routes by name, with their times."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from mdtsp.problem.errors import counted
from mdtsp.problem.immutable import WithNamedExtras
from mdtsp.problem.instance import Instance
from mdtsp.problem.plan import Plan
from mdtsp.problem.position import Path, Position
from mdtsp.problem.travel import Travel, joined, sorties_of


class _RouteTuple(NamedTuple):
    vehicle: str
    targets: tuple[str, ...]
    time: float
    distance: float


class Route(WithNamedExtras, _RouteTuple):
    sorties: tuple[tuple[str, ...], ...] | None = None  # for a vehicle with an endurance
    path: tuple[Path, ...] | None = None  # by leg, unless all go straight

    def to_dict(self) -> dict[str, Any]:
        fields = {**self._asdict(), "targets": list(self.targets)}
        if self.sorties is not None:
            fields["sorties"] = list(map(list, self.sorties))
        if self.path is not None:
            fields["path"] = [[position.to_dict() for position in leg] for leg in self.path]
        return fields

    def __repr__(self) -> str:
        if self.path is None:
            return super().__repr__()
        return f"{self._replace(path=None)!r}"[:-1] + f", path=<{counted(len(self.path), 'leg')}>)"


class Stage(NamedTuple):
    """The plan after one stage of a method, and the time which that stage alone took."""

    name: str
    makespan: float
    seconds: float
    routes: tuple[Route, ...]


def routes_of(travel: Travel, plan: Plan) -> tuple[Route, ...]:
    """Name a plan's targets, and compute its times, distances and ways round zones."""
    return tuple(_route(travel, vehicle, route) for vehicle, route in enumerate(plan))


def plan_of(instance: Instance, routes: Sequence[Route]) -> Plan:
    """Number the routes' targets. Vehicles and targets that the instance lacks are dropped."""
    index = {target.id: number for number, target in enumerate(instance.targets)}
    sorties = {route.vehicle: route.sorties or (route.targets,) for route in routes}

    def numbered(names: tuple[str, ...]) -> list[int]:
        return [index[name] for name in names if name in index]

    return tuple(tuple(joined(map(numbered, sorties.get(v.id, ())))) for v in instance.vehicles)


def travelled_legs(travel: Travel, vehicle: int, route: Sequence[int]) -> list[tuple[int, int]]:
    """The stops at the ends of each leg that a `path` has. None leads to an open end."""
    if not route and not travel.ends_elsewhere(vehicle):
        return []
    legs = pairwise(travel.stops(vehicle, route).tolist())
    return [leg for leg in legs if not travel.is_open_end[leg[1]]]


def _route(travel: Travel, vehicle: int, route: tuple[int, ...]) -> Route:
    own, targets = travel.instance.vehicles[vehicle], travel.instance.targets
    sorties = tuple(tuple(targets[each].id for each in sortie) for sortie in sorties_of(route))
    return Route(
        own.id,
        sorties[0] if len(sorties) == 1 else tuple(name for each in sorties for name in each),
        travel.route_time(vehicle, route),
        travel.route_distance(vehicle, route),
        sorties=None if own.endurance is None else sorties if route else (),
        path=_path(travel, vehicle, route) if travel.instance.profile_of(own).zones else None,
    )


def _path(travel: Travel, vehicle: int, route: tuple[int, ...]) -> tuple[Path, ...] | None:
    names = ("lon", "lat") if travel.instance.kind == "geographic" else ("x", "y")
    legs = []
    for origin, destination in travelled_legs(travel, vehicle, route):
        bends = travel.network(vehicle).bends(origin, destination).tolist()
        points = [travel.points[origin].tolist(), *bends, travel.points[destination].tolist()]
        legs.append(tuple(Position.from_dict(dict(zip(names, p, strict=True))) for p in points))
    return tuple(legs) if any(len(leg) > 2 for leg in legs) else None
