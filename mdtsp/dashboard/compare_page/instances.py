"""A group's charts, instance by instance, and the routes of the instance that is selected."""

from collections.abc import Iterator
from functools import partial

import streamlit as st

from mdtsp.charts import words
from mdtsp.dashboard.compare_page.actions import Controls, performing
from mdtsp.dashboard.compare_page.comparison import Comparison, View, page_state_of
from mdtsp.dashboard.shared.frame import go_to
from mdtsp.dashboard.shared.plots import show_routes
from mdtsp.dashboard.shared.session import current_visitor
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem import Result, Route
from mdtsp.study.figures import Chart

_PLANS_A_ROW = 3


def show_instances(comparison: Comparison, view: View) -> None:
    st.subheader("Instance by instance", anchor=False)
    group = comparison.group if comparison.group in view.groups else view.groups[0]
    assert group is not None
    names = [name for name in view.references if view.cases[name].group == group]
    # The choices are kept with the visitor, since a chart or a refresh may have changed them.
    st.session_state["compare_group"] = group
    st.session_state["compare_instance"] = selected = (
        comparison.instance if comparison.instance in names else None
    )
    if len(view.groups) > 1:
        keep = partial(_keep, comparison, "group")
        st.selectbox("Group", view.groups, key="compare_group", on_change=keep, width=420)
    show_charts(view.group_charts(group), edition=len(view.records))
    st.selectbox(
        "Routes of an instance",
        names,
        index=None,
        placeholder="Click a point above, or choose here",
        key="compare_instance",
        on_change=partial(_keep, comparison, "instance"),
        width=420,
    )
    with st.container(key="compare_routes"):
        if selected is not None:
            _show_plans(comparison, view, selected)


def show_charts(charts: list[Chart], edition: int | None = None) -> None:
    """Points can be clicked on charts that have an `edition`, which changes with their data.

    It is part of their key, so a click on a chart that has just been replaced can still be read.
    """
    for column, chart in zip(st.columns(len(charts) or 1), charts, strict=False):
        key = f"compare_figure_{chart.name}_{edition}"
        with column.container(gap=None, key=f"compare_chart_{chart.name}"):
            st.markdown(f"**{chart.title}**", help=chart.note)
            st.plotly_chart(
                chart.figure,
                key=key,
                config={"displayModeBar": False},
                on_select="ignore" if edition is None else partial(_select_point, key),
                selection_mode="points",
            )


def _keep(comparison: Comparison, choice: str) -> None:
    setattr(comparison, choice, st.session_state[f"compare_{choice}"])


def _select_point(key: str) -> None:
    comparison = page_state_of(current_visitor()).comparison
    for point in st.session_state[key]["selection"]["points"][:1]:
        number = point.get("customdata")
        if comparison and type(number) is int and 0 <= number < len(comparison.results.cases):
            comparison.instance = comparison.results.study.cases[number].name


def _show_plans(comparison: Comparison, view: View, name: str) -> None:
    reference = view.references[name]
    study, instance = comparison.results.study, comparison.results.cases[name].instance
    seed = study.seeds[0]
    if len(study.seeds) > 1:
        seed = st.selectbox("Repeat", study.seeds, key="compare_run_seed", width=200)
    runs = (comparison.results.result(name, method, seed) for method in study.methods)
    results = sorted((run for run in runs if run and run.routes), key=lambda run: run.makespan or 0)
    if not results:
        st.caption("No method has a plan for this repeat yet.")
        return
    plans = list(_plans(results, view.staged_method))
    for number, (title, routes) in enumerate(plans):
        if number % _PLANS_A_ROW == 0:
            columns = st.columns(min(_PLANS_A_ROW, max(2, len(plans))))
        makespan = max(route.time for route in routes)
        with columns[number % _PLANS_A_ROW].container(gap=None):
            st.markdown(f"**{plain(title)}**")
            st.caption(f"{words.duration(instance, makespan)}: {reference.describe(makespan)}")
            key, is_first = f"compare_plan_{number}", number == 0
            show_routes(instance, routes, key=key, street_map=False, with_key=is_first, height=380)

    def open_best(visitor: Visitor, _: Controls) -> None:
        visitor.restore(results[0])
        go_to("Solve")

    label = "Open the best plan on the Solve page"
    st.button(label, icon=":material/route:", on_click=performing(open_best))


def _plans(
    results: list[Result], staged_method: str | None
) -> Iterator[tuple[str, tuple[Route, ...]]]:
    """The heuristic's stages in order, then each other method's plan, the best first."""
    staged = [result for result in results if result.method == staged_method and result.stages]
    for result in staged:
        for stage in result.stages:
            yield f"{result.method}, after {stage.name.replace('_', ' ')}", stage.routes
    yield from ((result.method, result.routes) for result in results if result not in staged)
