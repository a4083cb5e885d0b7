"""The What if tab."""

import re

import streamlit as st

from mdtsp.charts.what_if import what_if_figure
from mdtsp.dashboard.shared.plots import show_chart
from mdtsp.dashboard.solve_page.controls import action_button
from mdtsp.dashboard.solve_page.fleet_size import show_fleet_size
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.state.what_if import MOST_OF_A_KIND, WhatIf
from mdtsp.dashboard.wording.messages import from_solver
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem import Result

_POLL_SECONDS = 0.7
_SECONDS_A_FLEET = 3.0
_ADVICE = re.compile(r"(?<=\.) (?:Raise|Move|Add) ")


def show_what_if_tab(visitor: Visitor, attempt: Attempt, best: Result) -> None:
    show_fleet_size(visitor, best)
    st.subheader("One fewer, or one more?", anchor=False)
    _show_other_fleets(visitor, attempt, best)


def _show_other_fleets(visitor: Visitor, attempt: Attempt, best: Result) -> None:
    is_mixed = any(each.without_place_names().extras() for each in best.instance.vehicles)
    copied = "the best vehicle of each kind" if is_mixed else "the fastest vehicle"
    st.write(
        "Which vehicle could you spare, and where would one more help most? This solves again "
        f"without each vehicle, and with a copy of {copied} at each depot."
    )
    what_if = attempt.what_if
    if what_if and not what_if.job.is_over:
        st.button("Stop trying", on_click=what_if.job.stop)
        st.fragment(_show_live, run_every=_POLL_SECONDS)(what_if, best)
        return

    def start(visitor: Visitor) -> None:
        free_pinned = st.session_state.get("free_pinned", True)
        seconds = st.session_state["fleet_seconds"]
        attempt.what_if = WhatIf.start(best, free_pinned, seconds, visitor.submit)

    most = float(visitor.pool.limits.max_seconds)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Time limit for each (s)",
            0.1,
            most,
            min(_SECONDS_A_FLEET, most),
            step=1.0,
            format="%g",
            key="fleet_seconds",
            persist_state="session",
            width=170,
        )
        action_button("Try other fleets", start)
        if any(target.vehicles for target in best.instance.targets):
            label = "Others may take over a missing vehicle's pinned targets"
            st.checkbox(label, True, key="free_pinned", persist_state="session")
    if what_if:
        _show_answers(what_if, best)


def _show_live(what_if: WhatIf, best: Result) -> None:
    job = what_if.job
    if job.is_over:
        st.rerun()
    done, total = job.finished_count, len(job.tasks)
    st.progress(done / total, f"{done} of {total} fleets solved")
    _show_answers(what_if, best)


def _show_answers(what_if: WhatIf, best: Result) -> None:
    show_chart(what_if_figure(best, what_if.answers()), "what-if")
    for note in what_if_notes(what_if, best):
        st.caption(plain(note))


def what_if_notes(what_if: WhatIf, best: Result) -> list[str]:
    """What goes with the chart, on the page and in the report."""
    answers = what_if.answers()
    results = [best, *(answer.result for answer in answers if answer.result)]
    notes = ["Some makespans are the best found, not proved: point at a bar to see how close."]
    if all(result.status in ("optimal", "infeasible") for result in results):
        notes = ["Every makespan here is proved."]
    if what_if.is_partial:
        notes.append(f"Only the first {MOST_OF_A_KIND} kinds of vehicle and depots are tried.")
    notes += {from_solver(each.error): None for each in what_if.job.outcomes if each.error}
    impossible = [
        f"{answer.change(best.instance)}: {_cause(answer.result)}"
        for answer in answers
        if answer.result and answer.result.status == "infeasible"
    ]
    return [" ".join(notes), *impossible]


def _cause(impossible: Result) -> str:
    """Without the advice on mending it, since nobody asked for this fleet to work."""
    cause = _ADVICE.split(impossible.message or "")[0]
    return from_solver(cause.removeprefix("No plan exists: "))
