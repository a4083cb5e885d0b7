"""The first part of the What if tab: the fewest vehicles that finish by a deadline."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from mdtsp.charts import words
from mdtsp.charts.caveats import caveats_of
from mdtsp.charts.fleet_size import fleet_size_figure, in_whole_fleet
from mdtsp.charts.tables import vehicle_rows
from mdtsp.dashboard.jobs import Job, Pool
from mdtsp.dashboard.jobs.fleet_size import FleetSizeTask
from mdtsp.dashboard.shared.plots import show_chart, show_table
from mdtsp.dashboard.solve_page.controls import action_button
from mdtsp.dashboard.solve_page.notices import reworded, show_caveats
from mdtsp.dashboard.solve_page.plans import draw
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_solver
from mdtsp.dashboard.wording.text import plain
from mdtsp.formats import exports_for, file_stem
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.limits import LARGEST_NUMBER
from mdtsp.solvers.fleet_size import FleetProgress, FleetSize
from mdtsp.solvers.fleet_size import words as fleet_words
from mdtsp.solvers.options import DEFAULT_TIME_LIMIT

_POLL_SECONDS = 0.5
_FIRST_DEADLINE = 1.5  # times today's makespan, which most often spares a vehicle
_HEIGHT = 420


@dataclass
class _Question:
    """A visitor's latest. It outlasts a new solve of the same instance."""

    task: FleetSizeTask | None = None
    job: Job[FleetProgress | FleetSize] | None = None


def show_fleet_size(visitor: Visitor, best: Result) -> None:
    instance, question = best.instance, visitor.slot("fleet_size", _Question)
    st.subheader("How many vehicles?", anchor=False)
    st.write("Find the fewest of these vehicles that finish by a deadline, and which ones.")
    task, job = question.task, question.job
    if job and task and task.instance != instance:
        job.stop()
        job = None
    if job and not job.is_over:
        st.button("Stop counting", on_click=job.stop)
        st.fragment(_show_live, run_every=_POLL_SECONDS)(instance, job, visitor.pool)
        return
    _show_controls(visitor, best, question, is_first=job is None)
    if job is None:
        return
    (outcome,) = job.outcomes
    if isinstance(outcome.result, FleetSize):
        _show_answer(instance, outcome.result)
    elif outcome.error:
        st.error(plain(from_solver(outcome.error)))
    else:
        st.info("Stopped before there was an answer.")


def _show_controls(visitor: Visitor, best: Result, question: _Question, is_first: bool) -> None:
    instance, unit = best.instance, words.shown_time(best.instance)
    deadline_key = f"deadline-{instance.fingerprint[:12]}"  # another instance has another scale

    def start(visitor: Visitor) -> None:
        deadline, seconds = st.session_state[deadline_key], st.session_state["counting_seconds"]
        if not deadline:
            raise InputError("Give a deadline above 0.")
        if question.job:
            question.job.stop()  # after a double click, nothing else could
        task = FleetSizeTask(instance, deadline * unit.size, seconds, best)
        question.task, question.job = task, visitor.pool.submit(visitor.token, [task])

    most = float(visitor.pool.limits.max_seconds)
    deadline = float(f"{_FIRST_DEADLINE * (best.makespan or 1.0) / unit.size:.2g}")
    seconds = min(DEFAULT_TIME_LIMIT, most)
    if question.task and not is_first:  # as it was asked, even after the browser was refreshed
        deadline, seconds = question.task.deadline / unit.size, question.task.seconds
    number_input = partial(st.number_input, step=1.0, format="%g", persist_state="session")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        latest = LARGEST_NUMBER / unit.size
        label = unit.heading("Deadline")
        number_input(label, 0.0, latest, min(deadline, latest), key=deadline_key, width=190)
        number_input("Time limit in all (s)", 0.1, most, seconds, key="counting_seconds", width=170)
        action_button("Find the fewest", start, is_primary=is_first)


def _show_live(instance: Instance, job: Job[FleetProgress | FleetSize], pool: Pool) -> None:
    if job.is_over:
        st.rerun()
    (task,), (outcome,) = job.tasks, job.outcomes
    if job.stopped_at:
        text = "Stopping…"
    elif outcome.result:
        text = f"So far: {fleet_words.so_far(outcome.result)}."
    elif outcome.state == "waiting" and pool.is_warm:
        text = f"Waiting for a free worker. You are number {pool.jobs_ahead(job) + 1} in line."
    else:
        text = "Preparing… The first time, this can take a minute."
    st.progress(min(1.0, outcome.elapsed() / task.time_limit), text)
    if outcome.result:
        show_chart(fleet_size_figure(instance, outcome.result, _HEIGHT), "fleet-size-live")


def _show_answer(instance: Instance, answer: FleetSize) -> None:
    time, result = partial(words.duration, instance), answer.result
    details = " ".join([*fleet_words.details(answer, time), from_solver(result.message)])
    show = st.warning if answer.count is None else st.success
    show(f"**{plain(fleet_words.headline(answer, time))}** {plain(details)}")
    if answer.count == 0 or not result.routes:
        return
    chart, plan = st.columns(2, gap="medium")
    with chart:
        show_chart(fleet_size_figure(instance, answer, _HEIGHT), "fleet-size")
        st.caption("Each point is for the best choice of at most so many vehicles.")
    with plan:
        draw(*in_whole_fleet(instance, result), "fleet-size-plan", height=_HEIGHT)
    caveats = reworded(caveats_of(result))
    # A late plan's first warning is that it is late, which has just been said.
    warnings = caveats.warnings[answer.count is None :]
    show_caveats(caveats._replace(warnings=warnings), "fleet-size-caveats")
    show_table(vehicle_rows(result))
    with st.popover("Download this plan", icon=":material/download:"):
        for suffix, export in exports_for(result).items():
            name = f"{file_stem(instance)}-fleet-of-{len(result.routes)}{suffix}"
            write = partial(export.write, result)
            st.download_button(export.label, write, name, export.mime, on_click="ignore")
