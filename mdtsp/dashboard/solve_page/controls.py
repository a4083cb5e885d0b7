"""The top of the Solve page: the instance, the buttons and the options."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial

import streamlit as st

from mdtsp.charts import words
from mdtsp.dashboard.shared.frame import link_to
from mdtsp.dashboard.shared.refusals import acting, show_refusal
from mdtsp.dashboard.shared.unfinished import show_not_in_use
from mdtsp.dashboard.shared.uploaders import arrived, empty, key_of
from mdtsp.dashboard.solve_page import actions
from mdtsp.dashboard.solve_page.heuristic import beyond_the_heuristic
from mdtsp.dashboard.solve_page.own_plan import ask_for_own_plan, show_own_plan_refusal
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.labels import METHODS_HELP
from mdtsp.dashboard.wording.messages import TIE_BREAKS
from mdtsp.dashboard.wording.text import plain
from mdtsp.formats import read_bytes
from mdtsp.problem import InputError
from mdtsp.solvers.methods import METHODS

_PATIENCE_SECONDS = 0.6  # a job that ends this soon is shown finished, with no live view between
_BESIDE = {
    actions.WHERE_APT: "three-stage, except for real places",
    **{name: name for name in words.HEURISTICS},
    actions.NEVER: "None",
}


def show_controls(visitor: Visitor, is_running: bool) -> None:
    settings, dropped_plan = _keep_options(visitor), visitor.drop_foreign_plan()
    heading, buttons = st.container(key="controls").columns([2, 3], vertical_alignment="center")
    with heading.container(gap=None):
        st.header(plain(visitor.instance.name), anchor=False)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(words.size(visitor.instance), width="content")
            link_to("Instance", "Change or upload", icon=":material/edit:")
    with buttons.container(key="actions", horizontal=True, horizontal_alignment="right"):
        if is_running:
            action_button("Stop", actions.stop, ":material/stop:", is_primary=True)
        else:
            is_unfinished = bool(visitor.editor.step.faults)
            icon = ":material/play_arrow:"
            action_button("Solve", actions.start, icon, is_primary=True, disabled=is_unfinished)
        # The slot is always there, so that the menus after it stay open when a solve ends.
        with st.container(width="content", key="continue-slot"):
            if actions.can_continue(visitor):
                action_button("Continue", actions.carry_on, ":material/fast_forward:")
        with st.popover("Options"):
            _show_options(visitor, settings)
        ask_for_own_plan(visitor, _kept(settings, "from_own_plan"))
        with st.popover("Open a result", key="opening", on_change="rerun"):
            st.file_uploader(
                "A result that you downloaded here (JSON)",
                key=key_of("saved_result"),
                on_change=perform,
                args=(_open_saved_result,),
            )
    with st.container(key="problems"):
        show_refusal(visitor, "solve")
        advice = "Finish or undo them on the Instance page, to solve it."
        show_not_in_use(visitor, advice, with_warnings=visitor.current_attempt is None)
        show_own_plan_refusal(visitor, dropped_plan)


def action_button(
    label: str,
    action: Callable[[Visitor], None],
    icon: str | None = None,
    is_primary: bool = False,
    disabled: bool = False,
) -> None:
    st.button(
        label,
        key=label,
        on_click=perform,
        args=(action,),
        icon=icon,
        disabled=disabled,
        type="primary" if is_primary else "secondary",
    )


def perform(action: Callable[[Visitor], None]) -> None:
    job = None
    with acting("solve") as visitor:
        _keep_options(visitor)
        action(visitor)
        job = visitor.attempt.job if visitor.attempt else None
    if job and visitor.pool.is_warm:
        job.wait(_PATIENCE_SECONDS)


def _open_saved_result(visitor: Visitor) -> None:
    for name, data in arrived("saved_result"):
        empty("saved_result")
        st.session_state["opening"] = False  # the menu closes, to show the result or the error
        if (result := read_bytes(data, name).result) is None:
            raise InputError(f"{name} holds no result. Upload it on the Instance page.")
        visitor.restore(result)


def _keep_options(visitor: Visitor) -> actions.Settings:
    """Read from the controls, and not in their callbacks, which a fast rerun may cut short."""
    settings = actions.settings_of(visitor)
    for name, value in asdict(settings).items():
        setattr(settings, name, st.session_state.get(f"solve_{name}", value))
    return settings


def _kept(settings: actions.Settings, name: str) -> dict:
    """Widget arguments that show a setting which is kept with the visitor."""
    key = f"solve_{name}"
    st.session_state[key] = getattr(settings, name)
    return {"key": key}


def _show_options(visitor: Visitor, settings: actions.Settings) -> None:
    kept = partial(_kept, settings)
    st.number_input(
        "Time limit (s)",
        min_value=0.1,
        max_value=float(visitor.pool.limits.max_seconds),
        step=5.0,
        format="%g",
        help="A solve ends sooner if it proves its plan optimal.",
        **kept("time_limit"),
    )
    st.selectbox(
        "Method",
        METHODS,
        help=METHODS_HELP,
        **kept("method"),
    )
    beyond = beyond_the_heuristic(visitor.instance)
    st.selectbox(
        "The paper's heuristic beside it",
        _BESIDE,
        format_func=_BESIDE.__getitem__,
        disabled=bool(beyond),
        **kept("heuristic"),
    )
    if beyond:
        st.caption(f"It is left out here, since it does not plan {beyond}.")
    st.number_input(
        "Good enough (% above the optimum)",
        min_value=0.0,
        max_value=100.0,
        step=0.5,
        format="%g",
        help="Stop as soon as the plan is proved to be this close.",
        **kept("good_enough_percent"),
    )
    st.radio(
        "Among plans of equal makespan, prefer",
        TIE_BREAKS,
        format_func=TIE_BREAKS.__getitem__,
        horizontal=True,
        **kept("tie_break"),
    )
    st.number_input("Random seed", min_value=0, max_value=2**31 - 1, **kept("seed"))
