"""The Timeline, Playback, Stops and Evidence tabs."""

import streamlit as st

from mdtsp.charts import words
from mdtsp.charts.playback import playback_figure
from mdtsp.charts.progress import progress_figure
from mdtsp.charts.routes import straight_lines_note
from mdtsp.charts.tables import sortie_rows, stop_rows, vehicle_rows
from mdtsp.charts.timeline import timeline_figure
from mdtsp.dashboard.shared.plots import show_chart, show_table
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem import Result


def show_timeline_tab(best: Result) -> None:
    bottleneck = max(best.routes, key=lambda route: route.time)
    st.write(f"**{plain(bottleneck.vehicle)}** is the bottleneck: its route sets the makespan.")
    show_chart(timeline_figure(best), "timeline")
    show_table(vehicle_rows(best))
    if sorties := sortie_rows(best):
        st.write("**Sorties.** The spare time is what is left of the endurance when one ends.")
        show_table(sorties)


def show_playback_tab(best: Result) -> None:
    show_chart(playback_figure(best), "playback")
    if note := straight_lines_note(best.instance, best.routes):
        st.caption(plain(note))


def show_stops_tab(best: Result, own: Result | None) -> None:
    plans = {words.plan_title(best): best} | ({words.OWN_PLAN: own} if own else {})
    title = next(iter(plans))
    if own:
        title = st.radio("Stops of", list(plans), format_func=plain, horizontal=True)
    show_stops(plans[title])


def show_stops(result: Result) -> None:
    names = [route.vehicle for route in result.routes]
    chosen = st.selectbox("Vehicle", names, None, placeholder="All vehicles", width=320)
    show_table([row for row in stop_rows(result) if chosen in (None, row["Vehicle"])])


def show_evidence_tab(best: Result) -> None:
    for paragraph in words.evidence(best):
        st.write(plain(paragraph))
    if best.status != "optimal" and best.lower_bound:
        st.write("**Continue** can narrow the gap.")
    show_chart(progress_figure(best), "progress")
    versions = ", ".join(f"{library} {version}" for library, version in best.versions.items())
    st.caption(plain(f"Method {best.method}, seed {best.seed}. {versions}"))
