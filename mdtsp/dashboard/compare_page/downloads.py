"""The study's files, built only when they are asked for."""

from collections.abc import Callable

import streamlit as st

from mdtsp.dashboard.compare_page.comparison import Comparison
from mdtsp.formats.files import zip_of
from mdtsp.study import Results, journal
from mdtsp.study.file_names import REPORT, RUNS
from mdtsp.study.report import html_report, summary_files
from mdtsp.study.spreadsheet import runs_csv


def show_downloads(comparison: Comparison) -> None:
    results = comparison.results
    offers: list[tuple[str, str, Callable[[], bytes]]] = [
        ("Report (HTML)", REPORT, lambda: html_report(comparison.view())),
        ("Every run (CSV)", RUNS, lambda: runs_csv(results)),
        ("The study, to open again", journal.FILE_NAME, lambda: journal.to_bytes(results)),
        ("All, with tables in CSV and LaTeX (zip)", "study.zip", lambda: _archive(results)),
    ]
    with st.popover("Download", icon=":material/download:"):
        for label, file_name, build in offers:
            st.download_button(label, build, file_name, on_click="ignore", width="stretch")


def _archive(results: Results) -> bytes:
    """The folder that `mdtsp study` would have written, and can resume."""
    files = {journal.FILE_NAME: journal.to_bytes(results), **summary_files(results)}
    return zip_of(files)
