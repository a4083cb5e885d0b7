"""Our figures beside the published ones."""

import math
from collections.abc import Collection
from typing import Any

import pandas as pd

from mdtsp.study import published
from mdtsp.study.analysis import BEST_FOUND, OPTIMUM, Analysis
from mdtsp.study.method_names import LOAD_BALANCING, LOCAL_SEARCH, LP_BOUND
from mdtsp.study.table import Table

_DEVIATIONS = {
    "LP rounding": "lp-rounding",
    "Load balancing": LOAD_BALANCING,
    "Local search": LOCAL_SEARCH,
    "Perturbation": "three-stage",
    "LP bound": LP_BOUND,
}
_SECONDS = {
    "Branch and cut": "milp",
    "Heuristic": "three-stage",
    "LP": LP_BOUND,
    "LP rounding": "lp-rounding",
}
_OTHER_HEADINGS = ("Group", "Source", "Paper", "Worst", "Within 2%", "Deviation from")
_PROVERS = ("auto", "exact", "milp")  # they supply the optimum
_TWO_READINGS = (
    "three-stage follows the paper's text, and three-stage-plus also repeats the local search at "
    "the true depots and does not divide the perturbation's radius by speed; we have not seen the "
    "authors' program, so we do not know whether it did the same."
)

Summaries = dict[published.Cell, pd.DataFrame]
"""For each of the paper's groups, a row per series."""


def beside_paper(analysis: Analysis) -> list[Table]:
    """The paper's tables with our figures in them, if the study has any of its groups."""
    summaries = {
        cell: analysis.summary[analysis.summary["group"] == cell.group].set_index("series")
        for cell in published.CELLS
        if cell.group in analysis.groups
    }
    if not summaries:
        return []
    methods = analysis.methods
    heuristics = [method for method in methods if method not in (*_PROVERS, "lp-rounding")]
    return [
        *([_heuristics(summaries, heuristics)] if heuristics else []),
        _deviations(summaries, [each for each in heuristics if each not in _DEVIATIONS.values()]),
        _runtimes(summaries, ["auto", *(m for m in methods if m not in _SECONDS.values())]),
    ]


def _heuristics(summaries: Summaries, methods: Collection[str]) -> Table:
    rows = [
        {"Group": cell.group, "Paper": _published(cell)["Perturbation"]}
        | _figures(summary["mean"], _headed(methods))
        | {"Deviation from": summary["reference"].iloc[0]}
        for cell, summary in summaries.items()
    ]
    if len(rows) > 1:
        frame = pd.DataFrame(rows)
        reference = OPTIMUM if (frame["Deviation from"] == OPTIMUM).all() else BEST_FOUND
        means = frame.mean(numeric_only=True, skipna=False)
        rows.append({"Group": "Mean of the groups", **dict(means), "Deviation from": reference})
    note = "Mean deviation of the final plan, in percent."
    if {"three-stage", "three-stage-plus"} & set(methods):
        note += f" {_TWO_READINGS}"
    return Table("paper_heuristic", "The heuristic, beside the paper's", note, pd.DataFrame(rows))


def _deviations(summaries: Summaries, others: Collection[str]) -> Table:
    columns, rows = _headed(others), []
    for cell, summary in summaries.items():
        near, total = (summary[column].get("three-stage") for column in ("near", "instances"))
        rows += [
            {"Group": cell.group, "Source": "paper"}
            | _published(cell)
            | {
                "Worst": cell.worst,
                "Within 2%": f"{cell.within_2_percent} of {published.INSTANCES}",
                **dict.fromkeys(columns, math.nan),
                "Deviation from": OPTIMUM,
            },
            {"Group": cell.group, "Source": "mdtsp"}
            | _figures(summary["mean"], _DEVIATIONS | columns)
            | {
                "Worst": summary["worst"].get("three-stage", math.nan),
                "Within 2%": f"{near} of {total}" if total else "",
                "Deviation from": summary["reference"].iloc[0],
            },
        ]
    note = (
        "Scenario 1 has speeds 1, 1.5 and 2; scenario 2 has 1, 1 and 2, the first two from one "
        'depot. "Perturbation", "Worst" and "Within 2%" describe three-stage after its last stage. '
        "Our instances are drawn as the paper describes, but they are not the paper's own, so "
        "the figures can agree only statistically."
    )
    title = "Mean deviation, in percent, beside the paper's"
    return Table("paper_deviations", title, note, pd.DataFrame(rows))


def _runtimes(summaries: Summaries, others: Collection[str]) -> Table:
    columns, rows = _SECONDS | _headed(others), []
    for cell, summary in summaries.items():
        theirs: dict[str, Any] = dict(zip(_SECONDS, cell.seconds, strict=True))
        rows += [
            {"Group": cell.group, "Source": "paper"} | theirs,
            {"Group": cell.group, "Source": "mdtsp"} | _figures(summary["seconds"], columns),
        ]
    note = (
        "The instances and the machines differ. Branch and cut is the method milp, timed "
        "without its starting plan; our figure is blank unless the study ran it."
    )
    title = "Mean runtime, in seconds, beside the paper's"
    return Table("paper_runtimes", title, note, pd.DataFrame(rows), digits=3)


def _published(cell: published.Cell) -> dict[str, Any]:
    return dict(zip(_DEVIATIONS, cell.deviations, strict=True))


def _figures(by_series: pd.Series, columns: dict[str, str]) -> dict[str, Any]:
    return {heading: by_series.get(series, math.nan) for heading, series in columns.items()}


def _headed(methods: Collection[str]) -> dict[str, str]:
    """The methods by their columns' headings. A user's may be named like another column."""
    taken = {*_DEVIATIONS, *_SECONDS, *_OTHER_HEADINGS}
    return {f"{method} (method)" if method in taken else method: method for method in methods}
