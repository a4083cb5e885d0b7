"""An instance: vehicles, targets, and how distances are measured."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from mdtsp.problem.arrays import document_of_arrays
from mdtsp.problem.consistency import check_consistency
from mdtsp.problem.errors import InputError, counted, shortened
from mdtsp.problem.immutable import FrozenDict, WithNamedExtras
from mdtsp.problem.matrices import Matrix, checked_matrix, matrix_rows
from mdtsp.problem.position import Position
from mdtsp.problem.profile import Profile
from mdtsp.problem.profile_consistency import profile_place
from mdtsp.problem.schema import INSTANCE_SCHEMA, Rounding, check_header, validate

FORMAT = "mdtsp-instance"
VERSION = 2  # the newest; an instance that needs no more is written as version 1

Kind = Literal["planar", "geographic", "matrix"]
_NO_PROFILE = Profile()
_PLACE_NAMES = ("depot_name", "end_name")  # in a document, these stand inside the positions


class _VehicleTuple(NamedTuple):
    id: str
    depot: Position
    speed: float = 1.0
    end: Position | Literal["depot", "open"] = "depot"
    max_time: float | None = None


class Vehicle(WithNamedExtras, _VehicleTuple):
    profile: str | None = None
    endurance: float | None = None
    turnaround: float = 0.0
    start_time: float = 0.0
    service_factor: float = 1.0
    max_targets: int | None = None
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
        return fields | {
            name: own for name, own in self.extras().items() if name not in _PLACE_NAMES
        }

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
    distances: Matrix | None = None
    rounding: Rounding | None = None
    profiles: Mapping[str, Profile] = field(default_factory=FrozenDict)
    units: Mapping[str, str] = field(default_factory=FrozenDict)  # labels, off the globe

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """Build an instance from a document in the instance format, or raise `InputError`."""
        check_header(document, FORMAT, VERSION)
        fields = validate(INSTANCE_SCHEMA, document)
        distances = checked_matrix(fields["distances"]) if "distances" in fields else None
        profiles = {
            name: Profile.from_dict(own, profile_place(name))
            for name, own in fields.get("profiles", {}).items()
        }
        check_consistency(fields, distances, profiles)
        return cls(
            name=fields.get("name", "instance"),
            vehicles=tuple(map(_vehicle, fields["vehicles"])),
            targets=tuple(map(_target, fields["targets"])),
            distances=distances,
            rounding=fields.get("rounding"),
            profiles=FrozenDict(profiles),
            units=FrozenDict(fields.get("units", {})),
        )

    @classmethod
    def from_arrays(
        cls,
        targets: ArrayLike,
        depots: ArrayLike,
        speeds: ArrayLike | None = None,
        **fields: Any,
    ) -> Self:
        """Build an instance from rows of x and y, or raise `InputError`.

        `depots` and `speeds` have one for each vehicle, or one for all. So may `end`, `max_time`,
        `endurance`, `turnaround`, `start_time`, `service_factor` and `max_targets`.
        For targets, there are `names`, `service_time` and `allowed`; for vehicles, `vehicles`:
        their names or their number. With `coordinates="geographic"`, rows are latitude and
        longitude. With a matrix of `distances`, targets and depots are indices into it.
        """
        return cls.from_dict(document_of_arrays(targets, depots, speeds, fields))

    def to_dict(self) -> dict[str, Any]:
        """The instance as a JSON-ready document that `from_dict` reads back the same."""
        return self._document(with_tables=True)

    @cached_property
    def kind(self) -> Kind:
        """Whether every position has coordinates that mean something, and which."""
        first = self.vehicles[0].depot
        if self.distances is not None:
            return "matrix"
        if first.lat is not None:
            return "geographic"
        ends = (place for v in self.vehicles for place in (v.depot, v.end))
        places = chain(ends, (target.position for target in self.targets))
        is_planar = first.node is None or all(isinstance(p, str) or p.x is not None for p in places)
        return "planar" if is_planar else "matrix"

    @property
    def time_unit(self) -> str | None:
        return "min" if self.kind == "geographic" else self.units.get("time")

    @property
    def distance_unit(self) -> str | None:
        return "km" if self.kind == "geographic" else self.units.get("distance")

    def profile_of(self, vehicle: Vehicle) -> Profile:
        return _NO_PROFILE if vehicle.profile is None else self.profiles[vehicle.profile]

    def tables(self) -> list[Matrix]:
        own = [] if self.distances is None else [self.distances]
        return own + [table for each in self.profiles.values() for table in each.tables().values()]

    @property
    def version(self) -> int:
        """The earliest version of the file format that holds this instance."""
        is_extended = self.profiles or self.units or any(each.extras() for each in self.vehicles)
        return 2 if is_extended or any(np.isinf(table).any() for table in self.tables()) else 1

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all but the names of depots and ends, which change no plan."""
        unnamed = replace(self, vehicles=tuple(v.without_place_names() for v in self.vehicles))
        digest = hashlib.sha256(json.dumps(unnamed._document(with_tables=False)).encode())
        for table in self.tables():
            digest.update(table.tobytes())
        return digest.hexdigest()

    def _document(self, with_tables: bool) -> dict[str, Any]:
        profiles = {name: each.to_dict(with_tables) for name, each in self.profiles.items()}
        optional = {"rounding": self.rounding, "units": dict(self.units), "profiles": profiles}
        document: dict[str, Any] = {
            "format": FORMAT,
            "version": self.version,
            "name": self.name,
            **{name: value for name, value in optional.items() if value},
            "vehicles": [vehicle.to_dict() for vehicle in self.vehicles],
            "targets": [target.to_dict() for target in self.targets],
        }
        if with_tables and self.distances is not None:
            document["distances"] = matrix_rows(self.distances)
        return document

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return False
        return self.fingerprint == other.fingerprint and self.vehicles == other.vehicles

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return (
            f"<Instance {shortened(self.name)!r}: {counted(len(self.targets), 'target')}, "
            f"{counted(len(self.vehicles), 'vehicle')}, {self.kind}>"
        )


def check_is_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError("instance: must be an Instance, as read() and generate() return.")


def _named(position: Position, name: str | None) -> dict[str, Any]:
    return position.to_dict() if name is None else {"name": name, **position.to_dict()}


def _vehicle(fields: Mapping[str, Any]) -> Vehicle:
    end = fields.get("end", "depot")
    return Vehicle(
        fields["id"],
        Position.from_dict(fields["depot"]),
        fields.get("speed", 1.0),
        Position.from_dict(end) if isinstance(end, dict) else end,
        fields.get("max_time"),
        **{name: fields[name] for name in Vehicle._extras if name in fields},
        depot_name=fields["depot"].get("name"),
        end_name=end.get("name") if isinstance(end, dict) else None,
    )


def _target(fields: Mapping[str, Any]) -> Target:
    allowed = fields.get("vehicles")
    return Target(
        fields["id"],
        Position.from_dict(fields),
        tuple(dict.fromkeys(allowed)) if allowed else None,
        fields.get("service_time", 0.0),
    )
