"""The study as it stands: progress, tables and charts."""

import streamlit as st

from mdtsp.dashboard.compare_page.actions import performing
from mdtsp.dashboard.compare_page.comparison import Comparison, View, page_state_of
from mdtsp.dashboard.compare_page.downloads import show_downloads
from mdtsp.dashboard.compare_page.instances import show_charts, show_instances
from mdtsp.dashboard.shared.frame import PREPARING, show_if_preparing
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_solver
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem.errors import counted
from mdtsp.study import tables
from mdtsp.study.paper_tables import beside_paper
from mdtsp.study.table import Table

_POLL_SECONDS = 1.0
_MOST_NOTES = 5
_MOST_ROWS_UNSCROLLED = 14
_OUR_ROW = "background-color: rgba(27, 127, 196, 0.14)"
_INTRODUCTION = (
    "The paper by Kumar, Rathinam, Darbha and Bihl tries its three-stage heuristic on 120 "
    "instances of 30 targets and 3 vehicles: two fleets, with 0, 10 and 20% of the targets pinned "
    "to a vehicle. **Run the paper's study** repeats that on instances drawn in the same way, "
    "proves each optimum, and sets the published figures beside ours. Charts fill in as it goes."
)


def show_findings(visitor: Visitor) -> None:
    comparison = page_state_of(visitor).comparison
    if comparison is None:
        st.markdown(_INTRODUCTION, width=760)
        show_if_preparing(visitor)
        return
    is_running = comparison.is_running
    view = comparison.view()
    with st.container(key="compare_status"):
        if is_running:
            st.fragment(_show_progress, run_every=_POLL_SECONDS)(comparison, visitor)
        else:
            _show_status(comparison)
            if visitor.pool.fault and not comparison.is_complete:
                st.error(visitor.pool.fault)
    _show_results(comparison, view)


def _show_progress(comparison: Comparison, visitor: Visitor) -> None:
    if not comparison.is_running or comparison.is_redraw_due:
        st.rerun()
    done, total = len(comparison.results), comparison.results.study.run_count
    text = f"{done:,} of {total:,} runs are done."
    if comparison.job and comparison.job.stopped_at:
        text = "Stopping…"
    elif not visitor.pool.is_warm:
        text += f" {PREPARING}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(done / total, text)
        st.button("Stop", icon=":material/stop:", on_click=comparison.stop)


def _show_status(comparison: Comparison) -> None:
    pending = len(comparison.pending())
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(tables.conditions(comparison.view()))}**")
        if pending:
            carry_on = performing(lambda visitor, _: comparison.start(visitor))
            st.button("Continue", icon=":material/fast_forward:", on_click=carry_on)
        show_downloads(comparison)
    if others := comparison.results.study.run_count - len(comparison.results) - pending:
        st.info(
            f"The study lacks {counted(others, 'run')} of its own functions, which this page never "
            "runs. To finish it, name them again to `mdtsp study` or in Python."
        )


def _show_results(comparison: Comparison, view: View) -> None:
    if not view.records:
        return
    _show_table(tables.by_method(view))
    with st.container(key="compare_notes"):
        _show_notes([*comparison.notes, *view.warnings])
        if len((failures := tables.runs_without_plan(view)).frame):
            _show_table(failures)
    if not view.groups:
        return
    published = beside_paper(view)
    for table in published[:1]:
        _show_table(table)
    show_instances(comparison, view)
    for table in published[1:]:
        _show_table(table)
    st.subheader("Over all instances", anchor=False)
    show_charts(view.overall_charts[:2])
    show_charts(view.overall_charts[2:])
    _show_details(view)


def _show_notes(notes: list[str]) -> None:
    for note in notes[:_MOST_NOTES]:
        st.warning(plain(note))
    if len(notes) > _MOST_NOTES:
        st.caption(f"And {len(notes) - _MOST_NOTES:,} more warnings.")


def _show_details(view: View) -> None:
    with st.expander("The numbers", key="compare_numbers", on_change="rerun") as numbers:
        if numbers.open:
            _show_table(tables.by_group(view))
            st.subheader("Every run", anchor=False)
            st.dataframe(view.runs, hide_index=True, placeholder="")


def _show_table(table: Table) -> None:
    with st.container(gap=None):
        st.subheader(table.title, anchor=False)
        st.caption(plain(table.note))
    frame = table.frame
    if table.name == tables.NO_PLAN:
        # A failure may quote a user's code, which must not be put in the page's words.
        reasons = frame["Reason"].fillna("")
        frame = frame.assign(
            Reason=reasons.map(from_solver).mask(frame["Status"] == "failed", reasons)
        )
    cells = frame.style.format(precision=table.digits, na_rep="")
    if "Source" in frame:
        cells.apply(lambda row: [_OUR_ROW * (row["Source"] == "mdtsp")] * len(row), axis=1)
    is_short = len(frame) <= _MOST_ROWS_UNSCROLLED
    st.dataframe(cells, hide_index=True, placeholder="", height="content" if is_short else "auto")
