"""The samples, each with a sentence on what it shows."""

import streamlit as st

from mdtsp import samples
from mdtsp.dashboard.instance_page.editor import Editor
from mdtsp.dashboard.text import plain


def show_samples(editor: Editor) -> None:
    for name in samples.names():
        button, sentence = st.columns([2, 3], vertical_alignment="center")
        button.button(
            name.replace("-", " ").capitalize(),
            key=f"sample-{name}",
            on_click=editor.attempt,
            args=(samples.load, name),
            type="primary" if samples.load(name) is editor.instance else "secondary",
            width="stretch",
        )
        sentence.caption(plain(samples.describe(name)))
