"""What every page begins with: its settings, the menu, and the visitor."""

from contextlib import suppress
from pathlib import Path

import streamlit as st
from streamlit.errors import StreamlitPageNotFoundError

from mdtsp.dashboard.shared.outbox import connect_outbox, up_to_date_visitor
from mdtsp.dashboard.shared.session import cookie_script
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem import InputError

PAGES = {
    "Home": "app.py",
    "Instance": "pages/1_Instance.py",
    "Solve": "pages/2_Solve.py",
    "Compare": "pages/3_Compare.py",
}
PREPARING = (
    "Preparing the solvers. The first start on a computer takes about a minute; "
    "later ones take seconds."
)
_NEXT_PAGE = "next_page"
_STYLE = Path(__file__).with_name("style.css")
_ICON = Path(__file__).with_name("icon.svg")


def open_page(name: str) -> Visitor:
    """Call first on every page. Streamlit routes by the pages/ folder, so any may come first."""
    try:
        with up_to_date_visitor() as visitor:
            wanted = st.session_state.pop(_NEXT_PAGE, None)
    except InputError as error:
        st.error(f"The server's settings are wrong. {plain(error)}")
        st.stop()
    if wanted:
        st.switch_page(PAGES[wanted])
    st.set_page_config(f"{name} · mdtsp", page_icon=str(_ICON), layout="wide")
    st.html(_STYLE)
    with st.container(key="menu", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("**mdtsp**", width="content")
        for page in PAGES:
            link_to(page)
    with st.container(key="scripts"):
        st.html(cookie_script(visitor), unsafe_allow_javascript=True)
        connect_outbox(visitor, name)
    return visitor


def show_if_preparing(visitor: Visitor) -> None:
    def show_until_warm() -> None:
        if visitor.pool.is_warm:
            st.rerun()
        elif fault := visitor.pool.fault:
            st.error(fault)
        else:
            st.info(PREPARING, icon="spinner")

    with st.container(key="preparing"):
        if not visitor.pool.is_warm:
            st.fragment(show_until_warm, run_every=1)()


def link_to(page: str, label: str | None = None, icon: str | None = None) -> None:
    with suppress(StreamlitPageNotFoundError):  # a page that is run alone has no others
        st.page_link(PAGES[page], label=label or page, icon=icon)


def go_to(page: str) -> None:
    """For a button's callback. `if st.button(...)` misses a click that a rerun follows closely."""
    st.session_state[_NEXT_PAGE] = page
