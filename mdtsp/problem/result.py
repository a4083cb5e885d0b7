"""A result: a plan with its evidence."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

from mdtsp.problem.instance import Instance
from mdtsp.problem.plan import Plan
from mdtsp.problem.travel import Travel

FORMAT = "mdtsp-result"
VERSION = 2  # the newest; a result is written in its instance's version
OPTIMALITY_TOLERANCE = 1e-6

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StoppedBy = Literal[
    "proof", "finished", "time_limit", "iterations", "gap", "stagnation", "cancelled"
]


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


class TracePoint(NamedTuple):
    seconds: float
    makespan: float | None
    lower_bound: float | None


class FrozenDict(dict[str, Any]):
    """A read-only dict that, unlike a mapping proxy, survives pickling."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> Any:
        raise TypeError("results are immutable")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


@dataclass(frozen=True, repr=False)
class Result:
    """What `solve` returns. With no plan, `routes` is empty and `message` says why."""

    instance: Instance
    method: str
    seed: int
    status: Status
    stopped_by: StoppedBy
    routes: tuple[Route, ...]
    lower_bound: float | None
    seconds: float
    stages: tuple[Stage, ...] = ()
    trace: tuple[TracePoint, ...] = ()
    warnings: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=FrozenDict, hash=False)
    versions: Mapping[str, str] = field(default_factory=FrozenDict, hash=False)

    @property
    def makespan(self) -> float | None:
        return max(route.time for route in self.routes) if self.routes else None

    @property
    def total_time(self) -> float | None:
        return sum(route.time for route in self.routes) if self.routes else None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.makespan, self.lower_bound)

    @property
    def message(self) -> str | None:
        """Why there is no plan. It is also the first warning."""
        return self.warnings[0] if self.warnings and not self.routes else None

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """Reopen a result, checking its plan and times against its instance."""
        from mdtsp.problem.result_document import checked_fields

        return cls(**checked_fields(document))

    def to_dict(self) -> dict[str, Any]:
        """The result as a JSON-ready document that stands alone."""
        return {
            "format": FORMAT,
            "version": self.instance.version,
            "method": self.method,
            "seed": self.seed,
            "status": self.status,
            "stopped_by": self.stopped_by,
            "makespan": self.makespan,
            "total_time": self.total_time,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "seconds": self.seconds,
            "warnings": list(self.warnings),
            "routes": _route_documents(self.routes),
            "stages": [
                {**stage._asdict(), "routes": _route_documents(stage.routes)}
                for stage in self.stages
            ],
            "trace": [point._asdict() for point in self.trace],
            "options": dict(self.options),
            "versions": dict(self.versions),
            "instance": self.instance.to_dict(),
        }

    def __repr__(self) -> str:
        makespan = "no plan" if self.makespan is None else f"makespan {self.makespan:.6g}"
        gap = "" if self.gap is None else f", gap {self.gap:.2%}"
        return f"<Result of {self.method}: {self.status}, {makespan}{gap}, {self.seconds:.2f} s>"


def relative_gap(makespan: float | None, lower_bound: float | None) -> float | None:
    if makespan is None or lower_bound is None:
        return None
    return max(0.0, (makespan - lower_bound) / makespan) if makespan > 0 else 0.0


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


def _route_documents(routes: tuple[Route, ...]) -> list[dict[str, Any]]:
    return [{**route._asdict(), "targets": list(route.targets)} for route in routes]
