"""Running a button's action, and showing why it was refused."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from mdtsp.dashboard.compare_page.comparison import desk_of
from mdtsp.dashboard.outbox import up_to_date_visitor
from mdtsp.dashboard.text import plain
from mdtsp.dashboard.visitor import Visitor
from mdtsp.problem import InputError

Controls = Mapping[str, Any]
"""The widgets' values, by key."""


def performing(action: Callable[[Visitor, Controls], object]) -> Callable[[], None]:
    """The action as a widget's callback.

    Under fast reruns, a newer run ends this one at its next use of the session's state. So the
    action gets a copy of that, and the newer run waits for the visitor's lock.
    """

    def callback() -> None:
        with up_to_date_visitor() as visitor:
            try:
                action(visitor, st.session_state.to_dict())
            except InputError as error:
                desk_of(visitor).refusal = str(error)

    return callback


def show_refusal(visitor: Visitor) -> None:
    desk = desk_of(visitor)
    with st.container(key="problems"):
        if refusal := desk.refusal:
            st.error(plain(refusal))
            desk.refusal = None
