"""The tables that the page, the report, the command line and the saved files all show."""

import pandas as pd

from mdtsp.problem.errors import counted
from mdtsp.study.analysis import BEST_FOUND, Analysis, reference_of
from mdtsp.study.paper_tables import beside_paper
from mdtsp.study.table import Table

NO_PLAN = "no_plan"  # the name of the table of runs without one


def all_tables(analysis: Analysis) -> list[Table]:
    return [by_method(analysis), *beside_paper(analysis), by_group(analysis)]


def by_method(analysis: Analysis) -> Table:
    measures, rows = analysis.measures, []
    for method in analysis.methods:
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
            "95% low": summary["low"],
            "95% high": summary["high"],
            "Median %": summary["median"],
            "Highest %": summary["worst"],
            "Within 2%": summary["near"],
            "Mean seconds": summary["seconds"],
            "Deviation from": summary["reference"],
        }
    ).reset_index(drop=True)
    note = (
        "Deviations in percent. The 95% confidence interval of the mean is a score interval over "
        "instances; a method's repeats on an instance are averaged first."
    )
    return Table("groups", "Each group in detail", note, frame, digits=3)


def runs_without_plan(analysis: Analysis) -> Table:
    rows = [
        (
            *record.key,
            record.shown_status,
            record.result.message if record.result else record.reason,
        )
        for record in analysis.records
        if not (record.result and record.result.routes)
    ]
    frame = pd.DataFrame(rows, columns=["Instance", "Method", "Repeat", "Status", "Reason"])
    return Table(NO_PLAN, "Runs without a plan", "These count in no deviation.", frame)


def conditions(analysis: Analysis) -> str:
    """What was run, and how far it has come."""
    study = analysis.study
    limits = [counted(study.threads, "thread")]
    if study.time_limit is not None:
        limits.append(f"at most {study.time_limit:g} s")
    if study.iterations is not None:
        limits.append(f"at most {counted(study.iterations, 'iteration')}")
    factors = [counted(len(study.cases), "instance"), counted(len(study.methods), "method")]
    if len(study.seeds) > 1:
        factors.append(counted(len(study.seeds), "repeat"))
    return (
        f"{' × '.join(factors)}: {len(analysis.records):,} of "
        f"{counted(study.run_count, 'run')} finished, each with {' and '.join(limits)}."
    )


def proofs(analysis: Analysis) -> str:
    """A sentence on how many optima are proved."""
    known = len(analysis.references)
    proved = sum(reference.is_proved for reference in analysis.references.values())
    sentence = f"The optimum is proved for {proved:,} of {known:,} instances solved"
    return sentence + ("." if proved == known else f"; the rest are measured from {BEST_FOUND}.")
