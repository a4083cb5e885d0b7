"""Our proofs beside CPLEX's published ones: python -m benchmarks.exact_published FOLDER

FOLDER holds the instances and their `best_known.csv`. The published times are from another machine.
"""

import csv
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

import mdtsp

_TOLERANCE = 1e-6
_ROW = "{:<14} {:<10} {:>9} {:>9} {:>7} {:>8} | {:>10} {:>6} {:>7}  {}"
_HEADINGS = "name status makespan bound gap seconds best_known proved seconds"


class Published(NamedTuple):
    file: str
    best_known: float
    is_proved: bool
    seconds: str  # empty where none was published


def main(
    folder: Path,
    method: str = "exact",
    time_limit: float = 60,
    only: Annotated[str, typer.Option(help="Only the files whose name has this in it.")] = "",
    threads: int = 2,
) -> None:
    rows = [row for row in _published(folder) if only in row.file]
    if not rows:
        raise typer.BadParameter(f"best_known.csv lists no file with {only!r} in its name")
    print(_ROW.format(*_HEADINGS.split(), "").rstrip())
    unproved, seconds, faults = [], 0.0, 0
    for row in rows:
        result = mdtsp.solve(mdtsp.read(folder / row.file), method, time_limit, threads=threads)
        name, fault = Path(row.file).stem, _contradiction(result, row)
        ours = [_shown(result.makespan), _shown(result.lower_bound), _shown(result.gap, ".2%")]
        theirs = [_shown(row.best_known), "yes" if row.is_proved else "no", row.seconds or "-"]
        line = _ROW.format(name, result.status, *ours, f"{result.seconds:.2f}", *theirs, fault)
        print(line.rstrip(), flush=True)
        unproved += [name] * (result.status != "optimal")
        seconds += result.seconds
        faults += bool(fault)
    print(f"{method}: {len(rows) - len(unproved)} of {len(rows)} proved, {seconds:,.1f} s in all")
    print(
        f"published: {sum(row.is_proved for row in rows)} of {len(rows)} proved, "
        f"{sum(float(row.seconds or 0) for row in rows):,.0f} s in all where a time is given"
    )
    print(f"not proved: {', '.join(unproved) or 'none'}")
    print(f"{faults} contradictions of best_known.csv")
    raise typer.Exit(bool(faults))


def _published(folder: Path) -> list[Published]:
    with open(folder / "best_known.csv") as file:
        return [
            Published(row["file"], float(row["best_known"]), row["proved"] == "1", row["seconds"])
            for row in csv.DictReader(file)
        ]


def _contradiction(result: mdtsp.Result, row: Published) -> str:
    bound = result.lower_bound or 0
    if result.status == "infeasible" or bound > row.best_known * (1 + _TOLERANCE):
        return "BOUND ABOVE BEST KNOWN"
    if row.is_proved and result.makespan and result.makespan < row.best_known * (1 - _TOLERANCE):
        return "PLAN BELOW THE PUBLISHED OPTIMUM"
    return ""


def _shown(value: float | None, style: str = ".7g") -> str:
    return "-" if value is None else format(value, style)


if __name__ == "__main__":
    typer.run(main)
