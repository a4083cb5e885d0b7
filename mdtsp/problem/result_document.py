"""Reading a saved result: nothing in it is trusted until it has been recomputed."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, NotRequired

from pydantic import ConfigDict, Field, TypeAdapter, with_config
from typing_extensions import TypedDict

from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE, Status, StoppedBy, TracePoint
from mdtsp.problem.immutable import FrozenDict
from mdtsp.problem.instance import Instance
from mdtsp.problem.plan import assignment_fault, plan_fault, worst_breach
from mdtsp.problem.position import Path, Position
from mdtsp.problem.routes import Route, Stage, plan_of, routes_of, travelled_legs
from mdtsp.problem.schema import NO_UNKNOWN_FIELDS, Corners, Id, check_header, validate
from mdtsp.problem.travel import Travel, joined
from mdtsp.problem.travel.tables import Table

FORMAT = "mdtsp-result"
VERSION = 2  # the newest; a result is written in its instance's version
_RECOMPUTED_TOLERANCE = 1e-7
_LONGEST_BASIS = 2_000
_PAIRS = ({"x", "y"}, {"lat", "lon"})

Amount = Annotated[float, Field(strict=True, ge=0)]
Names = Annotated[list[Id], Field(fail_fast=True)]


@with_config(NO_UNKNOWN_FIELDS)
class RouteFields(TypedDict):
    vehicle: Id
    targets: Names
    time: Amount
    distance: NotRequired[Amount]
    sorties: NotRequired[Annotated[list[Names], Field(fail_fast=True)] | None]
    path: NotRequired[Annotated[list[Corners], Field(fail_fast=True)] | None]


Routes = Annotated[list[RouteFields], Field(fail_fast=True)]


@with_config(NO_UNKNOWN_FIELDS)
class StageFields(TypedDict):
    name: str
    makespan: Amount
    seconds: Amount
    routes: Routes


@with_config(NO_UNKNOWN_FIELDS)
class TraceFields(TypedDict):
    seconds: Amount
    makespan: Amount | None
    lower_bound: Amount | None


@with_config(ConfigDict(extra="allow"))
class OptionFields(TypedDict):
    # It is saved here because released readers refuse a new field anywhere else.
    bound_basis: NotRequired[Annotated[str, Field(max_length=_LONGEST_BASIS)] | None]


@with_config(NO_UNKNOWN_FIELDS)
class ResultFields(TypedDict):
    format: str
    version: int
    instance: Any
    method: str
    seed: int
    status: Status
    stopped_by: StoppedBy
    makespan: Amount | None
    total_time: NotRequired[Amount | None]
    lower_bound: NotRequired[Amount | None]
    gap: NotRequired[Amount | None]
    routes: Routes
    seconds: Amount
    stages: NotRequired[Annotated[list[StageFields], Field(fail_fast=True, max_length=100)]]
    trace: NotRequired[Annotated[list[TraceFields], Field(fail_fast=True)]]
    warnings: NotRequired[Annotated[list[str], Field(fail_fast=True)]]
    credit: NotRequired[str]
    options: NotRequired[OptionFields]
    versions: NotRequired[dict[str, str]]


_SCHEMA = TypeAdapter(ResultFields)


def checked_fields(document: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Result` for a saved document, or `InputError`."""
    check_header(document, FORMAT, VERSION)
    fields = validate(_SCHEMA, document)
    try:
        travel = Travel(Instance.from_dict(fields["instance"]))
    except InputError as error:
        raise InputError(f"instance: {error}") from None

    routes: tuple[Route, ...] = ()
    if fields["status"] in ("optimal", "feasible"):
        routes = _checked_routes(travel, fields["routes"], "routes")
        _check_claims(travel, fields, routes)
    elif fields["routes"] or fields["makespan"] is not None:
        raise _wrong("status", f"{quote(fields['status'])} cannot come with a plan")
    options = dict(fields.get("options", {}))
    basis = options.pop("bound_basis", None)
    return {
        "instance": travel.instance,
        "method": fields["method"],
        "seed": fields["seed"],
        "status": fields["status"],
        "stopped_by": fields["stopped_by"],
        "routes": routes,
        "lower_bound": fields.get("lower_bound"),
        "bound_basis": basis if fields.get("lower_bound") else None,
        "seconds": fields["seconds"],
        "stages": tuple(
            _checked_stage(travel, stage, f"stages[{index}]")
            for index, stage in enumerate(fields.get("stages", ()))
        ),
        "trace": tuple(TracePoint(**point) for point in fields.get("trace", ())),
        "warnings": tuple(fields.get("warnings", ())),
        "options": FrozenDict(options),
        "versions": FrozenDict(fields.get("versions", {})),
    }


def _wrong(place: str, cause: str) -> InputError:
    return InputError(f"{place}: {cause}. The result is not valid; solve its instance again.")


def _check_equal(place: str, saved: float | None, recomputed: float) -> None:
    if saved is None or not math.isclose(
        saved, recomputed, rel_tol=_RECOMPUTED_TOLERANCE, abs_tol=1e-12
    ):
        raise _wrong(place, f"the file says {saved}, but the routes give {recomputed}")


def _checked_routes(travel: Travel, saved: list[RouteFields], place: str) -> tuple[Route, ...]:
    instance = travel.instance
    if [route["vehicle"] for route in saved] != [vehicle.id for vehicle in instance.vehicles]:
        raise _wrong(place, "expected one route per vehicle, in the instance's order")
    index = {target.id: number for number, target in enumerate(instance.targets)}
    sorties = [route.get("sorties") or [route["targets"]] for route in saved]
    for number, (claim, own) in enumerate(zip(saved, sorties, strict=True)):
        if [name for sortie in own for name in sortie] != claim["targets"]:
            raise _wrong(f"{place}[{number}].sorties", "they are not the route's targets, in order")
    try:
        plan = tuple(tuple(joined([index[n] for n in each] for each in own)) for own in sorties)
    except KeyError as error:
        raise _wrong(place, f"unknown target {quote(error.args[0])}") from None
    if fault := assignment_fault(travel, plan):
        raise _wrong(place, fault)
    routes = list(routes_of(travel, plan))
    for number, (claim, route) in enumerate(zip(saved, routes, strict=True)):
        if math.isinf(route.time) or (route.sorties is None and len(sorties[number]) > 1):
            raise _wrong(place, str(plan_fault(travel, plan)))
        _check_equal(f"{place}[{number}].time", claim["time"], route.time)
        distance = claim.get("distance", route.distance)
        _check_equal(f"{place}[{number}].distance", distance, route.distance)
        # Which way a table's legs go cannot be recomputed, so that much is taken from the file.
        if claim.get("path") and isinstance(travel.network(number), Table):
            legs = len(travelled_legs(travel, number, plan[number]))
            depot = instance.vehicles[number].depot
            path = _checked_path(claim["path"], legs, depot, f"{place}[{number}].path")
            routes[number] = route._replace(path=path)
    return tuple(routes)


def _checked_path(saved: Any, legs: int, depot: Position, place: str) -> tuple[Path, ...]:
    if len(saved) != legs:
        raise _wrong(place, f"expected a list of positions for each leg, of which there are {legs}")
    pairs = [pair for pair in _PAIRS if pair <= depot.to_dict().keys()] or _PAIRS
    if any(len(leg) < 2 or any(p.keys() - {"node"} not in pairs for p in leg) for leg in saved):
        raise _wrong(place, "a leg needs two positions or more, with coordinates like its depot's")
    return tuple(tuple(map(Position.from_dict, leg)) for leg in saved)


def _checked_stage(travel: Travel, stage: StageFields, place: str) -> Stage:
    routes = _checked_routes(travel, stage["routes"], f"{place}.routes")
    makespan = max(route.time for route in routes)
    _check_equal(f"{place}.makespan", stage["makespan"], makespan)
    return Stage(stage["name"], makespan, stage["seconds"], routes)


def _check_claims(travel: Travel, fields: ResultFields, routes: tuple[Route, ...]) -> None:
    times = [route.time for route in routes]
    if breach := worst_breach(travel, plan_of(travel.instance, routes), times):
        raise _wrong("routes", breach.text)
    makespan, bound = max(times), fields.get("lower_bound") or 0.0
    _check_equal("makespan", fields["makespan"], makespan)
    _check_equal("total_time", fields.get("total_time", sum(times)), sum(times))
    if bound > makespan * (1 + OPTIMALITY_TOLERANCE):
        raise _wrong("lower_bound", f"{bound} is above the makespan, {makespan}")
    if fields["status"] == "optimal" and bound < makespan * (1 - 2 * OPTIMALITY_TOLERANCE):
        raise _wrong("status", '"optimal" needs a lower bound equal to the makespan')
