"""The marks for targets, depots and ends."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mdtsp.charts.canvas import Axes, StreetMap, Trace
from mdtsp.charts.style import INK, MOST_IN_LEGEND, MOST_VEHICLE_TRACES, NEUTRAL, label, plain
from mdtsp.charts.words import duration
from mdtsp.formats.colours import vehicle_colour
from mdtsp.problem import Instance, Plan, Position, Target
from mdtsp.problem.travel import RETURN


def target_size(instance: Instance) -> float:
    return float(np.interp(len(instance.targets), [40, 300, 2_000, 10_000], [9, 6, 4, 2.5]))


def target_marks(canvas: Axes, instance: Instance, plan: Plan) -> Iterator[Trace]:
    """A trace for each look, since Plotly is slow to check a colour for each point."""
    numbers = {vehicle.id: number for number, vehicle in enumerate(instance.vehicles)}
    visits = dict(_visits(instance, plan))
    looks: dict[tuple[bool, str], list[tuple[int, str]]] = {}
    for index, target in enumerate(instance.targets):
        colour, note = NEUTRAL, _describe(instance, target)
        if index in visits:
            vehicle, visit = visits[index]
            colour, note = vehicle_colour(vehicle), f"{note}<br>{visit}"
        elif target.vehicles and len(target.vehicles) == 1:
            colour = vehicle_colour(numbers[target.vehicles[0]])
        looks.setdefault((bool(target.vehicles), colour), []).append((index, note))

    size = target_size(instance)
    for (is_limited, colour), members in sorted(looks.items()):
        indices, notes = map(list, zip(*members, strict=True))
        yield from _marks(
            canvas,
            indices,
            {"color": colour, "size": size + 2 * is_limited},
            symbol="diamond" if is_limited else None,
            hovertext=np.array(notes, dtype=object),
            customdata=indices,
        )


def _visits(instance: Instance, plan: Plan) -> Iterator[tuple[int, tuple[int, str]]]:
    """Each target's vehicle, and its place in the stop list."""
    for number, route in enumerate(plan):
        vehicle, sortie = instance.vehicles[number], 1
        name = label(vehicle.id)
        for stop, target in enumerate(route, 1):
            if target == RETURN:
                sortie += 1
            else:
                within = "" if vehicle.endurance is None else f", in sortie {sortie}"
                yield target, (number, f"Stop {stop} of {name}{within}")


def _describe(instance: Instance, target: Target) -> str:
    note = plain(target.id)
    if target.vehicles:
        more = "…" if len(target.vehicles) > 5 else ""
        note += f"<br>Only {', '.join(map(label, target.vehicles[:5]))}{more}"
    if target.service_time:
        note += f"<br>Service: {duration(instance, target.service_time)}"
    return note


def depot_marks(canvas: Axes, instance: Instance, in_legend: bool) -> Iterator[Trace]:
    """Depots and ends. Vehicles that share a depot show as nested marks."""
    vehicles, first_depot = instance.vehicles, len(instance.targets)
    sharing: dict[Position, list[int]] = {}
    for number, vehicle in enumerate(vehicles):
        sharing.setdefault(vehicle.depot, []).append(number)
    sizes, notes = {}, {}
    for group in sharing.values():
        names = ", ".join(label(vehicles[number].id) for number in group[:8])
        # On a map, only its size tells a depot from a pinned target.
        largest = min(22, 11 + 4 * len(group)) + 6 * isinstance(canvas, StreetMap)
        for rank, number in enumerate(group):
            sizes[number] = largest * (1 - rank / (len(group) + 0.5))
            note = f"Depot of {names}" + ("…" if len(group) > 8 else "")
            notes[number] = _headed(vehicles[number].depot_name, note)

    for first, vehicle in enumerate(vehicles[:MOST_VEHICLE_TRACES]):
        alike = range(first, len(vehicles), MOST_VEHICLE_TRACES)
        colour = vehicle_colour(first)
        if ending := [number for number in alike if isinstance(vehicles[number].end, Position)]:
            yield from _marks(
                canvas,
                [first_depot + len(vehicles) + number for number in ending],
                {"color": colour, "size": 14},
                symbol="triangle-down",
                hovertext=[
                    _headed(vehicles[number].end_name, f"End of {label(vehicles[number].id)}")
                    for number in ending
                ],
            )
        yield from _marks(
            canvas,
            [first_depot + number for number in alike],
            {"color": colour, "size": [sizes[number] for number in alike]},
            symbol="square",
            hovertext=[notes[number] for number in alike],
            name=label(vehicle.id),
            showlegend=in_legend and len(vehicles) <= MOST_IN_LEGEND,
        )


def _headed(name: str | None, note: str) -> str:
    return f"{plain(name)}<br>{note}" if name else note


def _marks(
    canvas: Axes, stops: list[int], marker: dict[str, Any], symbol: str | None, **fields: Any
) -> Iterator[Trace]:
    """Dots, or outlined symbols. A map has no symbols, so there they are dots in a ring."""
    points = canvas.geometry.points[stops]
    common = {"mode": "markers", "showlegend": False}
    if symbol and isinstance(canvas, StreetMap):
        colour = NEUTRAL if symbol == "triangle-down" else INK
        ring = {"color": colour, "size": np.add(marker["size"], 4).tolist(), "opacity": 1}
        yield canvas.trace(points, **common, marker=ring, hoverinfo="skip")
    if symbol:
        marker = {**marker, "symbol": symbol, "line": {"color": INK, "width": 1}}
    yield canvas.trace(points, **common | fields, marker={**marker, "opacity": 1}, hoverinfo="text")
