"""Where a study's instances come from: a grid of settings, files, or the paper."""

import os
import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from numbers import Real
from pathlib import Path
from typing import Any

from mdtsp import formats
from mdtsp.problem import InputError, Instance, generate
from mdtsp.problem.arguments import whole_number
from mdtsp.study import published
from mdtsp.study.design import Case, Study, checked_seeds, listed

MAX_GENERATED_TARGETS = 5_000_000  # a study keeps all its instances in memory
MAX_GENERATED_INSTANCES = 100_000
_PAPER_METHODS = ("auto", "three-stage", "three-stage-plus", "lp-rounding")
# Far above what the paper's methods need, so that no result depends on the machine's speed.
_PAPER_TIME_LIMIT = 60.0
_PAPER_TIME_LIMIT_WITH_MILP = 600.0


def grid(
    targets: int | Iterable[int] = 30,
    speeds: Iterable[float] | Iterable[Sequence[float]] | None = None,
    pinned: float | Iterable[float] = 0.0,
    seeds: Iterable[int] = range(10),
    *,
    layout: str | Iterable[str] = "uniform",
    scenario: int | Iterable[int] = 1,
) -> list[Case]:
    """An instance for each of `seeds`, for each combination of the other settings.

    The settings are those of `generate`; give one value, or a list to vary it. Each combination
    is a group in the tables.
    """
    fleets = [None] if speeds is None else listed("speeds", speeds)
    axes = {
        "targets": _choices("targets", targets),
        "speeds": [fleets] if isinstance(fleets[0], Real) else fleets,
        "pinned": _choices("pinned", pinned),
        "layout": _choices("layout", layout),
        "scenario": _choices("scenario", scenario),
    }
    seeds = checked_seeds(seeds)
    count = len(seeds) * prod(map(len, axes.values()))
    sizes = [whole_number("targets", size, 0, MAX_GENERATED_TARGETS) for size in axes["targets"]]
    if count > MAX_GENERATED_INSTANCES or count * sum(sizes) > MAX_GENERATED_TARGETS * len(sizes):
        raise InputError(
            f"The grid's {count:,} instances are too many: the limits are "
            f"{MAX_GENERATED_INSTANCES:,} instances and {MAX_GENERATED_TARGETS:,} targets in all. "
            "Split the study."
        )
    cases = {}
    for seed, values in product(seeds, list(product(*axes.values()))):
        settings = dict(zip(axes, values, strict=True))
        instance = generate(**settings, seed=seed)
        case = _generated(_group_name(instance, settings), seed, instance)
        cases[case.name] = case
    return list(cases.values())


def files(*paths: str | os.PathLike[str], **options: Any) -> list[Case]:
    """The instances in files and folders, grouped by folder. `options` are those of `read`.

    A file in a folder that cannot be read, such as a README, is skipped with a warning.
    """
    cases = []
    for path in map(Path, paths):
        cases += _folder(path, options) if os.path.isdir(path) else [_file(path, options)]
    return cases


def paper(seeds: Iterable[int] = range(published.INSTANCES), *, milp: bool = False) -> Study:
    """The paper's experiment: both scenarios, with 0, 10 and 20% pinned, an instance a seed."""
    cases = [
        _generated(
            cell.group, seed, generate(pinned=cell.pinned, seed=seed, scenario=cell.scenario)
        )
        for seed in checked_seeds(seeds)
        for cell in published.CELLS
    ]
    if milp:
        return Study(cases, (*_PAPER_METHODS, "milp"), time_limit=_PAPER_TIME_LIMIT_WITH_MILP)
    return Study(cases, _PAPER_METHODS, time_limit=_PAPER_TIME_LIMIT)


def lacks_only_plus(saved: Study, wanted: Study) -> bool:
    """Whether both are the paper's study, the saved one from a release without three-stage-plus."""
    groups = {cell.group for cell in published.CELLS}
    return (
        all(case.group in groups for case in wanted.cases)
        and set(wanted.methods) - {"milp"} == set(_PAPER_METHODS)
        and set(saved.methods) == set(wanted.methods) - {"three-stage-plus"}
    )


def _choices(name: str, setting: Any) -> list[Any]:
    is_list = isinstance(setting, Iterable) and not isinstance(setting, str)
    return listed(name, setting) if is_list else [setting]


def _generated(group: str, seed: int, instance: Instance) -> Case:
    return Case(f"{group}, seed {seed}", group, instance)


def _group_name(instance: Instance, settings: dict[str, Any]) -> str:
    vehicles = instance.vehicles
    parts = [
        f"{len(instance.targets)} targets",
        "speeds " + "/".join(f"{vehicle.speed:.12g}" for vehicle in vehicles),
        f"{settings['pinned'] * 100:.12g}% pinned",
    ]
    if settings["layout"] != "uniform":
        parts.append(settings["layout"])
    if len({vehicle.depot for vehicle in vehicles}) < len(vehicles):
        parts.append("shared depot")
    return ", ".join(parts)


def _file(path: Path, options: dict[str, Any]) -> Case:
    name, group = (_printable(each.name) for each in (path, path.resolve().parent))
    return Case(name, group, formats.read(path, **options))


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _folder(folder: Path, options: dict[str, Any]) -> list[Case]:
    try:
        paths = [path for path in folder.iterdir() if path.is_file() and path.name[0] != "."]
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Give a folder that you can read.") from None
    cases, faults = [], []
    for path in sorted(paths, key=lambda path: natural_order(path.name)):
        try:
            cases.append(_file(path, options))
        except InputError as error:
            faults.append(str(error))
    if not cases:
        raise InputError(f"{folder}: holds no instance that can be read. {' '.join(faults[:1])}")
    for fault in faults:
        warnings.warn(f"Skipped {fault}", stacklevel=3)
    return cases


def natural_order(name: str) -> str:
    """Sorts "a2" before "a10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)
