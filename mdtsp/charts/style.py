"""The look and the layout that all charts share."""

import html
from typing import Any

import plotly.graph_objects as go

from mdtsp.formats.colours import PALETTE

INK = "#1A2430"
NEUTRAL = "#8793A1"
FAINT = "rgba(135, 147, 161, 0.22)"
MOST_IN_LEGEND = 12
MOST_VEHICLE_TRACES = 4 * len(PALETTE)  # beyond this, vehicles that look alike share a trace
_DASHES = ("solid", "dash", "dot", "dashdot")
_LONGEST_LABEL = 40


def vehicle_dash(vehicle: int) -> str:
    """Tells apart the vehicles of a fleet that is larger than the palette."""
    return _DASHES[vehicle // len(PALETTE) % len(_DASHES)]


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red}, {green}, {blue}, {opacity})"


def plain(text: str) -> str:
    """Escape a user's text for Plotly, which reads HTML tags and `%{…}` fields in labels."""
    return html.escape(text, quote=False).replace("%", "&#37;")


def label(text: str) -> str:
    """As `plain`, cut to a length that leaves room for the chart."""
    return plain(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…")


def new_figure(traces: Any = (), height: int = 360, **layout: Any) -> go.Figure:
    """A figure with no background of its own, and its legend above."""
    figure = go.Figure(
        list(traces),
        layout={
            "template": "none",
            "height": height,
            "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "colorway": PALETTE,
            "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": NEUTRAL, "activecolor": PALETTE[0]},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "xaxis": {"gridcolor": FAINT, "zeroline": False, "automargin": True},
            "yaxis": {"gridcolor": FAINT, "zeroline": False, "automargin": True},
        },
    )
    return figure.update_layout(layout)
