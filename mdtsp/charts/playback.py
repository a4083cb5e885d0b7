"""The vehicles moving along their routes. The browser plays it with no help from the server."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from mdtsp.charts.canvas import Axes
from mdtsp.charts.geometry import geometry_of, paths
from mdtsp.charts.routes import routes_figure
from mdtsp.charts.style import FAINT, NEUTRAL
from mdtsp.charts.words import number, time_unit
from mdtsp.formats.colours import vehicle_colour
from mdtsp.problem import Result, Travel
from mdtsp.problem.routes import plan_of

_FRAMES = 121
_FRAME_MS = 80


def positions_at(result: Result, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """Where each vehicle is drawn at each time: an array by time, vehicle and axis."""
    instance = result.instance
    travel, plan = Travel(instance), plan_of(instance, result.routes)
    positions = np.empty((len(times), len(plan), 2))
    for vehicle, path in enumerate(paths(instance, plan)):
        # Each stop appears twice, at arrival and at departure, so that service is a pause.
        clock = np.concatenate([[0, 0], np.ravel(travel.timetable(vehicle, plan[vehicle]), "F")])
        points = np.repeat(path, 2, axis=0)
        for axis in (0, 1):
            positions[:, vehicle, axis] = np.interp(times, clock[: len(points)], points[:, axis])
    return positions


def playback_figure(result: Result, height: int = 560) -> go.Figure:
    instance = result.instance
    canvas = Axes(geometry_of(instance))
    times = np.linspace(0, result.makespan or 0, _FRAMES)
    positions = positions_at(result, times)
    figure = routes_figure(instance, result.routes, height=height).update_traces(opacity=0.65)
    marker = {
        "color": [vehicle_colour(vehicle) for vehicle in range(len(instance.vehicles))],
        "size": 20,
        "line": {"color": "white", "width": 2},
    }
    figure.add_trace(
        canvas.trace(
            positions[0], mode="markers", marker=marker, showlegend=False, hoverinfo="skip"
        )
    )
    moving = [len(figure.data) - 1]
    figure.frames = [
        go.Frame(name=str(frame), traces=moving, data=[canvas.trace(points)])
        for frame, points in enumerate(positions)
    ]

    def animation(milliseconds: int) -> dict[str, Any]:
        return {
            "mode": "immediate",
            "fromcurrent": True,
            "frame": {"duration": milliseconds, "redraw": canvas.is_large},
            "transition": {"duration": 0},
        }

    buttons = {
        "type": "buttons",
        "direction": "right",
        "showactive": False,
        "bgcolor": "#E7ECF1",
        "font": {"color": "#1A2430"},
        "buttons": [
            {"label": "Play", "method": "animate", "args": [None, animation(_FRAME_MS)]},
            {"label": "Pause", "method": "animate", "args": [[None], animation(0)]},
        ],
    }
    slider = {
        "currentvalue": {
            "suffix": f" {time_unit(instance)}",
            "xanchor": "right",
            "font": {"color": NEUTRAL, "size": 18},
        },
        "bgcolor": NEUTRAL,
        "bordercolor": FAINT,
        "font": {"color": "rgba(0,0,0,0)"},  # the clock above the slider says enough
        "ticklen": 0,
        "minorticklen": 0,
        "transition": {"duration": 0},
        "steps": [
            {"label": number(time), "method": "animate", "args": [[str(frame)], animation(0)]}
            for frame, time in enumerate(times)
        ],
    }
    above = {"x": 0, "xanchor": "left", "y": 1, "yanchor": "bottom"}
    return figure.update_layout(
        updatemenus=[{**buttons, **above, "pad": {"b": 46}}],
        sliders=[{**slider, **above, "pad": {"b": 0}}],
        legend={"y": -0.08, "yanchor": "top"},
    )
