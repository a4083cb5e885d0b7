"""Drone missions, as input."""

import json

import pytest

from tests.formats.fault_files import fault
from tests.formats.helpers import assert_refused, on_globe, points, reading, warnings

HOME = (16, 0, 0, 50, 8, 400)


def as_text(home, *steps):
    rows = (
        f"{n}\t0\t3\t{command}\t{first}\t{second}\t0\t0\t{lat}\t{lon}\t{height}\t1"
        for n, (command, first, second, lat, lon, height) in enumerate([home, *steps])
    )
    return "QGC WPL 110\r\n" + "\r\n".join(rows)


def items(steps):
    return [
        {"command": command, "frame": 3, "params": [first, second, 0, None, *position]}
        for command, first, second, *position in steps
    ]


def as_plan(home, *steps, **fields):
    mission = {"plannedHomePosition": home[3:], "items": items(steps), **fields}
    return json.dumps({"fileType": "Plan", "mission": mission})


def visit(lat, hold=0):
    return (16, hold, 0, lat, 8, 0)


both_formats = pytest.mark.parametrize("write", [as_text, as_plan])


@pytest.mark.parametrize("name", ["qgc.plan", "mission.waypoints"])
def test_home_is_the_depot(name):
    content = fault(f"maps/{name}")
    expected = [(60.7561, 24.6311), (60.7672, 24.6422), (60.7483, 24.6533), (60.7594, 24.6244)]
    assert points(content) == [pytest.approx({"lat": a, "lon": b}, abs=1e-4) for a, b in expected]
    assert "heights are not used" in warnings(content)
    assert "No depot" not in warnings(content)


@both_formats
def test_only_visits_are_targets_and_waiting_is_service(write):
    take_off, look_at, go_home = (22, 15, 0, 0, 0, 9), (201, 0, 0, 55, 9, 0), (20, 0, 0, 0, 0, 0)
    delay, loiter = (93, 30, 0, 0, 0, 0), (19, 120, 0, 52, 8, 0)
    content = write(HOME, take_off, look_at, visit(51, hold=60), delay, loiter, go_home)
    assert points(content) == on_globe((50, 8), (51, 8), (52, 8))
    assert [target.service_time for target in reading(content).instance.targets] == [1.5, 2]
    assert "Left out of the mission: 1 × region of interest." in warnings(content)
    assert "heights" not in warnings(content)


@both_formats
def test_the_first_speed_and_the_last_landing_are_honoured(write):
    steps = [(178, 1, 10, 0, 0, 0), visit(51), (178, 1, 2, 0, 0, 0), (21, 0, 0, 53, 8, 0)]
    content = write(HOME, *steps)
    (vehicle,) = reading(content).instance.vehicles
    assert (vehicle.speed, vehicle.depot.lat, vehicle.end.lat) == (36, 50, 53)
    assert "Left out of the mission: 1 × change of speed." in warnings(content)
    assert reading(write(HOME, visit(51), (21, 0, 0, 50, 8, 0))).instance.vehicles[0].end == "depot"


@both_formats
def test_a_home_that_was_never_set_is_not_in_the_ocean(write):
    unset = (16, 0, 0, 0, 0, 0)
    assert points(write(unset, (22, 0, 0, 49, 8, 0), visit(51))) == on_globe((49, 8), (51, 8))
    assert "No depot" in warnings(write(unset, visit(51), visit(52)))


def test_a_plan_has_speeds_surveys_and_fences():
    survey = {"TransectStyleComplexItem": {"Items": items([visit(51), visit(52)])}}
    scan = {"type": "ComplexItem", "complexItemType": "StructureScan"}
    plan = json.loads(
        as_plan(HOME, items=[survey, scan], vehicleType=2, hoverSpeed=5, cruiseSpeed=9)
    )
    content = json.dumps(plan | {"geoFence": {"circles": [{}]}, "rallyPoints": {"points": []}})
    assert points(content) == on_globe((50, 8), (51, 8), (52, 8))
    assert reading(content).instance.vehicles[0].speed == 18
    assert all(word in warnings(content) for word in ("survey", "StructureScan", "geofence"))
    assert "rally" not in warnings(content)


def test_waypoints_with_other_separators():
    text = as_text(HOME, visit(51.5))
    for content in (text.replace("\t", ","), text.replace("\t", ", "), text.replace(".", ",")):
        assert points(content) == on_globe((50, 8), (51.5, 8))


def test_faults_are_located():
    assert_refused(as_text(HOME, visit(123)), "line 3", "not a latitude")
    assert_refused(as_plan(HOME, visit("north")), "item 1", "not a number")
    assert_refused(as_text(HOME, visit(5)).replace("1\t0\t3", "1\t0\t1"), "line 3", "frame 1")
    assert_refused(as_text(HOME), "no waypoints")


@both_formats
def test_more_vehicles_share_the_speed_and_the_end(write):
    content = write(HOME, (178, 1, 10, 0, 0, 0), visit(51), visit(52), (21, 0, 0, 53, 8, 0))
    vehicles = reading(content, vehicles=3).instance.vehicles
    assert [(vehicle.speed, vehicle.end_name) for vehicle in vehicles] == [(36, "Landing")] * 3
    assert "replaced" not in warnings(content, vehicles=3)
    assert [own.speed for own in reading(content, speeds="5,6").instance.vehicles] == [5, 6]
