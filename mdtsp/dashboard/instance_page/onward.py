"""Going on to the Solve page from a button's callback.

A rerun that follows a click closely, as the map's does, makes `if st.button(...)` miss the
click. A callback runs first, but cannot switch pages itself.
"""

import streamlit as st

from mdtsp.dashboard.frame import go_to


def ask_for_solve_page() -> None:
    st.session_state["is_leaving"] = True


def leave_if_asked() -> None:
    if st.session_state.pop("is_leaving", False):
        go_to("Solve")
