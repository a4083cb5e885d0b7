"""Set methods and peers side by side: python -m benchmarks.compare SOURCE --out FOLDER

Runs go one at a time, each method in a process of its own, with the same time and cores. The
folder is a study's: the same command resumes it, and the Compare page opens it.
"""

import subprocess
import sys
import warnings
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from fnmatch import fnmatch
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from benchmarks import scores
from benchmarks.peer_runs import PEERS, perform_peer
from mdtsp import InputError
from mdtsp.cli.reporting import reporting_errors, say, warn
from mdtsp.solvers.methods import find_method
from mdtsp.solvers.options import available_cores
from mdtsp.study import Study, files, grid
from mdtsp.study.design import Case, Task
from mdtsp.study.local import Worker
from mdtsp.study.record import Record
from mdtsp.study.running import complete

MIXED = "mixed"
# By number of targets. With more vehicles or more pinned targets, the makespan is merely the
# slowest vehicle's tour of its pinned targets, and every solver finds it.
MIXED_FLEETS = {
    50: (1, 1.5, 2),
    100: (1, 1.5, 2),
    200: (1, 1.25, 1.5, 2),
    500: (1, 1, 1.25, 1.5, 2),
}


def mixed_fleets() -> list[Case]:
    """16 instances: each size, uniform and clustered, with 2% and 5% of targets pinned."""
    return [
        case
        for targets, speeds in MIXED_FLEETS.items()
        for pinned in (0.02, 0.05)
        for seed, layout in enumerate(("uniform", "clustered"), targets + round(100 * pinned))
        for case in grid(targets, speeds, pinned, [seed], layout=layout)
    ]


def main(
    source: Annotated[str, typer.Argument(help=f'A folder of instances, or "{MIXED}" fleets.')],
    out: Annotated[Path, Option(help="The folder for the runs, the summary and any records.")],
    methods: Annotated[str, Option(help=f"Ours and {', '.join(PEERS)}, with commas.")] = "search",
    time_limit: Annotated[float, Option(help="Seconds for each run.")] = 10,
    threads: Annotated[int, Option(help="Cores for each run.")] = available_cores(),
    seeds: Annotated[str, Option(help="The seeds themselves, such as 1,2,3.")] = "0",
    match: Annotated[str, Option(help="Patterns for names, such as 'MS1?d*,MS2d*'.")] = "*",
    min_targets: int = 0,
    max_targets: int = sys.maxsize,
    every: Annotated[int, Option(min=1, help="Take every Nth of the instances left.")] = 1,
    offset: Annotated[int, Option(min=0, help="Skip this many first.")] = 0,
    peers_python: Annotated[
        str | None, Option(help="The interpreter that has benchmarks/requirements.txt.")
    ] = None,
    details: Annotated[bool, Option("--details", help="Print each instance's gaps too.")] = False,
    retry_failed: Annotated[bool, Option("--retry-failed", help="Redo failed runs.")] = False,
) -> None:
    """Run a benchmark and print its summary in Markdown. Exits with 1 on a wrong bound."""
    with reporting_errors():
        chosen = [
            case
            for case in _cases(source)
            if min_targets <= len(case.instance.targets) <= max_targets
            and any(fnmatch(case.name, pattern) for pattern in match.split(","))
        ][offset::every]
        if not chosen:
            raise InputError(f"{source}: the filters leave no instance. Widen them.")
        numbers = [int(seed) if seed.isdecimal() else seed for seed in seeds.split(",")]
        study = Study(chosen, methods.split(","), numbers, time_limit=time_limit, threads=threads)
        for method in study.methods:
            _check_method(method, peers_python)
        results = complete(study, out, lambda tasks: _in_turn(tasks, peers_python), retry_failed)
    runs = scores.scored(results, {} if source == MIXED else scores.published_values(Path(source)))
    conditions = (
        f"{Path(source).name}: {len(chosen)} instances, {time_limit:g} s on {threads} threads, "
        f"seeds {seeds}."
    )
    records = scores.save_records(results, runs, out / "records")
    summary = "\n".join([conditions, "", scores.summary(runs), *records])
    detailed = f"{summary}\n\n{scores.by_instance(runs)}"
    (out / "summary.md").write_text(f"{detailed}\n", encoding="utf-8")
    print(detailed if details else summary)
    raise typer.Exit(int(runs["is_bound_wrong"].any()))


def _cases(source: str) -> list[Case]:
    if source == MIXED:
        return mixed_fleets()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        cases = files(source)
    for message in (str(warning.message) for warning in caught):
        if not any(name in message for name in scores.VALUE_FILES):
            warn(message)
    return cases


def _check_method(method: str, peers_python: str | None) -> None:
    if method not in PEERS:
        find_method(method)
        return
    try:
        subprocess.run(
            [peers_python or "", "-c", f"import {method}"], check=True, capture_output=True
        )
    except (OSError, subprocess.CalledProcessError):
        raise InputError(
            f"--peers-python: {method} needs an interpreter that can import it. "
            "Install benchmarks/requirements.txt in a new environment, and name its python."
        ) from None


def _in_turn(tasks: Sequence[Task], peers_python: str | None) -> Generator[Record, None, None]:
    with ExitStack() as stack:
        ours = {task.method for task in tasks} - PEERS.keys()
        workers = {method: stack.enter_context(closing(Worker())) for method in ours}
        for number, task in enumerate(tasks, 1):
            worker = workers.get(task.method)
            record = worker.perform(task) if worker else perform_peer(task, peers_python)
            outcome = record.result or record.reason
            say(f"{number}/{len(tasks)} {task.case.name}: {outcome}")
            yield record


if __name__ == "__main__":
    typer.run(main)
