"""The section that edits the current instance: its tabs, and the messages beneath them."""

import streamlit as st

from mdtsp.dashboard.instance_page.roads import show_roads
from mdtsp.dashboard.instance_page.tables import show_airspaces, show_rows
from mdtsp.dashboard.instance_page.zones import ask_for_zones, why_no_zones
from mdtsp.dashboard.shared.unfinished import show_out_of_reach, show_unfinished
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.labels import OPTIONS, SHIFTS_TAB
from mdtsp.dashboard.wording.text import plain

_TABS = ("Vehicles", "Targets", SHIFTS_TAB, OPTIONS["roads"], OPTIONS["zones"])


def show_edit_tabs(visitor: Visitor) -> None:
    editor = visitor.editor
    st.subheader("Edit", anchor=False)
    st.caption(
        "Type in any cell, or paste from a spreadsheet. The top row sets a column for all rows, "
        "or for those that you tick."
    )
    vehicles, targets, batteries, roads, zones = st.tabs(_TABS)
    with vehicles:
        show_rows(editor, "vehicles")
    with targets:
        show_rows(editor, "targets")
    with batteries:
        show_rows(editor, "vehicles", "batteries")
    with roads:
        _show_roads_tab(visitor)
    with zones:
        _show_zones_tab(visitor)
    # Beneath the tables, where a message that comes or goes moves no cell from under the pointer.
    with st.container(key="edit_messages"):
        show_unfinished(visitor, "They are kept, and it can be solved once they are finished.")
        if not editor.step.faults:
            show_out_of_reach(editor.step.out_of_reach)
        if editor.notices:
            st.info("  \n".join(map(plain, editor.notices)))


def _show_roads_tab(visitor: Visitor) -> None:
    table, street_map = st.columns(2, gap="large")
    with table:
        show_rows(visitor.editor, "vehicles", "roads")
    with street_map:
        show_roads(visitor)


def _show_zones_tab(visitor: Visitor) -> None:
    if reason := why_no_zones(visitor.editor.tables):
        st.caption(reason)
        return
    file, table = st.columns([2, 3], gap="large")
    with file:
        ask_for_zones(visitor)
    with table:
        show_airspaces(visitor.editor)
        st.caption("These hold for vehicles that go direct. In wind, a speed is through the air.")
