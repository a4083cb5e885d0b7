"""The `-o` and `--altitude` of `solve` and `export`: checked before the work, written after it."""

import os
import shlex
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import Annotated

from typer import Option

from mdtsp.cli.mission_output import MISSION_SUFFIXES, MissionOutput, mission_output
from mdtsp.cli.reporting import say, warn
from mdtsp.formats import EXPORTS, Export, write_atomically
from mdtsp.formats.exports import export_to
from mdtsp.formats.files import check_writable, write_together
from mdtsp.formats.missions.writing.altitudes import NOT_FLYING, Altitudes, altitudes_in
from mdtsp.formats.missions.writing.cautions import NOT_PLANNED
from mdtsp.formats.missions.writing.file_names import folded
from mdtsp.formats.missions.writing.mission_set import MissionSet, described
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.errors import counted


def _report(result: Result) -> bytes:
    from mdtsp.charts.report import html_report  # slow to import

    return html_report(result)


_EXPORTS = {**EXPORTS, ".html": Export("Report (HTML)", "text/html", _report)}
_RESULT = EXPORTS[".json"]

OUTPUT_FLAG = Option(
    "--output",
    "-o",
    metavar="FILE",
    help=f"Save as {', '.join(_EXPORTS)}; or a drone mission for each sortie, as "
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


class Outputs:
    """`source` is a file that must not be replaced."""

    def __init__(
        self, paths: Iterable[str], altitude: str | None, instance: Instance, source: str | None
    ) -> None:
        self._source, self._altitude = source, altitude or ""
        self._exports: dict[str, Export] = {}
        self._mission_outputs: list[MissionOutput] = []
        self._altitudes: Altitudes = {}
        self._written: list[Path] = []
        self._failures: dict[str, str] = {}
        for path in dict.fromkeys(paths):
            if output := mission_output(path):
                with _naming(path):
                    self._altitudes = altitudes_in(altitude, instance)
                    output.check(instance, self._altitudes)
                self._mission_outputs.append(output)
            else:
                self._exports[path] = export_to(path, _EXPORTS, instance, MISSION_SUFFIXES)
                check_writable(path)
            if not output or output.is_zip:
                self._check_is_not_source(path)
        if altitude is not None and not self._mission_outputs:
            warn(f"--altitude is not used, since no -o ends in {', '.join(MISSION_SUFFIXES)}.")

    def save(self, result: Result) -> None:
        """Write all that can be written; then raise `InputError` for the rest."""
        for path, export in self._exports.items():
            if not result.routes and export is not _RESULT:
                _warn_of_no_plan(path)
                continue
            with self._noting_failure(path):
                write_atomically(path, export.write(result))
                self._written.append(Path(path))
                say(f"Wrote {path}.")
        missions = self._save_missions(result)
        stale = (each.stale_warning(missions, self._written) for each in self._mission_outputs)
        for warning in dict.fromkeys(filter(None, stale)):
            warn(warning)
        if self._failures:
            raise InputError("\n".join(self._failures.values()))

    def way_to_export_again(self, result: Result) -> str:
        """For missions that failed. A result that no output holds is saved beside them."""
        failed = [each for each in self._mission_outputs if each.path in self._failures]
        saved = (p for p, e in self._exports.items() if e is _RESULT and p not in self._failures)
        if not failed or not (path := next(saved, None) or _rescued(result, failed[0])):
            return ""
        command = shlex.join(["mdtsp", "export", path, "-o", "FILE", "--altitude", self._altitude])
        return f"\nThe plan is kept in {path}. To write it without solving again: {command}"

    def _save_missions(self, result: Result) -> MissionSet | None:
        missions = None
        warnings: list[str] = []
        for output in self._mission_outputs:
            if not result.routes:
                _warn_of_no_plan(output.path)
                continue
            with self._noting_failure(output.path), _naming(output.path):
                missions = missions or MissionSet(result, self._altitudes)
                warnings += self._write_missions(missions, output)
        if missions and any(each.path not in self._failures for each in self._mission_outputs):
            for mission in missions.missions:
                say(f"  {described(mission)}")
            for warning in dict.fromkeys([*warnings, NOT_PLANNED]):
                warn(warning)
        return missions

    def _write_missions(self, missions: MissionSet, output: MissionOutput) -> Sequence[str]:
        """Return their warnings."""
        amount = counted(len(missions.missions), "mission")
        if output.is_zip:
            data, warnings = missions.zipped(output.stem, output.kinds)
            write_atomically(output.path, data)
            self._written.append(Path(output.path))
            say(f"Wrote {output.path}, with {amount}.")
            return warnings
        named = missions.files(output.stem, output.kinds[0])
        files = {output.folder / name: data for name, data in named.items()}
        taken = set(map(_identity, self._written))
        for path in files:
            self._check_is_not_source(str(path))
            if _identity(path) in taken:
                raise InputError(f"another -o has just written {path}. Choose another name.")
        write_together(files)
        self._written += files
        say(f"Wrote {amount}: {', '.join(map(str, files))}.")
        return missions.warnings(output.kinds)

    def _check_is_not_source(self, path: str) -> None:
        source = self._source
        if source and all(map(os.path.isfile, (source, path))) and os.path.samefile(source, path):
            raise InputError(f"{path}: this would replace the input file. Choose another name.")

    @contextmanager
    def _noting_failure(self, path: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._failures[path] = str(error)


@contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None


def _identity(path: Path) -> tuple[Path, str]:
    return path.parent.resolve(), folded(path.name)


def _warn_of_no_plan(path: str) -> None:
    warn(f"{path} was not written, since there is no plan.")


def _rescued(result: Result, beside: MissionOutput) -> str | None:
    """Save it under a name that is free, if that can be done."""
    numbers = chain([""], (f"-{number}" for number in count(2)))
    paths = (beside.folder / f"{beside.stem}-result{number}.json" for number in numbers)
    path = next(each for each in paths if not os.path.lexists(each))
    with suppress(InputError):
        write_atomically(path, _RESULT.write(result))
        return str(path)
    return None
