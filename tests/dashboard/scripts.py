"""Running a page's script without a browser."""

from streamlit.testing.v1 import AppTest

from mdtsp.dashboard.shared import session
from mdtsp.dashboard.state.visitor import Visitors
from mdtsp.home import HOME

PATIENCE = 600  # seconds; the first solve on a computer compiles


def new_visitor(pool, monkeypatch):
    visitors = Visitors(pool, lambda session: True)
    monkeypatch.setattr(session, "_visitors", lambda: visitors)
    return visitors.admit(None, "test")


def page_for(visitor, script):
    page = AppTest.from_file(str(HOME / "pages" / script), default_timeout=PATIENCE)
    page.session_state["visitor_token"] = visitor.token
    return page


def said(elements):
    return " ".join(element.value.replace("\\", "") for element in elements)
