"""The files that a result is to be saved in: checked before the work, and written after it."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path

from mdtsp.formats import EXPORTS, INSTANCE_EXPORTS, Export, write_atomically
from mdtsp.formats.exports import export_to
from mdtsp.formats.files import check_writable, write_together
from mdtsp.formats.missions.writing.altitudes import Altitudes, altitudes_in
from mdtsp.formats.missions.writing.cautions import NOT_PLANNED
from mdtsp.formats.missions.writing.file_names import folded
from mdtsp.formats.missions.writing.mission_set import MissionSet, described
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.errors import counted
from mdtsp.saving.mission_output import MISSION_SUFFIXES, MissionOutput, mission_output


def write_instance(instance: Instance, path: str) -> None:
    write_atomically(path, export_to(path, INSTANCE_EXPORTS, instance).write(instance))


def _report(result: Result, is_saved: bool = False) -> bytes:
    from mdtsp.charts.caveats import caveats_of
    from mdtsp.charts.report import html_report  # slow to import

    return html_report(result, caveats=caveats_of(result, is_saved=is_saved))


RESULT_EXPORTS = {**EXPORTS, ".html": Export("Report (HTML)", "text/html", _report)}
_RESULT = EXPORTS[".json"]


class Outputs:
    """`sources` are files that must not be replaced. `say` hears of each file that is written."""

    def __init__(
        self,
        paths: Iterable[str],
        altitude: str | None,
        instance: Instance,
        sources: Iterable[str],
        say: Callable[[str], object],
        warn: Callable[[str], object],
    ) -> None:
        self._sources, self._say, self._warn = list(filter(os.path.isfile, sources)), say, warn
        self._exports: dict[str, Export] = {}
        self._mission_outputs: list[MissionOutput] = []
        self._altitudes: Altitudes = {}
        self.written: list[Path] = []
        self._failures: dict[str, str] = {}
        for path in dict.fromkeys(paths):
            if output := mission_output(path):
                with _naming(path):
                    self._altitudes = altitudes_in(altitude, instance)
                    output.check(instance, self._altitudes)
                self._mission_outputs.append(output)
            else:
                self._exports[path] = export_to(path, RESULT_EXPORTS, instance, MISSION_SUFFIXES)
                check_writable(path)
            if not output or output.is_zip:
                self._check_is_not_source(path)
        if altitude is not None and not self._mission_outputs:
            self._warn(
                f"--altitude is not used, since no file ends in {', '.join(MISSION_SUFFIXES)}."
            )

    def save(self, result: Result, is_reopened: bool = False) -> None:
        """Write all that can be written; then raise `InputError` for the rest."""
        for path, export in self._exports.items():
            if not result.routes and export is not _RESULT:
                self._warn_of_no_plan(path)
                continue
            with self._noting_failure(path):
                is_report = export.write is _report
                data = _report(result, is_reopened) if is_report else export.write(result)
                write_atomically(path, data)
                self.written.append(Path(path))
                self._say(f"Wrote {path}.")
        missions = self._save_missions(result)
        stale = (each.stale_warning(missions, self.written) for each in self._mission_outputs)
        for warning in dict.fromkeys(filter(None, stale)):
            self._warn(warning)
        if self._failures:
            raise InputError("\n".join(self._failures.values()))

    def kept_result(self, result: Result) -> str | None:
        """If missions failed: a file that holds the result. It is saved beside them if need be."""
        failed = [each for each in self._mission_outputs if each.path in self._failures]
        saved = (p for p, e in self._exports.items() if e is _RESULT and p not in self._failures)
        return (next(saved, None) or _rescued(result, failed[0])) if failed else None

    def _save_missions(self, result: Result) -> MissionSet | None:
        missions = None
        warnings: list[str] = []
        for output in self._mission_outputs:
            if not result.routes:
                self._warn_of_no_plan(output.path)
                continue
            with self._noting_failure(output.path), _naming(output.path):
                missions = missions or MissionSet(result, self._altitudes)
                warnings += self._write_missions(missions, output)
        if missions and any(each.path not in self._failures for each in self._mission_outputs):
            for mission in missions.missions:
                self._say(f"  {described(mission)}")
            for warning in dict.fromkeys([*warnings, NOT_PLANNED]):
                self._warn(warning)
        return missions

    def _write_missions(self, missions: MissionSet, output: MissionOutput) -> Sequence[str]:
        """Return their warnings."""
        amount = counted(len(missions.missions), "mission")
        if output.is_zip:
            data, warnings = missions.zipped(output.stem, output.kinds)
            write_atomically(output.path, data)
            self.written.append(Path(output.path))
            self._say(f"Wrote {output.path}, with {amount}.")
            return warnings
        named = missions.files(output.stem, output.kinds[0])
        files = {output.folder / name: data for name, data in named.items()}
        taken = set(map(_identity, self.written))
        for path in files:
            self._check_is_not_source(str(path))
            if _identity(path) in taken:
                raise InputError(f"another -o has just written {path}. Choose another name.")
        write_together(files)
        self.written += files
        self._say(f"Wrote {amount}: {', '.join(map(str, files))}.")
        return missions.warnings(output.kinds)

    def _warn_of_no_plan(self, path: str) -> None:
        self._warn(f"{path} was not written, since there is no plan.")

    def _check_is_not_source(self, path: str) -> None:
        if os.path.isfile(path) and any(os.path.samefile(own, path) for own in self._sources):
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


def _rescued(result: Result, beside: MissionOutput) -> str | None:
    """Save it under a name that is free, if that can be done."""
    numbers = chain([""], (f"-{number}" for number in count(2)))
    paths = (beside.folder / f"{beside.stem}-result{number}.json" for number in numbers)
    path = next(each for each in paths if not os.path.lexists(each))
    with suppress(InputError):
        write_atomically(path, _RESULT.write(result))
        return str(path)
    return None
