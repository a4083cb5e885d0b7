"""Running a button's action."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from mdtsp.dashboard.shared.refusals import acting
from mdtsp.dashboard.state.visitor import Visitor

Controls = Mapping[str, Any]
"""The widgets' values, by key."""


def performing(action: Callable[[Visitor, Controls], object]) -> Callable[[], None]:
    """The action as a widget's callback.

    Under fast reruns, a newer run ends this one at its next use of the session's state. So the
    action gets a copy of that, and the newer run waits for the visitor's lock.
    """

    def callback() -> None:
        with acting("compare") as visitor:
            action(visitor, st.session_state.to_dict())

    return callback
