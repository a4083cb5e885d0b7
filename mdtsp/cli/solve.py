"""The commands that deal in results: solve, export and check."""

from dataclasses import replace
from typing import Annotated, Any

import typer
from typer import Option

from mdtsp.cli import inputs
from mdtsp.cli.outputs import OUTPUT_FLAG, Altitude, Outputs
from mdtsp.cli.progress import cancelling_on_interrupt, showing_progress
from mdtsp.cli.reporting import NO_PLAN, emit, printable, reporting_errors, say, warn
from mdtsp.cli.summary import headline, summary
from mdtsp.formats import EXPORTS, read_result
from mdtsp.problem import InputError, Result
from mdtsp.solvers import solve
from mdtsp.solvers.methods import METHODS

SavedResult = Annotated[str, typer.Argument(metavar="RESULT", help="A result saved as JSON.")]


def _stop(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="When to stop")


@inputs.with_reading_flags
def solve_command(
    file: inputs.File,
    method: Annotated[str, Option(metavar="M", help=f"One of {', '.join(METHODS)}.")] = "auto",
    seed: Annotated[int, Option(metavar="N", help="Seeds the method's random choices.")] = 0,
    threads: Annotated[int | None, Option(metavar="N", help="Every core by default.")] = None,
    tie_break: Annotated[
        str, Option(metavar="RULE", help="At equal makespan, prefer total_time or balance.")
    ] = "total_time",
    start: Annotated[
        str | None, Option(metavar="RESULT", help="A saved result to go on from.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
    paths: Annotated[list[str] | None, OUTPUT_FLAG] = None,
    altitude: Altitude = None,
    time_limit: Annotated[
        float | None, _stop("S", "After S seconds: 10, unless --iterations is given.")
    ] = None,
    iterations: Annotated[int | None, _stop("N", "After N iterations of search.")] = None,
    stagnation: Annotated[float | None, _stop("S", "After S seconds with no better plan.")] = None,
    gap: Annotated[float | None, _stop("SHARE", "At this proved gap; 0.01 is 1%.")] = None,
    **read_options: Any,
) -> None:
    """Plan routes. Ctrl-C stops early and keeps the best plan."""
    with reporting_errors():
        reading = inputs.read_input(file, read_options)
        earlier = None if start is None else read_result(start)
        source = None if reading.result else file
        outputs = Outputs(paths or (), altitude, reading.instance, source)
        with cancelling_on_interrupt() as cancel, showing_progress(method) as on_progress:
            result = solve(
                reading.instance,
                method,
                time_limit,
                seed,
                threads,
                iterations=iterations,
                stagnation=stagnation,
                gap=gap,
                tie_break=tie_break.replace("-", "_"),
                start=earlier,
                on_progress=on_progress,
                cancel=cancel,
            )
        for warning in result.warnings:
            warn(warning)
        result = replace(result, warnings=(*result.warnings, *reading.warnings))
        try:
            _save(result, outputs, as_json)
        finally:  # a full disk must not lose the plan, nor a closed pipe the files
            if as_json:
                say(headline(result))
            emit(EXPORTS[".json"].write(result) if as_json else printable(summary(result)).encode())
    if not result.routes:
        raise typer.Exit(NO_PLAN)


def export_command(
    file: SavedResult, paths: Annotated[list[str], OUTPUT_FLAG], altitude: Altitude = None
) -> None:
    """Write a saved result in other formats, without solving again."""
    with reporting_errors():
        result = read_result(file)
        Outputs(paths, altitude, result.instance, file).save(result)
    _exit_unless_planned(result, file)


def check_command(file: SavedResult) -> None:
    """Recompute a saved result from its instance, and say whether its plan is valid."""
    with reporting_errors():
        result = read_result(file)
    _exit_unless_planned(result, file)
    print(f"The plan is valid: its makespan is {result.makespan:.10g}, and every time is right.")


def _save(result: Result, outputs: Outputs, is_printed: bool) -> None:
    """A refusal must not cost the solve."""
    try:
        outputs.save(result)
    except InputError as error:
        if is_printed:
            raise
        raise InputError(f"{error}{outputs.way_to_export_again(result)}") from None


def _exit_unless_planned(result: Result, file: str) -> None:
    if not result.routes:
        say(f"{file} holds no plan. {result.message or ''}")
        raise typer.Exit(NO_PLAN)
