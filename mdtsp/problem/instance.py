"""An instance: vehicles, targets, and how distances are measured."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem.consistency import check_consistency, checked_matrix
from mdtsp.problem.errors import counted
from mdtsp.problem.immutable import WithNamedExtras
from mdtsp.problem.schema import INSTANCE_SCHEMA, Rounding, check_header, validate

FORMAT = "mdtsp-instance"
VERSION = 2  # the newest; an instance that needs no more is written as version 1

Kind = Literal["planar", "geographic", "matrix"]


class Position(NamedTuple):
    """A point. Beside a `node`, coordinates serve only for drawing."""

    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None
    node: int | None = None

    def to_dict(self) -> dict[str, Any]:
        pairs = zip(self._fields, self, strict=True)
        return {name: value for name, value in pairs if value is not None}


class _VehicleTuple(NamedTuple):
    id: str
    depot: Position
    speed: float = 1.0
    end: Position | Literal["depot", "open"] = "depot"
    max_time: float | None = None


class Vehicle(WithNamedExtras, _VehicleTuple):
    depot_name: str | None = None
    end_name: str | None = None  # of an end that is a position

    def to_dict(self) -> dict[str, Any]:
        fields = {"id": self.id, "depot": _named(self.depot, self.depot_name), "speed": self.speed}
        if isinstance(self.end, Position):
            fields["end"] = _named(self.end, self.end_name)
        elif self.end != "depot":
            fields["end"] = self.end
        if self.max_time is not None:
            fields["max_time"] = self.max_time
        return fields

    def without_place_names(self) -> Self:
        return self._replace(depot_name=None, end_name=None)


class Target(NamedTuple):
    id: str
    position: Position
    vehicles: tuple[str, ...] | None = None  # None allows every vehicle
    service_time: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        fields = {"id": self.id, **self.position.to_dict()}
        if self.vehicles is not None:
            fields["vehicles"] = list(self.vehicles)
        if self.service_time:
            fields["service_time"] = self.service_time
        return fields


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An immutable instance. Build one with `from_dict`, which checks every field."""

    name: str
    vehicles: tuple[Vehicle, ...]
    targets: tuple[Target, ...]
    distances: NDArray[np.float64] | None = None
    rounding: Rounding | None = None

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """Build an instance from a document in the instance format, or raise `InputError`."""
        check_header(document, FORMAT, VERSION)
        fields = validate(INSTANCE_SCHEMA, document)
        distances = checked_matrix(fields["distances"]) if "distances" in fields else None
        check_consistency(fields, distances)
        return cls(
            name=fields.get("name", "instance"),
            vehicles=tuple(map(_vehicle, fields["vehicles"])),
            targets=tuple(map(_target, fields["targets"])),
            distances=distances,
            rounding=fields.get("rounding"),
        )

    def to_dict(self) -> dict[str, Any]:
        """The instance as a JSON-ready document that `from_dict` reads back the same."""
        document = self._without_matrix()
        if self.distances is not None:
            document["distances"] = self.distances.tolist()
        return document

    @property
    def kind(self) -> Kind:
        if self.distances is not None:
            return "matrix"
        return "planar" if self.vehicles[0].depot.lat is None else "geographic"

    @property
    def version(self) -> int:
        """The earliest version of the file format that holds this instance."""
        return 2 if any(vehicle.extras() for vehicle in self.vehicles) else 1

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all but the names of depots and ends, which change no plan."""
        unnamed = replace(self, vehicles=tuple(v.without_place_names() for v in self.vehicles))
        digest = hashlib.sha256(json.dumps(unnamed._without_matrix()).encode())
        if self.distances is not None:
            digest.update(self.distances.tobytes())
        return digest.hexdigest()

    def _without_matrix(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": self.version,
            "name": self.name,
            **({"rounding": self.rounding} if self.rounding else {}),
            "vehicles": [vehicle.to_dict() for vehicle in self.vehicles],
            "targets": [target.to_dict() for target in self.targets],
        }

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return False
        return self.fingerprint == other.fingerprint and self.vehicles == other.vehicles

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {counted(len(self.targets), 'target')}, "
            f"{counted(len(self.vehicles), 'vehicle')}, {self.kind}>"
        )


def _named(position: Position, name: str | None) -> dict[str, Any]:
    return position.to_dict() if name is None else {"name": name, **position.to_dict()}


def _position(fields: Mapping[str, Any]) -> Position:
    return Position(*map(fields.get, Position._fields))


def _vehicle(fields: Mapping[str, Any]) -> Vehicle:
    end = fields.get("end", "depot")
    return Vehicle(
        fields["id"],
        _position(fields["depot"]),
        fields.get("speed", 1.0),
        _position(end) if isinstance(end, dict) else end,
        fields.get("max_time"),
        depot_name=fields["depot"].get("name"),
        end_name=end.get("name") if isinstance(end, dict) else None,
    )


def _target(fields: Mapping[str, Any]) -> Target:
    allowed = fields.get("vehicles")
    return Target(
        fields["id"],
        _position(fields),
        tuple(dict.fromkeys(allowed)) if allowed else None,
        fields.get("service_time", 0.0),
    )
