"""All that lies under the buttons: the instance, a solve that is running, or its result."""

import streamlit as st

from mdtsp.charts.tables import fleet_rows
from mdtsp.dashboard.editing.reach import out_of_reach
from mdtsp.dashboard.shared.frame import show_if_preparing
from mdtsp.dashboard.shared.plots import show_routes, show_table
from mdtsp.dashboard.solve_page import details, downloads, plans, stages, what_if
from mdtsp.dashboard.solve_page.headline import show_headline
from mdtsp.dashboard.solve_page.live import show_live
from mdtsp.dashboard.solve_page.notices import caveats_shown, show_notices
from mdtsp.dashboard.solve_page.own_plan import show_own_plan_alone
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.problem import Result
from mdtsp.problem.errors import quote


def show_answer(visitor: Visitor, is_running: bool) -> None:
    """`is_running` is what the buttons were drawn for; the live view notices when it ends."""
    attempt = visitor.attempt
    if attempt is None:
        _show_instance(visitor)
    elif is_running:
        if not visitor.has_instance(attempt.instance):
            st.warning("**This solve is stale:** the instance has changed since it began.")
        show_live(attempt, visitor.own_result(attempt.instance), visitor.pool)
    elif visitor.has_instance(attempt.instance):
        _show_finished(visitor, attempt)
    else:
        advice = "" if visitor.editor.step.faults else " Press **Solve** for a new one."
        st.warning(f"**Your last plan is stale:** the instance has changed since.{advice}")
        if st.toggle("Show the stale plan"):
            _show_finished(visitor, attempt)
        else:
            _show_instance(visitor)


def _show_instance(visitor: Visitor) -> None:
    if visitor.editor.step.faults:
        return  # the picture would be from before the edits
    show_if_preparing(visitor)
    if own := visitor.own_result(visitor.instance):
        show_own_plan_alone(own)
        return
    picture, text = st.columns([3, 2], gap="large")
    with picture:
        show_routes(visitor.instance, key="unsolved", height=560)
    with text:
        st.subheader("Who should visit what?", anchor=False)
        st.write(
            "Press **Solve** to share these targets among the vehicles, so that the last one is "
            "done as early as possible."
        )
        show_table(fleet_rows(visitor.instance))


def _show_finished(visitor: Visitor, attempt: Attempt) -> None:
    own = visitor.own_result(attempt.instance)
    caveats = caveats_shown(attempt, own)
    show_headline(attempt, own, len(caveats.warnings))
    show_notices(attempt, caveats)
    if (best := attempt.result) and best.routes:
        _show_tabs(visitor, attempt, best)
    elif own:
        show_own_plan_alone(own)
    else:
        show_routes(
            attempt.instance,
            key="unsolved",
            highlight=_targets_at_fault(best) if best else (),
            highlight_name="Out of reach",
            height=560,
        )


def _targets_at_fault(result: Result) -> list[int]:
    """The one that the reason for having no plan names, and any others that are plain to see."""
    if result.status != "infeasible":
        return []
    targets, reason = enumerate(result.instance.targets), result.message or ""
    named = [number for number, target in targets if f"visit target {quote(target.id)}" in reason]
    others = out_of_reach(result.instance)
    return sorted({*named, *(others.targets if others else ())})


def _show_tabs(visitor: Visitor, attempt: Attempt, best: Result) -> None:
    sections = {
        "Routes": lambda: plans.show_routes_tab(visitor, attempt, best),
        "Stages": lambda: stages.show_stages_tab(visitor, attempt, best),
        "Timeline": lambda: details.show_timeline_tab(best),
        "Playback": lambda: details.show_playback_tab(best),
        "Stops": lambda: details.show_stops_tab(best, visitor.own_result(best.instance)),
        "What if": lambda: what_if.show_what_if_tab(visitor, attempt, best),
        "Evidence": lambda: details.show_evidence_tab(best),
        "Download": lambda: downloads.show_download_tab(visitor, attempt, best),
    }
    tabs = st.tabs(list(sections), key="tab", on_change="rerun")
    for tab, show in zip(tabs, sections.values(), strict=True):
        if tab.open:
            with tab:
                show()
