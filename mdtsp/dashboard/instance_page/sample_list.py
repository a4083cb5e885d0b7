"""The samples, each with a sentence on what it shows."""

import streamlit as st

from mdtsp import samples
from mdtsp.dashboard.shared.refusals import acting, show_refusal
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.text import plain


def show_samples(visitor: Visitor) -> None:
    for name in samples.names():
        button, sentence = st.columns([2, 3], vertical_alignment="center")
        button.button(
            name.replace("-", " ").capitalize(),
            key=f"sample-{name}",
            on_click=_use,
            args=[name],
            type="primary" if samples.load(name) is visitor.instance else "secondary",
            width="stretch",
        )
        sentence.caption(plain(samples.describe(name)))
    show_refusal(visitor, "samples")


def _use(name: str) -> None:
    with acting("samples") as visitor:
        visitor.use_instance(samples.load(name))
