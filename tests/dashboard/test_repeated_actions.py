"""A second click, or a second tab, leaves no job that nothing can stop."""

import pytest

from mdtsp.dashboard.compare_page.comparison import begin, page_state_of
from mdtsp.dashboard.jobs import Outcome, Pool, Task
from mdtsp.dashboard.limits import Limits
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.state.what_if import WhatIf
from mdtsp.study import Study, grid
from tests.charts.plans import on_a_line, result_of


@pytest.fixture
def visitor():
    """On a server without workers, where a job ends only by being stopped."""
    return Visitor(Pool(Limits(workers=0)))


def jobs_left(visitor):
    return visitor.pool.jobs_ahead(visitor.pool.submit("another visitor", [Task(on_a_line())]))


def test_starting_and_continuing_a_study_twice(visitor):
    for _ in range(2):
        begin(visitor, Study(grid(3, seeds=[0])))
    comparison = page_state_of(visitor).comparison
    comparison.start(visitor)
    comparison.stop()
    assert jobs_left(visitor) == 0


def test_trying_other_fleets_twice(visitor):
    best = result_of(on_a_line(), [(0,), (1,)])
    attempt = Attempt(best.instance, "auto", Outcome("done", best))
    for _ in range(2):
        attempt.what_if = WhatIf.start(best, True, 1, visitor.submit)
    attempt.stop()
    assert jobs_left(visitor) == 0
