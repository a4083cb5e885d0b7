"""What an upload would give, shown before it replaces anything."""

import pandas as pd
import streamlit as st

from mdtsp.charts.words import duration, verdict
from mdtsp.dashboard.editing.reach import OutOfReach
from mdtsp.dashboard.editing.source import Preview, Source
from mdtsp.dashboard.instance_page.upload import clear_upload
from mdtsp.dashboard.shared.frame import go_to
from mdtsp.dashboard.shared.plots import show_routes
from mdtsp.dashboard.shared.refusals import acting
from mdtsp.dashboard.shared.unfinished import show_out_of_reach
from mdtsp.dashboard.solve_page import actions
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_reader
from mdtsp.dashboard.wording.text import bullets, plain
from mdtsp.formats import Reading
from mdtsp.formats.contents import Notes
from mdtsp.problem import InputError


def show_preview(visitor: Visitor, source: Source, preview: Preview) -> None:
    reading, error = preview.reading, preview.error
    try:
        if reading:
            visitor.pool.limits.check_size(reading.instance, preview.road_users.values())
    except InputError as refusal:
        reading, error = None, str(refusal)
    # Not in the button's callback, which would miss what was typed just before the click.
    pressed, source.pressed = source.pressed, None
    if pressed and reading:
        _accept(visitor, preview, reading, and_solve=pressed == "solve")
    with st.container(key="refused_file"):  # style.css shows this in the preview's place
        st.error(
            "That file was not read: the reason is beneath its name. Make it smaller if it is over "
            f"the limit, or remove it to go back to {plain(source.name)}."
        )
    with st.container(key="previewed"):
        _show_heading(visitor, source, reading, can_solve=not preview.road_users)
        _show_reading(reading, error, preview.out_of_reach)
        _show_first_rows(preview.notes)


def _show_heading(
    visitor: Visitor, source: Source, reading: Reading | None, can_solve: bool
) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            st.subheader("Preview", anchor=False)
            st.caption(f"Your instance is still {plain(visitor.instance.name)}.")
        st.button("Cancel", on_click=clear_upload, args=[visitor])
        if reading and can_solve and not reading.result:
            st.button("Use and solve", on_click=setattr, args=(source, "pressed", "solve"))
        if reading:
            label = "Open this result" if reading.result else "Use this instance"
            st.button(label, type="primary", on_click=setattr, args=(source, "pressed", "use"))


def _show_reading(reading: Reading | None, error: str | None, lost: OutOfReach | None) -> None:
    with st.container(key="understood"):
        if error:
            st.error(plain(from_reader(error)))
        if reading:
            st.markdown(f"Understood: {plain('; '.join(reading.understood))}.")
        if reading and reading.warnings:
            st.warning(bullets(map(from_reader, reading.warnings)))
        show_out_of_reach(lost, is_in_use=False)
    if reading:
        result = reading.result
        if result and result.makespan is not None:
            st.markdown(
                f"Makespan {duration(result.instance, result.makespan)}. {verdict(result)}."
            )
        show_routes(reading.instance, result.routes if result else (), key="preview", height=400)


def _accept(visitor: Visitor, preview: Preview, reading: Reading, and_solve: bool) -> None:
    with visitor.lock:
        targets = preview.possible_targets()
        visitor.editor.use(reading.instance, targets, preview.road_users, reading.warnings)
        if reading.result:
            visitor.restore(reading.result)
            go_to("Solve")
        clear_upload(visitor)
    if and_solve and not preview.road_users:
        with acting("solve"):
            actions.start(visitor)
        go_to("Solve")
    st.rerun()


def _show_first_rows(notes: Notes) -> None:
    if notes.first_rows:
        st.caption("The first rows, as they were read")
        numbers = [str(number) for number in range(1, len(notes.headings) + 1)]
        labels = {
            n: heading or f"column {n}" for n, heading in zip(numbers, notes.headings, strict=True)
        }
        rows = [[cell[:200] for cell in row] for row in notes.first_rows]
        st.dataframe(
            pd.DataFrame(rows, columns=numbers), hide_index=True, column_config=dict(labels)
        )
