"""Running a button's action, and showing why it was refused."""

from collections.abc import Callable

import streamlit as st

from mdtsp.dashboard.session import current_visitor
from mdtsp.dashboard.text import plain
from mdtsp.dashboard.visitor import Visitor
from mdtsp.problem import InputError

_ERROR = "compare_error"


def performing(action: Callable[[Visitor], object]) -> Callable[[], None]:
    """The action as a widget's callback."""

    def callback() -> None:
        try:
            action(current_visitor())
        except InputError as error:
            st.session_state[_ERROR] = str(error)

    return callback


def show_refusal() -> None:
    with st.container(key="problems"):
        if error := st.session_state.pop(_ERROR, None):
            st.error(plain(error))
