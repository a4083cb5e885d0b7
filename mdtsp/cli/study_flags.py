"""The study that the flags of `mdtsp study` describe."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mdtsp.cli.inputs import FLEET_OPTIONS, options_in
from mdtsp.formats.options import flag_of, speed_list
from mdtsp.problem.arguments import whole_number
from mdtsp.problem.errors import InputError
from mdtsp.study import Study, files, grid, load, paper
from mdtsp.study.design import split_list
from mdtsp.study.journal import FILE_NAME

Flags = Mapping[str, Any]

_AXES = {"targets": int, "pinned": float, "layout": str, "scenario": int}
_MOST_SEEDS = 10_000


def chosen_study(parameters: Flags) -> Study:
    flags = {name: value for name, value in parameters.items() if _is_given(value)}
    study = _new_study(flags)
    if study is None:
        study = _saved_study(flags)
        options = study.options
    else:  # as in `solve`, counting iterations turns the default clock off
        options = study.options | ({"time_limit": None} if "iterations" in flags else {})
    methods = (
        split_list("--methods", flags["methods"], str) if "methods" in flags else study.methods
    )
    return Study(
        study.cases,
        [*methods, "milp"] if "milp" in flags else methods,
        _seeds(flags, "seeds") if "seeds" in flags else study.seeds,
        **{name: flags.get(name, value) for name, value in options.items()},
    )


def _new_study(flags: Flags) -> Study | None:
    seeds = {"seeds": _seeds(flags, "instances")} if "instances" in flags else {}
    fleets = flags.get("speeds", ())
    if "paper" in flags:
        _refuse(flags, "--paper", "files", "speeds", *_AXES, *FLEET_OPTIONS)
        return paper(**seeds, milp="milp" in flags)
    if "files" in flags:
        _refuse(flags, "files", "instances", *_AXES)
        if len(fleets) > 1:
            raise InputError("--speeds: files take one fleet. Give it once.")
        fleet = options_in({name: flags.get(name) for name in FLEET_OPTIONS})
        return Study(files(*flags["files"], speeds=fleets[0] if fleets else None, **fleet))
    axes: dict[str, Any] = {
        name: split_list(f"--{name}", flags[name], kind)
        for name, kind in _AXES.items()
        if name in flags
    }
    if axes or fleets or seeds:
        _refuse(flags, "generated instances", *FLEET_OPTIONS)
        return Study(grid(speeds=[*map(speed_list, fleets)] or None, **(axes | seeds)))
    return None


def _saved_study(flags: Flags) -> Study:
    out = flags["out"]
    if not Path(out, FILE_NAME).is_file():
        raise InputError(
            f"{out} holds no study to resume. Say what to study: --paper, some files, "
            "or generated instances (such as --targets 20,30)."
        )
    _refuse(flags, "a saved study", *FLEET_OPTIONS)
    return load(out).study


def _is_given(value: object) -> bool:
    return value is not None and value is not False and value not in ((), [])


def _refuse(flags: Flags, source: str, *names: str) -> None:
    for name in names:
        if name in flags:
            given = "A file" if name == "files" else flag_of(name)
            raise InputError(f"{given} does not go with {source}. Leave one of them out.")


def _seeds(flags: Flags, name: str) -> range:
    return range(whole_number(f"--{name}", flags[name], 1, _MOST_SEEDS))
