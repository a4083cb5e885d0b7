"""A plan as lists, in Python or JSON, and the routes of a result."""

from collections.abc import Iterable, Iterator, Mapping, Set
from numbers import Real
from typing import Any, NamedTuple

from mdtsp.formats.plans.builder import GivenStop, PlanBuilder
from mdtsp.problem import InputError, Route, Target, Vehicle
from mdtsp.problem.errors import counted, listed, quote

_FORMS = (
    "a mapping from vehicles to their stops, a list of stops for each vehicle, a DataFrame, "
    "a result, or the path of a file"
)


class _ListedRoute(NamedTuple):
    vehicle: Any  # None where its position in the list says
    place: str
    stops: list[tuple[Any, str]]


_NEXT_SORTIE = object()


def read_lists(plan: Any, builder: PlanBuilder) -> None:
    routes = list(_routes_in(plan, builder))
    builder.notes.understood.append(counted(len(routes), "route"))
    labels = [_label(route.vehicle) for route in routes]
    named = {own: r.place for own, r in zip(labels, routes, strict=True) if r.vehicle is not None}
    are_indices = not any(isinstance(route.vehicle, str) for route in routes)
    vehicles = builder.find_vehicles(named, are_indices)
    by_index = _are_indices([stop for route in routes for stop, _ in route.stops], builder)
    for number, (route, label) in enumerate(zip(routes, labels, strict=True)):
        if route.vehicle is None:
            vehicle = builder.nth_vehicle(number, route.place, bool(route.stops))
        else:
            vehicle = vehicles[label]
        stops = [_stop(stop, place, by_index, builder) for stop, place in route.stops]
        builder.add_route(vehicle, stops, route.place)
    if routes and not named and (idle := builder.vehicles.names[len(routes) :]):
        builder.notes.warn(
            f"The plan has {counted(len(routes), 'route')}, for the first of the vehicles. "
            f"No targets go to {listed([*map(quote, idle)])}."
        )


def _routes_in(plan: Any, builder: PlanBuilder) -> Iterator[_ListedRoute]:
    if isinstance(plan, Mapping):
        for vehicle, route in plan.items():
            place = f"plan[{quote(vehicle.id if isinstance(vehicle, Vehicle) else vehicle)}]"
            label = "None" if vehicle is None else vehicle
            yield _route(route, place, builder)._replace(vehicle=label)
        return
    if not is_list(plan):
        raise InputError(f"a plan must be {_FORMS}, not {quote(plan)}.")
    routes = list(plan)
    if routes and not any(is_list(route) or isinstance(route, Mapping | Set) for route in routes):
        if len(builder.instance.vehicles) > 1:
            raise InputError("a plan needs a list of stops for each vehicle, not one flat list.")
        yield _route(routes, "plan", builder)
        return
    for number, route in enumerate(routes):
        own = _route(route, f"plan[{number}]", builder)
        # A result lists even idle vehicles, which another fleet need not have.
        if own.stops or own.vehicle is None or _label(own.vehicle) in builder.vehicles.exact:
            yield own


def _route(route: Any, place: str, builder: PlanBuilder) -> _ListedRoute:
    vehicle = None
    if isinstance(route, Route):
        route = route._replace(path=None).to_dict()
    if isinstance(route, Mapping) and route.keys() & {"targets", "sorties"}:
        vehicle, targets, sorties = map(route.get, ("vehicle", "targets", "sorties"))
        if sorties and targets is not None and _flattened(sorties) != targets:
            builder.fault(place, "its sorties are not its targets, in order. Correct one of them.")
        route = sorties or targets
    if route is not None and not is_list(route):
        builder.fault(place, f"a route must be a list of stops, in order, not {quote(route)}.")
        route = None
    stops: list[tuple[Any, str]] = []
    was_sortie = False
    for number, item in enumerate(() if route is None else route):
        at, is_sortie = f"{place}[{number}]", is_list(item)
        if number and (is_sortie or was_sortie):
            stops.append((_NEXT_SORTIE, at))
        stops += [(s, f"{at}[{n}]") for n, s in enumerate(item)] if is_sortie else [(item, at)]
        was_sortie = is_sortie
    return _ListedRoute(vehicle, place, stops)


def _are_indices(stops: list[Any], builder: PlanBuilder) -> bool:
    """Numbers are the targets' ids, unless more of them fit as indices."""
    numbers = {int(stop) for stop in stops if _is_whole(stop)}
    names = builder.targets.names
    as_ids = sum(builder.targets.find(str(number)) is not None for number in numbers)
    if as_ids and as_ids >= sum(0 <= number < len(names) for number in numbers):
        return False
    if as_ids:
        builder.notes.warn(
            f"Took the numbers for indices into the targets, so 0 is {quote(names[0])}. "
            "To mean their ids, write them as text."
        )
    return True


def _stop(stop: Any, place: str, by_index: bool, builder: PlanBuilder) -> GivenStop:
    names = builder.targets.names
    if stop is _NEXT_SORTIE:
        return GivenStop("", place, "return")
    if _is_whole(stop) and by_index:
        if 0 <= int(stop) < len(names):
            return GivenStop(names[int(stop)], place, "target")
        fault = f"there is no target {int(stop)}: the indices of {len(names):,} count from 0."
        return GivenStop("", place, fault=fault)
    if isinstance(stop, str | Target) or _is_whole(stop):
        return GivenStop(_label(stop), place)
    fault = f"a stop must be a target's id or index, not {quote(stop)}."
    return GivenStop("", place, fault=fault)


def _label(value: Any) -> str:
    if isinstance(value, Target | Vehicle):
        return value.id
    if isinstance(value, str):
        return str(value)
    return str(int(value)) if _is_whole(value) else quote(value)


def _flattened(sorties: Any) -> list[Any] | None:
    if not is_list(sorties) or not all(map(is_list, sorties)):
        return None
    return [stop for sortie in sorties for stop in sortie]


def _is_whole(value: Any) -> bool:
    if not isinstance(value, Real) or isinstance(value, bool):
        return False
    return bool(-1e30 < value < 1e30 and value % 1 == 0)  # type: ignore[operator]


def is_list(value: Any) -> bool:
    """A set has no order, and an array of no dimensions has no items."""
    is_other = isinstance(value, str | bytes | Mapping | set | frozenset | Target)
    return isinstance(value, Iterable) and not is_other and getattr(value, "ndim", 1) > 0
