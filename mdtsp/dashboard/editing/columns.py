"""The columns of the tables. To show another field of the instance file, add a line here."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from mdtsp.charts.words import SHIFT_LABELS, time_unit
from mdtsp.dashboard.editing.profiles import Profiles
from mdtsp.problem import Instance

Table = Literal["vehicles", "targets"]
Tab = Literal["main", "batteries", "roads"]  # the page spreads the vehicles' columns over these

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
    tab: Tab = "main"
    hint: str = ""  # shown beneath the heading

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def columns_of(instance: Instance, profiles: Profiles, table: Table) -> dict[str, Column]:
    axes = AXES[instance.kind]
    if profiles.from_files and "node" not in axes:
        axes = (*axes, "node")
    if table == "targets":
        return _by_name(_target_columns(instance, axes))
    labels = profiles.labels(instance)
    travel = Column("profile", "Travels", "choice", is_required=True, choices=labels, tab="roads")
    return _by_name([*_vehicle_columns(instance, axes), *_shift_columns(instance), travel])


def on_tab(columns: Mapping[str, Column], tab: Tab) -> dict[str, Column]:
    name = columns["id"] if tab == "main" else replace(columns["id"], label="Vehicle")
    return {"id": name} | {key: own for key, own in columns.items() if own.tab == tab}


def airspace_columns(instance: Instance) -> dict[str, Column]:
    clearance_unit = "m" if instance.kind == "geographic" else ""
    return _by_name(
        [
            Column(
                "clearance", "Clearance", unit=clearance_unit, blank="0", hint="round each zone"
            ),
            Column("wind.speed", "Wind speed", unit=_speed_unit(instance), blank="none"),
            Column("wind.from", "Wind from", unit="°", hint="270 is from the west"),
        ]
    )


def _by_name(columns: list[Column]) -> dict[str, Column]:
    return {column.name: column for column in columns}


def _speed_unit(instance: Instance) -> str:
    return "km/h" if instance.kind == "geographic" else ""


def _vehicle_columns(instance: Instance, axes: tuple[str, ...]) -> list[Column]:
    return [
        Column("id", "Name", "text", is_required=True, is_shared=False),
        Column("speed", "Speed", unit=_speed_unit(instance), is_required=True),
        Column("depot.name", "Depot", "place"),
        *_position_columns(axes, "depot."),
        Column("end", "Ends", "choice", is_required=True, choices=_ENDINGS),
        Column("end.name", "End", "place"),
        *_position_columns(axes, "end."),
    ]


def _shift_columns(instance: Instance) -> list[Column]:
    unit = time_unit(instance)

    def column(name: str, blank: str, hint: str, **more: Any) -> Column:
        return Column(name, SHIFT_LABELS[name], blank=blank, tab="batteries", hint=hint, **more)

    return [
        column("endurance", "none", "one battery, or one working day", unit=unit),
        column("turnaround", "0", "a battery swap, or a night", unit=unit),
        column("start_time", "0", "from the plan's start", unit=unit),
        column("max_time", "none", "in all; it causes no return", unit=unit),
        column("service_factor", "1", "2 takes twice as long"),
        column("max_targets", "any", "in all", kind="whole number"),
    ]


def _target_columns(instance: Instance, axes: tuple[str, ...]) -> list[Column]:
    return [
        Column("id", "Name", "text", is_required=True, is_shared=False),
        *_position_columns(axes, ""),
        Column("service_time", "Service time", unit=time_unit(instance), blank="0"),
        Column("vehicles", "Only these vehicles", "vehicles", blank="any"),
    ]


def _position_columns(axes: tuple[str, ...], prefix: str) -> list[Column]:
    return [
        Column(
            prefix + axis,
            (prefix.replace(".", " ") + _AXIS_NAMES.get(axis, axis)).capitalize(),
            "whole number" if axis == "node" else "number",
            is_required=True,
            is_shared=bool(prefix),
        )
        for axis in axes
    ]
