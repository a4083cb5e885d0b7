"""The sections of the home page."""

import streamlit as st

from mdtsp.charts.routes import routes_figure
from mdtsp.dashboard.shared.frame import go_to, link_to
from mdtsp.dashboard.solve_page import actions
from mdtsp.dashboard.solve_page.controls import perform
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.problem import Instance, Route, Travel
from mdtsp.problem.plan import as_plan
from mdtsp.problem.routes import routes_of

# A drawing, by vehicle: its speed, its depot, and its targets in order.
_EXAMPLE = {
    "Walker": (1, (22, 68), [(8, 92), (30, 108), (48, 88), (40, 48), (12, 42)]),
    "Van": (1.5, (150, 30), [(98, 36), (72, 14), (112, 8), (176, 10), (192, 40)]),
    "Drone": (
        2,
        (160, 105),
        [(196, 126), (206, 84), (170, 70), (120, 58), (86, 78), (82, 116), (118, 124), (128, 92)],
    ),
}
_WAYS_IN = {
    "Instance": (
        "Bring your own places",
        ":material/upload_file:",
        "Upload a spreadsheet or a map file. Then set up the fleet, with any roads, batteries, "
        "no-fly zones and wind.",
    ),
    "Solve": (
        "Get a plan you can trust",
        ":material/route:",
        "See the routes and proof of how good they are. Download a stop list, a report, GPX "
        "tracks or drone missions.",
    ),
    "Compare": (
        "Measure the methods",
        ":material/bar_chart:",
        "Repeat the study of Kumar, Rathinam, Darbha and Bihl: their three-stage heuristic "
        "against the optimum.",
    ),
}


def show_introduction(visitor: Visitor) -> None:
    def try_it() -> None:
        if visitor.attempt is None:  # an earlier solve is shown, not replaced
            perform(actions.start)
        go_to("Solve")

    st.space("small")
    text, picture = st.columns([5, 6], gap="large", vertical_alignment="center")
    with text:
        st.title("Share out the work so that the last vehicle finishes early", anchor=False)
        st.write(
            "Each vehicle starts from its **depot** at its own speed, and every **target** needs "
            "one visit. The job is done when the last vehicle is: that time is the **makespan**. "
            "mdtsp finds the routes that make it shortest, and proves how close to the best "
            "possible they are."
        )
        with st.container(horizontal=True):
            st.button("Try it now", type="primary", icon=":material/play_arrow:", on_click=try_it)
            st.button("Upload your places", on_click=go_to, args=["Instance"])
    with picture:
        figure = routes_figure(*example(), height=400)
        figure.update_xaxes(visible=False).update_yaxes(visible=False)
        figure.update_layout(legend={"x": 0.5, "xanchor": "center"})
        st.plotly_chart(figure, config={"staticPlot": True})
        st.caption(
            "Squares are depots and dots are targets. The fast drone goes twice as far as the "
            "walker, so all three finish together.",
            text_alignment="center",
        )


def show_ways_in() -> None:
    columns = st.columns(len(_WAYS_IN), border=True)
    for column, (page, (title, icon, text)) in zip(columns, _WAYS_IN.items(), strict=True):
        with column:
            link_to(page, f"**{title}**", icon)
            st.write(text)


def example() -> tuple[Instance, tuple[Route, ...]]:
    """The picture's instance and routes. It needs no solver, so it appears at once."""
    vehicles, plan = [], []
    targets: list[dict] = []
    for name, (speed, (x, y), stops) in _EXAMPLE.items():
        vehicles.append({"id": name, "speed": speed, "depot": {"x": x, "y": y}})
        plan.append(range(len(targets), len(targets) + len(stops)))
        targets += [{"id": f"{x}, {y}", "x": x, "y": y} for x, y in stops]
    instance = Instance.from_dict({"vehicles": vehicles, "targets": targets})
    return instance, routes_of(Travel(instance), as_plan(plan))
