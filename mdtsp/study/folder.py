"""A study's folder while the study runs."""

import os
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from mdtsp.problem import InputError
from mdtsp.study import journal
from mdtsp.study.derived_files import DerivedFiles
from mdtsp.study.design import Study, differences
from mdtsp.study.file_names import REPORT, RUNS, TABLES
from mdtsp.study.instances import lacks_only_plus
from mdtsp.study.record import Record
from mdtsp.study.results import Results

_LOCK = ".study.lock"


class Folder:
    """Holds the folder locked and its journal open. Every other file is derived from that."""

    def __init__(self, path: Path, study: Study) -> None:
        self.path = path
        with self._writing(), ExitStack() as held:
            self._refuse_to_overwrite()
            path.mkdir(parents=True, exist_ok=True)
            self._journal = held.enter_context((path / journal.FILE_NAME).open("a+b"))
            self._lock(held)
            self.results = self._resume(study)
            self._derived = DerivedFiles(path, self.results)
            self._held = held.pop_all()

    def save(self, record: Record) -> None:
        """Add a run to the journal, and then to the results."""
        with self._writing():
            self._append(journal.run_line(record))
        self.results.add(record)
        self._derived.add_run(record)

    def write_summaries(self) -> None:
        self._derived.write_all()

    def close(self) -> None:
        with self._writing():
            self._held.close()

    def _resume(self, study: Study) -> Results:
        self._journal.seek(0)
        data = self._journal.read()
        whole_lines = data[: data.rfind(b"\n") + 1]
        first_line = journal.study_line(study)
        if whole_lines or not first_line.startswith(data):
            saved = journal.from_bytes(data, self._journal.name)
            self._check_settings(saved.study, study)
            if whole_lines:
                self._journal.truncate(len(whole_lines))
                return _as_given(saved, study)
        self._journal.truncate(0)
        self._append(first_line)
        return Results(study)

    def _check_settings(self, saved: Study, wanted: Study) -> None:
        if keeps_methods := lacks_only_plus(saved, wanted):
            wanted = Study(wanted.cases, saved.methods, wanted.seeds, **wanted.options)
        if changes := differences(saved, wanted):
            raise InputError(
                f"{self.path} holds a study with other settings: {'; '.join(changes)}. "
                "Restore those settings to resume it, or choose another folder."
            )
        if keeps_methods:
            warnings.warn(
                f"{self.path} holds the paper's study without three-stage-plus, and goes on with "
                "its own methods. To include that one, choose another folder.",
                stacklevel=2,
            )

    def _append(self, line: bytes) -> None:
        self._journal.write(line)
        self._journal.flush()
        os.fsync(self._journal.fileno())

    def _refuse_to_overwrite(self) -> None:
        if not (self.path / journal.FILE_NAME).exists():
            for name in (RUNS, REPORT, TABLES):
                if (self.path / name).exists():
                    raise InputError(
                        f"{self.path} holds {name} but no study. Choose another folder."
                    )

    def _lock(self, held: ExitStack) -> None:
        try:
            held.enter_context(FileLock(self.path / _LOCK, timeout=0, thread_local=False))
        except Timeout:
            raise InputError(
                f"{self.path} is in use by a study that is running. Let it end, or stop it."
            ) from None
        except (OSError, NotImplementedError):  # some network file systems have no locks
            warnings.warn(
                f"{self.path} cannot be locked. Run only one study in it at a time.", stacklevel=2
            )

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot write the study there ({error.strerror}). "
                "Choose a folder that you can write to, with room to spare."
            ) from None


def _as_given(saved: Results, study: Study) -> Results:
    """No file holds a router or a function, so those come from the study as given."""
    given = {method: method for method in study.methods}
    profiles = {case.name: case.instance.profiles for case in study.cases}
    old = saved.study
    cases = [
        case._replace(instance=replace(case.instance, profiles=profiles[case.name]))
        for case in old.cases
    ]
    results = Results(Study(cases, [given[name] for name in old.methods], old.seeds, **old.options))
    for record in saved.records():
        results.add(record)
    return results
