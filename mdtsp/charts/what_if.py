"""The makespan of other fleets, beside that of today's."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from mdtsp.charts import words
from mdtsp.charts.style import NEUTRAL, label, new_figure
from mdtsp.formats.colours import vehicle_colour
from mdtsp.problem import Instance, Result

_LONGEST_LIST = 26  # characters of names in one label


class Answer(NamedTuple):
    """A fleet with one vehicle fewer, or with a copy of one more, and what became of it."""

    vehicle: int
    is_added: bool
    result: Result | None
    note: str  # shown if there is no result
    frees_targets: bool = False
    twins: tuple[int, ...] = ()  # identical vehicles, for which the answer is the same

    def change(self, instance: Instance, escape: Callable[[str], str] = str) -> str:
        names = [escape(instance.vehicles[each].id) for each in (self.vehicle, *self.twins)]
        if self.is_added:
            return f"One more like {names[0]}"
        if not self.twins:
            return f"Without {names[0]}"
        if len(", ".join(names)) <= _LONGEST_LIST:
            return f"Without one of {', '.join(names)}"
        return f"Without {names[0]} or one of {len(self.twins):,} like it"


def what_if_figure(base: Result, answers: Sequence[Answer]) -> go.Figure:
    instance, unit = base.instance, words.shown_time(base.instance)
    names = ["<b>Today's fleet</b>", *(answer.change(instance, label) for answer in answers)]
    results = [base, *(answer.result for answer in answers)]
    lengths = [(result.makespan or 0.0) / unit.size if result else 0.0 for result in results]
    today, *others = lengths
    texts = [f"<b>{words.number(today)}</b>"]
    texts += [_text(answer, length, today) for answer, length in zip(answers, others, strict=True)]
    rows = list(range(len(names)))
    bars = go.Bar(
        orientation="h",
        y=rows,
        x=lengths,
        text=texts,
        textposition=["auto" if length else "outside" for length in lengths],
        insidetextfont={"color": "white"},
        marker_color=[NEUTRAL, *(vehicle_colour(answer.vehicle) for answer in answers)],
        hovertext=[words.verdict(result) if result else "" for result in results],
        hoverinfo="text",
    )
    figure = new_figure([bars], 100 + 40 * len(rows))
    figure.add_vline(today, line={"color": NEUTRAL, "dash": "dot"}, layer="below")
    title = unit.heading("Makespan")
    if any(answer.frees_targets for answer in answers):
        title += "<br><sub>* Others took over its pinned targets</sub>"
    figure.update_xaxes(title=title, rangemode="tozero")
    return figure.update_yaxes(
        tickvals=rows, ticktext=names, range=[len(rows) - 0.5, -0.5], showgrid=False
    )


def _text(answer: Answer, makespan: float, today: float) -> str:
    result = answer.result
    if result is None:
        return answer.note
    if result.makespan is None:
        return words.verdict(result)
    change = f" ({makespan / today - 1:+.0%})" if today else ""
    return f"<b>{words.number(makespan)}</b>{change}" + " *" * answer.frees_targets
