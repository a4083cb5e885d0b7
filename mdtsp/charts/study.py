"""Figures of a study, from the frames that `mdtsp.study.analysis` builds.

Each point that stands for a run carries its instance's number in the study as `customdata`.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import cycle
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from mdtsp.charts.style import FAINT, NEUTRAL, label, new_figure
from mdtsp.formats.colours import PALETTE

# A series keeps its colour and its symbol in every figure.
_LOOKS = {
    "three-stage": (PALETTE[0], "circle"),
    "lp-rounding": (PALETTE[1], "square"),
    "auto": (PALETTE[2], "diamond"),
    "LP bound": (PALETTE[3], "triangle-up"),
    "load balancing": (PALETTE[4], "triangle-down"),
    "local search": (PALETTE[5], "hexagon"),
    "milp": (PALETTE[6], "x"),
    "search": (PALETTE[7], "cross"),
    "three-stage-plus": (PALETTE[8], "pentagon"),
    "exact": (PALETTE[9], "star"),
}
_OTHER_COLOURS = ("#6A5AE0", "#A6761D", "#00A5B5", "#E7298A", "#66A61E")
_OTHER_SYMBOLS = ("circle-open", "square-open", "diamond-open")
_MOST_LABELS = 10
_MOST_POINTS_BESIDE_BOXES = 3_000
_ZERO_LINE = {"zeroline": True, "zerolinecolor": NEUTRAL, "zerolinewidth": 1}

Looks = Mapping[str, tuple[str, str]]
"""Each series' colour and symbol."""


def series_looks(methods: Iterable[str]) -> Looks:
    others = [method for method in methods if method not in _LOOKS]
    spare = zip(cycle(_OTHER_COLOURS), cycle(_OTHER_SYMBOLS))
    return _LOOKS | dict(zip(others, spare, strict=False))


def deviations_figure(measures: pd.DataFrame, reference: str, looks: Looks) -> go.Figure:
    """Each series' deviation, instance by instance."""
    figure = _by_instance(measures, "deviation", looks)
    return figure.update_yaxes(_deviation_axis(reference))


def runtimes_figure(measures: pd.DataFrame, looks: Looks) -> go.Figure:
    figure = _by_instance(measures, "seconds", looks)
    return figure.update_yaxes(_seconds_axis(measures["seconds"]))


def spread_figure(measures: pd.DataFrame, reference: str, looks: Looks) -> go.Figure:
    """A box for each series."""
    boxes = [
        go.Box(
            x=rows["deviation"].tolist(),
            name=label(series),
            marker={"color": marker["color"], "size": 4, "opacity": 0.6},
            boxpoints="all" if len(measures) <= _MOST_POINTS_BESIDE_BOXES else "outliers",
            pointpos=0,
            jitter=0.6,
            line_width=1.5,
            hoveron="points",
            **_hover(rows),
        )
        for series, rows, marker in _series(measures, looks)
    ]
    return new_figure(
        boxes,
        showlegend=False,
        xaxis={**_deviation_axis(reference), "showgrid": True},
        yaxis={"autorange": "reversed", "showgrid": False},
    )


def intervals_figure(summary: pd.DataFrame, reference: str, looks: Looks) -> go.Figure:
    """Each series' mean in each group, with its confidence interval."""
    groups = list(summary["group"].unique())
    traces = [
        go.Scatter(
            x=rows["mean"].tolist(),
            y=[groups.index(group) for group in rows["group"]],
            error_x={
                "array": (rows["high"] - rows["mean"]).fillna(0).tolist(),
                "arrayminus": (rows["mean"] - rows["low"]).fillna(0).tolist(),
                "width": 0,
                "thickness": 1.5,
            },
            error_x_color=marker["color"],
            name=label(series),
            mode="markers",
            marker=marker,
            orientation="h",
            hovertemplate="mean %{x:.2f}%",
        )
        for series, rows, marker in _series(summary, looks)
    ]
    # An interval from two or three instances is so long that it would squash all the others.
    highest = 2 * summary["worst"].max()
    span = {"autorangeoptions": {"clipmax": highest}} if 0 < highest < summary["high"].max() else {}
    return new_figure(
        traces,
        height=max(360, 130 + len(groups) * max(44, 11 * len(traces))),
        scattermode="group",
        scattergap=0.3,
        xaxis={**_deviation_axis(reference), **span, "showgrid": True},
        yaxis={
            "tickvals": list(range(len(groups))),
            "ticktext": ["<br>".join(map(label, group.split(", ")[:4])) for group in groups],
            "range": [len(groups) - 0.5, -0.5],
            "showgrid": False,
            "minor": {"tick0": 0.5, "dtick": 1, "showgrid": True, "gridcolor": FAINT},
        },
    )


def quality_figure(curves: pd.DataFrame, reference: str, looks: Looks) -> go.Figure:
    """Mean deviation against time, marked where each curve starts and ends."""
    traces = [
        go.Scatter(
            x=rows["seconds"].tolist(),
            y=rows["deviation"].tolist(),
            name=label(series),
            mode="lines+markers",
            line={"shape": "hv", "color": marker["color"]},
            marker={
                **marker,
                "size": [9] + [0] * (len(rows) - 2) + [9],
                "opacity": 1,
                "line_width": 0,
            },
            hovertemplate="%{y:.2f}% after %{x:.3g} s",
        )
        for series, rows, marker in _series(curves, looks)
    ]
    return new_figure(
        traces,
        showlegend=True,
        xaxis=_seconds_axis(curves["seconds"]),
        yaxis=_deviation_axis(reference),
    )


def _by_instance(measures: pd.DataFrame, column: str, looks: Looks) -> go.Figure:
    instances = measures.drop_duplicates("number").sort_values("number")
    place = {number: index for index, number in enumerate(instances["number"])}
    names = [
        label(name.removeprefix(f"{group}, "))
        for name, group in zip(instances["instance"], instances["group"], strict=True)
    ]
    are_seeds = all(name.startswith("seed ") for name in names)
    step = 1 + (len(names) - 1) // _MOST_LABELS if names else 1
    traces = [
        go.Scatter(
            x=rows["number"].map(place).tolist(),
            y=rows[column].tolist(),
            name=label(series),
            mode="markers",
            marker=marker,
            unselected_marker_opacity=0.9,
            **_hover(rows),
        )
        for series, rows, marker in _series(measures, looks)
    ]
    return new_figure(
        traces,
        showlegend=True,
        dragmode=False,
        xaxis={
            "title": "Instance, by its seed" if are_seeds else "Instance",
            "tickvals": list(range(0, len(names), step)),
            "ticktext": [name.removeprefix("seed ") for name in names[::step]],
            "showgrid": False,
        },
    )


def _series(
    frame: pd.DataFrame, looks: Looks
) -> Iterator[tuple[str, pd.DataFrame, dict[str, Any]]]:
    for series, rows in frame.groupby("series", sort=False):
        colour, symbol = looks[str(series)]
        yield str(series), rows, {"color": colour, "symbol": symbol, "size": 9}


def _hover(rows: pd.DataFrame) -> dict[str, Any]:
    columns = rows[["instance", "value", "deviation", "reference", "seconds"]]
    return {
        "customdata": rows["number"].tolist(),
        "text": [
            f"{label(name)}<br>{value:.6g}: {deviation:+.2f}% from {reference}<br>{seconds:.3g} s"
            for name, value, deviation, reference, seconds in columns.itertuples(index=False)
        ],
        "hovertemplate": "<b>%{fullData.name}</b><br>%{text}<extra></extra>",
    }


def _seconds_axis(seconds: pd.Series) -> dict[str, Any]:
    span = seconds.max() / seconds.min() if len(seconds) else 1
    ticks = 1 if span > 100 else "D2" if span > 5 else None  # powers of ten; 1, 2, 5; any
    return {"title": "Seconds", "type": "log", "dtick": ticks, "tickformat": "~g", "showgrid": True}


def _deviation_axis(reference: str) -> dict[str, Any]:
    return {"title": f"Deviation from {reference}", "ticksuffix": "%", **_ZERO_LINE}
