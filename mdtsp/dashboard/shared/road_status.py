"""How the road times that a visitor's instance awaits stand, on any page that uses it."""

from collections.abc import Callable

import streamlit as st

from mdtsp.dashboard.jobs import Job, Pool
from mdtsp.dashboard.jobs.road_times import Fetched
from mdtsp.dashboard.shared.frame import PREPARING
from mdtsp.dashboard.shared.outbox import up_to_date_visitor
from mdtsp.dashboard.state.road_fetcher import RoadFetcher
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_reader
from mdtsp.dashboard.wording.text import plain

_POLL_SECONDS = 0.4


def show_road_status(visitor: Visitor) -> None:
    roads = visitor.roads
    if job := roads.job:
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container():
                st.fragment(_show_progress, run_every=_POLL_SECONDS)(job, visitor.pool)
            st.button("Stop fetching", on_click=_perform, args=[RoadFetcher.stop])
    elif roads.failure:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.error(f"**There are no road times yet.** {plain(from_reader(roads.failure))}")
            st.button("Try again", on_click=_perform, args=[RoadFetcher.retry])
    else:
        st.warning(
            "**A street map is needed,** since there are no road times yet for these places and "
            "vehicles. Give one under **Roads** on the Instance page, or let them go direct."
        )


def _perform(action: Callable[[RoadFetcher], None]) -> None:
    with up_to_date_visitor() as visitor:
        action(visitor.roads)


def _show_progress(job: Job[Fetched], pool: Pool) -> None:
    if job.is_over:
        st.rerun()
    (outcome,) = job.outcomes
    if outcome.state != "waiting":
        activity = outcome.result.activity if outcome.result else "starting"
        news = f"{plain(activity[:1].upper() + activity[1:])} ({outcome.elapsed():.0f} s)."
    elif pool.is_warm:
        news = f"Waiting for a free worker. You are number {pool.jobs_ahead(job) + 1} in line."
    else:
        news = PREPARING
    st.info(f"**Fetching road times.** {news}", icon="spinner")
