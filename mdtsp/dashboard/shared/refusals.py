"""Why a control's action was refused. The visitor keeps it, since a fast rerun could drop it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from mdtsp.dashboard.shared.outbox import up_to_date_visitor
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem import InputError


@contextmanager
def acting(section: str) -> Iterator[Visitor]:
    """As `up_to_date_visitor`. An `InputError` ends the action, and waits for `show_refusal`."""
    with up_to_date_visitor() as visitor:
        try:
            yield visitor
        except InputError as error:
            visitor.refusals[section] = str(error)


def show_refusal(visitor: Visitor, section: str, worded: Callable[[str], str] = str) -> None:
    if refusal := visitor.refusals.get(section):
        st.error(plain(worded(refusal)))
        visitor.refusals.pop(section, None)
