"""The Routes tab: the best plan, alone or with another on its right."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from mdtsp.charts import words
from mdtsp.charts.stages import changed_hands, stage_title
from mdtsp.charts.tables import own_plan_rows, vehicle_rows
from mdtsp.dashboard.shared.plots import show_key, show_routes, show_table
from mdtsp.dashboard.shared.street_map import can_map
from mdtsp.dashboard.solve_page import actions
from mdtsp.dashboard.solve_page.controls import action_button
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.problem import Instance, Result, Route
from mdtsp.problem.errors import counted
from mdtsp.problem.itinerary import has_sorties

_HEIGHT, _HEIGHT_ALONE = 480, 600
_NOTHING = "No second plan"


class Shown(NamedTuple):
    routes: tuple[Route, ...]
    remark: str
    is_wanted: bool = False  # beside the best, before any choice


def show_routes_tab(visitor: Visitor, attempt: Attempt, best: Result) -> None:
    instance = best.instance
    with st.container(key="plans"):
        first, second = _show_plans(instance, _plans(visitor, attempt, best))
    on_map = _wants_map() and can_map(instance)
    with st.container(horizontal=True, vertical_alignment="center"):
        show_key(instance, on_map, words.THICKEST, routes=first)
        if second:
            st.toggle("Mark the differences", key="differences", persist_state="session")
        if can_map(instance):
            st.toggle("Street map", True, key="street_map", persist_state="session")
        offer_heuristic(visitor, attempt)
    if own := visitor.own_result(instance):
        show_table(own_plan_rows(own, best))
    if instance.profiles or has_sorties(instance):
        show_table(vehicle_rows(replace(best, routes=first)))


def offer_heuristic(visitor: Visitor, attempt: Attempt) -> None:
    if actions.can_add_heuristic(visitor, attempt):
        action_button("Compare with the paper's heuristic", actions.add_heuristic)


def judged(best: Result) -> str:
    makespan = words.duration(best.instance, best.makespan or 0)
    return f"{makespan}, {words.verdict(best).lower()}"


def compared(routes: tuple[Route, ...], best: Result) -> str:
    makespan = max(route.time for route in routes)
    return f"{words.duration(best.instance, makespan)}, {words.deviation(makespan, best).lower()}"


def draw(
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


def _plans(visitor: Visitor, attempt: Attempt, best: Result) -> dict[str, Shown]:
    """Every plan that is known for the instance, the best first."""
    plans = {words.plan_title(best): Shown(best.routes, judged(best))}

    def add(name: str, routes: tuple[Route, ...], is_wanted: bool = False) -> None:
        plans.setdefault(name, Shown(routes, compared(routes, best), is_wanted))

    if own := visitor.own_result(best.instance):
        add(words.OWN_PLAN, own.routes, is_wanted=True)
    if heuristic := attempt.heuristic_result:
        add(words.method_title(heuristic.method), heuristic.routes, is_wanted=True)
    for result in filter(None, (heuristic, best)):
        for stage in result.stages[:-1]:
            add(f"{result.method} after {stage_title(stage.name).lower()}", stage.routes)
    pasts = [past for past in visitor.past_results if past.instance == best.instance]
    for age, past in enumerate(pasts, 1):
        add(f"{counted(age, 'solve')} ago ({past.method}, seed {past.seed})", past.routes)
    return plans


def _show_plans(
    instance: Instance, plans: dict[str, Shown]
) -> tuple[tuple[Route, ...], tuple[Route, ...]]:
    """Return the routes on the left, and any on the right."""
    first, *others = plans
    second = next((name for name in others if plans[name].is_wanted), _NOTHING)
    left, right = st.columns(2, gap="medium")
    if others:
        with left.container(key="first-choice"):
            first = _choose("Plan", plans, list(plans), first)
        with right:
            second = _choose("Beside it", plans, [_NOTHING, *others], second)
    if second == _NOTHING:
        draw(instance, plans[first].routes, "first-plan", height=_HEIGHT_ALONE)
        return plans[first].routes, ()
    pair = plans[first].routes, plans[second].routes
    different = changed_hands(instance, *pair) if st.session_state.get("differences") else []
    with left:
        draw(instance, pair[0], "first-plan", different)
    with right:
        draw(instance, pair[1], "second-plan", different)
    return pair


def _choose(label: str, plans: dict[str, Shown], names: list[str], default: str) -> str:
    # The key changes with the choices on offer, so that a new solve opens on its own plan.
    offer = hash(tuple((name, plan.remark) for name, plan in plans.items()))
    return st.selectbox(
        label,
        names,
        names.index(default),
        format_func=lambda name: f"{name}: {plans[name].remark}" if name in plans else name,
        key=f"{label}-{offer}",
        label_visibility="collapsed",
        filter_mode=None,
    )


def _wants_map() -> bool:
    return st.session_state.get("street_map", True)
