"""A plan as users see it: routes by name, with their times."""

from typing import NamedTuple

from mdtsp.problem.instance import Instance
from mdtsp.problem.plan import Plan
from mdtsp.problem.travel import Travel


class Route(NamedTuple):
    vehicle: str
    targets: tuple[str, ...]
    time: float
    distance: float


class Stage(NamedTuple):
    """The plan after one stage of a method, and the time which that stage alone took."""

    name: str
    makespan: float
    seconds: float
    routes: tuple[Route, ...]


def routes_of(travel: Travel, plan: Plan) -> tuple[Route, ...]:
    """Name a plan's targets, and compute its times and distances."""
    instance = travel.instance
    return tuple(
        Route(
            instance.vehicles[vehicle].id,
            tuple(instance.targets[target].id for target in route),
            travel.route_time(vehicle, route),
            travel.route_distance(vehicle, route),
        )
        for vehicle, route in enumerate(plan)
    )


def plan_of(instance: Instance, routes: tuple[Route, ...]) -> Plan:
    """Number the routes' targets. Vehicles and targets that the instance lacks are dropped."""
    index = {target.id: number for number, target in enumerate(instance.targets)}
    visits = {route.vehicle: route.targets for route in routes}
    return tuple(
        tuple(index[name] for name in visits.get(vehicle.id, ()) if name in index)
        for vehicle in instance.vehicles
    )
