"""A visitor's study, run on the server's workers and within the host's limits."""

import time
from collections.abc import Sequence
from functools import cached_property

import pandas as pd

from mdtsp.dashboard.jobs import Job, Outcome, Task
from mdtsp.dashboard.jobs.pool import CANNOT_START
from mdtsp.dashboard.limits import Limits
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.problem import InputError
from mdtsp.study import Results, Study, design
from mdtsp.study.analysis import Analysis
from mdtsp.study.figures import Chart, group_charts, overall_charts
from mdtsp.study.method_names import check_known, own_methods
from mdtsp.study.record import Record

_MOST_VISITS = 1_000_000  # targets × runs: the server keeps every run's routes
_MATRIX_CELLS_A_VISIT = 100
# Drawing takes the cores from solving, and a chart that has many points is changed little by more.
_FIRST_REDRAW_SECONDS, _LAST_REDRAW_SECONDS = 3.0, 12.0
_ELSEWHERE = "Make it smaller, or run it with the command mdtsp study."


class View(Analysis):
    """An analysis that keeps its figures, so that a rerun with no new run draws none again."""

    def __init__(self, results: Results) -> None:
        super().__init__(results.study, results.records())
        self.made_at = time.monotonic()
        self._group_charts: dict[str, list[Chart]] = {}

    @cached_property
    def overall_charts(self) -> list[Chart]:
        return overall_charts(self)

    @cached_property
    def runs(self) -> pd.DataFrame:
        """As runs.csv, in the page's words."""
        rows = [
            record.row(self.cases[record.key[0]].group) | {"status": record.shown_status}
            for record in self.records
        ]
        return pd.DataFrame(rows).rename(columns={"seed": "repeat"})

    def group_charts(self, group: str) -> list[Chart]:
        if (charts := self._group_charts.get(group)) is None:
            charts = group_charts(self, group)
            self._group_charts = {group: charts}
        return charts


class Comparison:
    def __init__(self, results: Results, notes: Sequence[str] = ()) -> None:
        self.results = results
        self.notes = notes  # what reading the instances warned of
        self.job: Job | None = None
        self.group: str | None = None
        self.instance: str | None = None
        self._view = View(results)

    @property
    def is_running(self) -> bool:
        return self.job is not None and not self.job.is_over

    @property
    def is_complete(self) -> bool:
        return len(self.results) == self.results.study.run_count

    @property
    def is_redraw_due(self) -> bool:
        drawn = len(self._view.records)
        pause = min(_FIRST_REDRAW_SECONDS + drawn / 20, _LAST_REDRAW_SECONDS)
        has_waited = not self.is_running or time.monotonic() - self._view.made_at > pause
        return drawn != len(self.results) and has_waited

    def view(self) -> View:
        if self.is_redraw_due:
            self._view = View(self.results)
        return self._view

    def pending(self) -> list[design.Task]:
        """The runs that the page can still do. It never runs a user's function."""
        functions = set(own_methods(self.results.study.methods))
        return [task for task in self.results.pending() if task.method not in functions]

    def start(self, visitor: Visitor) -> None:
        """Queue the runs that are not done, unless they are queued already."""
        if self.is_running:
            return
        study, tasks = self.results.study, self.pending()
        check_known(study.methods)
        if study.time_limit is None or study.threads > 1:
            raise InputError(
                "Here each run has a time limit and one thread, which this study's do not. "
                "Resume it with the command mdtsp study."
            )

        def keep(index: int, outcome: Outcome) -> None:
            if outcome.state == "skipped" or outcome.error == CANNOT_START:
                return  # no fault of the run's, so Continue does it
            if outcome.state != "done" or outcome.result is None:
                self.results.add(Record(tasks[index].key, reason=outcome.error))
            elif outcome.result.stopped_by != "cancelled":  # a run cut short is done again
                self.results.add(Record(tasks[index].key, outcome.result))

        solves = [Task(t.case.instance, t.method, {**t.options, "seed": t.seed}) for t in tasks]
        self.job = visitor.submit(solves, keep)

    def stop(self) -> None:
        if self.job:
            self.job.stop()


class PageState:
    """What the page keeps for a visitor."""

    def __init__(self) -> None:
        self.comparison: Comparison | None = None

    def replace(self, comparison: Comparison) -> None:
        if self.comparison:
            self.comparison.stop()
        self.comparison = comparison


def page_state_of(visitor: Visitor) -> PageState:
    return visitor.slot("compare", PageState)


def begin(visitor: Visitor, study: Study, notes: Sequence[str] = ()) -> None:
    """Run a new study. If the host does not allow it, the last one stays."""
    admit(study, visitor.pool.limits)
    comparison = Comparison(Results(study), notes)
    comparison.start(visitor)
    page_state_of(visitor).replace(comparison)


def admit(study: Study, limits: Limits) -> None:
    size = 0
    for _, _, instance in study.cases:
        limits.check_size(instance)
        cells = sum(table.size for table in instance.tables())
        size += len(instance.targets) + len(instance.vehicles) + cells // _MATRIX_CELLS_A_VISIT
    check_amount(study.run_count, size * len(study.methods) * len(study.seeds), limits)


def check_amount(runs: int, visits: int, limits: Limits) -> None:
    if runs > limits.max_solves:
        raise InputError(
            f"The study has {runs:,} runs, and this server allows {limits.max_solves:,}. "
            + _ELSEWHERE
        )
    if visits > _MOST_VISITS:
        raise InputError(
            f"The study's runs hold about {visits:,} targets in all, and this page allows "
            f"{_MOST_VISITS:,}. {_ELSEWHERE}"
        )
