"""The Stages tab: a method's plan after each stage, beside the best plan."""

import streamlit as st

from mdtsp.charts import words
from mdtsp.charts.routes import straight_lines_note
from mdtsp.charts.stages import changed_hands, stage_rows, stage_story, stage_title
from mdtsp.dashboard.shared.plots import show_table
from mdtsp.dashboard.solve_page import plans
from mdtsp.dashboard.solve_page.heuristic import beyond_the_heuristic
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_solver
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem import Result


def show_stages_tab(visitor: Visitor, attempt: Attempt, best: Result) -> None:
    results = filter(None, (best, attempt.heuristic_result))
    staged = {result.method: result for result in results if result.stages}
    if not staged:
        _show_why_none(visitor, attempt)
        return
    method = next(iter(staged))
    if len(staged) > 1:
        method = st.radio("Stages of", list(staged), format_func=plain, horizontal=True)
    _show_stages(staged[method], best)


def _show_why_none(visitor: Visitor, attempt: Attempt) -> None:
    if beyond := beyond_the_heuristic(attempt.instance):
        st.write(f"The stages are those of the paper's heuristic, which does not plan {beyond}.")
    elif attempt.heuristic and attempt.heuristic.state == "refused":
        reason = plain(from_solver(attempt.heuristic.error))
        st.info(f"The paper's heuristic cannot take this. {reason}")
    else:
        st.write("The paper's heuristic builds a plan in three stages. It has not run here.")
        plans.offer_heuristic(visitor, attempt)


def _show_stages(staged: Result, best: Result) -> None:
    instance, stages = best.instance, staged.stages
    index = st.segmented_control(
        "Stage",
        range(len(stages)),
        default=0,
        required=True,
        format_func=lambda index: plain(f"{index + 1}. {stage_title(stages[index].name)}"),
        key=f"stage-{hash(tuple(stage.name for stage in stages))}",
        label_visibility="collapsed",
    )
    stage = stages[index]
    moved = changed_hands(instance, stages[index - 1].routes, stage.routes) if index else []
    st.write(plain(stage_story(staged, index)) + " Yellow marks what changed hands." * bool(moved))
    left, right = st.container(key="stage-pair").columns(2, gap="medium")
    with left:
        st.write(f"**{plain(words.plan_title(best))}:** {plain(plans.judged(best))}")
        plans.draw(instance, best.routes, "stage-best")
    with right:
        title = plain(f"After {stage_title(stage.name).lower()}")
        st.write(f"**{title}:** {plain(plans.compared(stage.routes, best))}")
        plans.draw(instance, stage.routes, "stage-plan", moved)
    if note := straight_lines_note(instance, stage.routes):
        st.caption(plain(note))
    show_table(stage_rows(staged, best))
