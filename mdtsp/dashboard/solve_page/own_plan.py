"""The visitor's own plan: its upload, the rules that it breaks, and its view before a solve."""

import streamlit as st

from mdtsp.charts.caveats import caveats_of
from mdtsp.charts.tables import vehicle_rows
from mdtsp.dashboard.shared.plots import show_routes, show_table
from mdtsp.dashboard.shared.refusals import acting
from mdtsp.dashboard.shared.uploaders import arrived, empty, key_of, size_limit
from mdtsp.dashboard.solve_page.details import show_stops
from mdtsp.dashboard.solve_page.headline import show_own_headline
from mdtsp.dashboard.solve_page.notices import reworded, show_caveats
from mdtsp.dashboard.state.own_plan import OwnPlan
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_reader, from_solver
from mdtsp.dashboard.wording.text import bullets, plain
from mdtsp.problem import Result
from mdtsp.problem.errors import counted
from mdtsp.problem.given_plan import InvalidPlan

_MENU, _UPLOADER = "own_plan_menu", "own_plan"
_MOST_MEGABYTES = 10  # it stays in memory, to be scored again after an edit
_MOST_RULES_UNFOLDED = 5


def ask_for_own_plan(visitor: Visitor, start_control: dict) -> None:
    """`start_control` has the widget arguments of the setting for a warm start."""
    with st.popover("Your plan", key=_MENU, on_change="rerun"):
        st.file_uploader(
            "See how your own routes compare with the best plan",
            key=key_of(_UPLOADER),
            on_change=_take_upload,
            max_upload_size=size_limit(_MOST_MEGABYTES),
        )
        st.caption(
            "A table with the columns *vehicle* and *stop*, in the order of the visits; a stop "
            "list from the Download tab, edited or not; or a VRPLIB solution."
        )
        if own := visitor.own_plan:
            st.markdown(f":material/draft: **{plain(own.name)}**")
            st.checkbox(
                "Start solving from it",
                help="If yours keeps every rule, the plan that is found is then never slower.",
                **start_control,
            )
            st.button("Remove", key="remove_own_plan", on_click=_remove)


def show_own_plan_refusal(visitor: Visitor, dropped: str | None) -> None:
    if dropped:
        st.info(f"Your plan, {plain(dropped)}, was put away, since it does not fit this instance.")
    own = visitor.own_plan
    if own is None or visitor.editor.step.faults:
        return
    if (error := own.score(visitor.instance).error) is None:
        return
    if isinstance(error, InvalidPlan):
        _show_broken_rules(own.name, error)
    else:
        st.error(f"**Your plan cannot be read.** {plain(from_reader(str(error)))}")
    st.button("Remove your plan", on_click=_remove)


def _show_broken_rules(name: str, error: InvalidPlan) -> None:
    rules = list(map(from_solver, error.faults))
    heading = f"**Your plan, {plain(name)}, breaks {counted(len(rules), 'rule')}.**"
    notes = (plain(from_solver(note)) for note in error.notes)
    st.error("\n\n".join([heading, bullets(rules[:_MOST_RULES_UNFOLDED]), *notes]))
    if more := rules[_MOST_RULES_UNFOLDED:]:
        with st.expander(f"And {len(more):,} more"):
            show_table([{"Broken rule": rule} for rule in more])


def show_own_plan_alone(own: Result) -> None:
    show_own_headline(own)
    show_caveats(reworded(caveats_of(own)), key="own-caveats")
    picture, tables = st.columns([3, 2], gap="large")
    with picture:
        show_routes(own.instance, own.routes, key="own-plan", height=560)
    with tables:
        show_table(vehicle_rows(own))
        show_stops(own)


def _take_upload() -> None:
    with acting("solve") as visitor:
        for name, data in arrived(_UPLOADER):
            visitor.own_plan = OwnPlan(name, data, visitor.editor.tables.original)
            empty(_UPLOADER)
            st.session_state[_MENU] = False  # to show the score or the error


def _remove() -> None:
    with acting("solve") as visitor:
        visitor.own_plan = None
        st.session_state[_MENU] = False
