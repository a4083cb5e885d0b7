"""A benchmark's runs against published values, as Markdown."""

import csv
import json
from pathlib import Path

import pandas as pd

from mdtsp.formats import write_atomically
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE
from mdtsp.study import Results
from tests.oracle import assert_valid

VALUE_FILES = {"best_known.csv": "best_known", "optima.csv": "optimum"}
_ROUNDING = 1e-4  # published values have four decimals or more
RECORD_MARGIN = 1e-3  # but for one, whose rounding must not pass for a shorter plan


def published_values(folder: Path) -> dict[str, float]:
    """Each file's optimum or best-known makespan, where the folder lists them."""
    values = {}
    for name, column in VALUE_FILES.items():
        if (folder / name).is_file():
            with (folder / name).open(newline="") as file:
                values |= {row["file"]: float(row[column]) for row in csv.DictReader(file)}
    return values


def scored(results: Results, published: dict[str, float]) -> pd.DataFrame:
    """The runs, with `reference`: the published value, or else the best plan of any run."""
    runs = results.runs
    known = runs["instance"].map(published).astype(float)
    reference = known.fillna(runs.groupby("instance")["makespan"].transform("min"))
    slack = (reference * OPTIMALITY_TOLERANCE).clip(lower=_ROUNDING * known.notna())
    return runs.assign(
        reference=reference,
        is_published=known.notna(),
        percent=100 * (runs["makespan"] / reference - 1),
        is_matched=runs["makespan"] <= reference + slack,
        is_record=known.notna() & (runs["makespan"] < reference - slack.clip(lower=RECORD_MARGIN)),
        is_bound_wrong=runs["lower_bound"] > reference + slack,
    )


def summary(runs: pd.DataFrame) -> str:
    rows = [
        {
            "method": method,
            "runs": len(own),
            "no plan": own["makespan"].isna().sum(),
            "mean gap": _percent(own["percent"].mean()),
            "worst gap": _percent(own["percent"].max()),
            "matched": own["is_matched"].sum(),
            "shorter": own["is_record"].sum(),
            "proved": (own["status"] == "optimal").sum(),
            "mean certified gap": _percent(100 * own["gap"].mean()),
            "bounds above": own["is_bound_wrong"].sum(),
            "mean s": f"{own['seconds'].mean():.2f}".replace("nan", ""),
        }
        for method, own in runs.groupby("method", sort=False)
    ]
    unlisted = runs.loc[~runs["is_published"], "instance"].nunique()
    notes = [
        "Gaps are to the published value"
        + (f"; on the {unlisted} instances with none, to the best plan here." if unlisted else ".")
        + ' "Matched" runs are at or below it. The certified gap is (makespan − bound) / makespan.'
    ]
    notes += [
        f"- WRONG BOUND: {run.method} proved {run.lower_bound} on {run.instance}, seed {run.seed}, "
        f"above {run.reference}."
        for run in runs[runs["is_bound_wrong"]].itertuples()
    ]
    notes += [
        f"- No plan from {run.method} on {run.instance}, seed {run.seed}: {run.reason}"
        for run in runs[runs["makespan"].isna()].itertuples()
    ]
    return "\n".join([_markdown(pd.DataFrame(rows)), "", *notes])


def by_instance(runs: pd.DataFrame) -> str:
    """Each method's mean gap on each instance."""
    gaps = runs.groupby(["instance", "method"], sort=False)["percent"].mean().unstack(sort=False)
    references = runs.groupby("instance", sort=False)["reference"].first().map("{:.8g}".format)
    return _markdown(pd.concat([references, gaps.map(_percent)], axis=1).reset_index())


def save_records(results: Results, runs: pd.DataFrame, folder: Path) -> list[str]:
    """Save each instance's best plan that beats the published value, and say so in Markdown."""
    lines = []
    shortest = runs[runs["is_record"]].sort_values("makespan").drop_duplicates("instance")
    for run in shortest.sort_index().itertuples():
        result = results.result(run.instance, run.method, run.seed)
        assert_valid(result)  # by code that shares nothing with the solvers
        folder.mkdir(exist_ok=True)
        path = folder / f"{Path(run.instance).stem}.json"
        write_atomically(path, json.dumps(result.to_dict()).encode())
        lines.append(
            f"- Shorter than published: {run.instance}, {run.makespan:.4f} against "
            f"{run.reference:.4f}, by {run.method} with seed {run.seed}. Saved in {path}."
        )
    return lines


def _percent(value: float) -> str:
    return "" if pd.isna(value) else f"{value:z.3f}%"


def _markdown(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] + ["--:"] * (table.shape[1] - 1), *table.to_numpy()]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)
