"""The current instance: its picture, what can be done to targets selected there, and downloads."""

from functools import partial

import streamlit as st

from mdtsp.charts.words import size
from mdtsp.dashboard.frame import go_to
from mdtsp.dashboard.instance_page import edits
from mdtsp.dashboard.instance_page.editor import Editor
from mdtsp.dashboard.plots import show_routes
from mdtsp.dashboard.text import plain
from mdtsp.formats import INSTANCE_EXPORTS, file_stem
from mdtsp.formats.contents import counted


def show_current(editor: Editor) -> None:
    instance = editor.instance
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="current", gap=None):
            st.subheader(plain(instance.name), anchor=False)
            st.caption(size(instance))
        st.button("Undo", icon=":material/undo:", on_click=editor.undo, disabled=not editor.history)
        with st.popover("Download"):
            _show_downloads(editor)
        st.button("Go to Solve", type="primary", on_click=go_to, args=["Solve"])
    with st.container():
        if editor.refusal:
            st.error(plain(editor.refusal))
            editor.refusal = None
    selected = show_routes(instance, key="instance", selectable=True, height=440)
    if selected:
        _show_actions(editor, selected)
    else:
        st.caption("Drag a box round targets to pin or remove them, or to make one a depot.")


def _show_downloads(editor: Editor) -> None:
    for suffix, export in INSTANCE_EXPORTS.items():
        st.download_button(
            export.label,
            partial(export.write, editor.instance),
            file_stem(editor.instance) + suffix,
            export.mime,
            on_click="ignore",
            width="stretch",
        )


def _show_actions(editor: Editor, selected: list[int]) -> None:
    instance, is_one = editor.instance, len(selected) == 1
    chosen = instance.targets[selected[0]].id if is_one else counted(len(selected), "target")
    with st.container(border=True, horizontal=True, vertical_alignment="bottom", key="selection"):
        st.markdown(f"Selected: {plain(chosen)}", width="stretch")
        vehicle = st.selectbox("Vehicle", [own.id for own in instance.vehicles], width=150)
        actions = {
            "Pin to it": (edits.pin, instance, selected, vehicle),
            "Make its depot": (edits.make_depot, instance, selected[0], vehicle),
            "Unpin": (edits.pin, instance, selected, None),
            "Remove": (edits.remove, instance, selected),
        }
        if not is_one:
            del actions["Make its depot"]
        if not any(instance.targets[index].vehicles for index in selected):
            del actions["Unpin"]
        for label, action in actions.items():
            st.button(label, on_click=editor.attempt, args=action)
