"""Saying what a visitor has begun on the Instance page, but cannot be solved yet."""

import streamlit as st

from mdtsp.dashboard.editing.reach import OutOfReach
from mdtsp.dashboard.shared.road_status import show_road_status
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_solver
from mdtsp.dashboard.wording.text import bullets, plain

_MOST_LISTED = 4


def show_unfinished(visitor: Visitor, consequence: str, with_warnings: bool = True) -> None:
    step = visitor.editor.step
    if (faults := step.faults) and not step.awaits_roads:
        lines = [f"- {plain(fault.message)}" for fault in faults[:_MOST_LISTED]]
        lines += [f"- And {len(faults) - _MOST_LISTED:,} more."] * (len(faults) > _MOST_LISTED)
        st.warning("\n".join([f"**The instance has unfinished edits.** {consequence}", *lines]))
    if step.awaits_roads:
        show_road_status(visitor)
    elif with_warnings and (warnings := visitor.road_warnings()):
        st.warning(bullets(warnings))


def show_out_of_reach(lost: OutOfReach | None, is_in_use: bool = True) -> None:
    if lost:
        st.warning(f"**Out of reach:** {plain(from_solver(lost.reason, is_in_use))}")


def show_not_in_use(visitor: Visitor, consequence: str, with_warnings: bool = True) -> None:
    """For the other pages that use the instance. A result shows the roads' warnings itself."""
    show_unfinished(visitor, consequence, with_warnings)
    if upload := visitor.upload:
        st.info(
            f"Your upload, {plain(upload.name)}, is not in use yet. "
            "Press **Use this instance** or **Cancel** on the Instance page."
        )
