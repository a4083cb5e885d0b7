"""Running, resuming and reopening a study."""

import os
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, nullcontext
from functools import partial
from pathlib import Path

from mdtsp.problem import InputError
from mdtsp.problem.arguments import whole_number
from mdtsp.problem.errors import counted, quote
from mdtsp.solvers.options import available_cores
from mdtsp.study import journal
from mdtsp.study.cluster import run_on_cluster
from mdtsp.study.design import Study, Task
from mdtsp.study.folder import Folder
from mdtsp.study.function_packing import PackedFunction
from mdtsp.study.function_runner import packed_functions
from mdtsp.study.local import run_locally
from mdtsp.study.method_names import check_known, own_methods
from mdtsp.study.record import Record
from mdtsp.study.results import Results

Executor = Callable[[Sequence[Task]], Generator[Record, None, None]]
"""Does the tasks, and yields each as it finishes."""

_MOST_WORKERS = 1_024


def run(
    study: Study,
    out: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    on_progress: Callable[[Results], object] | None = None,
) -> Results:
    """Do the runs that the folder `out` does not hold yet, and write its tables and report.

    Runs go to `workers` local processes (by default, as many as the cores allow), or to the Dask
    `scheduler` at that address. `on_progress` is called at the start and after each run.
    """
    if not isinstance(study, Study):
        raise InputError(f"study: must be a Study, not {quote(study)}.")
    check_known(study.methods)
    execute: Executor
    if scheduler is None:
        if workers is None:
            workers = max(1, available_cores() // study.threads)
        execute = partial(run_locally, workers=whole_number("workers", workers, 1, _MOST_WORKERS))
    elif workers is None:
        execute = partial(run_on_cluster, address=scheduler)
    else:
        raise InputError("workers: a scheduler has its own. Give workers or scheduler, not both.")
    functions = packed_functions(study.methods, for_cluster=scheduler is not None)
    execute = partial(_execute_with_functions, execute, study, functions)
    return complete(study, out, execute, retry_failed, on_progress)


def _execute_with_functions(
    execute: Executor, study: Study, functions: dict[str, PackedFunction], tasks: Sequence[Task]
) -> Generator[Record, None, None]:
    """Give each task its function. Leave out those whose function is only a name from a file."""
    absent = set(own_methods(study.methods)) - functions.keys()
    if left_out := [task for task in tasks if task.method in absent]:
        warnings.warn(
            f"Left out {counted(len(left_out), 'run')} of "
            f"{', '.join(dict.fromkeys(quote(task.method) for task in left_out))}, because a saved "
            "study never runs the functions that it names. If you trust them, give the study's "
            "methods again: with --methods, or as functions to Study.",
            stacklevel=4,
        )
    if runnable := [task for task in tasks if task.method not in absent]:
        yield from execute(
            [task._replace(function=functions.get(task.method)) for task in runnable]
        )


def complete(
    study: Study,
    out: str | os.PathLike[str] | None,
    execute: Executor,
    retry_failed: bool = False,
    on_progress: Callable[[Results], object] | None = None,
) -> Results:
    """As `run`, with any executor."""
    with nullcontext() if out is None else closing(Folder(Path(out), study)) as folder:
        results = Results(study) if folder is None else folder.results
        keep = results.add if folder is None else folder.save
        if on_progress:
            on_progress(results)
        if tasks := results.pending(retry_failed):
            with closing(execute(tasks)) as records:
                for record in records:
                    keep(record)
                    if on_progress:
                        on_progress(results)
        if folder:
            folder.write_summaries()
    return results


def load(path: str | os.PathLike[str]) -> Results:
    """Reopen a study, finished or not, from its folder or its study.jsonl."""
    file = Path(path, journal.FILE_NAME) if os.path.isdir(path) else Path(path)
    try:
        data = file.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}. Give the folder of a study.") from None
    return journal.from_bytes(data, str(file))
