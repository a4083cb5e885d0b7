"""The figures that the page and the report both show."""

from typing import NamedTuple

import plotly.graph_objects as go

from mdtsp.charts import study as charts
from mdtsp.study.analysis import LOAD_BALANCING, LOCAL_SEARCH, LP_BOUND, Analysis, reference_of


class Chart(NamedTuple):
    name: str
    title: str
    note: str
    figure: go.Figure


def group_charts(analysis: Analysis, group: str) -> list[Chart]:
    """The paper's three kinds of figure, as far as the study has their methods."""
    measures = analysis.of_group(group)
    series, reference = measures["series"], reference_of(measures)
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
            charts.deviations_figure(final, reference),
        ),
        Chart(
            "initial",
            "The initial plans",
            "The heuristic starts from load balancing; the LP, rounded, is the other way to start.",
            charts.deviations_figure(first_plans, reference),
        ),
        Chart(
            "runtimes",
            "Runtimes",
            "The scale is logarithmic. Compiling is not counted.",
            charts.runtimes_figure(whole_runs),
        ),
    ]
    return [chart for chart in found if chart.figure.data]


def overall_charts(analysis: Analysis) -> list[Chart]:
    """Figures over every group."""
    measures, reference = analysis.measures, reference_of(analysis.measures)
    has_stages = "three-stage" in analysis.study.methods
    found = [
        Chart(
            "spread",
            "The spread by stage" if has_stages else "The spread by method",
            "Each box holds the middle half of the runs, and its line is the median.",
            charts.spread_figure(measures, reference, {"three-stage": "perturbation"}),
        ),
        Chart(
            "quality",
            "Quality against time",
            "The mean had every run been stopped at that time. A curve starts when the method's "
            "slowest run has its first plan.",
            charts.quality_figure(analysis.curves, reference),
        ),
        Chart(
            "intervals",
            "Means, with 95% confidence intervals",
            "Student's interval over the group's instances; one instance gives none.",
            charts.intervals_figure(analysis.summary, reference),
        ),
    ]
    return [chart for chart in found if chart.figure.data]
