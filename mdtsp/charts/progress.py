"""The best plan and the bound, closing in on the optimum as a solve goes on."""

import plotly.graph_objects as go

from mdtsp.charts.style import FAINT, NEUTRAL, new_figure
from mdtsp.charts.words import shown_time
from mdtsp.problem import Result

_PLAN_COLOUR = "#8F6BD6"  # not one of the first vehicles' colours
_CEILING = 1.5  # times the last makespan: a poor first plan must not flatten the rest
_LEAST_MARGIN = 0.002  # of the makespan, or a proof's tolerance would look like a gap


def progress_figure(result: Result, now: float = 0.0, height: int = 320) -> go.Figure:
    """`now` extends the lines to that many seconds, for a solve that is still running."""
    last = (max(now, result.seconds), result.makespan, result.lower_bound)
    unit = shown_time(result.instance)
    points = [
        (at, plan / unit.size, (bound or 0.0) / unit.size)
        for at, plan, bound in (*result.trace, last)
        if plan
    ]
    seconds, makespans, bounds = zip(*points or [(0.0, 0.0, 0.0)], strict=True)
    step = {"x": seconds, "mode": "lines", "hovertemplate": "%{y:,.6~r} at %{x:.2f} s"}
    traces = [
        go.Scatter(
            **step,
            y=makespans,
            name="Best plan",
            line={"shape": "hv", "color": _PLAN_COLOUR, "width": 3},
        )
    ]
    if result.lower_bound is not None:
        bound = {"shape": "hv", "color": NEUTRAL, "dash": "dot"}
        traces.append(
            go.Scatter(
                **step,
                y=bounds,
                name="Bound: no plan can be faster",
                line=bound,
                fill="tonexty",
                fillcolor=FAINT,
            )
        )
    figure = new_figure(traces, height, showlegend=True, legend_traceorder="normal")
    figure.update_xaxes(title="Computing time (s)", rangemode="tozero")
    figure.update_yaxes(title=unit.heading("Makespan"))
    if result.makespan:
        floor = (bounds[-1] or makespans[-1]) / _CEILING
        low = max(min(filter(None, makespans + bounds)), floor)
        high = min(max(makespans), _CEILING * makespans[-1])
        margin = max(0.08 * (high - low), _LEAST_MARGIN * high)
        figure.update_yaxes(range=[low - margin, high + margin])
    return figure
