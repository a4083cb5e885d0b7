"""Vehicles and targets as the rows of the tables that a visitor edits, and back."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from mdtsp.problem import InputError, Instance, Position, Target, Vehicle
from mdtsp.problem.errors import quote

Row = dict[str, Any]

AXES = {"planar": ("x", "y"), "geographic": ("lat", "lon"), "matrix": ("node",)}
AXIS_NAMES = {"x": "x", "y": "y", "lat": "latitude", "lon": "longitude", "node": "matrix node"}
ENDINGS = {"depot": "At its depot", "open": "At its last target", "place": "At another place"}


def vehicle_rows(instance: Instance) -> list[Row]:
    axes, rows = AXES[instance.kind], []
    for vehicle in instance.vehicles:
        end = vehicle.end if isinstance(vehicle.end, Position) else Position()
        rows.append(
            {"id": vehicle.id, "speed": vehicle.speed}
            | {f"depot_{axis}": getattr(vehicle.depot, axis) for axis in axes}
            | {"max_time": vehicle.max_time}
            | {"end": ENDINGS[vehicle.end if isinstance(vehicle.end, str) else "place"]}
            | {f"end_{axis}": getattr(end, axis) for axis in axes}
        )
    return rows


def target_rows(instance: Instance) -> list[Row]:
    return [
        {"id": target.id}
        | {axis: getattr(target.position, axis) for axis in AXES[instance.kind]}
        | {"vehicles": list(target.vehicles or ()), "service_time": target.service_time}
        for target in instance.targets
    ]


def vehicles_in(rows: list[Row], instance: Instance) -> list[Vehicle]:
    if not rows:
        raise InputError("Keep at least one vehicle.")
    places, vehicles = _Places(instance), []
    for row, name in zip(rows, _names(rows, "v"), strict=True):
        if not row["speed"]:
            raise InputError(f"Give {quote(name)} a speed above 0.")
        end: Any = next((word for word, text in ENDINGS.items() if text == row["end"]), "depot")
        if end == "place":
            end = places.read(row, "end_", f"the end of {quote(name)}")
        depot = places.read(row, "depot_", f"the depot of {quote(name)}")
        vehicles.append(Vehicle(name, depot, row["speed"], end, row["max_time"]))
    return vehicles


def targets_in(rows: list[Row], instance: Instance) -> list[Target]:
    places = _Places(instance)
    return [
        Target(
            name,
            places.read(row, "", quote(name)),
            None if row["vehicles"] is None else tuple(row["vehicles"]) or None,
            row["service_time"] or 0.0,
        )
        for row, name in zip(rows, _names(rows, "t"), strict=True)
    ]


class _Places:
    """A matrix node keeps the coordinates that it is drawn at."""

    def __init__(self, instance: Instance) -> None:
        self._axes = AXES[instance.kind]
        ends = [own.end for own in instance.vehicles if isinstance(own.end, Position)]
        depots = [own.depot for own in instance.vehicles]
        known = (*ends, *depots, *(target.position for target in instance.targets))
        self._by_node = {position.node: position for position in known}

    def read(self, row: Row, prefix: str, owner: str) -> Position:
        values = {axis: row[prefix + axis] for axis in self._axes}
        if missing := [AXIS_NAMES[axis] for axis, value in values.items() if value is None]:
            raise InputError(f"Fill in the {' and '.join(missing)} of {owner}.")
        if "node" in values:
            return self._by_node.get(node := int(values["node"]), Position(node=node))
        return Position(**values)


def _names(rows: list[Row], prefix: str) -> Iterator[str]:
    """A row with no name gets the next free one."""
    taken = {row["id"] for row in rows}
    free = (name for number in count(1) if (name := f"{prefix}{number}") not in taken)
    seen = set()
    for row in rows:
        name = row["id"] or next(free)
        if name in seen:
            raise InputError(f"Two rows are named {quote(name)}. Give each its own name.")
        seen.add(name)
        yield name
