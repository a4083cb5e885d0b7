"""An instance's places, zones and wind, with or without a plan's routes."""

from collections.abc import Collection, Iterator, Sequence

import plotly.graph_objects as go

from mdtsp.charts.canvas import Axes, StreetMap, Trace
from mdtsp.charts.geometry import drawn_legs, geometry_of, joined_legs, with_gaps
from mdtsp.charts.places import depot_marks, target_marks, target_size
from mdtsp.charts.sorties import has_sortie_marks, sortie_marks
from mdtsp.charts.style import INK, MOST_IN_LEGEND, MOST_VEHICLE_TRACES, label, vehicle_dash
from mdtsp.charts.words import duration
from mdtsp.charts.zones_and_wind import nearby_corners, wind_notes, zone_shapes
from mdtsp.formats.colours import vehicle_colour
from mdtsp.problem import Instance, Position, Route, credit
from mdtsp.problem.errors import counted, listed
from mdtsp.problem.polygons import Points
from mdtsp.problem.routes import plan_of

_HIGHLIGHT = "#F2C200"
_CREDIT = {
    **{"xref": "paper", "x": 1, "xanchor": "right", "yref": "paper", "y": 0, "yanchor": "bottom"},
    "text": f"Roads {credit.LINKED}",
    "showarrow": False,
    "font": {"size": 11, "color": INK},
    "bgcolor": "rgba(255, 255, 255, 0.8)",
}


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
    geographic instance goes on a map. All figures of one instance have the same axes, unless a
    path would leave them.
    """
    geometry, legs = geometry_of(instance), drawn_legs(instance, routes)
    lines = list(map(joined_legs, legs))
    framed = [nearby_corners(instance), *lines]
    canvas = Axes(geometry, framed)
    if tiles and geometry.kind == "geographic":
        canvas = StreetMap(geometry, framed, tiles)
    traces = list(zone_shapes(canvas, instance))
    if highlight:
        halo = {"color": _HIGHLIGHT, "size": 2.2 * target_size(instance) + 6, "opacity": 0.6}
        points = geometry.points[sorted(highlight)]
        legend = {"name": highlight_name, "showlegend": bool(highlight_name)}
        traces.append(canvas.trace(points, mode="markers", marker=halo, hoverinfo="skip", **legend))
    if routes:
        traces += _lines(canvas, instance, routes, lines)
        traces += sortie_marks(canvas, instance, routes, legs)
    traces += target_marks(canvas, instance, plan_of(instance, routes) if routes else ())
    traces += depot_marks(canvas, instance, in_legend=not routes)
    notes = list(wind_notes(instance))
    if credit.shows_streets(instance, routes) and not isinstance(canvas, StreetMap):
        notes.append(_CREDIT)  # a street map has its own
    figure = canvas.figure(traces, height)
    # Zooming and panning outlast the live updates of one instance.
    return figure.update_layout(uirevision=instance.fingerprint, showlegend=True, annotations=notes)


def symbol_key(instance: Instance, on_map: bool = False, routes: Sequence[Route] = ()) -> str:
    """What the marks in `routes_figure` mean."""
    has_limits = any(target.vehicles for target in instance.targets)
    has_ends = any(isinstance(vehicle.end, Position) for vehicle in instance.vehicles)
    depot, target, limited, end, sortie = "■●◆▼①"
    if on_map:
        depot, target, limited, end = "Large disc:", "Dot:", "Ringed dot:", "Grey ring:"
        sortie = "White disc:"
    parts = [f"{depot} depot", f"{target} target"]
    parts += [f"{limited} target pinned to certain vehicles"] * has_limits
    parts += [f"{end} end of a route"] * has_ends
    parts += [f"{sortie} sortie; point at it for its times"] * has_sortie_marks(routes)
    return " · ".join(filter(None, [*parts, straight_lines_note(instance, routes)]))


def straight_lines_note(instance: Instance, routes: Sequence[Route]) -> str:
    """A caveat, for vehicles whose times come from a profile's table with no path to match."""
    straight = [
        vehicle.id
        for vehicle, route in zip(instance.vehicles, routes, strict=False)
        if route.time and not route.path and instance.profile_of(vehicle).tables()
    ]
    if not straight or geometry_of(instance).kind == "computed":  # which says that it is no map
        return ""
    return f"Drawn straight, not along the real way: {listed(straight)}"


def _lines(
    canvas: Axes, instance: Instance, routes: Sequence[Route], lines: list[Points]
) -> Iterator[Trace]:
    longest, width = max(route.time for route in routes), 1.0 if canvas.is_large else 1.8
    for vehicle, route in enumerate(routes[:MOST_VEHICLE_TRACES]):
        sorties = f", {counted(len(route.sorties), 'sortie')}" if route.sorties else ""
        yield canvas.trace(
            with_gaps(lines[vehicle::MOST_VEHICLE_TRACES]),
            mode="lines",
            line={
                "color": vehicle_colour(vehicle),
                "width": width * (1.8 if route.time == longest else 1),
                "dash": "solid" if canvas.is_large else vehicle_dash(vehicle),
            },
            name=f"{label(route.vehicle)}: {duration(instance, route.time)}{sorties}",
            showlegend=len(routes) <= MOST_IN_LEGEND,
            hoverinfo="skip",
        )
