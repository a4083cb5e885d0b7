"""Measure the paper's methods against known optima and LP bounds.

    python benchmarks/paper_methods.py DATA/paper_style three-stage
    python benchmarks/paper_methods.py DATA/paper_style three-stage-plus --seeds 3
    python benchmarks/paper_methods.py DATA/paper_style lp-rounding
    python benchmarks/paper_methods.py DATA/paper_style milp --out FOLDER

With --out, each result is saved as it finishes, and a second run goes on from there.
"""

import argparse
import csv
import json
import os
import sys
from itertools import product
from pathlib import Path

import pandas as pd

import mdtsp
from mdtsp.solvers.methods import prepare

TOLERANCE = 1e-6
METHODS = ("three-stage", "three-stage-plus", "lp-rounding", "milp")


def cpu_seconds():
    """Including LKH's process."""
    return sum(os.times()[:4])


def read_cases(folder, pattern="*"):
    """Yield each instance with its optimum and LP bound."""
    with open(folder / "optima.csv", newline="") as table:
        for row in csv.DictReader(table):
            if Path(row["file"]).match(pattern):
                instance = mdtsp.Instance.from_dict(json.loads((folder / row["file"]).read_text()))
                yield instance, float(row["optimum"]), float(row["lp_bound"])


def cell_of(instance):
    return instance.name.rpartition("_")[0]


def solved(instance, seed, arguments):
    saved = arguments.out and arguments.out / f"{instance.name}-{arguments.method}-{seed}.json"
    if saved and saved.exists():
        document = json.loads(saved.read_text())
        return mdtsp.Result.from_dict(document), document["options"]["cpu_seconds"]
    began = cpu_seconds()
    result = mdtsp.solve(instance, arguments.method, arguments.time_limit, seed, 1)
    cpu = cpu_seconds() - began
    if saved:
        document = result.to_dict()
        document["options"]["cpu_seconds"] = cpu
        saved.parent.mkdir(parents=True, exist_ok=True)
        saved.write_text(json.dumps(document))
    return result, cpu


def measure(arguments):
    cases = read_cases(arguments.folder, arguments.only)
    for (instance, optimum, lp_bound), seed in product(cases, range(arguments.seeds)):
        result, cpu = solved(instance, seed, arguments)
        print(instance.name, result, f"{cpu:.2f} s CPU", *result.warnings, file=sys.stderr)
        row = {"cell": cell_of(instance)}
        row |= {f"{stage.name} %": 100 * (stage.makespan / optimum - 1) for stage in result.stages}
        if arguments.method == "lp-rounding":
            row["LP %"] = 100 * (result.lower_bound / optimum - 1)
            row["is right"] = abs(result.lower_bound / lp_bound - 1) <= TOLERANCE
        if arguments.method == "milp":
            row["is proved"] = result.status == "optimal"
            row["is right"] = result.lower_bound <= optimum * (1 + TOLERANCE) and (
                not row["is proved"] or abs(result.makespan / optimum - 1) <= TOLERANCE
            )
        yield row | {"seconds": result.seconds, "CPU seconds": cpu}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="instances, with their optima.csv")
    parser.add_argument("method", choices=METHODS)
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--seeds", type=int, default=1, help="runs on each instance, from seed 0")
    parser.add_argument("--only", default="*", help="a pattern for the files' names")
    parser.add_argument("--without", action="append", default=[], choices=["elkai", "gurobipy"])
    parser.add_argument("--out", type=Path)
    arguments = parser.parse_args()
    for library in arguments.without:
        sys.modules[library] = None
    prepare(arguments.method)

    runs = pd.DataFrame(measure(arguments))
    checks = [column for column in runs if column.startswith("is ")]
    figures = runs.drop(columns=checks).set_index("cell")
    table = figures.groupby("cell").mean()
    for summary in ("mean", "median", "max"):
        table.loc[summary] = figures.agg(summary)
    print(table.round(2).to_string())
    for check in checks:
        print(f"{check}: {runs[check].sum()} of {len(runs)}")
    return 0 if "is right" not in runs or runs["is right"].all() else 1


if __name__ == "__main__":
    sys.exit(main())
