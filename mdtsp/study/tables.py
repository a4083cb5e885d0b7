"""The tables that the page, the report, the command line and the saved files all show."""

import math
from typing import Any, NamedTuple

import pandas as pd

from mdtsp.problem.errors import counted
from mdtsp.study import published
from mdtsp.study.analysis import (
    BEST_FOUND,
    LOAD_BALANCING,
    LOCAL_SEARCH,
    LP_BOUND,
    OPTIMUM,
    Analysis,
    reference_of,
)

_PAPER_DEVIATIONS = {
    "LP rounding": "lp-rounding",
    "Load balancing": LOAD_BALANCING,
    "Local search": LOCAL_SEARCH,
    "Perturbation": "three-stage",
    "LP bound": LP_BOUND,
}
_PAPER_SECONDS = {
    "Branch and cut": "milp",
    "Heuristic": "three-stage",
    "LP": LP_BOUND,
    "LP rounding": "lp-rounding",
}
_OTHER_INSTANCES = (
    "Our instances are drawn as the paper describes, but they are not the paper's own, so "
    "the figures can agree only statistically."
)


class Table(NamedTuple):
    name: str
    title: str
    note: str
    frame: pd.DataFrame
    digits: int = 2

    def as_text(self) -> pd.DataFrame:
        """The cells as they are printed."""

        def shown(cell: Any) -> str:
            if isinstance(cell, float):
                return "" if math.isnan(cell) else f"{cell:z.{self.digits}f}"
            return str(cell)

        return self.frame.astype(object).map(shown)

    def number_columns(self) -> list[bool]:
        return [pd.api.types.is_numeric_dtype(kind) for kind in self.frame.dtypes]


def all_tables(analysis: Analysis) -> list[Table]:
    return [by_method(analysis), *beside_paper(analysis), by_group(analysis)]


def by_method(analysis: Analysis) -> Table:
    measures, rows = analysis.measures, []
    for method in analysis.study.methods:
        runs = [record.result for record in analysis.records if record.key[1] == method]
        results = [result for result in runs if result]
        deviations = measures.loc[measures["series"] == method, "deviation"].astype(float)
        rows.append(
            {
                "Method": method,
                "Mean %": deviations.mean(),
                "Worst %": deviations.max(),
                "Mean seconds": pd.Series([each.seconds for each in results], dtype=float).mean(),
                "Own proofs": sum(result.status == "optimal" for result in results),
                "No plan": len(runs) - sum(bool(result.routes) for result in results),
                "Runs": len(runs),
            }
        )
    note = f"Percent above {reference_of(measures)}, over the runs with a plan. {proofs(analysis)}"
    return Table("methods", "The methods", note, pd.DataFrame(rows), digits=3)


def by_group(analysis: Analysis) -> Table:
    summary = analysis.summary
    frame = pd.DataFrame(
        {
            "Group": summary["group"],
            "Method or stage": summary["series"],
            "Instances": summary["instances"],
            "Mean %": summary["mean"],
            "95% low": summary["mean"] - summary["margin"],
            "95% high": summary["mean"] + summary["margin"],
            "Median %": summary["median"],
            "Highest %": summary["worst"],
            "Within 2%": summary["near"],
            "Mean seconds": summary["seconds"],
            "Deviation from": summary["reference"],
        }
    ).reset_index(drop=True)
    note = (
        "Deviations in percent. The 95% confidence interval of the mean is Student's, over "
        "instances; an instance's runs with several seeds are averaged first."
    )
    return Table("groups", "Each group in detail", note, frame, digits=3)


def beside_paper(analysis: Analysis) -> list[Table]:
    """The paper's tables with our figures under its own, if the study has any of its groups."""
    cells = [cell for cell in published.CELLS if cell.group in analysis.groups]
    if not cells:
        return []
    deviations, seconds = [], []
    for cell in cells:
        summary = analysis.summary[analysis.summary["group"] == cell.group].set_index("series")
        theirs, ours = ({"Group": cell.group, "Source": source} for source in ("paper", "mdtsp"))
        deviations += [
            theirs | _published_deviations(cell),
            ours | _measured_deviations(summary),
        ]
        columns = _PAPER_SECONDS | {"auto": "auto"}
        seconds += [
            theirs | dict(zip(_PAPER_SECONDS, cell.seconds, strict=True)),
            ours | {name: summary["seconds"].get(each, math.nan) for name, each in columns.items()},
        ]
    return [
        Table(
            "paper_deviations",
            "Mean deviation, in percent, beside the paper's",
            "Scenario 1 has speeds 1, 1.5 and 2; scenario 2 has 1, 1 and 2, the first two from one "
            "depot. "
            '"Worst" and "Within 2%" describe the heuristic after its last stage, perturbation. '
            + _OTHER_INSTANCES,
            pd.DataFrame(deviations),
        ),
        Table(
            "paper_runtimes",
            "Mean runtime, in seconds, beside the paper's",
            "The instances and the machines differ. Branch and cut is the method milp, timed "
            "without its starting plan; our figure is blank unless the study ran it.",
            pd.DataFrame(seconds),
            digits=3,
        ),
    ]


def runs_without_plan(analysis: Analysis) -> Table:
    rows = [
        (*key, result.status if result else "failed", result.message if result else reason)
        for key, result, reason in analysis.records
        if not (result and result.routes)
    ]
    frame = pd.DataFrame(rows, columns=["Instance", "Method", "Seed", "Status", "Reason"])
    return Table("no_plan", "Runs without a plan", "These count in no deviation.", frame)


def conditions(analysis: Analysis) -> str:
    """What was run, and how far it has come."""
    study = analysis.study
    limits = [counted(study.threads, "thread")]
    if study.time_limit is not None:
        limits.append(f"at most {study.time_limit:g} s")
    if study.iterations is not None:
        limits.append(f"at most {counted(study.iterations, 'iteration')}")
    return (
        f"{counted(len(study.cases), 'instance')} × {counted(len(study.methods), 'method')} × "
        f"{counted(len(study.seeds), 'seed')}: {len(analysis.records):,} of "
        f"{counted(study.run_count, 'run')} finished, each with {' and '.join(limits)}."
    )


def proofs(analysis: Analysis) -> str:
    """A sentence on how many optima are proved."""
    known = len(analysis.references)
    proved = sum(reference.is_proved for reference in analysis.references.values())
    sentence = f"The optimum is proved for {proved:,} of {known:,} instances solved"
    return sentence + ("." if proved == known else f"; the rest are measured from {BEST_FOUND}.")


def _published_deviations(cell: published.Cell) -> dict[str, Any]:
    return {
        **dict(zip(_PAPER_DEVIATIONS, cell.deviations, strict=True)),
        "Worst": cell.worst,
        "Within 2%": f"{cell.within_2_percent} of {published.INSTANCES}",
        "Deviation from": OPTIMUM,
    }


def _measured_deviations(summary: pd.DataFrame) -> dict[str, Any]:
    near, total = (summary[column].get("three-stage") for column in ("near", "instances"))
    return {
        **{name: summary["mean"].get(each, math.nan) for name, each in _PAPER_DEVIATIONS.items()},
        "Worst": summary["worst"].get("three-stage", math.nan),
        "Within 2%": f"{near} of {total}" if total else "",
        "Deviation from": summary["reference"].iloc[0],
    }
