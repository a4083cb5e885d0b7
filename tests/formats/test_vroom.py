"""VROOM's problems, as input."""

import json

import pytest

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
    assert "time windows, capacities, limits on stops, 1 shipment" in warnings(content)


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


def test_a_list_with_no_field_of_vrooms_keeps_its_latitude_first():
    content = json.dumps([{"id": n, "location": [48.13 + n, 11.52]} for n in (0, 1)])
    assert points(content) == on_globe((48.13, 11.52), (49.13, 11.52))


def test_faults_are_located():
    content = json.dumps(PROBLEM)
    assert_refused(content.replace("[11.6, 48]", "[11.6, 148]"), "jobs[1].location")
    assert_refused(content.replace('"skills": [2]', '"skills": [3]'), "jobs[0]", "skills")
    assert_refused(json.dumps(PROBLEM | {"jobs": []}), "VROOM", "only shipments")
