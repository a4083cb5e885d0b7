"""`auto` and `exact` stop when asked to, with a valid plan and bound."""

import threading

import pytest

import mdtsp
from mdtsp.solvers.exact.assignment.thresholds import ThresholdSearch
from tests.oracle import assert_valid

HARD = mdtsp.generate(targets=140, speeds=[1, 1], seed=0)  # far beyond a proof

pytestmark = pytest.mark.parametrize("method", ["auto", "exact"])


def assert_stopped(result, reason):
    assert_valid(result)
    assert (result.status, result.stopped_by) == ("feasible", reason)
    assert 0 < result.lower_bound < result.makespan


@pytest.mark.parametrize("threads", [1, 3])
def test_a_proof_ends_the_solve(method, threads):
    result = mdtsp.solve(mdtsp.generate(targets=30), method, time_limit=1e6, threads=threads)
    assert (result.status, result.stopped_by) == ("optimal", "proof")


@pytest.mark.parametrize(
    ("reason", "options"),
    [
        ("time_limit", {"time_limit": 0.5}),
        ("gap", {"gap": 0.1, "time_limit": 1e6}),
        ("stagnation", {"stagnation": 0.3, "time_limit": 1e6}),
    ],
)
def test_each_reason_to_stop(method, reason, options):
    result = mdtsp.solve(HARD, method, threads=2, **options)
    assert_stopped(result, reason)
    assert result.gap <= options.get("gap", 1)


def test_counting_iterations_is_repeatable(method):
    first, second = (mdtsp.solve(HARD, method, iterations=500, threads=2) for _ in range(2))
    assert_stopped(first, "iterations")
    assert (first.routes, first.lower_bound) == (second.routes, second.lower_bound)


def test_cancelling(method):
    cancel = threading.Event()

    def cancel_once_bounded(progress):
        if progress.makespan and (progress.lower_bound or 0) > 0.8 * progress.makespan:
            cancel.set()

    result = mdtsp.solve(HARD, method, 1e6, on_progress=cancel_once_bounded, cancel=cancel)
    assert_stopped(result, "cancelled")


@pytest.mark.parametrize("failure", [KeyboardInterrupt, ZeroDivisionError])
def test_ctrl_c_or_a_fault_leaves_no_thread_behind(method, monkeypatch, failure):
    before, work = set(threading.enumerate()), ThresholdSearch.work

    def fail_beside_a_helper(self, thread):
        is_helped = set(threading.enumerate()) - before
        if is_helped and (thread == 0) == (failure is KeyboardInterrupt):
            raise failure
        return work(self, thread)

    monkeypatch.setattr(ThresholdSearch, "work", fail_beside_a_helper)
    if failure is KeyboardInterrupt:
        assert_stopped(mdtsp.solve(HARD, method, 1e6, threads=3), "cancelled")
    else:
        with pytest.raises(failure):
            mdtsp.solve(HARD, method, 1e6, threads=3)
    assert set(threading.enumerate()) <= before


def test_a_warm_start_is_never_made_worse(method):
    start = mdtsp.solve(HARD, "search", iterations=10_000, threads=1)
    assert mdtsp.solve(HARD, method, iterations=1, start=start).makespan <= start.makespan


def test_the_other_routes_are_tidied_after_a_proof(method):
    """The far target fixes the makespan at once; the second vehicle's best is round the square."""
    corners = [(0, 1), (2, 1), (1, 0), (2, 0), (0, 2), (2, 2), (1, 2)]
    document = {
        "vehicles": [{"id": name, "depot": {"x": 0, "y": 0}} for name in "ab"],
        "targets": [
            {"id": "far", "x": -500, "y": 0, "vehicles": ["a"]},
            *({"id": f"{x},{y}", "x": x, "y": y, "vehicles": ["b"]} for x, y in corners),
        ],
    }
    result = mdtsp.solve(mdtsp.Instance.from_dict(document), method)
    assert [route.time for route in result.routes] == [1000, 8]
