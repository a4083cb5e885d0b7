"""The `-o` and `--altitude` of the commands that give a result."""

import shlex
from collections.abc import Iterable
from typing import Annotated

from typer import Option

from mdtsp.cli.reporting import say, warn
from mdtsp.formats.missions.writing.altitudes import NOT_FLYING
from mdtsp.problem import InputError, Instance, Result
from mdtsp.saving import outputs
from mdtsp.saving.mission_output import MISSION_SUFFIXES

OUTPUT_FLAG = Option(
    "--output",
    "-o",
    metavar="FILE",
    help=f"Save as {', '.join(outputs.RESULT_EXPORTS)}; or a drone mission for each sortie, as "
    f"{', '.join(MISSION_SUFFIXES)}. Repeatable.",
)
Altitude = Annotated[
    str | None,
    Option(
        metavar="LIST",
        help="For missions: metres above take-off. One for all vehicles, or one for each "
        f"(60,70), with {NOT_FLYING} for one that does not fly.",
    ),
]


class Outputs(outputs.Outputs):
    """`sources` are files that must not be replaced."""

    def __init__(
        self, paths: Iterable[str], altitude: str | None, instance: Instance, *sources: str | None
    ) -> None:
        super().__init__(paths, altitude, instance, filter(None, sources), say, warn)
        self._altitude = altitude or ""

    def save_after_solve(self, result: Result, is_printed: bool) -> None:
        """A refusal must not cost the solve."""
        try:
            self.save(result)
        except InputError as error:
            if is_printed:
                raise
            raise InputError(f"{error}{self._way_to_export_again(result)}") from None

    def _way_to_export_again(self, result: Result) -> str:
        """For missions that failed."""
        if not (path := self.kept_result(result)):
            return ""
        command = shlex.join(["mdtsp", "export", path, "-o", "FILE", "--altitude", self._altitude])
        return f"\nThe plan is kept in {path}. To write it without solving again: {command}"
