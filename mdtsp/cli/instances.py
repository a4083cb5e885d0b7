"""The commands that write an instance: generate and convert."""

from typing import Annotated, Any

from typer import Option

from mdtsp.cli import inputs
from mdtsp.cli.reporting import emit, reporting_errors, say
from mdtsp.formats import INSTANCE_EXPORTS
from mdtsp.formats.options import speed_list
from mdtsp.problem import Instance, generate
from mdtsp.saving.outputs import write_instance

Output = Annotated[
    str | None,
    Option("--output", "-o", metavar="FILE", help="A .json or .csv file; else standard output."),
]


def generate_command(
    targets: Annotated[int, Option(help="How many targets.")] = 30,
    speeds: Annotated[
        str | None, Option(metavar="LIST", help="One for each vehicle, as in 1,1.5,2.")
    ] = None,
    pinned: Annotated[float, Option(help="The share of targets pinned to a vehicle.")] = 0.0,
    seed: Annotated[int, Option(help="The same seed gives the same instance.")] = 0,
    grid: Annotated[float, Option(help="The side of the square.")] = 200.0,
    shared_depot: Annotated[
        int | None, Option(metavar="N", help="The first N vehicles share a depot.")
    ] = None,
    layout: Annotated[str, Option(help="uniform or clustered.")] = "uniform",
    scenario: Annotated[int, Option(help="The paper's fleet, 1 or 2, as the default.")] = 1,
    output: Output = None,
) -> None:
    """Draw a random instance, as in the paper."""
    with reporting_errors():
        instance = generate(
            targets,
            None if speeds is None else speed_list(speeds),
            pinned,
            seed,
            grid=grid,
            shared_depot=shared_depot,
            layout=layout,
            scenario=scenario,
        )
        _write(instance, output)


@inputs.with_reading_flags
def convert_command(file: inputs.File, output: Output = None, **read_options: Any) -> None:
    """Turn any readable file into an instance file."""
    with reporting_errors():
        _write(inputs.read_input(file, read_options).instance, output)


def _write(instance: Instance, output: str | None) -> None:
    if output is None or output == "-":
        emit(INSTANCE_EXPORTS[".json"].write(instance))
    else:
        write_instance(instance, output)
        say(f"Wrote {output}.")
