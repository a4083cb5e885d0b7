"""The Routes and Stages tabs: plans side by side."""

from collections.abc import Collection
from typing import NamedTuple

import streamlit as st

from mdtsp.charts import words
from mdtsp.charts.routes import symbol_key
from mdtsp.charts.stages import changed_hands, stage_rows, stage_story, stage_title
from mdtsp.dashboard.attempt import HEURISTIC, Attempt
from mdtsp.dashboard.plots import can_map, show_routes, show_table
from mdtsp.dashboard.solve_page import actions
from mdtsp.dashboard.solve_page.controls import action_button
from mdtsp.dashboard.text import plain
from mdtsp.dashboard.visitor import Visitor
from mdtsp.problem import Instance, Result, Route

_NOTHING = "No second plan"
_HEURISTIC_TITLE = "Three-stage heuristic"


class Shown(NamedTuple):
    routes: tuple[Route, ...]
    remark: str


def show_routes_tab(visitor: Visitor, attempt: Attempt, best: Result) -> None:
    instance, plans = best.instance, _plans(visitor, attempt, best)
    names = list(plans)
    first, second = names[0], _HEURISTIC_TITLE if _HEURISTIC_TITLE in names[1:] else _NOTHING
    # Keys change with the choices on offer, so that a new solve opens on its own plan.
    first_key, second_key = (f"{side}-{hash(tuple(names))}" for side in ("first", "second"))
    is_pair = st.session_state.get(second_key, second) != _NOTHING
    street_map = st.session_state.get("street_map", True) and can_map(instance)

    left, right = st.columns(2, gap="medium")
    if len(names) > 1:
        others = [_NOTHING, *names]
        first = left.selectbox("Plan", names, key=first_key, label_visibility="collapsed")
        second = right.selectbox(
            "Beside it", others, others.index(second), key=second_key, label_visibility="collapsed"
        )
    different = []
    if is_pair and st.session_state.get("differences"):
        different = changed_hands(instance, plans[first].routes, plans[second].routes)
    with left if is_pair else st.container():
        _show_plan(instance, plans[first], "first-plan", street_map, different, "Differs")
    if is_pair:
        with right:
            _show_plan(instance, plans[second], "second-plan", street_map, different, "Differs")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"{symbol_key(instance, street_map)} · The thickest route finishes last.")
        if is_pair:
            st.toggle("Mark the differences", key="differences", persist_state="session")
        if can_map(instance):
            st.toggle("Street map", True, key="street_map", persist_state="session")


def show_stages_tab(visitor: Visitor, attempt: Attempt, best: Result) -> None:
    staged = attempt.heuristic_result or best
    if not staged.stages:
        if attempt.heuristic and attempt.heuristic.state == "refused":
            st.info(f"The paper's heuristic cannot take this. {plain(attempt.heuristic.error)}")
        else:
            st.write("The paper's heuristic builds a plan in three stages. It has not run here.")
            if attempt.instance == visitor.instance:
                action_button("Run the heuristic", actions.add_heuristic)
        return
    instance, stages = best.instance, staged.stages
    index = st.segmented_control(
        "Stage",
        range(len(stages)),
        default=0,
        required=True,
        format_func=lambda index: plain(f"{index + 1}. {stage_title(stages[index].name)}"),
        key=f"stage-{len(stages)}",
        label_visibility="collapsed",
    )
    stage = stages[index]
    st.write(plain(stage_story(staged, index)))
    moved = changed_hands(instance, stages[index - 1].routes, stage.routes) if index else []
    street_map = st.session_state.get("street_map", True)
    left, right = st.columns(2, gap="medium")
    with left:
        remark = f"After {stage_title(stage.name).lower()}: {_compared(stage.routes, best)}"
        shown = Shown(stage.routes, remark)
        _show_plan(instance, shown, "stage-plan", street_map, moved, "Changed hands")
    with right:
        _show_plan(instance, _best(best), "stage-best", street_map)
    show_table(stage_rows(staged, best))


def _plans(visitor: Visitor, attempt: Attempt, best: Result) -> dict[str, Shown]:
    """Every plan that is known for the instance, the best first."""
    title = "Optimal plan" if best.status == "optimal" else "Best plan found"
    others = {}
    if heuristic := attempt.heuristic_result:
        others[_HEURISTIC_TITLE] = heuristic.routes
    for result in filter(None, (heuristic, best)):
        source = "Heuristic" if result.method == HEURISTIC else result.method
        for stage in result.stages[:-1]:
            others[f"{source} after {stage_title(stage.name).lower()}"] = stage.routes
    pasts = [past for past in visitor.past_results if past.instance == best.instance]
    for age, past in enumerate(pasts, 1):
        others[f"{words.count(age, 'solve')} ago: {past.method}, seed {past.seed}"] = past.routes
    return {title: _best(best)} | {
        name: Shown(routes, _compared(routes, best)) for name, routes in others.items()
    }


def _best(best: Result) -> Shown:
    makespan = words.duration(best.instance, best.makespan or 0)
    return Shown(best.routes, f"{makespan}, {words.verdict(best).lower()}")


def _compared(routes: tuple[Route, ...], best: Result) -> str:
    makespan = max(route.time for route in routes)
    return f"{words.duration(best.instance, makespan)}, {words.deviation(makespan, best).lower()}"


def _show_plan(
    instance: Instance,
    shown: Shown,
    key: str,
    street_map: bool,
    highlight: Collection[int] = (),
    highlight_name: str = "",
) -> None:
    st.markdown(f"**{plain(shown.remark)}**")
    show_routes(
        instance,
        shown.routes,
        key=key,
        highlight=highlight,
        highlight_name=highlight_name,
        street_map=street_map,
        with_key=False,
    )
