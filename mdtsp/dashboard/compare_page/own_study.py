"""The form for a study of the visitor's own."""

from typing import Any

import streamlit as st

from mdtsp.charts import words
from mdtsp.dashboard.compare_page.actions import Controls, performing
from mdtsp.dashboard.compare_page.comparison import begin, check_amount
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.labels import METHODS_HELP
from mdtsp.dashboard.wording.messages import from_reader
from mdtsp.dashboard.wording.text import plain
from mdtsp.formats import read_bytes
from mdtsp.problem import InputError, Instance
from mdtsp.problem.generator import LAYOUTS
from mdtsp.solvers.methods import METHODS
from mdtsp.solvers.options import DEFAULT_TIME_LIMIT
from mdtsp.study import Study, grid
from mdtsp.study.design import DEFAULT_METHODS, UNGROUPED, Case, split_list

_GENERATED, _FILES = "Generated", "Files"
_SOURCES = (_GENERATED, _FILES, "The current instance")
_MOST_SEEDS = 1_000


def show_own_study(visitor: Visitor, is_running: bool) -> None:
    source = st.radio("Instances", _SOURCES, horizontal=True, **_kept("source"))
    with st.form("compare_form", border=False):
        if source == _GENERATED:
            _show_grid()
        elif source == _FILES:
            st.file_uploader(
                "Files that hold their own fleet", accept_multiple_files=True, key="compare_files"
            )
        else:
            st.caption(f"{plain(visitor.instance.name)}: {words.size(visitor.instance)}")
        _show_runs(float(visitor.pool.limits.max_seconds))
        st.form_submit_button(
            "Run this study", type="primary", disabled=is_running, on_click=performing(_run)
        )


def _kept(name: str) -> dict[str, Any]:
    return {"key": f"compare_{name}", "persist_state": "session"}


def _show_grid() -> None:
    st.caption("Give several values to vary a setting. Each combination is a group of instances.")
    targets, speeds, pinned, layout, count = st.columns([2, 2, 2, 3, 2])
    targets.text_input("Targets", "20", help="Such as 20, 30, 50.", **_kept("targets"))
    speeds.text_input(
        "Speeds",
        "1, 1.5, 2",
        help="One for each vehicle. Put a semicolon between fleets: 1, 1; 1, 2, 3.",
        **_kept("speeds"),
    )
    pinned.text_input(
        "Pinned targets (%)",
        "0, 20",
        help="The share of targets that one vehicle, drawn at random, must visit.",
        **_kept("pinned"),
    )
    layout.multiselect("Layout", LAYOUTS, LAYOUTS[0], **_kept("layout"))
    count.number_input("Instances in a group", 1, _MOST_SEEDS, 5, **_kept("instances"))


def _show_runs(most_seconds: float) -> None:
    methods, seconds, seeds = st.columns([6, 3, 2])
    methods.multiselect(
        "Methods",
        METHODS,
        DEFAULT_METHODS,
        help=METHODS_HELP,
        **_kept("methods"),
    )
    seconds.number_input(
        "Time limit for each run (s)",
        0.1,
        most_seconds,
        min(DEFAULT_TIME_LIMIT, most_seconds),
        step=1.0,
        format="%g",
        **_kept("time_limit"),
    )
    seeds.number_input(
        "Repeats",
        1,
        _MOST_SEEDS,
        help="How often each method runs on each instance, with other random choices.",
        **_kept("seeds"),
    )


def _run(visitor: Visitor, controls: Controls) -> None:
    methods, seeds = controls["compare_methods"], range(controls["compare_seeds"])
    if not methods:
        raise InputError("Methods: choose at least one.")
    instances: list[Case] | list[Instance] = [visitor.instance]
    notes: list[str] = []
    if controls["compare_source"] == _GENERATED:
        instances = _generated(visitor, controls, len(methods) * len(seeds))
    elif controls["compare_source"] == _FILES:
        instances, notes = _uploaded(controls.get("compare_files"))
    begin(
        visitor, Study(instances, methods, seeds, time_limit=controls["compare_time_limit"]), notes
    )
    st.session_state["compare_own"] = False  # folds the form away, to make room for the charts


def _generated(visitor: Visitor, controls: Controls, runs_each: int) -> list[Case]:
    targets = split_list("Targets", controls["compare_targets"], int)
    fleets = [split_list("Speeds", fleet, float) for fleet in controls["compare_speeds"].split(";")]
    percents = split_list("Pinned targets", controls["compare_pinned"].replace("%", ""), float)
    layouts, count = controls["compare_layout"], controls["compare_instances"]
    if not all(0 <= percent <= 100 for percent in percents):
        raise InputError("Pinned targets: give percentages from 0 to 100.")
    if not layouts:
        raise InputError("Layout: choose at least one.")
    # Checked now as well, so that a study which is too large is never generated.
    runs = runs_each * count * len(targets) * len(fleets) * len(percents) * len(layouts)
    mean_size = sum(map(abs, targets)) // len(targets) + sum(map(len, fleets)) // len(fleets)
    check_amount(runs, runs * mean_size, visitor.pool.limits)
    return grid(targets, fleets, [each / 100 for each in percents], range(count), layout=layouts)


def _uploaded(files: list[Any] | None) -> tuple[list[Case], list[str]]:
    if not files:
        raise InputError("Files: add at least one instance.")
    cases, notes = [], []
    for file in files:
        try:
            reading = read_bytes(file.getvalue(), file.name)
        except InputError as error:
            raise InputError(_with_way_out(str(error))) from error
        cases.append(Case(file.name, UNGROUPED, reading.instance))
        notes += [f"{file.name}: {_with_way_out(warning)}" for warning in reading.warnings]
    return cases, notes


def _with_way_out(message: str) -> str:
    """The readers' advice names flags, whose controls are on another page."""
    worded = from_reader(message)
    return message if worded == message else f"{worded} (Upload it on the Instance page for that.)"
