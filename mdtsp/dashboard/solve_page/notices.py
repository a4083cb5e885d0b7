"""What went wrong with a solve, and the caveats that go with its plan."""

import streamlit as st

from mdtsp.charts import words
from mdtsp.charts.caveats import Caveats, caveats_of
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.wording.messages import from_solver
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem import Result


def caveats_shown(attempt: Attempt, own: Result | None) -> Caveats:
    """The result's own and those that only the dashboard knows, naming the page's controls."""
    if (result := attempt.result) is None:
        return Caveats((), ())
    beside = attempt.heuristic
    caveats = caveats_of(result, beside.result if beside else None, own, attempt.is_restored)
    caveats = reworded(caveats)
    notes = list(caveats.notes)
    if beside and beside.error and beside.error != attempt.main.error:
        fate = f"is left out, so {attempt.method} ran alone"
        if attempt.heuristic_result:
            fate = "was interrupted"
        notes.append(f"The paper's heuristic {fate}. {from_solver(beside.error)}")
    return caveats._replace(notes=notes)


def reworded(caveats: Caveats) -> Caveats:
    return Caveats(*(list(map(from_solver, texts)) for texts in caveats))


def show_notices(attempt: Attempt, caveats: Caveats) -> None:
    if not (attempt.result and attempt.result.routes):
        _show_why_no_plan(attempt)
    show_caveats(caveats)


def show_caveats(caveats: Caveats, key: str = "caveats") -> None:
    if caveats.warnings or caveats.notes:
        with st.container(key=key, gap="xsmall"):
            for warning in caveats.warnings:
                st.warning(plain(warning))
            if caveats.notes:
                st.caption(plain(" ".join(caveats.notes)))


def _show_why_no_plan(attempt: Attempt) -> None:
    result, main = attempt.result, attempt.main
    if main.state == "refused":
        st.error(plain(from_solver(main.error)))
    elif main.state == "failed":
        st.error(f"{plain(main.error)} You can solve again.")
    elif result is None:
        st.info("Stopped before there was a plan. Press **Solve** to start again.")
    else:
        st.error(f"**{words.verdict(result)}.** {plain(from_solver(result.message))}")
