"""Starting, watching and stopping a search."""

import _thread
import itertools
import math
import threading

import numpy as np
import pytest

import mdtsp
from mdtsp.solvers.search.annealer_pool import AnnealerPool
from tests.oracle import assert_valid

INSTANCE = mdtsp.generate(80, [1, 1.5, 2, 2], pinned=0.1, seed=4)


def search(instance=INSTANCE, **options):
    result = mdtsp.solve(instance, "search", **options)
    assert_valid(result)
    return result


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("iterations", [3000, 30_000])
def test_a_seed_iterations_and_threads_fix_the_plan(threads, iterations):
    first, second = (search(iterations=iterations, threads=threads, seed=9) for _ in range(2))
    assert first.routes == second.routes
    assert first.stopped_by == "iterations"


def test_each_better_plan_is_reported():
    heard = []
    result = search(iterations=20_000, on_progress=lambda news: heard.append(news.result()))
    makespans = [each.makespan for each in heard if each.routes]
    assert len(makespans) > 1
    assert makespans == pytest.approx(sorted(makespans, reverse=True))
    assert makespans[-1] == result.makespan == pytest.approx(result.trace[-1].makespan)


def test_stops_on_time_and_on_stagnation():
    assert search(time_limit=1e-6).stopped_by == "time_limit"
    assert search(time_limit=math.inf, stagnation=0.05).stopped_by == "stagnation"


def test_cancelling_keeps_the_best_plan():
    cancel = threading.Event()
    result = search(
        time_limit=600, cancel=cancel, on_progress=lambda news: news.makespan and cancel.set()
    )
    assert result.stopped_by == "cancelled"


def test_ctrl_c_keeps_the_best_plan():
    press = threading.Timer(0.05, _thread.interrupt_main)

    def press_once(news):
        if news.makespan and press.ident is None:
            press.start()

    assert search(time_limit=20, on_progress=press_once).stopped_by == "cancelled"


def test_a_warm_start_is_never_worsened():
    good = search(iterations=40_000)
    assert search(iterations=1, start=good).makespan <= good.makespan
    assert search(iterations=3000, start=good, seed=1).makespan <= good.makespan


def test_a_warm_start_survives_added_and_removed_targets():
    good = search(iterations=40_000)
    document = INSTANCE.to_dict()
    twin = {**document["targets"][-1], "id": "twin"}
    document["targets"] = [*document["targets"][3:], twin]
    result = search(mdtsp.Instance.from_dict(document), iterations=1, start=good)
    assert result.makespan <= good.makespan * 1.05
    assert "repaired" in result.warnings[0]


@pytest.mark.parametrize(
    "option",
    [
        {"method": "serach"},
        {"time_limit": 0},
        {"time_limit": math.nan},
        {"threads": 0},
        {"seed": -1},
        {"iterations": 0.5},
        {"gap": 5},
        {"tie_break": "fair"},
        {"start": "plan.json"},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(mdtsp.InputError, match=f"^{next(iter(option))}: "):
        mdtsp.solve(INSTANCE, **{"method": "search", **option})


def test_an_error_in_one_thread_ends_the_others():
    pool, tasks = AnnealerPool.__new__(AnnealerPool), itertools.count()
    pool.threads, pool.rng = 2, np.random.default_rng(0)

    def take(number):
        if number == 3:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        pool.repeat(lambda: lambda rng: next(tasks), take, in_step=False)
