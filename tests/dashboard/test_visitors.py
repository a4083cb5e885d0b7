import time

import pytest

import mdtsp
from mdtsp.dashboard.editing import edits
from mdtsp.dashboard.editing.source import Source
from mdtsp.dashboard.jobs import Pool, Task
from mdtsp.dashboard.limits import Limits
from mdtsp.dashboard.state.visitor import Visitors
from tests.charts.plans import dealt


@pytest.fixture
def connected():
    return set()


@pytest.fixture
def visitors(connected):
    pool = Pool(Limits(workers=0, max_targets=50, max_visitors=2))
    yield Visitors(pool, connected.__contains__)
    pool.close()


def test_only_a_token_that_was_issued_finds_a_visitor(visitors):
    first = visitors.admit(None, "tab")
    assert visitors.admit(first.token, "refreshed tab") is first
    stranger = visitors.admit("made-up", "other tab")
    assert stranger is not first
    assert stranger.token != "made-up"


def test_jobs_end_only_once_their_visitor_has_been_gone_a_while(visitors, connected):
    stays, leaves = visitors.admit(None, "open"), visitors.admit(None, "closed")
    connected.add("open")
    kept, abandoned = (each.submit([Task(each.instance)]) for each in (stays, leaves))
    visitors.sweep(time.monotonic() + 60)
    assert not abandoned.is_over
    visitors.sweep(time.monotonic() + 121)
    assert abandoned.is_over
    assert not kept.is_over
    assert visitors.admit(leaves.token, "back") is leaves


def test_absent_visitors_are_forgotten_by_number_and_by_age(visitors):
    oldest, *_, newest = (visitors.admit(None, str(tab)) for tab in range(3))
    oldest.seen_at -= 1
    visitors.sweep(time.monotonic() + 1)
    assert visitors.admit(newest.token, "back") is newest
    assert visitors.admit(oldest.token, "back") is not oldest
    visitors.sweep(time.monotonic() + 13 * 3600)
    assert visitors.admit(newest.token, "back") is not newest


def test_an_instance_over_the_limit_leaves_the_current_one(visitors):
    visitor = visitors.admit(None, "tab")
    before = visitor.instance
    with pytest.raises(mdtsp.InputError, match="allows 50"):
        visitor.use_instance(mdtsp.generate(targets=51))
    assert visitor.instance is before


def test_an_opened_result_can_be_undone_back_to_unfinished_edits(visitors):
    visitor = visitors.admit(None, "tab")
    visitor.editor.edit("add a target", edits.add, "targets", ["new"])
    visitor.restore(dealt(mdtsp.generate(targets=5)))
    assert visitor.has_instance(mdtsp.generate(targets=5))
    visitor.editor.undo()
    assert "new" in visitor.editor.tables.targets


def test_an_upload_is_dropped_long_before_its_visitor_is_forgotten(visitors):
    visitor = visitors.admit(None, "tab")
    visitor.upload = Source("places.csv", b"x,y")
    visitors.sweep(time.monotonic() + 60)
    assert visitor.upload
    visitors.sweep(time.monotonic() + 121)
    assert visitors.admit(visitor.token, "back") is visitor
    assert visitor.upload is None
