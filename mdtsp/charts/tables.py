"""The tables that the Solve page and the report share, headed in plain words with units."""

from typing import Any

from mdtsp.charts.words import SHIFT_LABELS, Unit, shown_distance, shown_time
from mdtsp.formats.writers.stop_list import stop_list
from mdtsp.formats.writers.travel_words import how_it_travels, speed_unit
from mdtsp.problem import Instance, Result, Vehicle
from mdtsp.problem.itinerary import has_sorties, itineraries

Row = dict[str, Any]


def fleet_rows(instance: Instance) -> list[Row]:
    """A column appears only if some vehicle has something to say in it."""
    time, speed = shown_time(instance), speed_unit(instance) or "distance per time unit"
    has_profiles = any(each.profile for each in instance.vehicles)
    return _without_empty_columns(
        [
            {
                "Vehicle": each.id,
                "Depot": each.depot_name or "",
                "Travels": how_it_travels(instance, each) if has_profiles else "",
                f"Speed ({speed})": (
                    each.speed if instance.profile_of(each).durations is None else None
                ),
                **_shift_cells(time, each),
            }
            for each in instance.vehicles
        ]
    )


def vehicle_rows(result: Result) -> list[Row]:
    instance = result.instance
    time, distance = shown_time(instance), shown_distance(instance)
    fleet = zip(fleet_rows(instance), itineraries(instance, result.routes), strict=True)
    return _without_empty_columns(
        [
            {
                **{heading: cell for heading, cell in vehicle.items() if isinstance(cell, str)},
                "Targets": len(own.route.targets),
                "Sorties": len(own.sorties) if own.vehicle.endurance else None,
                **_cell(time, "Route time", own.route.time),
                **_cell(distance, "Length", own.distance),
                **vehicle,
            }
            for vehicle, own in fleet
        ]
    )


def own_plan_rows(own: Result, best: Result) -> list[Row]:
    """Each vehicle's part in the best plan and in the user's own."""
    time = shown_time(best.instance)
    return [
        {
            "Vehicle": route.vehicle,
            "Targets": len(route.targets),
            **_cell(time, "Route time", route.time),
            "Targets in your plan": len(own_route.targets),
            **_cell(time, "Route time in your plan", own_route.time),
        }
        for route, own_route in zip(best.routes, own.routes, strict=True)
    ]


def sortie_rows(result: Result) -> list[Row]:
    """Those of the vehicles that have an endurance."""
    instance = result.instance
    time, distance = shown_time(instance), shown_distance(instance)
    return _without_empty_columns(
        [
            {
                "Vehicle": own.vehicle.id,
                "Sortie": sortie.number,
                "Targets": sortie.target_count,
                **_cell(time, "Leaves", sortie.departure),
                **_cell(time, "Ends", sortie.departure + sortie.time),
                **_cell(time, "Takes", sortie.time),
                **_cell(time, "Spare", sortie.spare),
                **_cell(distance, "Length", sortie.distance),
            }
            for own in itineraries(instance, result.routes if has_sorties(instance) else ())
            for sortie in own.sorties
            if sortie.spare is not None
        ]
    )


def stop_rows(result: Result) -> list[Row]:
    time, distance = shown_time(result.instance), shown_distance(result.instance)
    return _without_empty_columns(
        [
            {
                "Vehicle": stop["vehicle"],
                "Sortie": stop.get("sortie"),
                "Stop": stop["stop"],
                "Kind": stop["kind"],
                "Place": stop["name"],
                **_cell(distance, "Leg", stop["distance"]),
                **_cell(time, "Arrives", stop["arrival"]),
                **_cell(time, "Leaves", stop["departure"]),
                **_cell(time, "Spare", stop.get("spare")),
            }
            for stop in stop_list(result)
        ]
    )


def _shift_cells(time: Unit, own: Vehicle) -> Row:
    factor = None if own.service_factor == 1 else own.service_factor
    return {
        **_cell(time, SHIFT_LABELS["endurance"], own.endurance),
        **_cell(time, SHIFT_LABELS["turnaround"], own.endurance and own.turnaround),
        **_cell(time, SHIFT_LABELS["start_time"], own.start_time or None),
        **_cell(time, SHIFT_LABELS["max_time"], own.max_time),
        SHIFT_LABELS["service_factor"]: factor,
        SHIFT_LABELS["max_targets"]: own.max_targets,
    }


def _cell(unit: Unit, quantity: str, value: float | None) -> Row:
    return {unit.heading(quantity): None if value is None else value / unit.size}


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    headings = rows[0] if rows else ()
    kept = [each for each in headings if any(row[each] not in (None, "") for row in rows)]
    return [{heading: row[heading] for heading in kept} for row in rows]
