"""The What if tab's fleets, its chart of sizes, and its work in a worker."""

import pickle
import threading
from dataclasses import replace

import pytest

import mdtsp
from mdtsp.charts.fleet_size import fleet_size_figure, in_whole_fleet
from mdtsp.charts.style import label
from mdtsp.charts.what_if import Answer
from mdtsp.dashboard.jobs.fleet_size import FleetSizeTask
from mdtsp.dashboard.limits import Limits
from mdtsp.dashboard.state.what_if import larger_fleets, smaller_fleets
from tests.fleet_size.test_answers import cross, instance_of


def test_identical_vehicles_get_one_answer():
    instance = mdtsp.generate(5, [1, 1, 2, 1], shared_depot=4)
    fleets = list(smaller_fleets(instance, free_pinned=True))
    assert [(fleet.vehicle, fleet.twins) for fleet in fleets] == [(0, (1, 3)), (2, ())]
    assert [len(fleet.instance.vehicles) for fleet in fleets] == [3, 3]
    assert len(list(larger_fleets(instance))) == 1
    assert Answer(0, False, None, "", twins=(1, 3)).change(instance) == "Without one of v1, v2, v4"


def test_a_pinned_target_tells_two_vehicles_apart():
    instance = instance_of([{}] * 3, [{"x": 1, "y": 1, "vehicles": ["v2"]}])
    fleets = smaller_fleets(instance, free_pinned=True)
    assert [(fleet.vehicle, fleet.twins) for fleet in fleets] == [(0, (2,)), (1, ())]


def test_many_twins_are_counted_and_names_stay_text():
    instance = instance_of([{"id": "<b>Van</b>"}, *[{}] * 9], [])
    answer = Answer(0, False, None, "", twins=tuple(range(1, 10)))
    assert answer.change(instance, label) == "Without &lt;b&gt;Van&lt;/b&gt; or one of 9 like it"


def test_the_chart_has_each_size_its_bound_and_the_deadline_in_minutes():
    instance = replace(cross(), units={"time": "s"})
    plans, bounds, deadline = fleet_size_figure(instance, mdtsp.fewest_vehicles(instance, 36)).data
    assert plans.x == bounds.x == (1, 2, 3, 4) and deadline.y == (0.6, 0.6)
    assert plans.y[-1] == pytest.approx(20 / 60) and bounds.y == pytest.approx(plans.y)
    assert plans.marker.symbol == ("circle", "star", "circle", "circle")


def test_a_vehicle_that_is_left_out_keeps_its_place_and_is_drawn_at_home():
    instance = instance_of([{"end": {"x": 500, "y": 0}}, {}], [{"x": 10, "y": 0}])
    drawn, routes = in_whole_fleet(instance, mdtsp.fewest_vehicles(instance, 20).result)
    assert [route.targets for route in routes] == [(), ("t1",)]
    assert drawn.vehicles[0].end == "depot"


def test_a_workers_answer_regains_its_tables():
    instance = mdtsp.samples.load("one-way-streets")
    task = FleetSizeTask(instance, 1e9, 0.2, threads=1)
    sent = pickle.loads(pickle.dumps(task.perform(lambda build: None, threading.Event())))
    assert sent.result.instance.tables() == []
    result = task.received(sent).result
    assert mdtsp.Result.from_dict(result.to_dict()).makespan == result.makespan


@pytest.mark.parametrize("limits", [Limits(max_seconds=5), Limits(max_vehicles=3)])
def test_the_hosts_limits_hold(limits):
    with pytest.raises(mdtsp.InputError, match="erver allows"):
        FleetSizeTask(cross(), 40, 10).check(limits)
