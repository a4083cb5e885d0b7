"""The Solve page's logic, run without a browser."""

import html
import json
import re
from array import array
from base64 import b64decode
from contextlib import closing
from dataclasses import replace

import pytest

import mdtsp
from mdtsp import samples
from mdtsp.dashboard.editing import edits
from mdtsp.dashboard.jobs import Outcome, Pool
from mdtsp.dashboard.limits import Limits
from mdtsp.dashboard.solve_page import downloads
from tests.charts.plans import dealt, van_and_drone
from tests.dashboard.scripts import PATIENCE, new_visitor, page_for, said
from tests.solvers.test_idle_vehicles import with_spare

COMPARE = "Compare with the paper's heuristic"
TABS = ("Routes", "Stages", "Timeline", "Playback", "Stops", "What if", "Evidence", "Download")


@pytest.fixture(scope="module")
def pool():
    with closing(Pool(Limits(workers=1, max_seconds=2), warm_methods=())) as pool:
        yield pool


@pytest.fixture
def visitor(pool, monkeypatch):
    return new_visitor(pool, monkeypatch)


@pytest.fixture
def page(visitor):
    return page_for(visitor, "2_Solve.py")


def show(page, tab="Routes"):
    page.session_state["tab"] = tab
    assert not page.run().exception
    return page


def press(page, visitor, label):
    page.button(key=label).click().run()
    assert visitor.attempt.job.wait(PATIENCE)
    return show(page)


@pytest.mark.parametrize(
    "instance",
    [samples.load("one-way-streets"), mdtsp.generate(targets=0), mdtsp.generate(1, speeds=[1])],
    ids=repr,
)
def test_every_tab_shows_unusual_instances(page, visitor, instance):
    visitor.use_instance(instance)
    press(show(page), visitor, "Solve")
    for tab in TABS:
        assert [each.label for each in show(page, tab).tabs] == list(TABS)


def test_a_plan_is_marked_stale_while_the_instance_differs(page, visitor):
    result = dealt(mdtsp.generate(seed=1))
    visitor.restore(result)
    visitor.use_instance(mdtsp.generate(seed=2))
    assert "stale" in said(show(page).warning)
    assert "Continue" not in [button.label for button in page.button]
    visitor.use_instance(result.instance)
    assert not show(page).warning


def test_auto_carries_on_alone_where_the_heuristic_refuses(page, visitor):
    visitor.use_instance(mdtsp.generate(targets=101, speeds=[1] * 200))
    press(show(page), visitor, "Solve")
    assert "auto ran alone" in said(page.caption)
    assert "takes at most 100 with a fleet of 200" in said(page.caption)
    assert visitor.attempt.result.routes


def test_a_refusal_names_the_pages_columns(page, visitor):
    visitor.use_instance(samples.load("inspection-shifts"))
    show(page).selectbox(key="solve_method").set_value("three-stage")
    press(page, visitor, "Solve")
    assert "has a longest shift" in said(page.error)
    assert "max_time" not in said(page.error)


@pytest.mark.parametrize("choice", ["solve_method", "solve_heuristic"])
def test_three_stage_plus_shows_its_own_stages(page, visitor, choice):
    visitor.use_instance(mdtsp.generate(targets=8))
    show(page).selectbox(key=choice).set_value("three-stage-plus")
    press(page, visitor, "Solve")
    assert len(page.get("plotly_chart")) == 2
    assert any(box.value == "Three-stage-plus" for box in page.selectbox)
    show(page, "Stages").segmented_control[0].set_value(2)
    assert "a local search at the true depots" in said(show(page, "Stages").markdown)


def test_an_impossible_instance_is_explained(page, visitor):
    document = {
        "vehicles": [{"id": "A", "depot": {"x": 0, "y": 0}, "max_time": 10}],
        "targets": [{"id": "far away", "x": 50, "y": 0}, {"id": "also far", "x": 0, "y": 40}],
    }
    visitor.use_instance(mdtsp.Instance.from_dict(document))
    press(show(page), visitor, "Solve")
    assert "Proved impossible" in said(page.error)
    assert "far away" in said(page.error)
    assert "max_time" not in said(page.error)
    traces = json.loads(page.get("plotly_chart")[0].proto.spec)["data"]
    (marks,) = (trace for trace in traces if trace.get("name") == "Out of reach")
    assert array("d", b64decode(marks["x"]["bdata"])).tolist() == [50, 0]


def test_continue_does_not_trust_a_files_bound(page, visitor):
    poor = dealt(mdtsp.generate(targets=10, seed=3))
    claim = {**poor.to_dict(), "lower_bound": poor.makespan * 0.99}
    visitor.restore(mdtsp.Result.from_dict(claim))
    press(show(page), visitor, "Continue")
    assert visitor.attempt.earlier.lower_bound is None
    assert visitor.attempt.result.makespan == pytest.approx(mdtsp.solve(poor.instance).makespan)


def test_the_heuristic_can_be_added_to_a_saved_result(page, visitor):
    visitor.restore(dealt(mdtsp.generate(targets=10)))
    press(show(page, "Stages"), visitor, COMPARE)
    assert len(visitor.attempt.heuristic_result.stages) == 3


def test_unfinished_edits_make_the_plan_stale_and_stop_any_solve(page, visitor):
    visitor.restore(dealt(mdtsp.generate(targets=5)))
    shown = visitor.attempt
    solve = show(page).button(key="Solve")
    visitor.editor.edit("add a target", edits.add, "targets", ["new"])  # as from another tab
    solve.click().run()
    assert visitor.attempt is shown
    assert "Nothing was solved" in said(page.error)
    assert "unfinished edits" in said(page.warning) and "stale" in said(page.warning)
    assert "Continue" not in [button.label for button in page.button]
    visitor.editor.undo()
    assert not show(page).warning


def test_an_option_that_comes_with_the_click_counts(page, visitor):
    visitor.use_instance(mdtsp.generate(targets=3))
    show(page).number_input(key="solve_seed").set_value(7)
    press(page, visitor, "Solve")
    assert visitor.attempt.result.seed == 7


def test_a_mixed_fleet_is_solved_without_the_heuristic_and_shown_on_every_tab(page, visitor):
    visitor.use_instance(van_and_drone().instance)
    press(show(page), visitor, "Solve")
    assert (visitor.attempt.heuristic, visitor.attempt.result.status) == (None, "optimal")
    assert len(page.get("plotly_chart")) == 1
    assert "It is left out here" in said(page.caption)
    for tab in TABS:
        assert not show(page, tab).error


def test_what_if_says_why_a_vehicle_cannot_be_spared(page, visitor):
    result = van_and_drone()
    van, drone = result.instance.vehicles
    instance = replace(result.instance, vehicles=(van._replace(max_targets=1), drone))
    visitor.restore(replace(result, instance=instance))
    show(page, "What if").button(key="Try other fleets").click().run()
    assert visitor.attempt.what_if.job.wait(PATIENCE)
    captions = said(show(page, "What if").caption)
    assert "Without Drone: the fleet's limits on targets add up to 1" in captions
    assert "Raise" not in captions
    (bars,) = json.loads(page.get("plotly_chart")[0].proto.spec)["data"]
    # A bar of no length has no inside to write in.
    assert bars["textposition"][bars["text"].index("Proved impossible")] == "outside"


@pytest.mark.parametrize(
    ("sample", "is_beside"),
    [("three-speeds", True), ("open-routes", True), ("drone-survey", False)],
)
def test_the_heuristic_is_beside_the_papers_kind_and_a_click_from_real_places(
    page, visitor, sample, is_beside
):
    instance = samples.load(sample)
    visitor.use_instance(replace(instance, targets=instance.targets[:8]))
    press(show(page), visitor, "Solve")
    if not is_beside:
        assert (visitor.attempt.heuristic, len(page.get("plotly_chart"))) == (None, 1)
        press(page, visitor, COMPARE)
    assert len(page.get("plotly_chart")) == 2
    assert COMPARE not in [button.label for button in page.button]


def test_the_report_has_every_caveat_that_the_page_shows(page, visitor, monkeypatch):
    instance = samples.load("drone-survey")
    snail = instance.vehicles[0]._replace(id="<i>Snail", speed=0.01)
    instance = replace(instance, vehicles=(*instance.vehicles, snail), targets=instance.targets[:6])
    visitor.editor.use(instance, file_warnings=["Row 7 was skipped."])
    press(show(page), visitor, "Solve")
    attempt = visitor.attempt
    attempt.main = replace(attempt.main, state="failed", error="The worker died.")
    attempt.heuristic = Outcome("refused", error="It is too large.")
    saved = mdtsp.Result.from_dict(attempt.result.to_dict())
    assert saved.warnings == (
        "Row 7 was skipped.",
        "The worker died. The best plan so far is kept.",
    )

    offered = {}
    monkeypatch.setattr(
        downloads, "_offer", lambda label, _, write, *__: offered.update({label: write})
    )
    for kinds in (["Row 7", "died", "straight", "Snail", "too large"], ["Row 7", "from a file"]):
        shown = show(page, "Download").container(key="caveats")
        caveats = f"{said(shown.warning)} {said(shown.caption)}"
        assert all(kind in caveats for kind in kinds)
        report = re.findall(
            '<p class="(?:warning|note)">(.*?)</p>', offered["Report (HTML)"]().decode()
        )
        assert html.unescape(" ".join(report)) == caveats
        visitor.restore(saved)


def test_an_edit_drops_the_files_warnings_since_it_may_have_outdated_them(visitor):
    visitor.editor.use(mdtsp.generate(targets=3), file_warnings=["No speed is given."])
    visitor.editor.edit("remove one", edits.remove, "targets", visitor.editor.step.target_keys[:1])
    assert visitor.input_warnings() == ()
    visitor.editor.undo()
    assert visitor.input_warnings() == ("No speed is given.",)


def test_an_idle_vehicle_points_to_the_pages_own_option(page, visitor):
    visitor.restore(with_spare(depot={"x": -20, "y": 12}))
    assert "solve with “More even routes” under Options." in said(show(page).caption)
