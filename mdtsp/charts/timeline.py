"""How each vehicle spends the time until the last one is done."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from mdtsp.charts.sorties import sortie_note
from mdtsp.charts.style import FAINT, NEUTRAL, label, new_figure, plain
from mdtsp.charts.words import duration, number, shown_time, spare
from mdtsp.formats.colours import vehicle_colour
from mdtsp.problem import Instance, Result
from mdtsp.problem.itinerary import Itinerary, itineraries

_MOST_ROWS = 50
_MOST_STOPS = 2_000  # more would be thinner than a pixel, so service is then summed
_MOST_ROOMY_ROWS = 10
_TRAVEL = "#5B6876"
_SERVICE = {"color": "rgba(255,255,255,0.72)", "line": {"color": NEUTRAL, "width": 0.5}}
_TURNAROUND = {"color": FAINT, "pattern": {"shape": "/", "fgcolor": NEUTRAL, "size": 6}}
_WAITING = {"color": FAINT, "pattern": {"shape": ".", "fgcolor": NEUTRAL, "size": 6}}
_TICK = {"symbol": "line-ns", "size": 10, "line": {"color": "#C9D1DA", "width": 1.5}}
_THICKNESS, _THICKNESS_UNDER_LABELS, _LABEL_THICKNESS = 0.62, 0.44, 0.3  # in rows


class Span(NamedTuple):
    """A stretch of one vehicle's time."""

    row: int
    start: float
    length: float
    note: str


def timeline_figure(result: Result) -> go.Figure:
    """A bar for each vehicle: travel, service, waiting and idle time. The bottleneck is marked."""
    instance, makespan = result.instance, result.makespan or 0.0
    unit, fleet = shown_time(instance), itineraries(instance, result.routes)
    times = np.array([route.time for route in result.routes])
    shown = sorted(np.argsort(-times, kind="stable")[:_MOST_ROWS].tolist())
    rows = [fleet[vehicle] for vehicle in shown]
    sorties = list(_sorties(instance, rows))
    thickness = _THICKNESS_UNDER_LABELS if sorties else _THICKNESS

    def bars(name: str, spans: Sequence[Span], marker: dict[str, Any], **more: Any) -> list[Any]:
        if not spans:
            return []
        y, starts, lengths, notes = map(np.array, zip(*spans, strict=True))
        where = {"y": y, "base": starts / unit.size, "x": lengths / unit.size, "orientation": "h"}
        look = {"name": name, "marker": marker, "width": thickness, **more}
        return [go.Bar(**where, **look, hovertext=notes, hoverinfo="text")]

    away, stops = list(_away(instance, rows)), list(_stops(instance, rows))
    colours = [vehicle_colour(shown[span.row]) for span in away]
    traces = [
        go.Bar(x=[None], orientation="h", name="Travel", marker_color=_TRAVEL),  # for the legend
        *bars("Travel", away, {"color": colours}, showlegend=False),
        *bars("Service", [stop for stop in stops if stop.length], _SERVICE),
        *_ticks([stop for stop in stops if not stop.length], unit.size),
        *bars("Turnaround", list(_turnarounds(instance, rows)), _TURNAROUND),
        *bars("Not yet started", list(_late_starts(instance, rows)), _WAITING),
        *bars("Idle", list(_idle(instance, rows, makespan)), {"color": FAINT}),
        *bars(
            "Sorties",
            [span for span, _ in sorties],
            {"color": "rgba(0,0,0,0)"},
            width=_LABEL_THICKNESS,
            offset=-thickness / 2 - _LABEL_THICKNESS,
            text=[text for _, text in sorties],
            textposition="inside",
            insidetextanchor="start",
            textangle=0,
            textfont={"color": NEUTRAL, "size": 12},
            showlegend=False,
        ),
    ]
    names = [
        f"<b>{name}</b><br><b>bottleneck</b>" if own.route.time == makespan > 0 else name
        for own in rows
        for name in [label(own.vehicle.id)]
    ]
    title = unit.heading("Time from the start")
    if len(shown) < len(times):
        title += f"; the {len(shown)} longest routes of {len(times):,}"
    row_height = (46 if len(rows) <= _MOST_ROOMY_ROWS else 28) + 24 * bool(sorties)
    figure = new_figure(traces, 110 + row_height * len(rows), barmode="overlay")
    figure.add_vline(makespan / unit.size, line={"color": NEUTRAL, "dash": "dot"})
    figure.update_xaxes(title=title, range=[0, makespan / unit.size * 1.02 or 1])
    top = -0.6 if sorties else -0.5
    figure.update_yaxes(
        tickvals=list(range(len(rows))),
        ticktext=names,
        range=[len(rows) - 0.5, top],
        showgrid=False,
    )
    # A label with no room is hidden, not shrunk; pointing at its sortie still shows it.
    figure.update_layout(uniformtext={"minsize": 11, "mode": "hide"})
    return figure.update_layout(legend_traceorder="normal", legend_itemclick=False)


def _away(instance: Instance, rows: Sequence[Itinerary]) -> Iterator[Span]:
    for row, own in enumerate(rows):
        for sortie in own.sorties:
            note = f"Done after {duration(instance, own.route.time)}"
            if sortie.spare is not None:
                note = sortie_note(instance, own, sortie)
            yield Span(row, sortie.departure, sortie.time, note)


def _sorties(instance: Instance, rows: Sequence[Itinerary]) -> Iterator[tuple[Span, str]]:
    """Each sortie of a vehicle with an endurance, and the label above it."""
    for row, own in enumerate(rows):
        for sortie in own.sorties:
            if sortie.spare is not None:
                span = Span(row, sortie.departure, sortie.time, sortie_note(instance, own, sortie))
                yield span, f"<b>{sortie.number}:</b> {spare(instance, sortie)} spare"


def _stops(instance: Instance, rows: Sequence[Itinerary]) -> Iterator[Span]:
    unit = shown_time(instance)
    for row, own in enumerate(rows):
        for sortie in own.sorties:
            visits = [stop for stop in sortie.stops if stop.kind == "target"]
            if len(instance.targets) <= _MOST_STOPS:
                for stop in visits:
                    note = f"{plain(stop.name)}<br>Reached at {number(stop.arrival / unit.size)}"
                    yield Span(row, stop.arrival, stop.departure - stop.arrival, note)
            elif service := sum(stop.departure - stop.arrival for stop in visits):
                note = f"All service together: {unit.text(service)}"
                yield Span(row, sortie.departure + sortie.time - service, service, note)


def _turnarounds(instance: Instance, rows: Sequence[Itinerary]) -> Iterator[Span]:
    for row, own in enumerate(rows):
        if turnaround := own.vehicle.turnaround:
            note = f"Turnaround of {duration(instance, turnaround)}"
            yield from (
                Span(row, s.arrival, turnaround, note) for s in own.stops if s.kind == "return"
            )


def _late_starts(instance: Instance, rows: Sequence[Itinerary]) -> Iterator[Span]:
    for row, own in enumerate(rows):
        if start := own.stops[0].departure:
            yield Span(row, 0.0, start, f"Starts at {duration(instance, start)}")


def _idle(instance: Instance, rows: Sequence[Itinerary], makespan: float) -> Iterator[Span]:
    for row, own in enumerate(rows):
        idle = makespan - own.route.time
        yield Span(row, own.route.time, idle, f"Idle for {duration(instance, idle)}")


def _ticks(stops: Sequence[Span], unit_size: float) -> list[Any]:
    """For stops that take no time."""
    if not stops:
        return []
    y, arrivals, _, notes = map(np.array, zip(*stops, strict=True))
    look = {"name": "Stop", "mode": "markers", "marker": _TICK}
    return [go.Scatter(x=arrivals / unit_size, y=y, hovertext=notes, hoverinfo="text", **look)]
