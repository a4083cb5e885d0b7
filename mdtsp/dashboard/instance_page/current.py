"""The current instance: its picture, what can be done to targets selected there, and downloads."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mdtsp.charts.words import size, time_unit
from mdtsp.dashboard.editing import edits
from mdtsp.dashboard.editing.cells import text_of
from mdtsp.dashboard.editing.editor import Editor, Step
from mdtsp.dashboard.shared.frame import go_to
from mdtsp.dashboard.shared.outbox import up_to_date_visitor
from mdtsp.dashboard.shared.plots import show_routes
from mdtsp.dashboard.wording.text import plain
from mdtsp.formats import INSTANCE_EXPORTS, file_stem
from mdtsp.formats.limits import MAX_FILE_BYTES
from mdtsp.problem import Instance
from mdtsp.problem.errors import counted, quote

_MOST_CELLS_IN_CSV = MAX_FILE_BYTES // 25  # so that it reopens, however long its numbers

_STILL_SELECTED = "still_selected"


def show_current(editor: Editor) -> None:
    step, instance = editor.step, editor.step.instance
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="current", gap=None):
            st.subheader(plain(instance.name), anchor=False)
            st.caption(_status(step))
        _button("Undo", Editor.undo, icon=":material/undo:", disabled=not editor.earlier)
        _button("Redo", Editor.redo, icon=":material/redo:", disabled=not editor.undone)
        with st.popover("Download", disabled=bool(step.faults)):
            _show_downloads(instance)
        st.button("Go to Solve", type="primary", on_click=go_to, args=["Solve"])
    selected = show_routes(instance, key="instance", selectable=True, height=440)
    if not selected and (kept := st.session_state.get(_STILL_SELECTED)) and kept[0] is step:
        selected = kept[1]
    if selected:
        _show_actions(step, selected)
    elif step.faults and not step.awaits_roads:
        st.caption("The picture is from before the unfinished edits.")
    else:
        st.caption("Drag a box round targets to pin, time or remove them, or to make one a depot.")


def _status(step: Step) -> str:
    if step.awaits_roads:
        return ":orange[**No road times yet:** see below]"
    if step.faults:
        return ":orange[**Unfinished edits:** see below]"
    return size(step.instance) + " · :orange[**Out of reach:** see below]" * bool(step.out_of_reach)


def _button(
    label: str, action: Callable[[Editor], None], icon: str | None = None, disabled: bool = False
) -> None:
    st.button(label, key=label, icon=icon, disabled=disabled, on_click=_perform, args=[action])


def _perform(action: Callable[[Editor], None]) -> None:
    with up_to_date_visitor() as visitor:
        action(visitor.editor)


def _show_downloads(instance: Instance) -> None:
    is_large = sum(table.size for table in instance.tables()) > _MOST_CELLS_IN_CSV
    for suffix, export in INSTANCE_EXPORTS.items():
        if is_large and suffix == ".csv":
            st.caption("Its tables are too large for a CSV file.")
            continue
        st.download_button(
            export.label,
            partial(export.write, instance),
            file_stem(instance) + suffix,
            export.mime,
            on_click="ignore",
            width="stretch",
        )


def _show_actions(step: Step, selected: list[int]) -> None:
    targets = [step.instance.targets[index] for index in selected]
    keys = [step.target_keys[index] for index in selected]
    many = counted(len(keys), "target") if len(keys) > 1 else None
    whom = many or quote(targets[0].id)
    vehicles = {row["id"]: key for key, row in step.tables.vehicles.items() if "id" in row}
    time_key = f"selection_time-{hash((step.instance.fingerprint, *keys))}"

    # The fields are read at the click, since they may have changed in the same run.
    def pin(editor: Editor) -> None:
        vehicle = st.session_state["selection_vehicle"]
        editor.edit(f"pin {whom}", edits.set_cells, "targets", keys, "vehicles", vehicle)

    def unpin(editor: Editor) -> None:
        editor.edit(f"unpin {whom}", edits.set_cells, "targets", keys, "vehicles", "")

    def make_depot(editor: Editor) -> None:
        vehicle = vehicles[st.session_state["selection_vehicle"]]
        editor.edit(f"make {whom} a depot", edits.make_depot, keys[0], vehicle)

    def remove(editor: Editor) -> None:
        editor.edit(f"remove {whom}", edits.remove, "targets", keys)

    def set_time(editor: Editor) -> None:
        description, text = f"set the service time of {whom}", st.session_state[time_key]
        editor.edit(description, edits.set_cells, "targets", keys, "service_time", text)
        # The picture now forgets its selection, but this may have come with a click on "Pin to it".
        if editor.step.target_keys == step.target_keys:
            st.session_state[_STILL_SELECTED] = editor.step, selected

    with st.container(border=True, horizontal=True, vertical_alignment="bottom", key="selection"):
        st.markdown(f"Selected: {plain(many or targets[0].id)}", width="stretch")
        label = f"Service time ({time_unit(step.instance)})"
        column = step.tables.columns("targets")["service_time"]
        times = {text_of(target.service_time, column, {}) for target in targets}
        shared = times.pop() if len(times) == 1 else ""
        st.text_input(label, shared, key=time_key, on_change=_perform, args=[set_time], width=160)
        if vehicles:
            st.selectbox("Vehicle", list(vehicles), key="selection_vehicle", width=130)
            _button("Pin to it", pin)
        if vehicles and not many:
            _button("Make its depot", make_depot)
        if any(target.vehicles for target in targets):
            _button("Unpin", unpin)
        _button("Remove", remove)
