"""Writing the files that follow from a study's journal. Failing at that never ends a study."""

import warnings
from codecs import BOM_UTF8
from contextlib import suppress
from pathlib import Path

from mdtsp.formats import write_atomically
from mdtsp.problem import InputError
from mdtsp.study.file_names import RUNS, TABLES
from mdtsp.study.record import Record
from mdtsp.study.results import Results
from mdtsp.study.spreadsheet import runs_csv, table_csv


class NotWrittenWarning(UserWarning):
    """Some of the folder's tables or its report are missing, or out of date."""


class DerivedFiles:
    """Excel, for one, lets nobody write to a file that it has open."""

    def __init__(self, folder: Path, results: Results) -> None:
        self._folder, self._results = folder, results
        self._is_current = self._write(RUNS, runs_csv(results))

    def add_run(self, record: Record) -> None:
        """Add the row of a run that the results hold, and any rows that could not be added."""
        row = table_csv([self._results.row(record).values()])
        try:
            with (self._folder / RUNS).open("a+b") as runs:
                runs.seek(0)
                start = runs.read(len(BOM_UTF8))
                # The first row with an accent needs the mark at the start of the file.
                if self._is_current and start and (start == BOM_UTF8 or row.isascii()):
                    runs.write(row.removeprefix(BOM_UTF8))
                    return
        except OSError:
            self._is_current = False
        else:
            self._is_current = self._write(RUNS, runs_csv(self._results))

    def write_all(self) -> None:
        from mdtsp.study.report import summary_files  # loads pandas and Plotly

        with suppress(OSError):  # its files then fail, and are named
            (self._folder / TABLES).mkdir(exist_ok=True)
        files = summary_files(self._results)
        if missed := [name for name, data in files.items() if not self._write(name, data)]:
            warnings.warn(
                f"{self._folder}: could not write {', '.join(missed)}. Every run is saved. Close "
                "any program that has the file open, such as Excel, or make room on the disk; "
                "then run the same study again, which repeats no run.",
                NotWrittenWarning,
                stacklevel=2,
            )

    def _write(self, name: str, data: bytes) -> bool:
        try:
            write_atomically(self._folder / name, data)
        except InputError:
            return False
        return True
