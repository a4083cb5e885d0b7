"""The columns of the two tables. To show another field of the instance file, add a line here."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from mdtsp.charts.words import time_unit
from mdtsp.problem import Instance

Table = Literal["vehicles", "targets"]

AXES = {"planar": ("x", "y"), "geographic": ("lat", "lon"), "matrix": ("node",)}
_AXIS_NAMES = {"lat": "latitude", "lon": "longitude", "node": "matrix node"}
_ENDINGS = {"depot": "At its depot", "open": "At its last target", "place": "At another place"}


@dataclass(frozen=True)
class Column:
    name: str  # of the field in an instance file; "depot.lat" is "lat" inside "depot"
    label: str
    kind: Literal["number", "whole number", "text", "choice", "place", "vehicles"] = "number"
    unit: str = ""
    is_required: bool = False
    blank: str = ""  # what an empty cell means; typing this word empties it
    choices: Mapping[str, str] = field(default_factory=dict)  # labels, by value
    is_shared: bool = True  # may be set for many rows at once

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def columns_of(instance: Instance, table: Table) -> dict[str, Column]:
    columns = _vehicle_columns(instance) if table == "vehicles" else _target_columns(instance)
    return {column.name: column for column in columns}


def _vehicle_columns(instance: Instance) -> list[Column]:
    speed_unit = "km/h" if instance.kind == "geographic" else ""
    return [
        Column("id", "Name", "text", is_required=True, is_shared=False),
        Column("speed", "Speed", unit=speed_unit, is_required=True),
        Column("depot.name", "Depot", "place"),
        *_position_columns(instance, "depot."),
        Column("max_time", "Time limit", unit=time_unit(instance), blank="none"),
        Column("end", "Ends", "choice", is_required=True, choices=_ENDINGS),
        Column("end.name", "End", "place"),
        *_position_columns(instance, "end."),
    ]


def _target_columns(instance: Instance) -> list[Column]:
    return [
        Column("id", "Name", "text", is_required=True, is_shared=False),
        *_position_columns(instance, ""),
        Column("service_time", "Service time", unit=time_unit(instance), blank="0"),
        Column("vehicles", "Only these vehicles", "vehicles", blank="any"),
    ]


def _position_columns(instance: Instance, prefix: str) -> list[Column]:
    return [
        Column(
            prefix + axis,
            (prefix.replace(".", " ") + _AXIS_NAMES.get(axis, axis)).capitalize(),
            "whole number" if axis == "node" else "number",
            is_required=True,
            is_shared=bool(prefix),
        )
        for axis in AXES[instance.kind]
    ]
