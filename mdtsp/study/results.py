"""A study with the runs that have finished."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mdtsp.problem import InputError, Result
from mdtsp.problem.errors import quote
from mdtsp.study.design import RunKey, Study, Task
from mdtsp.study.record import COLUMNS, Record

if TYPE_CHECKING:  # the processes that solve need no pandas
    import pandas as pd


class Results:
    """What `run` and `load` return. One thread may add runs while others read."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.cases = {case.name: case for case in study.cases}
        self._records: dict[RunKey, Record] = {}

    def add(self, record: Record) -> None:
        if record.result:  # keep one copy of an instance, however many runs it has
            instance = self.cases[record.key[0]].instance
            record = record._replace(result=replace(record.result, instance=instance))
        self._records[record.key] = record

    def __len__(self) -> int:
        return len(self._records)

    def records(self) -> list[Record]:
        """The finished runs, in the study's order."""
        found = (self._records.get(task.key) for task in self.study.tasks())
        return [record for record in found if record]

    def pending(self, retry_failed: bool = False) -> list[Task]:
        return [
            task
            for task in self.study.tasks()
            if task.key not in self._records or (retry_failed and not self.result(*task.key))
        ]

    def result(self, instance: str, method: str, seed: int | None = None) -> Result | None:
        """One run's result, by default with the first seed; None if it failed or is not done."""
        if instance not in self.cases:
            raise InputError(f"instance: the study has none named {quote(instance)}.")
        record = self._records.get(
            (instance, method, self.study.seeds[0] if seed is None else seed)
        )
        return record.result if record else None

    def row(self, record: Record) -> dict[str, Any]:
        return record.row(self.cases[record.key[0]].group)

    @property
    def runs(self) -> "pd.DataFrame":
        """A row per finished run, as in runs.csv."""
        import pandas as pd

        rows = [self.row(record) for record in self.records()]
        amounts = ("makespan", "lower_bound", "gap", "total_time", "seconds")
        return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(amounts, float))

    def tables(self) -> "dict[str, pd.DataFrame]":
        """The summary tables, under the names of their files."""
        from mdtsp.study.analysis import Analysis
        from mdtsp.study.tables import all_tables

        analysis = Analysis(self.study, self.records())
        return {table.name: table.frame for table in all_tables(analysis)}

    def __repr__(self) -> str:
        return f"<Results: {len(self)} of {self.study.run_count} runs>"
