"""Putting charts on a page."""

from collections.abc import Collection, Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from mdtsp.charts.routes import routes_figure, symbol_key
from mdtsp.dashboard.limits import map_tiles
from mdtsp.dashboard.shared.street_map import can_map, has_failed, probe
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem import Instance, Route

_CONFIG = {"displaylogo": False, "modeBarButtonsToRemove": ["autoScale2d"]}


def show_chart(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=key, config={"displayModeBar": False})


def show_table(rows: list[dict[str, Any]]) -> None:
    """A data frame shows text as it is, where `st.table` would read Markdown."""
    amounts = {
        heading: st.column_config.NumberColumn(format="%.2f" if max(cells) >= 1 else "%.3g")
        for heading in rows[0]
        if (cells := [row[heading] for row in rows if isinstance(row[heading], float)])
    }
    st.dataframe(rows, hide_index=True, column_config=amounts, placeholder="")


def show_key(instance: Instance, on_map: bool, *more: str, routes: Sequence[Route] = ()) -> None:
    """Say what the marks of `show_routes` mean."""
    failure = ["The street map could not load."] * has_failed(instance)
    st.caption(" · ".join([plain(symbol_key(instance, on_map, routes)), *more, *failure]))


def show_routes(
    instance: Instance,
    routes: Sequence[Route] = (),
    *,
    key: str,
    highlight: Collection[int] = (),
    highlight_name: str = "",
    selectable: bool = False,
    street_map: bool = True,
    with_key: bool = True,
    height: int = 520,
) -> list[int]:
    """Draw the instance and any routes. If `selectable`, return the selected targets' indices."""
    on_map = street_map and can_map(instance)
    figure = routes_figure(
        instance,
        routes,
        highlight=highlight,
        highlight_name=highlight_name,
        tiles=map_tiles() if on_map else None,
        height=height,
    )
    points: list[Any] = []
    key += "-map" * on_map
    if selectable:
        # A selection belongs to one instance: after an edit, its indices would mean other targets.
        event = st.plotly_chart(
            figure.update_layout(dragmode="select"),
            key=f"{key}-{instance.fingerprint[:12]}",
            on_select="rerun",
            config=_CONFIG,
        )
        points = event["selection"]["points"]
    else:
        st.plotly_chart(figure, key=key, config=_CONFIG)
    if with_key:
        show_key(instance, on_map, routes=routes)
    probe(instance, f"{key}-probe")
    return sorted({point["customdata"] for point in points if type(point.get("customdata")) is int})
