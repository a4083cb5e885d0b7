"""The Routes and Stages tabs: plans side by side."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdtsp.charts import words
from mdtsp.charts.routes import straight_lines_note
from mdtsp.charts.stages import changed_hands, stage_rows, stage_story, stage_title
from mdtsp.charts.tables import vehicle_rows
from mdtsp.dashboard.shared.plots import show_key, show_routes, show_table
from mdtsp.dashboard.shared.street_map import can_map
from mdtsp.dashboard.solve_page import actions
from mdtsp.dashboard.solve_page.controls import action_button
from mdtsp.dashboard.solve_page.heuristic import beyond_the_heuristic
from mdtsp.dashboard.state.attempt import HEURISTIC, Attempt
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_solver
from mdtsp.dashboard.wording.text import plain
from mdtsp.formats.contents import counted
from mdtsp.problem import Instance, Result, Route
from mdtsp.problem.itinerary import has_sorties

_HEIGHT, _HEIGHT_ALONE = 480, 600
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
    offer = hash(tuple((name, plan.remark) for name, plan in plans.items()))
    first_key, second_key = f"first-{offer}", f"second-{offer}"

    left, right = st.columns(2, gap="medium")
    if len(names) > 1:
        first = _choose(left, "Plan", plans, names, first, first_key)
        second = _choose(right, "Beside it", plans, [_NOTHING, *names], second, second_key)
    is_pair = second != _NOTHING
    if not is_pair:
        _draw(instance, plans[first].routes, "first-plan", height=_HEIGHT_ALONE)
    else:
        different = []
        if st.session_state.get("differences"):
            different = changed_hands(instance, plans[first].routes, plans[second].routes)
        with left:
            _draw(instance, plans[first].routes, "first-plan", different)
        with right:
            _draw(instance, plans[second].routes, "second-plan", different)
    on_map = _wants_map() and can_map(instance)
    with st.container(horizontal=True, vertical_alignment="center"):
        routes = plans[first].routes
        show_key(instance, on_map, "The thickest route finishes last.", routes=routes)
        if is_pair:
            st.toggle("Mark the differences", key="differences", persist_state="session")
        if can_map(instance):
            st.toggle("Street map", True, key="street_map", persist_state="session")
    if instance.profiles or has_sorties(instance):
        show_table(vehicle_rows(replace(best, routes=routes)))


def show_stages_tab(visitor: Visitor, attempt: Attempt, best: Result) -> None:
    staged = attempt.heuristic_result or best
    if not staged.stages:
        if beyond := beyond_the_heuristic(best.instance):
            st.write(
                f"The stages are those of the paper's heuristic, which does not plan {beyond}."
            )
        elif attempt.heuristic and attempt.heuristic.state == "refused":
            reason = plain(from_solver(attempt.heuristic.error))
            st.info(f"The paper's heuristic cannot take this. {reason}")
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
    moved = changed_hands(instance, stages[index - 1].routes, stage.routes) if index else []
    st.write(plain(stage_story(staged, index)) + " Yellow marks what changed hands." * bool(moved))
    left, right = st.columns(2, gap="medium")
    with left:
        title = plain(f"After {stage_title(stage.name).lower()}")
        st.write(f"**{title}:** {plain(_compared(stage.routes, best))}")
        _draw(instance, stage.routes, "stage-plan", moved)
    with right:
        st.write(f"**{plain(_title(best))}:** {_best(best).remark}")
        _draw(instance, best.routes, "stage-best")
    if note := straight_lines_note(instance, stage.routes):
        st.caption(plain(note))
    show_table(stage_rows(staged, best))


def _plans(visitor: Visitor, attempt: Attempt, best: Result) -> dict[str, Shown]:
    """Every plan that is known for the instance, the best first."""
    others = {}
    if heuristic := attempt.heuristic_result:
        others[_HEURISTIC_TITLE] = heuristic.routes
    for result in filter(None, (heuristic, best)):
        source = "Heuristic" if result.method == HEURISTIC else result.method
        for stage in result.stages[:-1]:
            others[f"{source} after {stage_title(stage.name).lower()}"] = stage.routes
    pasts = [past for past in visitor.past_results if past.instance == best.instance]
    for age, past in enumerate(pasts, 1):
        others[f"{counted(age, 'solve')} ago ({past.method}, seed {past.seed})"] = past.routes
    return {_title(best): _best(best)} | {
        name: Shown(routes, _compared(routes, best)) for name, routes in others.items()
    }


def _title(best: Result) -> str:
    if best.method == HEURISTIC:
        return _HEURISTIC_TITLE
    return "Optimal plan" if best.status == "optimal" else f"Plan by {best.method}"


def _best(best: Result) -> Shown:
    makespan = words.duration(best.instance, best.makespan or 0)
    return Shown(best.routes, f"{makespan}, {words.verdict(best).lower()}")


def _compared(routes: tuple[Route, ...], best: Result) -> str:
    makespan = max(route.time for route in routes)
    return f"{words.duration(best.instance, makespan)}, {words.deviation(makespan, best).lower()}"


def _choose(
    column: DeltaGenerator,
    label: str,
    plans: dict[str, Shown],
    names: list[str],
    default: str,
    key: str,
) -> str:
    return column.selectbox(
        label,
        names,
        names.index(default),
        format_func=lambda name: f"{name}: {plans[name].remark}" if name in plans else name,
        key=key,
        label_visibility="collapsed",
        filter_mode=None,
    )


def _wants_map() -> bool:
    return st.session_state.get("street_map", True)


def _draw(
    instance: Instance,
    routes: tuple[Route, ...],
    key: str,
    marked: Collection[int] = (),
    height: int = _HEIGHT,
) -> None:
    show_routes(
        instance,
        routes,
        key=key,
        highlight=marked,
        street_map=_wants_map(),
        with_key=False,
        height=height,
    )
