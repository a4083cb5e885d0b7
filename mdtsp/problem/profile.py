"""A profile: how a kind of vehicle travels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from mdtsp.problem.matrices import Matrix, checked_matrix, matrix_rows
from mdtsp.problem.position import Path, Position

Zone = tuple[Position, ...]
TABLES = ("durations", "distances")


class Wind(NamedTuple):
    speed: float
    direction: float  # that it blows from, in degrees clockwise from north


class Router(Protocol):
    """Whatever made a profile's tables, and so knows which way each leg goes."""

    def paths(self, legs: Sequence[tuple[Position, Position]]) -> list[Path]:
        """A path for each leg, or `InputError`."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Either tables by node, or rules for open space."""

    durations: Matrix | None = None
    distances: Matrix | None = None
    zones: tuple[Zone, ...] = ()
    wind: Wind | None = None
    roads: str | None = None  # whose roads the tables follow, so that they can be fetched again
    # Never saved: no file may decide which server is asked.
    router: Router | None = None

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any], place: str) -> "Profile":
        durations, distances = (
            checked_matrix(fields[name], f"{place}.{name}") if name in fields else None
            for name in TABLES
        )
        zones = tuple(tuple(map(Position.from_dict, zone)) for zone in fields.get("zones", ()))
        wind = Wind(fields["wind"]["speed"], fields["wind"]["from"]) if "wind" in fields else None
        return cls(durations, distances, zones, wind, fields.get("roads"))

    def to_dict(self, with_tables: bool = True) -> dict[str, Any]:
        fields: dict[str, Any] = {"roads": self.roads} if self.roads else {}
        if self.wind:
            fields["wind"] = {"speed": self.wind.speed, "from": self.wind.direction}
        if self.zones:
            fields["zones"] = [[corner.to_dict() for corner in zone] for zone in self.zones]
        tables = self.tables().items()
        return fields | {name: matrix_rows(each) if with_tables else None for name, each in tables}

    def tables(self) -> dict[str, Matrix]:
        return {name: each for name in TABLES if (each := getattr(self, name)) is not None}
