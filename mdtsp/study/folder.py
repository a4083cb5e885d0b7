"""A study's folder while the study runs."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from mdtsp.formats import write_atomically
from mdtsp.problem import InputError
from mdtsp.study import journal
from mdtsp.study.design import Study, differences
from mdtsp.study.file_names import REPORT, RUNS, TABLES
from mdtsp.study.record import Record
from mdtsp.study.results import Results
from mdtsp.study.spreadsheet import csv_bytes, runs_csv


class Folder:
    """Holds the journal open and locked. Every other file is derived from it."""

    def __init__(self, path: Path, study: Study) -> None:
        self.path = path
        with self._writing():
            self._refuse_to_overwrite()
            path.mkdir(parents=True, exist_ok=True)
            self._journal = (path / journal.FILE_NAME).open("a+b")
            try:
                self._lock(self._journal)
                self.results = self._resume(study)
                write_atomically(path / RUNS, runs_csv(self.results))
            except BaseException:
                self.close()
                raise

    def save(self, record: Record) -> None:
        with self._writing():
            self._append(journal.run_line(record))
            with (self.path / RUNS).open("ab") as runs:
                runs.write(csv_bytes([self.results.row(record).values()]))

    def write_summaries(self) -> None:
        from mdtsp.study.report import summary_files

        with self._writing():
            (self.path / TABLES).mkdir(exist_ok=True)
            for name, data in summary_files(self.results).items():
                write_atomically(self.path / name, data)

    def close(self) -> None:
        self._journal.close()

    def _resume(self, study: Study) -> Results:
        self._journal.seek(0)
        data = self._journal.read()
        whole_lines = data[: data.rfind(b"\n") + 1]
        first_line = journal.study_line(study)
        if whole_lines or not first_line.startswith(data):
            saved = journal.from_bytes(data, self._journal.name)
            if changes := differences(saved.study, study):
                raise InputError(
                    f"{self.path} holds a study with other settings: {'; '.join(changes)}. "
                    "Restore those settings to resume it, or choose another folder."
                )
            if whole_lines:
                self._journal.truncate(len(whole_lines))
                return saved
        self._journal.truncate(0)
        self._append(first_line)
        return Results(study)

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

    def _lock(self, file: BinaryIO) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    f"{self.path} is in use by a study that is running. Let it end, or stop it."
                ) from None
            except OSError:
                pass  # some network file systems have no locks

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot write the study there ({error.strerror}). "
                "Choose a folder that you can write to, with room to spare."
            ) from None
