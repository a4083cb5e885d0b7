"""The vehicles moving along their routes. The browser plays it with no help from the server."""

from itertools import pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mdtsp.charts.canvas import Axes
from mdtsp.charts.geometry import Geometry, drawn_legs, geometry_of
from mdtsp.charts.routes import routes_figure
from mdtsp.charts.style import FAINT, INK, NEUTRAL
from mdtsp.charts.words import duration, number, shown_time, spare
from mdtsp.formats.colours import vehicle_colour
from mdtsp.problem import Result, Travel
from mdtsp.problem.itinerary import has_sorties, itineraries
from mdtsp.problem.polygons import Points
from mdtsp.problem.travel.network import Floats, Network
from mdtsp.problem.travel.zones import RoundZones

_HEIGHT = 560
_FRAMES = 121
_FRAME_MS = 80
# Where each vehicle's state is written, so that those at one depot can all be read.
_SIDES = ["top right", "bottom right", "top left", "bottom left", "middle right", "middle left"]
_START_AND_END = np.array([0.0, 1.0])


def positions_at(result: Result, times: Floats) -> Floats:
    """Where each vehicle is drawn at each time: an array by time, vehicle and axis."""
    instance, routes = result.instance, result.routes
    geometry, travel = geometry_of(instance), Travel(instance)
    positions = np.empty((len(times), len(routes), 2))
    fleet = zip(itineraries(instance, routes), drawn_legs(instance, routes), strict=True)
    for vehicle, (itinerary, legs) in enumerate(fleet):
        # A leg ends at an arrival and the next begins at a departure, so each stay is a pause.
        clock = [np.zeros(1)]
        for (origin, destination), leg in zip(pairwise(itinerary.stops), legs, strict=True):
            shares = _shares_of_time(leg, geometry, travel.network(vehicle))
            clock.append(origin.departure + shares * (destination.arrival - origin.departure))
        points = np.concatenate([geometry.points[[travel.start(vehicle)]], *legs])
        for axis in (0, 1):
            positions[:, vehicle, axis] = np.interp(times, np.concatenate(clock), points[:, axis])
    return positions


def _shares_of_time(leg: Points, geometry: Geometry, network: Network) -> Floats:
    """How much of a leg's time has gone at each point. In wind, each heading has its own pace."""
    if len(leg) == 2:
        return _START_AND_END
    if isinstance(network, RoundZones):
        pieces = network.open_space.between(leg[:-1], leg[1:])
    else:
        pieces = geometry.lengths(leg)
    return np.cumsum([0.0, *pieces]) / (pieces.sum() or 1.0)


def states_at(result: Result, times: Floats) -> list[list[str]]:
    """By time and vehicle: which sortie it flies, or why it waits at its depot."""
    instance = result.instance
    states = []
    for itinerary in itineraries(instance, result.routes):
        changes = [(0.0, "")]
        if start := itinerary.stops[0].departure:
            changes += [(0.0, f"Starts at {duration(instance, start)}"), (start, "")]
        for sortie in itinerary.sorties if itinerary.vehicle.endurance else ():
            end = sortie.stops[-1]
            flying = f"Sortie {sortie.number}<br>{spare(instance, sortie)} spare"
            changes.append((sortie.departure, flying))
            changes.append((sortie.departure + sortie.time, "Turnaround" * (end.kind == "return")))
        moments, texts = zip(*changes, strict=True)
        states.append([texts[index - 1] for index in np.searchsorted(moments, times, "right")])
    return [list(row) for row in zip(*states, strict=True)]


def playback_figure(result: Result) -> go.Figure:
    instance, fleet = result.instance, range(len(result.routes))
    canvas, unit = Axes(geometry_of(instance)), shown_time(instance)
    times = np.linspace(0, result.makespan or 0, _FRAMES)
    frames = [canvas.trace(points) for points in positions_at(result, times)]
    figure = routes_figure(instance, result.routes, height=_HEIGHT).update_traces(opacity=0.65)
    marker = {
        "color": [vehicle_colour(vehicle) for vehicle in fleet],
        "size": 20,
        "line": {"color": "white", "width": 2},
    }
    look = {"mode": "markers", "marker": marker, "showlegend": False, "hoverinfo": "skip"}
    has_states = has_sorties(instance) or any(each.start_time for each in instance.vehicles)
    if has_states and len(fleet) <= len(_SIDES):
        for frame, states in zip(frames, states_at(result, times), strict=True):
            frame["text"] = states
        font = {"color": marker["color"], "weight": "bold", "size": 12}
        look |= {"mode": "markers+text", "textposition": _SIDES[: len(fleet)], "textfont": font}
    figure.add_trace(frames[0] | look)
    moving = [len(figure.data) - 1]
    figure.frames = [
        go.Frame(name=str(index), traces=moving, data=[frame]) for index, frame in enumerate(frames)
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
        "font": {"color": INK},
        "buttons": [
            {"label": "Play", "method": "animate", "args": [None, animation(_FRAME_MS)]},
            {"label": "Pause", "method": "animate", "args": [[None], animation(0)]},
        ],
    }
    slider = {
        "currentvalue": {
            "suffix": f" {unit.name}",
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
            for frame, time in enumerate(times / unit.size)
        ],
    }
    above = {"x": 0, "xanchor": "left", "y": 1, "yanchor": "bottom"}
    return figure.update_layout(
        updatemenus=[{**buttons, **above, "pad": {"b": 46}}],
        sliders=[{**slider, **above, "pad": {"b": 0}}],
        legend={"y": -0.16 if figure.layout.xaxis.title.text else -0.08, "yanchor": "top"},
    )
