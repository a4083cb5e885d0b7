"""A result: a plan with its evidence."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

from mdtsp.problem.credit import PLAIN, shows_streets
from mdtsp.problem.errors import counted, shortened
from mdtsp.problem.evidence import Status, StoppedBy, TracePoint, relative_gap
from mdtsp.problem.html_tables import routes_html
from mdtsp.problem.immutable import FrozenDict
from mdtsp.problem.instance import Instance
from mdtsp.problem.result_document import FORMAT, checked_fields
from mdtsp.problem.routes import Route, Stage
from mdtsp.problem.stop_list import as_table, stops_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Result:
    """From `solve` or `evaluate`. With no plan, `routes` is empty and `message` says why."""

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
    bound_basis: str | None = field(default=None, kw_only=True)  # why no plan beats `lower_bound`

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
        return cls(**checked_fields(document))

    def to_dict(self) -> dict[str, Any]:
        """The result as a JSON-ready document that stands alone."""
        has_streets = shows_streets(self.instance, self.routes)
        basis = {"bound_basis": self.bound_basis} if self.bound_basis else {}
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
            **({"credit": PLAIN} if has_streets else {}),
            "routes": [route.to_dict() for route in self.routes],
            "stages": [
                {**stage._asdict(), "routes": [route.to_dict() for route in stage.routes]}
                for stage in self.stages
            ],
            "trace": [point._asdict() for point in self.trace],
            "options": {**self.options, **basis},
            "versions": dict(self.versions),
            "instance": self.instance.to_dict(),
        }

    def stops(self) -> "pd.DataFrame":
        """The stop list, with the columns of its CSV file. With no plan, it has no rows."""
        import pandas as pd  # slow to import

        headings, *rows = as_table(stops_of(self.instance, self.routes), self.instance)
        texts = ("vehicle", "kind", "name")
        types = dict.fromkeys(texts, "str") | {"stop": "int64", "sortie": "Int64"}
        frame = pd.DataFrame(rows, columns=headings)
        return frame.astype({heading: types.get(heading, "float64") for heading in headings})

    def _repr_html_(self) -> str:
        return routes_html(repr(self)[1:-1], self.instance, self.routes, self.warnings)

    def __repr__(self) -> str:
        makespan = "no plan" if self.makespan is None else f"makespan {self.makespan:.6g}"
        if self.routes and self.instance.time_unit:
            makespan += f" {self.instance.time_unit}"
        gap = "" if self.gap is None else f", gap {self.gap:.2%}"
        warnings = f", {counted(len(self.warnings), 'warning')}" if self.warnings else ""
        figures = f"{makespan}{gap}, {self.seconds:.2f} s{warnings}"
        return f"<Result of {shortened(self.method)}: {self.status}, {figures}>"
