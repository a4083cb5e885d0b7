"""How far each plan, stage and bound is from the best that the study knows."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from mdtsp.problem import Result
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE
from mdtsp.study.design import Study
from mdtsp.study.intervals import confidence_interval
from mdtsp.study.method_names import LOAD_BALANCING, LOCAL_SEARCH, LP_BOUND
from mdtsp.study.record import Record

OPTIMUM, BEST_FOUND = "the optimum", "the best plan found"
NEAR_PERCENT = 2.0
_STAGED = ("three-stage", "three-stage-plus")
_PAPER_ORDER = ("lp-rounding", LOAD_BALANCING, LOCAL_SEARCH, *_STAGED, LP_BOUND)
_EARLY_STAGES = {"load_balancing": LOAD_BALANCING, "local_search": LOCAL_SEARCH}
_CURVE_POINTS = 80
_SHORTEST_SECONDS = 1e-4  # keeps a logarithmic axis finite


class Reference(NamedTuple):
    """An instance's shortest makespan over all runs, and whether some run's bound meets it."""

    makespan: float
    is_proved: bool

    def deviation(self, value: float) -> float:
        """In percent; 0 within the tolerance of a proof, and NaN beside a makespan of 0."""
        if math.isclose(value, self.makespan, rel_tol=OPTIMALITY_TOLERANCE):
            return 0.0
        return 100 * (value / self.makespan - 1) if self.makespan > 0 else math.nan

    @property
    def name(self) -> str:
        return OPTIMUM if self.is_proved else BEST_FOUND

    def describe(self, makespan: float) -> str:
        if (deviation := self.deviation(makespan)) == 0:
            return "proved optimal" if self.is_proved else BEST_FOUND
        return (
            f"above {self.name}" if math.isnan(deviation) else f"{deviation:.2f}% above {self.name}"
        )


class Measure(NamedTuple):
    """A value of a *series*: a method's plans, an early stage's plans, or the LP bound."""

    number: int  # the instance's place in the study
    instance: str
    group: str
    seed: int
    series: str
    value: float
    deviation: float
    reference: str
    seconds: float


class Analysis:
    """A snapshot of a study. An instance counts once every method has finished a run on it."""

    def __init__(self, study: Study, records: list[Record]) -> None:
        self.study, self.records = study, records
        self.methods = list(map(str, study.methods))  # the frames are to hold no function
        self.cases = {case.name: case for case in study.cases}
        # The two share their early stages, so those are shown for one.
        self.staged_method = next((each for each in _STAGED if each in study.methods), None)
        methods_done = Counter(name for name, _ in {record.key[:2] for record in self.records})
        self._solved: dict[str, list[Result]] = defaultdict(list)
        for (name, _, _), result, _ in self.records:
            if result and methods_done[name] == len(self.study.methods):
                self._solved[name].append(result)
        self.references = {
            name: reference
            for name, solved in self._solved.items()
            if (reference := _reference(solved))
        }

    @cached_property
    def measures(self) -> pd.DataFrame:
        """A row per `Measure`, ordered by series."""
        numbers = {name: number for number, name in enumerate(self.cases)}
        rows = [
            Measure(
                numbers[name],
                name,
                self.cases[name].group,
                result.seed,
                series,
                value,
                reference.deviation(value),
                reference.name,
                max(seconds, _SHORTEST_SECONDS),
            )
            for name, reference in self.references.items()
            for result in self._solved[name]
            for series, value, seconds in _values(result, result.method == self.staged_method)
        ]
        order = list(dict.fromkeys((*_PAPER_ORDER, *self.study.methods)))
        rows.sort(key=lambda row: order.index(row.series))
        return pd.DataFrame(rows, columns=Measure._fields)

    @cached_property
    def groups(self) -> list[str]:
        """The groups that have measures, in the study's order."""
        measured = set(self.measures["group"])
        return [g for g in dict.fromkeys(case.group for case in self.study.cases) if g in measured]

    @cached_property
    def warnings(self) -> list[str]:
        """What the runs warned of, such as a fallback, the commonest first."""
        found = Counter(
            f"{result.method}: {warning}"
            for _, result, _ in self.records
            if result and result.routes
            for warning in result.warnings
        )
        return [f"{warning} ({runs:,} of the runs)" for warning, runs in found.most_common()]

    def of_group(self, group: str) -> pd.DataFrame:
        return self.measures[self.measures["group"] == group]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row per group and series. Runs on one instance are averaged first: they are not
        independent, so only instances count towards a confidence interval."""
        by_instance = self.measures.groupby(["group", "series", "instance"], sort=False).agg(
            deviation=("deviation", "mean"), worst=("deviation", "max"), seconds=("seconds", "mean")
        )
        by_instance["near"] = by_instance["deviation"].abs() <= NEAR_PERCENT
        summary = by_instance.groupby(["group", "series"], sort=False).agg(
            instances=("deviation", "count"),
            mean=("deviation", "mean"),
            error=("deviation", "sem"),
            median=("deviation", "median"),
            worst=("worst", "max"),
            near=("near", "sum"),
            seconds=("seconds", "mean"),
        )
        samples = (summary["mean"], summary.pop("error"), summary["instances"])
        intervals = np.reshape(list(map(confidence_interval, *samples)), (-1, 2))
        summary["low"], summary["high"] = intervals.T
        summary = summary.reset_index()
        references = {group: reference_of(self.of_group(group)) for group in self.groups}
        summary["reference"] = summary["group"].map(references)
        position = {group: number for number, group in enumerate(self.groups)}
        return summary.sort_values("group", key=lambda groups: groups.map(position), kind="stable")

    @cached_property
    def curves(self) -> pd.DataFrame:
        """Each method's mean deviation had it been stopped early, once all its runs have plans."""
        rows: list[tuple[str, float, float]] = []
        for method in self.methods:
            steps = [
                _steps(result, reference)
                for name, reference in self.references.items()
                for result in self._solved[name]
                if result.method == method and result.routes and reference.makespan > 0
            ]
            if steps:
                first, last = (max(each[0, end] for each in steps) for end in (0, -1))
                times = np.unique(np.geomspace(first, last, _CURVE_POINTS).clip(first, last))
                held = [each[1, np.searchsorted(each[0], times, "right") - 1] for each in steps]
                rows += [(method, *point) for point in zip(times, np.mean(held, 0), strict=True)]
        return pd.DataFrame(rows, columns=["series", "seconds", "deviation"])


def reference_of(measures: pd.DataFrame) -> str:
    """What these deviations may be said to be from: the optimum only if each was proved."""
    is_proved = len(measures) and (measures["reference"] == OPTIMUM).all()
    return OPTIMUM if is_proved else BEST_FOUND


def _reference(results: list[Result]) -> Reference | None:
    makespans = [result.makespan for result in results if result.makespan is not None]
    if not makespans:
        return None
    best, bound = min(makespans), max(result.lower_bound or 0.0 for result in results)
    return Reference(best, math.isclose(bound, best, rel_tol=OPTIMALITY_TOLERANCE))


def _values(result: Result, with_stages: bool) -> Iterator[tuple[str, float, float]]:
    """Each series that a result adds to, with its value and the seconds taken to reach it."""
    stage_seconds = {stage.name: stage.seconds for stage in result.stages}
    if result.makespan is not None:  # as in the paper, branch and cut is timed without its start
        yield result.method, result.makespan, stage_seconds.get("branch_and_cut", result.seconds)
    if with_stages:
        elapsed = 0.0
        for stage in result.stages:
            elapsed += stage.seconds
            if stage.name in _EARLY_STAGES:
                yield _EARLY_STAGES[stage.name], stage.makespan, elapsed
    is_whole_lp = result.method == "lp-rounding" and result.stopped_by in ("finished", "proof")
    if is_whole_lp and result.lower_bound is not None:
        yield LP_BOUND, result.lower_bound, result.seconds - stage_seconds.get("lp_rounding", 0.0)


def _steps(result: Result, reference: Reference) -> np.ndarray:
    """Two rows: the times at which a run had a better plan, and those plans' deviations."""
    points = [(point.seconds, point.makespan) for point in result.trace]
    return np.array(
        [
            (max(seconds, _SHORTEST_SECONDS), reference.deviation(makespan))
            for seconds, makespan in sorted([*points, (result.seconds, result.makespan)], key=_time)
            if makespan is not None
        ]
    ).T


def _time(point: tuple[float, float | None]) -> float:
    return point[0]
