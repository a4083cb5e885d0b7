"""Continue, What if, and the home page's picture."""

from dataclasses import replace

import pytest

import mdtsp
from mdtsp.dashboard.home_page import example
from mdtsp.dashboard.solve_page.actions import Settings
from mdtsp.dashboard.solve_page.heuristic import beyond_the_heuristic
from mdtsp.dashboard.state.attempt import joined
from mdtsp.dashboard.state.what_if import larger_fleets, smaller_fleets
from mdtsp.problem.evidence import TracePoint
from tests.charts.plans import on_a_line, result_of, van_and_drone

ALONE, SHARED = [(0, 1), ()], [(0,), (1,)]  # makespans 45 and 25


def test_continuing_keeps_the_better_plan_the_higher_bound_and_one_clock():
    earlier = result_of(on_a_line(), ALONE, 20, trace=(TracePoint(0.5, 45, 20),))
    later = result_of(on_a_line(), SHARED, 10, trace=(TracePoint(0.25, 25, 10),))
    both = joined(earlier, later)
    assert (both.makespan, both.lower_bound, both.seconds, both.status) == (25, 20, 2, "feasible")
    assert both.trace == ((0.5, 45, 20), (1.25, 25, 20))
    assert joined(later, earlier).makespan == 25
    assert mdtsp.Result.from_dict(both.to_dict()).routes == later.routes


def test_continuing_without_the_map_gives_up_the_streets_only_for_a_better_plan():
    saved = van_and_drone()
    van, drone = saved.routes
    bare = replace(saved, routes=(van._replace(path=None), drone), warnings=("Straight lines",))
    both = joined(saved, bare)
    assert (both.routes, both.warnings) == (saved.routes, ())
    assert joined(bare, saved).routes == saved.routes
    slower = replace(saved, routes=(van._replace(time=saved.makespan + 1), drone))
    assert joined(slower, bare).routes == bare.routes


@pytest.mark.parametrize("lower", [None, 10])
def test_continuing_keeps_the_basis_of_the_higher_bound(lower):
    strong = result_of(on_a_line(), ALONE, 20, bound_basis="Strong.")
    weak = result_of(on_a_line(), SHARED, lower, bound_basis=lower and "Weak.")
    assert joined(strong, weak).bound_basis == joined(weak, strong).bound_basis == "Strong."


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


def test_what_if_copies_the_best_of_each_kind_and_keeps_the_profiles():
    instance = van_and_drone().instance
    van, drone = instance.vehicles
    others = [
        drone._replace(id="slow, but lasts", speed=40.0, endurance=60.0),
        drone._replace(id="late", start_time=5.0),
        van._replace(id="slow crew", service_factor=2.0),
    ]
    instance = replace(instance, vehicles=(van, drone, *others))
    larger = list(larger_fleets(instance))
    assert [fleet.vehicle for fleet in larger] == [0, 1, 2]
    for fleet in (*larger, *smaller_fleets(instance, free_pinned=True)):
        assert fleet.instance.profiles is instance.profiles  # and so their routers
        assert mdtsp.Instance.from_dict(fleet.instance.to_dict()) == fleet.instance


@pytest.mark.parametrize("field", ["profile", "endurance", "start_time", "max_targets", "max_time"])
def test_the_heuristic_is_left_out_only_where_it_would_refuse(field):
    document = on_a_line().to_dict() | {"version": 2, "profiles": {"5": {}}}
    document["vehicles"][0] |= {"service_factor": 2, "turnaround": 1}
    assert beyond_the_heuristic(mdtsp.Instance.from_dict(document)) is None
    document["vehicles"][0][field] = "5" if field == "profile" else 5
    instance = mdtsp.Instance.from_dict(document)
    assert beyond_the_heuristic(instance)
    with pytest.raises(mdtsp.InputError, match=field):
        mdtsp.solve(instance, "three-stage")
