"""What a study is, and the runs that it asks for."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from mdtsp.problem import InputError, Instance
from mdtsp.problem.arguments import positive_number, whole_number
from mdtsp.problem.errors import quote
from mdtsp.problem.generator import LARGEST_SEED
from mdtsp.solvers.options import checked_options
from mdtsp.study.function_packing import PackedFunction
from mdtsp.study.method_names import Source, checked_methods, is_source

MAX_RUNS = 1_000_000
DEFAULT_METHODS = ("auto", "three-stage", "lp-rounding")
UNGROUPED = "All instances"
_LONGEST_TIME_LIMIT = 1e9

RunKey = tuple[str, str, int]
"""A run's instance name, method and seed."""


class Case(NamedTuple):
    """An instance with its name in the study, and the group that it is summarised in."""

    name: str
    group: str
    instance: Instance


class Task(NamedTuple):
    """One run to do. `options` are keywords of `solve`; a user's method needs its `function`."""

    case: Case
    method: str
    seed: int
    options: dict[str, Any]
    function: PackedFunction | None = None

    @property
    def key(self) -> RunKey:
        return self.case.name, self.method, self.seed


@dataclass(frozen=True, init=False, repr=False)
class Study:
    """Each of `methods`, with each of `seeds`, on each of `instances`.

    `instances` come from `grid` or `files`, or are plain `Instance`s. `time_limit`, `iterations`
    and `threads` apply to each run, as in `solve`.

    A method is one of mdtsp's by name, or a function of your own, also as "module:function" or as
    (name, function). It gets the instance, and `seed` and `time_limit` if it names them, and
    returns a plan that `evaluate` takes.
    """

    cases: tuple[Case, ...]
    methods: tuple[str, ...]
    seeds: tuple[int, ...]
    time_limit: float | None
    iterations: int | None
    threads: int

    def __init__(
        self,
        instances: Iterable[Instance | Case],
        methods: Iterable[Source | tuple[str, Source]] = DEFAULT_METHODS,
        seeds: Iterable[int] = (0,),
        *,
        time_limit: float | None = None,
        iterations: int | None = None,
        threads: int = 1,
    ) -> None:
        if time_limit is not None:
            positive_number("time_limit", time_limit, _LONGEST_TIME_LIMIT)
        options = checked_options(time_limit, threads=threads, iterations=iterations)
        if isinstance(methods, Mapping):
            methods = [(name, each) if is_source(each) else name for name, each in methods.items()]
        fields = {
            "cases": _named(listed("instances", instances)),
            "methods": checked_methods(listed("methods", methods)),
            "seeds": checked_seeds(seeds),
            "time_limit": None if math.isinf(options.time_limit) else options.time_limit,
            "iterations": options.iterations,
            "threads": options.threads,
        }
        for name, value in fields.items():
            object.__setattr__(self, name, value)
        if self.run_count > MAX_RUNS:
            raise InputError(
                f"The study has {self.run_count:,} runs; the limit is {MAX_RUNS:,}. Split it."
            )

    @property
    def run_count(self) -> int:
        return len(self.cases) * len(self.methods) * len(self.seeds)

    @property
    def options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("time_limit", "iterations", "threads")}

    def tasks(self) -> list[Task]:
        """Every run. An instance's methods go together, so an unfinished study compares fairly."""
        options = self.options
        return [
            Task(case, str(method), seed, options)
            for seed in self.seeds
            for case in self.cases
            for method in self.methods
        ]

    def __repr__(self) -> str:
        return (
            f"<Study of {self.run_count} runs: {len(self.cases)} instances × "
            f"{', '.join(self.methods)} × {len(self.seeds)} seeds>"
        )


def listed(name: str, values: Any) -> list[Any]:
    """The values as a list that is neither empty nor endless."""
    if isinstance(values, str | Case) or not isinstance(values, Iterable):
        raise InputError(f"{name}: must be a list, not {quote(values)}.")
    found = [value for value, _ in zip(values, range(MAX_RUNS + 1), strict=False)]
    if not 0 < len(found) <= MAX_RUNS:
        raise InputError(f"{name}: must hold from 1 to {MAX_RUNS:,} entries.")
    return found


def split_list(name: str, text: str, kind: type) -> list[Any]:
    """Read values of one kind, typed with commas between."""
    try:
        return [kind(entry.strip()) for entry in text.split(",")]
    except ValueError:
        wanted = "whole numbers" if kind is int else "numbers"
        raise InputError(
            f"{name}: cannot read {quote(text)}. Write {wanted} with commas between."
        ) from None


def checked_seeds(seeds: Iterable[int]) -> tuple[int, ...]:
    numbers = (whole_number("seeds", seed, 0, LARGEST_SEED) for seed in listed("seeds", seeds))
    return tuple(dict.fromkeys(numbers))


def differences(saved: Study, wanted: Study) -> list[str]:
    """Name each setting in which two studies differ. Order and the names of depots do not count."""
    found = [
        f"{name} was {_shown(getattr(saved, name))} and is now {_shown(getattr(wanted, name))}"
        for name in ("methods", "seeds", *saved.options)
        if _unordered(getattr(saved, name)) != _unordered(getattr(wanted, name))
    ]
    before, now = (
        {case.name: case.instance.fingerprint for case in each.cases} for each in (saved, wanted)
    )
    changes = {
        "dropped": [name for name in before if name not in now],
        "added": [name for name in now if name not in before],
        "changed": [name for name in now if name in before and now[name] != before[name]],
    }
    return found + [
        f"instances: {len(names)} {change}, such as {quote(names[0])}"
        for change, names in changes.items()
        if names
    ]


def _unordered(setting: object) -> object:
    return set(setting) if isinstance(setting, tuple) else setting


def _shown(setting: object) -> str:
    if isinstance(setting, tuple):
        return ", ".join(map(str, setting if len(setting) <= 6 else (setting[0], "…", setting[-1])))
    return "none" if setting is None else f"{setting:.15g}"


def _named(instances: list[Any]) -> tuple[Case, ...]:
    cases: dict[str, Case] = {}
    for entry in instances:
        case = Case(entry.name, UNGROUPED, entry) if isinstance(entry, Instance) else entry
        if not isinstance(case, Case):
            raise InputError(
                f"instances: {quote(entry)} is not an instance. Use files(), grid() or read()."
            )
        name, copies = case.name, 1
        while name in cases:
            copies += 1
            name = f"{case.name} ({copies})"
        cases[name] = case._replace(name=name)
    return tuple(cases.values())
