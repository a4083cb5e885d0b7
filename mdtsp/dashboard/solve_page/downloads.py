"""The Download tab."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mdtsp.charts.report import html_report
from mdtsp.charts.what_if import what_if_figure
from mdtsp.dashboard.solve_page.missions import show_missions
from mdtsp.dashboard.solve_page.notices import caveats_shown
from mdtsp.dashboard.solve_page.what_if import what_if_notes
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.formats import exports_for, file_stem
from mdtsp.problem import Result

_STALE = "This plan is stale: the instance was changed after it was made."
_PURPOSES = {
    ".json": "The plan with its instance and evidence. “Open a result” brings it back.",
    ".csv": "Every stop, with arrival and departure times.",
    ".xlsx": "The same, for a spreadsheet.",
    ".geojson": "Routes and stops, for mapping software.",
    ".gpx": "For navigation devices and apps.",
    ".kml": "For Google Earth.",
}


def show_download_tab(visitor: Visitor, attempt: Attempt, best: Result) -> None:
    heuristic, stem = attempt.heuristic_result, file_stem(best.instance)
    own = visitor.own_result(best.instance)
    caveats = caveats_shown(attempt, own)
    if not visitor.has_instance(best.instance):
        caveats = caveats._replace(warnings=[_STALE, *caveats.warnings])

    def report() -> bytes:
        chart, notes = None, list(caveats.notes)
        if what_if := attempt.what_if:
            chart = what_if_figure(best, what_if.answers())
            notes += [f"What if: {note}" for note in what_if_notes(what_if, best)]
        return html_report(best, heuristic, chart, own=own, caveats=caveats._replace(notes=notes))

    show_missions(best)
    purpose = "One page with the charts and the stops, to send or print. It needs no network."
    _offer("Report (HTML)", purpose, report, f"{stem}-report.html", "text/html")
    for suffix, export in exports_for(best).items():
        write = partial(export.write, best)
        _offer(export.label, _PURPOSES.get(suffix, ""), write, f"{stem}-plan{suffix}", export.mime)
    if heuristic:
        export = exports_for(heuristic)[".json"]
        purpose = f"The result of {heuristic.method}, with the plan after each stage."
        write = partial(export.write, heuristic)
        _offer("Heuristic (JSON)", purpose, write, f"{stem}-{heuristic.method}.json", export.mime)


def _offer(label: str, purpose: str, write: Callable[[], bytes], name: str, mime: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.download_button(
            label, write, name, mime, on_click="ignore", icon=":material/download:", width=210
        )
        st.caption(purpose)
