"""`plot`: the map of the routes, for a notebook or a script."""

import plotly.graph_objects as go

from mdtsp.charts import words
from mdtsp.charts.routes import routes_figure, symbol_key
from mdtsp.charts.style import INK, label, plain
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.errors import quote

_HEIGHT, _ROOM_FOR_TITLE = 600, 76


def plot(subject: Result | Instance, *, tiles: str | None = None) -> go.Figure:
    """Draw a result's routes, or an instance's places, as a Plotly figure.

    It needs no network. For streets under latitudes and longitudes, give `tiles`: the URL pattern
    of a tile server, with {z}, {x} and {y}.
    """
    if not isinstance(subject, Result | Instance):
        raise InputError(f"plot takes a result or an instance, not {quote(subject)}.")
    is_pattern = isinstance(tiles, str) and all(part in tiles for part in ("{z}", "{x}", "{y}"))
    if tiles is not None and not is_pattern:
        raise InputError(f"tiles: must be a URL with {{z}}, {{x}} and {{y}}, not {quote(tiles)}.")
    instance = subject if isinstance(subject, Instance) else subject.instance
    routes = () if isinstance(subject, Instance) else subject.routes
    figure = routes_figure(instance, routes, tiles=tiles, height=_HEIGHT)
    on_map = any(trace.type == "scattermap" for trace in figure.data)
    if tiles and not on_map:
        raise InputError("tiles: a street map needs latitudes and longitudes. Leave it out.")
    # No page surrounds this figure to give it a caption, or a background that suits its text.
    return figure.update_layout(
        title={
            "text": f"{label(instance.name)}: {_headline(subject)}",
            "subtitle": {"text": plain(symbol_key(instance, on_map, routes))},
            "font": {"size": 15},
            **{"x": 0.01, "y": 0.96, "yanchor": "top"},
        },
        legend={"y": 0, "yref": "container", "yanchor": "bottom"},
        margin={"t": _ROOM_FOR_TITLE},
        paper_bgcolor="white",
        font={"color": INK},
    )


def _headline(subject: Result | Instance) -> str:
    if isinstance(subject, Instance):
        return words.size(subject)
    verdict = words.verdict(subject).lower()
    if subject.makespan is None:
        return verdict
    makespan = f"makespan {words.duration(subject.instance, subject.makespan)}"
    if subject.status == "optimal" or subject.lower_bound:
        return f"{makespan}, {verdict}"
    whose = words.method_title(subject.method)
    return f"{plain(whose[0].lower() + whose[1:])}, {makespan}"
