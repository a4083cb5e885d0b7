"""Proofs and gaps of `auto`, and its plans beside `search`'s.

python -m benchmarks.exact_bounds FOLDER, where FOLDER holds instances and their `best_known.csv`.
"""

import csv
from pathlib import Path
from statistics import mean
from typing import Annotated

import typer

import mdtsp

_QUOTED_TO = 1e-4  # best-known values have four decimals


def main(
    folder: Path,
    time_limit: float = 10,
    threads: int = 2,
    seed: int = 0,
    search: Annotated[bool, typer.Option(help="Run search too, to compare plans.")] = True,
    every: Annotated[int, typer.Option(help="Take one instance in this many.")] = 1,
) -> None:
    with open(folder / "best_known.csv") as file:
        best = {row["file"]: float(row["best_known"]) for row in csv.DictReader(file)}
    gaps, losses, proved, faults = [], [], 0, 0
    for name in list(best)[::every]:
        instance = mdtsp.read(folder / name)
        result = mdtsp.solve(instance, "auto", time_limit, seed, threads)
        gaps.append(result.gap)
        proved += result.status == "optimal"
        faults += result.lower_bound > best[name] + _QUOTED_TO
        line = f"{name}: best known {best[name]}, bound {result.lower_bound:.4f}, {result}"
        if search:
            alone = mdtsp.solve(instance, "search", time_limit, seed, threads)
            losses.append(result.makespan / alone.makespan - 1)
            line += f", {losses[-1]:+.2%} on search"
        print(line, flush=True)
    print(f"{proved} of {len(gaps)} proved; mean gap {mean(gaps):.2%}, largest {max(gaps):.2%}")
    print(f"{faults} bounds above a best-known value")
    if losses:
        print(f"auto's makespan is on average {mean(losses):+.3%} on search's")
    raise typer.Exit(bool(faults))


if __name__ == "__main__":
    typer.run(main)
