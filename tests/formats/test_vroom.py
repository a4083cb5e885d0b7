"""VROOM's problems, as input."""

import json

import pytest

import mdtsp
from tests.formats.fault_files import fault
from tests.formats.helpers import assert_refused, on_globe, points, reading, warnings

JOBS = on_globe((48.13, 11.52), (48.08, 11.56), (48.11, 11.44), (48.06, 11.49))
PROBLEM = {
    "vehicles": [
        {"id": 1, "start": [11, 48], "skills": [1, 2], "capacity": [4]},
        {"id": 2, "start": [11, 48], "end": [12, 49], "skills": [1], "max_tasks": 3},
    ],
    "jobs": [
        {"id": 7, "location": [11.5, 48], "skills": [2], "service": 60, "setup": 30},
        {"id": 8, "description": "Mill", "location": [11.6, 48], "time_windows": [[0, 9]]},
    ],
    "shipments": [{"pickup": {"id": 1}, "delivery": {"id": 2}}],
}


@pytest.mark.parametrize(
    ("name", "places", "vehicles"),
    [("vroom_jobs", JOBS, 1), ("vroom_problem", on_globe((48.1, 11.5)) + JOBS, 2)],
)
def test_longitude_is_first_and_service_is_in_seconds(name, places, vehicles):
    content = fault(f"vroom/{name}.json")
    instance = reading(content).instance
    assert (points(content), len(instance.vehicles)) == (places, vehicles)
    assert {target.service_time for target in instance.targets} == {5}


def test_what_the_model_holds_is_read_and_the_rest_is_named():
    content = json.dumps(PROBLEM)
    instance = reading(content).instance
    assert (instance.vehicles[0].end, instance.vehicles[1].end.lon) == ("open", 12)
    assert [(t.id, t.vehicles, t.service_time) for t in instance.targets] == [
        ("7", ("1",), 1.5),
        ("Mill", None, 0),
    ]
    assert "time windows, capacities, 1 shipment" in warnings(content)
    assert [vehicle.max_targets for vehicle in instance.vehicles] == [None, 3]


def test_a_matrix_keeps_its_seconds():
    durations = [[0, 100], [200, 0]]
    problem = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "speed_factor": 2}],
        "jobs": [{"id": 1, "location_index": 1, "service": 300}],
        "matrices": {"car": {"durations": durations}},
    }
    instance = reading(json.dumps(problem)).instance
    assert instance.distances.tolist() == durations
    assert (instance.vehicles[0].speed, instance.targets[0].service_time) == (2, 300)


def by_profile(*vehicles, service=0, **matrices):
    fleet = [{"id": n, "start_index": 0, "end_index": 0, **own} for n, own in enumerate(vehicles)]
    jobs = [
        {"id": n, "location_index": n, "location": [11 + n, 48], "service": service} for n in (1, 2)
    ]
    return json.dumps({"vehicles": fleet, "jobs": jobs, "matrices": matrices})


CAR = {
    "durations": [[0, 100, None], [100, 0, None], [None, None, 0]],
    "distances": [[0, 900, None], [950, 0, None], [None, None, 0]],
}
BIKE = {"durations": [[0, 400, 300], [400, 0, 200], [500, 200, 0]]}


def test_each_vehicle_goes_by_its_profile_and_speed_factor():
    content = by_profile({}, {"profile": "bike", "speed_factor": 2}, car=CAR, bike=BIKE)
    result = mdtsp.solve(reading(content).instance, "exact")
    assert [(route.targets, route.time) for route in result.routes] == [
        (("1",), 200),
        (("2",), 400),
    ]
    assert result.routes[0].distance == 1850
    assert (result.instance.time_unit, result.instance.distance_unit) == ("s", "m")
    assert result.instance.targets[0].position.lon == 12
    assert "Left out" not in warnings(content)
    assert_refused(by_profile({"profile": "van"}, car=CAR), 'profile "van"', 'are for "car"')
    assert "matrices of costs" in warnings(by_profile({}, car=BIKE | {"costs": [[0]]}))


@pytest.mark.parametrize("origin", [0, 1_700_000_000])
def test_working_hours_become_a_start_and_a_limit(origin):
    windows = [{"time_window": [origin + start, origin + 7200]} for start in (0, 1800)]
    fleet = reading(by_profile(*windows, car=BIKE)).instance.vehicles
    assert [(own.start_time, own.max_time) for own in fleet] == [(0, 7200), (1800, 5400)]


def test_working_hours_on_the_globe_are_minutes():
    van = {"id": 1, "start": [11, 48], "time_window": [28_800, 43_200]}
    (own,) = reading(json.dumps(PROBLEM | {"vehicles": [van | {"skills": [2]}]})).instance.vehicles
    assert (own.start_time, own.max_time) == (480, 240)


def test_a_limit_on_travel_time_holds_only_where_all_time_is_travel():
    without, with_service = (
        by_profile({"max_travel_time": 950}, service=service, car=BIKE) for service in (0, 60)
    )
    assert reading(without).instance.vehicles[0].max_time == 950
    assert reading(with_service).instance.vehicles[0].max_time is None
    assert "travel time" in warnings(with_service)
    assert "travel time" not in warnings(without)


@pytest.mark.parametrize(
    "fault", [{"speed_factor": 0}, {"time_window": [9, 1]}, {"max_tasks": "few"}]
)
def test_a_vehicles_faults_are_located(fault):
    assert_refused(by_profile(fault, car=BIKE), f"vehicles[0].{next(iter(fault))}")


def test_a_list_with_no_field_of_vrooms_keeps_its_latitude_first():
    content = json.dumps([{"id": n, "location": [48.13 + n, 11.52]} for n in (0, 1)])
    assert points(content) == on_globe((48.13, 11.52), (49.13, 11.52))


def test_faults_are_located():
    content = json.dumps(PROBLEM)
    assert_refused(content.replace("[11.6, 48]", "[11.6, 148]"), "jobs[1].location")
    assert_refused(content.replace('"skills": [2]', '"skills": [3]'), "jobs[0]", "skills")
    assert_refused(json.dumps(PROBLEM | {"jobs": []}), "VROOM", "only shipments")
