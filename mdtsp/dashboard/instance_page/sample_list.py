"""The samples, each with a sentence on what it shows."""

import streamlit as st

from mdtsp import samples
from mdtsp.dashboard.outbox import up_to_date_visitor
from mdtsp.dashboard.text import plain
from mdtsp.dashboard.visitor import Visitor
from mdtsp.problem import InputError

_REFUSAL = "sample_refusal"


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
    if refusal := st.session_state.pop(_REFUSAL, None):
        st.error(plain(refusal))


def _use(name: str) -> None:
    try:
        with up_to_date_visitor() as visitor:
            visitor.use_instance(samples.load(name))
    except InputError as error:
        st.session_state[_REFUSAL] = str(error)
