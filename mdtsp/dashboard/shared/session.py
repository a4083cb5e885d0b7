"""Ties Streamlit's sessions, which end at every refresh, to visitors, by a cookie."""

import threading
import time

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mdtsp.dashboard.jobs import shared_pool
from mdtsp.dashboard.state.visitor import Visitor, Visitors

_SWEEP_SECONDS = 1.0


def current_visitor() -> Visitor:
    context = get_script_run_ctx()
    token = st.session_state.get("visitor_token") or st.context.cookies.get(_cookie_name())
    visitor = _visitors().admit(token, context.session_id if context else "")
    st.session_state["visitor_token"] = visitor.token
    return visitor


def cookie_script(visitor: Visitor) -> str:
    """The token stays out of the URL, so that sharing a link shares no work."""
    cookie = f"{_cookie_name()}={visitor.token}; path=/; SameSite=Strict"
    secure = "(location.protocol === 'https:' ? '; Secure' : '')"
    return f"<script>document.cookie = '{cookie}' + {secure}</script>"


def _cookie_name() -> str:
    # Browsers share cookies among the ports of a host.
    return f"mdtsp_visitor_{st.get_option('server.port')}"


def _is_connected(session: str) -> bool:
    return not runtime.exists() or runtime.get_instance().is_active_session(session)


@st.cache_resource(show_spinner=False)
def _visitors() -> Visitors:
    visitors = Visitors(shared_pool(), _is_connected)

    def keep_sweeping() -> None:
        while True:
            time.sleep(_SWEEP_SECONDS)
            visitors.sweep(time.monotonic())

    threading.Thread(target=keep_sweeping, name="mdtsp-sweep", daemon=True).start()
    return visitors
