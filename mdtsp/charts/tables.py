"""The tables that the Solve page and the report share, headed in plain words with units."""

from typing import Any

from mdtsp.charts.words import distance_unit, time_unit
from mdtsp.formats.writers.stop_list import stop_list
from mdtsp.problem import Instance, Result


def fleet_rows(instance: Instance) -> list[dict[str, Any]]:
    unit = "km/h" if instance.kind == "geographic" else "distance per time unit"
    has_names = any(each.depot_name for each in instance.vehicles)
    return [
        {
            "Vehicle": each.id,
            **({"Depot": each.depot_name or ""} if has_names else {}),
            f"Speed ({unit})": each.speed,
        }
        for each in instance.vehicles
    ]


def vehicle_rows(result: Result) -> list[dict[str, Any]]:
    instance = result.instance
    return [
        {
            **{heading: cell for heading, cell in vehicle.items() if isinstance(cell, str)},
            "Targets": len(route.targets),
            _with_unit("Route time", time_unit(instance)): route.time,
            _with_unit("Length", distance_unit(instance)): route.distance,
            **vehicle,
        }
        for vehicle, route in zip(fleet_rows(instance), result.routes, strict=True)
    ]


def stop_rows(result: Result) -> list[dict[str, Any]]:
    time, distance = time_unit(result.instance), distance_unit(result.instance)
    headings = {
        "vehicle": "Vehicle",
        "stop": "Stop",
        "kind": "Kind",
        "name": "Place",
        "distance": _with_unit("Leg", distance),
        "arrival": _with_unit("Arrives", time),
        "departure": _with_unit("Leaves", time),
    }
    return [{heading: row[key] for key, heading in headings.items()} for row in stop_list(result)]


def _with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit})"
