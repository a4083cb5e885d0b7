"""The visitor's own plan on the Solve page, without a browser."""

from contextlib import closing

import pytest

import mdtsp
from mdtsp.charts import words
from mdtsp.dashboard.editing import edits
from mdtsp.dashboard.jobs import Pool
from mdtsp.dashboard.limits import Limits
from mdtsp.dashboard.state.own_plan import OwnPlan
from tests.charts.plans import on_a_line, result_of
from tests.dashboard.scripts import new_visitor, page_for, said
from tests.dashboard.test_solve_script import TABS, press, show

ALONE = b"vehicle,stop\nA,near\nA,far\n"  # takes 45, and the optimum 25


@pytest.fixture(scope="module")
def pool():
    with closing(Pool(Limits(workers=1, max_seconds=2), warm_methods=())) as pool:
        yield pool


@pytest.fixture
def visitor(pool, monkeypatch):
    visitor = new_visitor(pool, monkeypatch)
    visitor.use_instance(on_a_line())
    bring(visitor, ALONE)
    return visitor


@pytest.fixture
def page(visitor):
    return page_for(visitor, "2_Solve.py")


def bring(visitor, data, name="today.csv"):
    visitor.own_plan = OwnPlan(name, data, visitor.editor.tables.original)


def cards(page):
    return " ".join(each.proto.body for each in page.get("html") if '"card' in each.proto.body)


def test_it_is_timed_before_a_solve_and_is_the_start_of_one(page, visitor):
    assert "45.00" in cards(show(page))
    press(page, visitor, "Solve")
    assert "The optimum saves 20.00 time units (44.4%)" in cards(page)
    assert visitor.attempt.result.options["warm_start"]
    for tab in TABS:
        assert not show(page, tab).error
    page.checkbox(key="solve_from_own_plan").uncheck()
    press(page, visitor, "Solve")
    assert not visitor.attempt.result.options["warm_start"]


def test_it_is_shown_where_a_solve_found_no_plan(page, visitor):
    warnings = ("Stopped.", "Heed this.")
    visitor.restore(
        mdtsp.Result(on_a_line(), "auto", 0, "unknown", "cancelled", (), None, 0, warnings=warnings)
    )
    assert "45.00" in cards(show(page))


def test_the_papers_heuristic_does_not_start_from_it(page, visitor):
    show(page).selectbox(key="solve_method").set_value("three-stage")
    press(page, visitor, "Solve")
    assert not visitor.attempt.result.options["warm_start"]


def test_continue_goes_on_from_it_if_it_is_the_faster(page, visitor):
    visitor.restore(result_of(on_a_line(), [(0, 1), ()]))
    bring(visitor, b"Route #1: 1\nRoute #2: 2\n", "today.sol")
    assert "20.00 time units faster than the plan by auto" in cards(show(page))
    press(page, visitor, "Continue")
    assert visitor.attempt.job.tasks[0].options["start"].makespan == 25


def test_an_edit_scores_it_again_and_may_break_it(page, visitor):
    editor = visitor.editor
    editor.edit("serve", edits.set_cells, "targets", editor.step.target_keys, "service_time", "7")
    assert "54.00" in cards(show(page))
    editor.edit(
        "limit", edits.set_cells, "vehicles", list(editor.tables.vehicles), "max_time", "50"
    )
    assert "over its longest shift of 50" in said(show(page).error)
    assert not cards(page)
    editor.undo()
    assert "54.00" in cards(show(page))


def test_a_plan_that_lacks_a_target_is_still_a_start(page, visitor):
    bring(visitor, b"vehicle,stop\nA,near\n")
    press(show(page), visitor, "Solve")
    assert "breaks 1 rule" in said(page.error) and '"far"' in said(page.error)
    assert visitor.attempt.result.options["warm_start"]


def test_another_instance_puts_it_away_unless_it_fits(page, visitor):
    document = on_a_line().to_dict()
    document["vehicles"][0]["speed"] = 2
    visitor.use_instance(mdtsp.Instance.from_dict(document))
    assert "25.00" in cards(show(page))
    visitor.use_instance(mdtsp.generate())
    assert "today.csv, was put away" in said(show(page).info)
    assert visitor.own_plan is None and not page.error


@pytest.mark.parametrize("data", [b"", b"\x00\xff" * 50, b"vehicle,stop\n**A**,<b>near\n"])
def test_a_file_that_is_no_plan_is_refused_and_does_not_keep_from_solving(page, visitor, data):
    bring(visitor, data)
    assert "today.csv" in said(show(page).error)
    press(page, visitor, "Solve")
    assert visitor.attempt.result.makespan == 25


def test_an_equal_plan_saves_nothing():
    best = result_of(on_a_line(), [(0,), (1,)], 25, "optimal")
    assert words.time_saved(best, best) == "Equal to the optimum"
