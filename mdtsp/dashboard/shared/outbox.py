"""Bringing the tables' edits from the browser, on whichever page the visitor now is."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from mdtsp.dashboard.editing.browser_edits import receive
from mdtsp.dashboard.shared.session import current_visitor
from mdtsp.dashboard.state.visitor import Visitor

OUTBOX_SCRIPT = Path(__file__).with_name("outbox.js").read_text(encoding="utf-8")
_CONNECT = """
export default ({ data, setStateValue }) =>
    outbox.connect(data.page, (edits) => setStateValue("edits", edits), data.received);
"""
_KEY = "outbox"


@contextmanager
def up_to_date_visitor() -> Iterator[Visitor]:
    """The visitor, locked, with every edit made that the browser has sent.

    Streamlit may join an edit and a later click in one run, or begin a run while the last one's
    callback is still at work. So each page, and each callback that changes anything, starts here.
    """
    visitor = current_visitor()
    with visitor.lock:
        receive(visitor.editor, (st.session_state.get(_KEY) or {}).get("edits"))
        yield visitor
        visitor.roads.keep_up()


def connect_outbox(visitor: Visitor, page: str) -> None:
    component = st.components.v2.component("edit_outbox", js=OUTBOX_SCRIPT + _CONNECT)
    data = {"page": page, "received": visitor.editor.last_received}
    component(key=_KEY, data=data, on_edits_change=lambda: None)
