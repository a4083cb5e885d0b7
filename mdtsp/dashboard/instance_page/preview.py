"""What an upload would give, shown before it replaces anything."""

import pandas as pd
import streamlit as st

from mdtsp.charts.words import duration, verdict
from mdtsp.dashboard.frame import go_to
from mdtsp.dashboard.instance_page.corrections import in_page_words
from mdtsp.dashboard.instance_page.editor import Editor
from mdtsp.dashboard.instance_page.source import Preview
from mdtsp.dashboard.instance_page.upload import clear_upload
from mdtsp.dashboard.plots import show_routes
from mdtsp.dashboard.text import plain
from mdtsp.formats import Reading
from mdtsp.formats.contents import Notes
from mdtsp.problem import InputError


def show_preview(editor: Editor, preview: Preview) -> None:
    reading, error = preview.reading, preview.error
    try:
        if reading:
            editor.visitor.pool.limits.check_size(reading.instance)
    except InputError as refusal:
        reading, error = None, str(refusal)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            st.subheader("Preview", anchor=False)
            st.caption(f"Your instance is still {plain(editor.instance.name)}.")
        st.button("Cancel", on_click=clear_upload)
        if reading:
            _show_acceptance(editor, reading)
    with st.container(key="understood"):
        if error:
            st.error(plain(in_page_words(error)))
        if reading:
            st.markdown(f"Understood: {plain('; '.join(reading.understood))}.")
        if reading and reading.warnings:
            st.warning("\n".join(f"- {plain(in_page_words(text))}" for text in reading.warnings))
    if reading:
        result = reading.result
        if result and result.makespan is not None:
            st.markdown(
                f"Makespan {duration(result.instance, result.makespan)}. {verdict(result)}."
            )
        show_routes(reading.instance, result.routes if result else (), key="preview", height=400)
    _show_first_rows(preview.notes)


def _show_acceptance(editor: Editor, reading: Reading) -> None:
    def accept() -> None:
        editor.use(reading.instance)
        clear_upload()
        if reading.result:
            editor.visitor.restore(reading.result)
            go_to("Solve")

    label = "Open this result" if reading.result else "Use this instance"
    st.button(label, type="primary", on_click=accept)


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
