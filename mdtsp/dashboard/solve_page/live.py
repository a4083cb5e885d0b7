"""A solve while it runs."""

import streamlit as st

from mdtsp.charts.progress import progress_figure
from mdtsp.dashboard.jobs import Job, Pool
from mdtsp.dashboard.shared.frame import PREPARING
from mdtsp.dashboard.shared.plots import show_chart, show_routes
from mdtsp.dashboard.solve_page.headline import show_headline
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.problem import Result

_POLL_SECONDS = 0.3
_REDRAW_SECONDS = 1.0
_TARGETS_A_SECOND = 4_000  # larger instances are redrawn less often, to leave time for Stop


def show_live(attempt: Attempt, own: Result | None, pool: Pool) -> None:
    pause = max(_REDRAW_SECONDS, len(attempt.instance.targets) / _TARGETS_A_SECOND)
    st.fragment(_show_status, run_every=_POLL_SECONDS)(attempt, own, pool)
    st.fragment(_show_charts, run_every=pause)(attempt)


def _show_status(attempt: Attempt, own: Result | None, pool: Pool) -> None:
    job = attempt.job
    if job is None or job.is_over:
        st.rerun()
    st.progress(*_progress(job, pool))
    show_headline(attempt, own)


def _progress(job: Job, pool: Pool) -> tuple[float, str]:
    if job.stopped_at:
        return 1.0, "Stopping…"
    for task, outcome in zip(job.tasks, job.outcomes, strict=True):
        if outcome.state == "running":
            limit = task.time_limit
            text = f"Solving with {task.name}, for up to {limit:g} s. Stop keeps the best plan."
            return min(1.0, outcome.elapsed() / limit), text
        if outcome.state == "preparing":
            return 0.0, f"Preparing {task.name}… The first time, this can take a minute."
    if not pool.is_warm:
        return 0.0, f"{PREPARING} Your solve will start by itself."
    return 0.0, f"Waiting for a free worker. You are number {pool.jobs_ahead(job) + 1} in line."


def _show_charts(attempt: Attempt) -> None:
    result = attempt.result
    routes, progress = st.columns([3, 2])
    with routes:
        show_routes(attempt.instance, result.routes if result else (), key="live-routes")
    if result and result.routes:
        with progress:
            show_chart(progress_figure(result, attempt.elapsed(), height=420), "live-progress")
