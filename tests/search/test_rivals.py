"""A long anneal begins with a race between rival plans."""

import math
import threading

import pytest

import mdtsp
from mdtsp.solvers import search as method
from mdtsp.solvers.search import long_anneal, rivals
from tests.search.test_control import search


@pytest.fixture
def races(monkeypatch):
    """Sends every instance to the long anneal, and records the outcome of each race."""
    outcomes = []

    def race(*arguments):
        outcomes.append(rivals.race(*arguments))
        return outcomes[-1]

    monkeypatch.setattr(method, "_POPULATION_TARGETS", 0)
    monkeypatch.setattr(method, "start_from_coarse_plan", lambda pool, effort: effort)
    monkeypatch.setattr(long_anneal, "race", race)
    return outcomes


@pytest.mark.parametrize(("threads", "count"), [(1, 6), (2, 6), (3, 6), (8, 8)])
def test_every_thread_has_as_many_rivals_and_the_race_repeats(races, threads, count):
    first, second = (search(iterations=130_000, threads=threads, seed=2) for _ in range(2))
    assert first.routes == second.routes
    _, plans = races[0]
    assert len(plans) == count
    assert first.makespan <= min(plan.score.makespan for plan in plans) * (1 + 1e-9)


def test_the_rival_whose_copy_ends_best_goes_on(races, monkeypatch):
    judged, finish = [], rivals._finished_copy

    def finished_copy(pool, rival, *others):
        judged.append((finish(pool, rival, *others), rival))
        return judged[-1][0]

    monkeypatch.setattr(rivals, "_finished_copy", finished_copy)
    search(mdtsp.generate(150, [1, 1, 2, 2], seed=1), iterations=170_000, threads=1)
    assert len({plan.score for plan, _ in judged}) > 1
    assert len({rival.cooling.first.softness for _, rival in judged}) == len(judged)
    assert races[0][0] is min(judged, key=lambda each: each[0].score)[1]


def test_a_race_reaches_the_optimum_of_a_lattice(races):
    """No leg is shorter than 1, and two loops of 50 such legs cover the targets."""
    places = [{"x": x, "y": y} for x in range(10) for y in range(10)]
    depots = [places.pop(99), places.pop(0)]
    document = {
        "vehicles": [{"id": f"v{n}", "depot": depot} for n, depot in enumerate(depots)],
        "targets": [{"id": f"t{n}"} | place for n, place in enumerate(places)],
    }
    result = search(mdtsp.Instance.from_dict(document), iterations=120_000, threads=2)
    assert races
    assert result.makespan == pytest.approx(50)


def test_a_race_that_is_cancelled_ends_there_with_a_plan(races, monkeypatch):
    cancel, advance, advanced = threading.Event(), rivals._advance, []

    def advance_and_cancel(*arguments):
        advanced.append(cancel.set())
        advance(*arguments)

    monkeypatch.setattr(rivals, "_advance", advance_and_cancel)
    result = search(time_limit=math.inf, cancel=cancel, threads=2)
    assert result.stopped_by == "cancelled"
    assert len(advanced) == rivals._MOST_RIVALS
    assert races[0][1] == []
