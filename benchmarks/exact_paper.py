"""`exact` beside `milp` on the paper's instances: python -m benchmarks.exact_paper FOLDER

FOLDER holds the instances and their `optima.csv`.
"""

import csv
import math
import time
from pathlib import Path
from statistics import mean, median
from typing import Annotated

import typer

import mdtsp


def main(
    folder: Path,
    threads: int = 2,
    milp_limit: Annotated[float, typer.Option(help="Seconds for each milp run; 0 for none.")] = 60,
) -> None:
    with open(folder / "optima.csv") as file:
        optima = {row["file"]: float(row["optimum"]) for row in csv.DictReader(file)}
    limits = {"exact": 60.0} | ({"milp": milp_limit} if milp_limit else {})
    means, faults = {}, 0
    for method, limit in limits.items():
        mdtsp.solve(mdtsp.generate(targets=8), method)
        seconds, proved = [], 0
        for name, optimum in optima.items():
            instance = mdtsp.read(folder / name)
            began = time.perf_counter()
            result = mdtsp.solve(instance, method, time_limit=limit, threads=threads)
            seconds.append(time.perf_counter() - began)
            if result.status == "optimal":
                proved += 1
                if not math.isclose(result.makespan, optimum, rel_tol=1e-6):
                    faults += 1
                    print(f"{method} on {name}: {result.makespan}, not {optimum}")
        means[method] = mean(seconds)
        print(
            f"{method}: {proved} of {len(optima)} proved; seconds: mean {mean(seconds):.3f}, "
            f"median {median(seconds):.3f}, most {max(seconds):.3f}",
            flush=True,
        )
    if "milp" in means:
        ratio = means["milp"] / means["exact"]
        print(f"milp takes {ratio:.0f} times as long, counting a run that was cut off as its limit")
    print(f"{faults} disagreements with optima.csv")
    raise typer.Exit(bool(faults))


if __name__ == "__main__":
    typer.run(main)
