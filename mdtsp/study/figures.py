"""The figures that the page and the report both show."""

from typing import NamedTuple

import plotly.graph_objects as go

from mdtsp.charts import study as charts
from mdtsp.study.analysis import Analysis, reference_of
from mdtsp.study.method_names import LOAD_BALANCING, LOCAL_SEARCH, LP_BOUND


class Chart(NamedTuple):
    name: str
    title: str
    note: str
    figure: go.Figure


def group_charts(analysis: Analysis, group: str) -> list[Chart]:
    """The paper's three kinds of figure, as far as the study has their methods."""
    measures = analysis.of_group(group)
    series, reference = measures["series"], reference_of(measures)
    looks = charts.series_looks(analysis.study.methods)
    first_plans = measures[series.isin([LOAD_BALANCING, "lp-rounding"])]
    whole_runs = measures[~series.isin([LOAD_BALANCING, LOCAL_SEARCH])]
    final = whole_runs
    if set(analysis.study.methods) != {"lp-rounding"}:
        final = whole_runs[whole_runs["series"] != "lp-rounding"]
    found = [
        Chart(
            "final",
            f"{'Plans and the LP' if (series == LP_BOUND).any() else 'Plans'} against {reference}",
            "A plan at 0% is as good as any; a bound at 0% proves it.",
            charts.deviations_figure(final, reference, looks),
        ),
        Chart(
            "initial",
            "The initial plans",
            "The heuristic starts from load balancing; the LP, rounded, is the other way to start.",
            charts.deviations_figure(first_plans, reference, looks),
        ),
        Chart(
            "runtimes",
            "Runtimes",
            "The scale is logarithmic. Compiling is not counted.",
            charts.runtimes_figure(whole_runs, looks),
        ),
    ]
    return [chart for chart in found if chart.figure.data]


def overall_charts(analysis: Analysis) -> list[Chart]:
    """Figures over every group."""
    measures, reference = analysis.measures, reference_of(analysis.measures)
    looks = charts.series_looks(analysis.study.methods)
    found = [
        Chart(
            "spread",
            "The spread by stage and method" if analysis.staged_method else "The spread by method",
            "Each box holds the middle half of the runs, and its line is the median.",
            charts.spread_figure(measures, reference, looks),
        ),
        Chart(
            "quality",
            "Quality against time",
            "The mean had every run been stopped at that time. A curve starts when the method's "
            "slowest run has its first plan.",
            charts.quality_figure(analysis.curves, reference, looks),
        ),
        Chart(
            "intervals",
            "Means, with 95% confidence intervals",
            "A score interval over the group's instances, which allows for deviations that pile "
            "up at 0% and cannot cross it. One instance gives none, and that of a few may run "
            "off the chart.",
            charts.intervals_figure(analysis.summary, reference, looks),
        ),
    ]
    return [chart for chart in found if chart.figure.data]
