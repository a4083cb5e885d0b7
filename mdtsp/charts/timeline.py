"""How each vehicle spends the time until the last one is done."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mdtsp.charts.style import FAINT, NEUTRAL, label, new_figure, plain
from mdtsp.charts.words import duration, number, time_unit
from mdtsp.formats.colours import vehicle_colour
from mdtsp.problem import Result
from mdtsp.problem.itinerary import itineraries

_MOST_ROWS = 50
_MOST_STOPS = 2_000  # more would be thinner than a pixel, so service is then summed
_SERVICE = {"color": "rgba(255,255,255,0.72)", "line": {"color": NEUTRAL, "width": 0.5}}
_BAR = {"orientation": "h", "width": 0.62, "hoverinfo": "text"}


def timeline_figure(result: Result) -> go.Figure:
    """A bar for each vehicle: travel, service and idle time. The bottleneck is marked."""
    instance, makespan = result.instance, result.makespan or 0.0
    times = np.array([route.time for route in result.routes])
    shown = sorted(np.argsort(-times, kind="stable")[:_MOST_ROWS].tolist())
    rows, ends = list(range(len(shown))), times[shown]
    traces = [
        go.Bar(**_BAR, x=[None], name="Travel", marker_color="#5B6876"),  # for the legend alone
        go.Bar(
            **_BAR,
            y=rows,
            x=ends,
            name="Travel",
            showlegend=False,
            marker_color=[vehicle_colour(vehicle) for vehicle in shown],
            hovertext=[f"Done after {duration(instance, end)}" for end in ends],
        ),
        *_stops(result, shown),
        go.Bar(
            **_BAR,
            y=rows,
            x=makespan - ends,
            base=ends,
            name="Idle",
            marker_color=FAINT,
            hovertext=[f"Idle for {duration(instance, makespan - end)}" for end in ends],
        ),
    ]
    names = [
        f"<b>{name}</b><br><b>bottleneck</b>" if times[vehicle] == makespan > 0 else name
        for vehicle in shown
        for name in [label(instance.vehicles[vehicle].id)]
    ]
    title = f"Time from the start ({time_unit(instance)})"
    if len(shown) < len(times):
        title += f"; the {len(shown)} longest routes of {len(times):,}"
    row_height = 46 if len(rows) <= 10 else 28
    figure = new_figure(traces, 110 + row_height * len(rows), barmode="overlay")
    figure.add_vline(makespan, line={"color": NEUTRAL, "dash": "dot"})
    figure.update_xaxes(title=title, range=[0, makespan * 1.02 or 1])
    figure.update_yaxes(
        tickvals=rows, ticktext=names, range=[len(rows) - 0.5, -0.5], showgrid=False
    )
    return figure.update_layout(legend_traceorder="normal", legend_itemclick=False)


def _stops(result: Result, shown: Sequence[int]) -> list[Any]:
    """A pale block for each service time, and a tick for each stop that takes none."""
    instance = result.instance
    fleet = itineraries(instance, result.routes)
    stops: list[tuple[int, float, float, str]] = []  # row, arrival, length, note
    for row, vehicle in enumerate(shown):
        visits = [stop for stop in fleet[vehicle].stops if stop.kind == "target"]
        if len(instance.targets) <= _MOST_STOPS:
            for stop in visits:
                note = f"{plain(stop.name)}<br>Reached at {number(stop.arrival)}"
                stops.append((row, stop.arrival, stop.departure - stop.arrival, note))
        elif service := sum(stop.departure - stop.arrival for stop in visits):
            note = f"All service together: {duration(instance, service)}"
            stops.append((row, result.routes[vehicle].time - service, service, note))

    traces: list[Any] = []
    if served := [stop for stop in stops if stop[2]]:
        rows, arrivals, lengths, notes = map(np.array, zip(*served, strict=True))
        traces.append(
            go.Bar(
                **_BAR,
                y=rows,
                x=lengths,
                base=arrivals,
                hovertext=notes,
                name="Service",
                marker=_SERVICE,
            )
        )
    if passed := [stop for stop in stops if not stop[2]]:
        rows, arrivals, _, notes = map(np.array, zip(*passed, strict=True))
        tick = {"symbol": "line-ns", "size": 10, "line": {"color": "#C9D1DA", "width": 1.5}}
        traces.append(
            go.Scatter(
                x=arrivals, y=rows, hovertext=notes, hoverinfo="text", mode="markers", marker=tick
            ).update(name="Stop")
        )
    return traces
