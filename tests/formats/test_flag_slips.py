"""Options as people type them, where the plain reading would lose or change what they meant."""

import json
from datetime import datetime

import numpy as np
import pytest

import mdtsp
from mdtsp.formats import EXPORTS, INSTANCE_EXPORTS
from tests.formats.helpers import assert_refused, reading, warnings

GLOBE = "name,lat,lon\nYard,52.5,13.4\nMast,52.51,13.4\n"
PLANE = "name,x,y\nYard,0,0\nMast,30,0\n"


def square(left):
    ring = [[left, -2], [left + 4, -2], [left + 4, 2], [left, 2], [left, -2]]
    return json.dumps({"type": "Polygon", "coordinates": [ring]}).encode()


def left_edges(instance):
    zones = instance.profile_of(instance.vehicles[0]).zones
    return [min(corner.x for corner in zone) for zone in zones]


def test_the_zones_of_several_files_all_count():
    read = reading(PLANE, zones=[square(5), square(15)])
    assert left_edges(read.instance) == [5, 15]
    assert "2 zones" in read.understood
    assert_refused(PLANE, "depot", "of zones file 2", zones=[square(5), square(-1)])


def test_none_removes_the_zones_and_keeps_the_wind():
    saved = json.dumps(reading(PLANE, zones=square(5), speeds=9, wind="2@90").instance.to_dict())
    read = reading(saved, zones="none")
    assert [own.to_dict() for own in read.instance.profiles.values()] == [
        {"wind": {"speed": 2, "from": 90}}
    ]
    assert "--zones replaced" in read.warnings[0]
    assert not reading(saved, zones=[], wind="none").instance.profiles


@pytest.mark.parametrize("option", ["service_time", "clearance"])
def test_a_list_is_not_taken_for_a_decimal(option):
    assert_refused(GLOBE, option, "one value for all", **{option: "30,50"})


def test_an_endurance_of_many_hours_by_the_clock_is_questioned():
    assert "write 0:25:30" in warnings(GLOBE, endurance="25:30")
    assert "write 0:25:00" in warnings(GLOBE, fleet=b"name,battery\nA,25:00:00\n")
    assert reading(GLOBE, endurance="0:25:30").instance.vehicles[0].endurance == 25.5
    assert "Took the endurance" not in warnings(GLOBE, endurance="8:00,0:25,25 h")
    assert "Took the endurance" not in warnings(GLOBE, fleet=b"name,battery (mm:ss)\nA,25:00\n")


def test_speeds_may_have_units_on_the_globe():
    vehicles = reading(GLOBE, speeds="15m/s,40,10 kn,none").instance.vehicles
    assert [vehicle.speed for vehicle in vehicles] == pytest.approx([54, 40, 18.52, 1])
    assert_refused(GLOBE, "speeds", "above 0", speeds="0m/s")
    assert_refused(GLOBE, "speeds", "cannot read", speeds="15 parsecs")
    assert_refused(PLANE, "speeds", "has a unit", "--crs", speeds="15m/s")


def test_a_matrix_is_not_told_to_name_its_map_grid():
    assert_refused("[[0, 1], [2, 0]]", "has a unit", "Give a plain number.", endurance="9min")


@pytest.mark.parametrize("value", [b"20", {20, 25}, {"v1": 20}])
def test_a_list_for_the_vehicles_must_have_an_order(value):
    assert_refused(GLOBE, "endurance", "in the order of the vehicles", endurance=value)


def test_python_values_for_travel_and_start_times():
    starts = [datetime(2026, 5, 1, 23, 50), datetime(2026, 5, 2, 0, 10)]
    vehicles = reading(GLOBE, travel=[None, "direct"], start_time=starts).instance.vehicles
    assert [vehicle.start_time for vehicle in vehicles] == [0, 20]
    assert_refused(GLOBE, "zones", "path of a file", zones=[np.zeros((3, 2))])


def test_a_saved_result_gives_its_fleet_but_a_table_of_targets_is_no_fleet():
    instance = reading(PLANE, speeds=[3, 4], zones=square(5), endurance=99).instance
    result = EXPORTS[".json"].write(mdtsp.solve(instance, "search", iterations=1))
    other = reading("x,y\n20,20\n", fleet=result).instance
    assert (other.vehicles, left_edges(other)) == (instance.vehicles, [5])
    assert_refused(PLANE, "lists targets", fleet=INSTANCE_EXPORTS[".csv"].write(instance))


def test_the_headings_of_drone_crews():
    fleet = b"name,depot,ready at,max waypoints,range (km)\nA,Yard,9:00,3,8\nB,Yard,9:30,4,8\n"
    read = reading("name,lat,lon,hover (s)\nYard,52.5,13.4,\nMast,52.51,13.4,90\n", fleet=fleet)
    assert read.instance.targets[0].service_time == 1.5
    assert [(v.start_time, v.max_targets) for v in read.instance.vehicles] == [(0, 3), (30, 4)]
    assert '"range (km)". To plan for a battery, give it as a time' in read.warnings[0]
