"""An instance's depots and targets, with or without a plan's routes."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mdtsp.charts.canvas import Axes, StreetMap
from mdtsp.charts.geometry import drawn_legs, geometry_of, joined_legs
from mdtsp.charts.style import NEUTRAL, label, plain, vehicle_dash
from mdtsp.charts.words import duration
from mdtsp.formats.colours import PALETTE, vehicle_colour
from mdtsp.problem import Instance, Position, Route, Target
from mdtsp.problem.routes import plan_of
from mdtsp.problem.travel import RETURN

Trace = dict[str, Any]

_HIGHLIGHT = "#F2C200"
_OUTLINE = "#1A2430"
_MOST_IN_LEGEND = 12
_MOST_ROUTE_TRACES = 4 * len(PALETTE)  # beyond this, vehicles that look alike share a trace


def routes_figure(
    instance: Instance,
    routes: Sequence[Route] = (),
    *,
    highlight: Collection[int] = (),
    highlight_name: str = "",
    tiles: str | None = None,
    height: int = 520,
) -> go.Figure:
    """Draw the instance, and `routes` if given. A target's `customdata` is its index.

    `highlight` holds indices of targets. With `tiles`, the URL pattern of a tile server, a
    geographic instance goes on a map. All figures of one instance have the same axes.
    """
    geometry = geometry_of(instance)
    is_mapped = geometry.kind == "geographic"
    canvas = StreetMap(geometry, tiles) if tiles and is_mapped else Axes(geometry)
    plan = plan_of(instance, tuple(routes)) if routes else ()
    traces = []
    if highlight:
        halo = {"color": _HIGHLIGHT, "size": 2.2 * _target_size(instance) + 6, "opacity": 0.6}
        points = geometry.points[sorted(highlight)]
        legend = {"name": highlight_name, "showlegend": bool(highlight_name)}
        traces.append(canvas.trace(points, mode="markers", marker=halo, hoverinfo="skip", **legend))
    if routes:
        traces += _lines(
            canvas, instance, routes, list(map(joined_legs, drawn_legs(instance, routes)))
        )
    traces += _targets(canvas, instance, plan)
    traces += _bases(canvas, instance, in_legend=not routes)
    figure = canvas.figure(traces, height)
    # Zooming and panning outlast the live updates of one instance.
    return figure.update_layout(uirevision=instance.fingerprint, showlegend=True)


def symbol_key(instance: Instance, on_map: bool = False) -> str:
    """What the marks in `routes_figure` mean."""
    has_limits = any(target.vehicles for target in instance.targets)
    has_ends = any(isinstance(vehicle.end, Position) for vehicle in instance.vehicles)
    depot, target, limited, end = "■●◆▼"
    if on_map:
        depot, target, limited, end = "Large disc:", "Dot:", "Ringed dot:", "Grey ring:"
    parts = [f"{depot} depot", f"{target} target"]
    parts += [f"{limited} target pinned to certain vehicles"] * has_limits
    return " · ".join(parts + [f"{end} end of a route"] * has_ends)


def _target_size(instance: Instance) -> float:
    return float(np.interp(len(instance.targets), [40, 300, 2_000, 10_000], [9, 6, 4, 2.5]))


def _lines(
    canvas: Axes, instance: Instance, routes: Sequence[Route], points: list[Any]
) -> Iterator[Trace]:
    longest = max(route.time for route in routes)
    width, gap = 1.0 if canvas.is_large else 1.8, np.full((1, 2), np.nan)
    for vehicle, route in enumerate(routes[:_MOST_ROUTE_TRACES]):
        alike = points[vehicle::_MOST_ROUTE_TRACES]
        yield canvas.trace(
            np.concatenate([part for path in alike for part in (path, gap)][:-1]),
            mode="lines",
            line={
                "color": vehicle_colour(vehicle),
                "width": width * (1.8 if route.time == longest else 1),
                "dash": "solid" if canvas.is_large else vehicle_dash(vehicle),
            },
            name=f"{label(route.vehicle)}: {duration(instance, route.time)}",
            showlegend=len(routes) <= _MOST_IN_LEGEND,
            hoverinfo="skip",
        )


def _targets(canvas: Axes, instance: Instance, plan: Sequence[Sequence[int]]) -> Iterator[Trace]:
    """A trace for each look, since Plotly is slow to check a colour for each point."""
    numbers = {vehicle.id: number for number, vehicle in enumerate(instance.vehicles)}
    visits = {
        target: (vehicle, stop)
        for vehicle, route in enumerate(plan)
        for stop, target in enumerate(route, 1)
        if target != RETURN
    }
    looks: dict[tuple[bool, str], list[tuple[int, str]]] = {}
    for index, target in enumerate(instance.targets):
        colour, note = NEUTRAL, _describe(instance, target)
        if index in visits:
            vehicle, stop = visits[index]
            colour = vehicle_colour(vehicle)
            note += f"<br>Stop {stop} of {label(instance.vehicles[vehicle].id)}"
        elif target.vehicles and len(target.vehicles) == 1:
            colour = vehicle_colour(numbers[target.vehicles[0]])
        looks.setdefault((bool(target.vehicles), colour), []).append((index, note))

    size = _target_size(instance)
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


def _describe(instance: Instance, target: Target) -> str:
    note = plain(target.id)
    if target.vehicles:
        more = "…" if len(target.vehicles) > 5 else ""
        note += f"<br>Only {', '.join(map(label, target.vehicles[:5]))}{more}"
    if target.service_time:
        note += f"<br>Service: {duration(instance, target.service_time)}"
    return note


def _bases(canvas: Axes, instance: Instance, in_legend: bool) -> Iterator[Trace]:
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

    for first, vehicle in enumerate(vehicles[:_MOST_ROUTE_TRACES]):
        alike = range(first, len(vehicles), _MOST_ROUTE_TRACES)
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
            showlegend=in_legend and len(vehicles) <= _MOST_IN_LEGEND,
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
        colour = NEUTRAL if symbol == "triangle-down" else _OUTLINE
        ring = {"color": colour, "size": np.add(marker["size"], 4).tolist(), "opacity": 1}
        yield canvas.trace(points, **common, marker=ring, hoverinfo="skip")
    if symbol:
        marker = {**marker, "symbol": symbol, "line": {"color": _OUTLINE, "width": 1}}
    yield canvas.trace(points, **common | fields, marker={**marker, "opacity": 1}, hoverinfo="text")
