"""Continue, What if, and the home page's picture."""

import pytest

import mdtsp
from mdtsp.dashboard.attempt import joined
from mdtsp.dashboard.home_page import example
from mdtsp.dashboard.solve_page.actions import Settings
from mdtsp.dashboard.what_if import larger_fleets, smaller_fleets
from mdtsp.problem.evidence import TracePoint
from tests.charts.plans import on_a_line, result_of

ALONE, SHARED = [(0, 1), ()], [(0,), (1,)]  # makespans 45 and 25


def test_continuing_keeps_the_better_plan_the_higher_bound_and_one_clock():
    earlier = result_of(on_a_line(), ALONE, 20, trace=(TracePoint(0.5, 45, 20),))
    later = result_of(on_a_line(), SHARED, 10, trace=(TracePoint(0.25, 25, 10),))
    both = joined(earlier, later)
    assert (both.makespan, both.lower_bound, both.seconds, both.status) == (25, 20, 2, "feasible")
    assert both.trace == ((0.5, 45, 20), (1.25, 25, 20))
    assert joined(later, earlier).makespan == 25
    assert mdtsp.Result.from_dict(both.to_dict()).routes == later.routes


def test_a_plan_that_meets_an_earlier_bound_is_proved():
    earlier, later = result_of(on_a_line(), ALONE, 25), result_of(on_a_line(), SHARED)
    assert joined(earlier, later).status == "optimal"


def test_good_enough_means_a_share_of_the_bound():
    assert Settings(good_enough_percent=25).options()["gap"] == pytest.approx(0.2)
    assert Settings().options()["gap"] is None


@pytest.fixture
def pinned():
    return mdtsp.Instance.from_dict(
        {
            "vehicles": [
                {"id": "A", "depot": {"x": 0, "y": 0}},
                {"id": "extra 1", "depot": {"x": 0, "y": 0}, "speed": 2, "max_time": 9},
                {"id": "C", "depot": {"x": 5, "y": 0}},
            ],
            "targets": [
                {"id": "pinned", "x": 1, "y": 1, "vehicles": ["A"]},
                {"id": "either", "x": 2, "y": 1, "vehicles": ["A", "C"]},
            ],
        }
    )


def test_a_missing_vehicles_pinned_targets_are_freed_only_on_request(pinned):
    without_a, _, without_c = smaller_fleets(pinned, free_pinned=True)
    assert [target.vehicles for target in without_a.instance.targets] == [None, ("C",)]
    assert [target.vehicles for target in without_c.instance.targets] == [("A",), ("A",)]
    assert (without_a.frees_targets, without_c.frees_targets) == (True, False)
    assert next(smaller_fleets(pinned, free_pinned=False)).instance is None
    assert list(smaller_fleets(mdtsp.generate(speeds=[1]), free_pinned=True)) == []


def test_each_depot_gets_a_copy_of_its_fastest_vehicle(pinned):
    fleets = list(larger_fleets(pinned))
    assert [fleet.vehicle for fleet in fleets] == [1, 2]
    assert fleets[0].instance.vehicles[-1] == pinned.vehicles[1]._replace(id="extra 2")
    for fleet in fleets:
        assert mdtsp.Instance.from_dict(fleet.instance.to_dict()) == fleet.instance


def test_the_home_pages_caption_is_true():
    _, (walker, van, drone) = example()
    assert [van.time, drone.time] == pytest.approx([walker.time] * 2, rel=0.01)
    assert drone.distance == pytest.approx(2 * walker.distance, rel=0.01)
