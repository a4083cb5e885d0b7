"""The top of the page: starting, stopping and reopening a study."""

import os
from pathlib import Path

import streamlit as st

from mdtsp.dashboard.compare_page.actions import Controls, performing
from mdtsp.dashboard.compare_page.comparison import Comparison, admit, begin, page_state_of
from mdtsp.dashboard.compare_page.own_study import show_own_study
from mdtsp.dashboard.shared.refusals import show_refusal
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.formats.files import load
from mdtsp.study import Study, journal, paper

_FOLDER_VARIABLE = "MDTSP_STUDY_FOLDER"


def show_controls(visitor: Visitor) -> None:
    comparison = page_state_of(visitor).comparison
    is_running = comparison is not None and comparison.is_running
    st.title("Compare")
    st.caption("A study runs several methods on many instances, and shows how near each comes.")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Run the paper's study",
            icon=":material/play_arrow:",
            type="primary",
            disabled=is_running,
            on_click=performing(_run_paper_study),
        )
        st.checkbox(
            "with branch and cut",
            key="compare_milp",
            help="Adds the paper's own exact method, milp, which may take an hour or more. "
            "The optima are proved without it.",
        )
        st.space("stretch")
        with st.popover("Open a study"):
            _show_opening()
    with st.expander("Set up your own study", key="compare_own", on_change="rerun"):
        show_own_study(visitor, is_running)
    with st.container(key="problems"):
        show_refusal(visitor, "compare")


def _run_paper_study(visitor: Visitor, controls: Controls) -> None:
    study = paper(milp=controls["compare_milp"])
    seconds = min(study.options["time_limit"], visitor.pool.limits.max_seconds)
    begin(visitor, Study(study.cases, study.methods, time_limit=seconds))


def _show_opening() -> None:
    st.file_uploader(
        f"The {journal.FILE_NAME} from a study's folder, or from a download here",
        key="compare_upload",
        on_change=performing(_open_upload),
    )
    if names := list(_hosted_studies()):
        st.selectbox(
            "Or a study on this server",
            names,
            index=None,
            key="compare_hosted",
            on_change=performing(_open_hosted_study),
        )


def _hosted_studies() -> dict[str, Path]:
    """The studies that the host offers. A visitor picks a name, and never gives a path."""
    folder = os.environ.get(_FOLDER_VARIABLE)
    found = sorted(Path(folder).glob(f"*/{journal.FILE_NAME}")) if folder else []
    return {file.parent.name: file for file in found}


def _open_upload(visitor: Visitor, controls: Controls) -> None:
    if upload := controls["compare_upload"]:
        _open(visitor, upload.getvalue(), upload.name)


def _open_hosted_study(visitor: Visitor, controls: Controls) -> None:
    name, st.session_state["compare_hosted"] = controls["compare_hosted"], None
    if file := _hosted_studies().get(name):
        _open(visitor, load(file), name)


def _open(visitor: Visitor, data: bytes, name: str) -> None:
    results = journal.from_bytes(data, name, lambda study: admit(study, visitor.pool.limits))
    page_state_of(visitor).replace(Comparison(results))
