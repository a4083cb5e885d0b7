"""The makespan against the number of vehicles."""

import math
from dataclasses import replace
from functools import partial

import plotly.graph_objects as go

from mdtsp.charts import words
from mdtsp.charts.style import NEUTRAL, new_figure
from mdtsp.problem import Instance, Result, Route
from mdtsp.solvers.fleet_size.answer import Standing
from mdtsp.solvers.fleet_size.words import of_size

_PLAN_COLOUR, _DEADLINE_COLOUR = "#8F6BD6", "#C8452D"  # not among the first vehicles' colours
_WIDEST_LINEAR = 6.0  # the highest makespan over the lowest; beyond it, the axis is logarithmic
_MOST_TICKS = 12


def fleet_size_figure(instance: Instance, standing: Standing, height: int = 420) -> go.Figure:
    unit, time = words.shown_time(instance), partial(words.duration, instance)
    planned = [size for size in standing.sizes if size.makespan is not None]
    bounded = [size for size in planned if size.lower_bound > 0]
    makespans = [(size.makespan or 0.0) / unit.size for size in planned]
    deadline, last = standing.deadline / unit.size, len(standing.sizes)
    is_answer = [size.vehicle_count == standing.count for size in planned]
    traces = [
        go.Scatter(
            x=[size.vehicle_count for size in planned],
            y=makespans,
            name="Best plan",
            mode="lines+markers",
            line={"color": _PLAN_COLOUR, "width": 3},
            marker={
                "size": [20 if each else 9 for each in is_answer],
                "symbol": ["star" if each else "circle" for each in is_answer],
                "opacity": 1,
                "line": {"width": 0},
            },
            hovertext=[of_size(size, time) for size in planned],
            hoverinfo="text",
            zorder=1,
        ),
        go.Scatter(
            x=[size.vehicle_count for size in bounded],
            y=[size.lower_bound / unit.size for size in bounded],
            name="Bound: no plan can be faster",
            mode="lines+markers",
            line={"color": NEUTRAL, "dash": "dot"},
            marker={"size": 5},
            hoverinfo="skip",
        ),
        go.Scatter(
            x=[0.5, last + 0.5],
            y=[deadline] * 2,
            name=f"Deadline: {time(standing.deadline)}",
            mode="lines",
            line={"color": _DEADLINE_COLOUR, "dash": "dash", "width": 2},
            hoverinfo="skip",
        ),
    ]
    figure = new_figure(traces, height, showlegend=True)
    step = next(n for n in (1, 2, 5, 10, 20, 50, 100) if last <= n * _MOST_TICKS or n == 100)
    figure.update_xaxes(title="Number of vehicles", range=[0.5, last + 0.5], tick0=0, dtick=step)
    figure.update_yaxes(title=unit.heading("Makespan"), rangemode="tozero")
    times = [*makespans, deadline]
    if 0 < _WIDEST_LINEAR * min(times) < max(times):
        decades = math.log10(max(times) / min(times))
        title = f"{unit.heading('Makespan')}, logarithmic"
        figure.update_yaxes(type="log", title=title, dtick="D2" if decades < 3 else None)
        figure.update_yaxes(minorloglabels="complete")
    if hopeless := sum(math.isinf(size.lower_bound) for size in standing.sizes):
        shading = {"fillcolor": NEUTRAL, "opacity": 0.15, "line_width": 0}
        figure.add_vrect(0.5, hopeless + 0.5, label={"text": "No plan exists"}, **shading)
    return figure


def in_whole_fleet(instance: Instance, result: Result) -> tuple[Instance, tuple[Route, ...]]:
    """For drawing a plan by part of the fleet, so that each vehicle keeps its colour."""
    routes = {route.vehicle: route for route in result.routes}
    vehicles = tuple(
        each if each.id in routes else each._replace(end="depot", end_name=None)
        for each in instance.vehicles
    )
    padded = tuple(routes.get(each.id, Route(each.id, (), 0.0, 0.0)) for each in vehicles)
    return replace(instance, vehicles=vehicles), padded
