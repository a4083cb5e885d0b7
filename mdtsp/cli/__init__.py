"""The `mdtsp` command."""

from importlib import metadata
from typing import Annotated

import typer

from mdtsp.cli.app import app_command
from mdtsp.cli.fleet import fleet_command
from mdtsp.cli.instances import convert_command, generate_command
from mdtsp.cli.solve import check_command, export_command, solve_command
from mdtsp.cli.study import study_command

main = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"mdtsp {metadata.version('mdtsp')}")
        raise typer.Exit


@main.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Split targets among vehicles so that the last one finishes as early as possible."""


main.command("app")(app_command)
main.command("generate")(generate_command)
main.command("solve")(solve_command)
main.command("fleet")(fleet_command)
main.command("export")(export_command)
main.command("check")(check_command)
main.command("convert")(convert_command)
main.command("study")(study_command)
