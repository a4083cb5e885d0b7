"""The fleet and the targets, in tables that edit the instance."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config

from mdtsp.charts.words import time_unit
from mdtsp.dashboard.instance_page import edits, rows
from mdtsp.dashboard.instance_page.editor import Editor
from mdtsp.dashboard.instance_page.rows import AXES, AXIS_NAMES, ENDINGS, Row
from mdtsp.dashboard.text import plain
from mdtsp.problem import InputError, Instance

_MOST_EDITABLE_TARGETS = 20_000
_TEXT_COLUMNS = ("id", "end", "vehicles")


@dataclass
class _Sheet:
    """An editor keeps its first frame and columns, however it is edited: if either followed
    the edits, it would drop every second one. It starts afresh only when something else
    changes what it `shows`."""

    shows: object
    frame: pd.DataFrame
    columns: dict[str, Any]
    key: str = field(default_factory=lambda: f"sheet-{secrets.token_hex(4)}")
    names: dict[int, str] = field(default_factory=dict)  # each row's latest, by its label
    is_edited: bool = False
    refusal: str | None = None


def show_tables(editor: Editor) -> None:
    st.subheader("Edit", anchor=False)
    st.caption(
        "Change any cell, and the picture follows. Add a row at the bottom; to remove one, tick "
        "it at the left and press Delete."
    )
    vehicles_tab, targets_tab = st.tabs(["Vehicles", "Targets"])
    with vehicles_tab, st.container(key="vehicle_table"):
        _show_vehicles(editor)
    with targets_tab, st.container(key="target_table"):
        if len(editor.instance.targets) <= _MOST_EDITABLE_TARGETS:
            _show_targets(editor)
        else:
            st.info("Too many to edit here. Download the CSV, edit it, and upload it again.")


def _show_vehicles(editor: Editor) -> None:
    instance, first = editor.instance, editor.instance.vehicles[0]
    unit = " (km/h)" if instance.kind == "geographic" else ""
    columns = {
        "id": column_config.TextColumn("Vehicle"),
        "speed": column_config.NumberColumn(f"Speed{unit}", min_value=0, default=first.speed),
        **_position_columns(instance, "depot_", first.depot.to_dict()),
        "max_time": column_config.NumberColumn(f"Time limit ({time_unit(instance)})", min_value=0),
        "end": column_config.SelectboxColumn(
            "Ends", options=list(ENDINGS.values()), default=ENDINGS["depot"], required=True
        ),
        **_position_columns(instance, "end_", {}),
    }

    def change(table: dict[int, Row], sheet: _Sheet) -> Instance:
        vehicles = rows.vehicles_in(list(table.values()), instance)
        names = {label: vehicle.id for label, vehicle in zip(table, vehicles, strict=True)}
        renamed = {old: names[label] for label, old in sheet.names.items() if label in names}
        changed = edits.with_vehicles(instance, vehicles, renamed)
        sheet.names = names
        return changed

    _edit(editor, "vehicles", columns, lambda own: own.vehicles, rows.vehicle_rows, change)


def _show_targets(editor: Editor) -> None:
    instance = editor.instance
    columns = {
        "id": column_config.TextColumn("Target"),
        **_position_columns(instance, "", {}),
        "vehicles": column_config.MultiselectColumn(
            "Only these vehicles", options=[vehicle.id for vehicle in instance.vehicles]
        ),
        "service_time": column_config.NumberColumn(
            f"Service time ({time_unit(instance)})", min_value=0, default=0
        ),
    }

    def shown(own: Instance) -> object:
        return own.kind, own.targets, [vehicle.id for vehicle in own.vehicles]

    def change(table: dict[int, Row], sheet: _Sheet) -> Instance:
        return edits.with_targets(instance, rows.targets_in(list(table.values()), instance))

    _edit(editor, "targets", columns, shown, rows.target_rows, change)


def _position_columns(instance: Instance, prefix: str, default: Row) -> dict[str, Any]:
    last_node = 0 if instance.distances is None else len(instance.distances) - 1
    ranges = {"lat": (-90, 90), "lon": (-180, 180), "node": (0, last_node)}
    return {
        prefix + axis: column_config.NumberColumn(
            (prefix.replace("_", " ") + AXIS_NAMES[axis]).capitalize(),
            min_value=ranges.get(axis, (None, None))[0],
            max_value=ranges.get(axis, (None, None))[1],
            step=1 if axis == "node" else None,
            format="plain" if instance.kind == "geographic" else None,
            default=default.get(axis),
        )
        for axis in AXES[instance.kind]
    }


def _edit(
    editor: Editor,
    name: str,
    columns: dict[str, Any],
    shown: Callable[[Instance], object],
    rows_of: Callable[[Instance], list[Row]],
    change: Callable[[dict[int, Row], _Sheet], Instance],
) -> None:
    sheet = st.session_state.get(f"{name}_sheet")
    # An editor's own state is dropped whenever it is off the screen.
    if not sheet or sheet.key not in st.session_state or sheet.shows != shown(editor.instance):
        frame = pd.DataFrame(rows_of(editor.instance), columns=list(columns))
        frame = frame.astype({own: object if own in _TEXT_COLUMNS else float for own in columns})
        sheet = _Sheet(shown(editor.instance), frame, columns, names=dict(enumerate(frame["id"])))
        st.session_state[f"{name}_sheet"] = sheet
    edited = st.data_editor(
        sheet.frame,
        key=sheet.key,
        column_config=sheet.columns,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        on_change=lambda: setattr(sheet, "is_edited", True),
    )
    if sheet.is_edited:
        sheet.is_edited, sheet.refusal = False, None
        records: list[Any] = edited.astype(object).where(edited.notna(), None).to_dict("records")
        try:
            editor.use(change(dict(zip(_labels(sheet, len(records)), records, strict=True)), sheet))
            sheet.shows = shown(editor.instance)
        except InputError as error:
            sheet.refusal = str(error)
    if sheet.refusal:
        st.warning(f"Not applied yet. {plain(sheet.refusal)}")


def _labels(sheet: _Sheet, count: int) -> list[int]:
    """A label for each row that outlasts the removal of the rows above it."""
    deleted = set(st.session_state[sheet.key]["deleted_rows"])
    return [label for label in range(count + len(deleted)) if label not in deleted]
