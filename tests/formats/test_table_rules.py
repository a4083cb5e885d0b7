"""What a table plainly states is honoured, or a warning names it."""

import json
from pathlib import Path

import numpy as np
import pytest

from mdtsp.formats import INSTANCE_EXPORTS
from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.tables.cells.escaping import csv_bytes
from mdtsp.formats.tables.dispatch import read_fleet
from tests.formats.helpers import names, on_globe, points, reading, warnings, workbook

FAULTS = Path(__file__).parent / "faults" / "tables"
PLANE = "name,x,y\nA,1,0\nB,2,0\n"
GLOBE = "name,lat,lon\nA,1,0\nB,2,0\n"
RULE_HEADINGS = (
    "range;Max. distance (km);maxRouteDistance;range_km;Reichweite;Autonomía;"
    "shift end;capacity [kg];Ladekapazität;"
    "Demand (pallets);weight_kg;Gewicht;time window;TW1 start;opens;Due;Zeitfenster von;Créneau;"
    "priority;Priorität;Приоритет;優先度;需求量;skills;Required skill;cost per km;Fixkosten;"
    "Battery (%);battery_mAh;Endurance (km);loading time;lunch break;"
    "z;Z (m);POINT_Z;Altitude AGL;elev_ft;Höhe ü. NN;hub height;Высота;標高(m);driver"
)


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("depot_max_distance", "max distance"),
        ("heights", 'heights ("z'),
    ],
)
def test_a_rule_that_is_not_followed_is_named(name, heading):
    assert f'{heading}"' in warnings((FAULTS / f"{name}.csv").read_bytes())


@pytest.mark.parametrize("heading", RULE_HEADINGS.split(";"))
def test_in_any_words(heading):
    assert f'("{heading}")' in warnings(f"name;x;y;{heading}\nA;0;0;7\nB;1;1;8")
    assert f'"{heading}"' in warnings(PLANE, fleet=f"name;count;{heading}\nV;1;7".encode())


@pytest.mark.parametrize("heading", ["max stops", "Departure", "turnaround", "service factor"])
def test_a_vehicles_rule_in_a_table_with_no_depots(heading):
    assert f'("{heading}")' in warnings(f"name;x;y;{heading}\nA;0;0;7\nB;1;1;8")


def feature(**properties):
    geometry = {"type": "Point", "coordinates": [1, 2]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


@pytest.mark.parametrize(
    "content",
    [
        json.dumps([{"x": 0, "y": 0}, {"x": 1, "y": 1, "limits": {"range": 5}}]),
        json.dumps([feature(name="A"), feature(name="B", range=5)]),
        '<kml><Placemark><ExtendedData><Data name="range"><value>5</value></Data></ExtendedData>'
        "<Point><coordinates>1,2</coordinates></Point></Placemark></kml>",
        workbook(Sites=[("x", "y"), (1, 1)], Depots=[("x", "y", "range"), (0, 0, 5)]),
        "name,role,x,y,range,mdtsp_version\nv,depot,0,0,5,1\nT,target,1,1,,",
        "x,y,range\n" + "".join(f"{n},1,\n" for n in range(300)) + "0,0,5",
    ],
    ids=["JSON", "GeoJSON", "KML", "Depots sheet", "saved instance", "last row"],
)
def test_in_any_kind_of_table(content):
    assert 'range")' in warnings(content)


def test_other_columns_raise_no_alarm():
    content = "name,x,y,z,capacity,owner,postcode,alt_name,orange\n"
    content += "A,0,0,0,,Kim,1,a,1\nB,1,1,0.0,,Al,2,b,2"
    found = reading(content, depot="A")
    assert not found.warnings
    assert 'nothing from "owner", "postcode", "alt_name", "orange"' in found.understood
    assert not warnings("name,x,y,dwell\nA,0,0,5\nB,1,1,5", depot="A", column="service_time=")


def test_a_rule_is_not_taken_for_the_names():
    assert names("x,y,time window\n0,0,8-10\n1,1,9-11") == ["2"]


def test_a_field_on_the_wrong_kind_of_row_is_named():
    content = "role,x,y,max time,service time,Gewerk\ndepot,0,0,90,5,Dach\ntarget,1,1,30,5,"
    assert '"max time" on targets' in warnings(content)
    assert '"service time" on depots' in warnings(content)
    assert '"Gewerk"' in warnings(content)
    assert 'service time of "A"' in warnings("name,x,y,dwell\nA,0,0,5\nB,1,1,5")


def test_a_sheet_of_depots_may_describe_their_vehicles():
    depots = [("name", "x", "y", "vehicles", "speed"), ("Yard", 0, 0, 2, 7)]
    content = workbook(Sites=[("x", "y"), (1, 1)], Depots=depots)
    vehicles = reading(content).instance.vehicles
    assert [(v.id, v.speed) for v in vehicles] == [("Yard 1", 7), ("Yard 2", 7)]
    assert "fleet of 2 vehicles was replaced" in warnings(content, fleet=b"name,speed\nV,1")


@pytest.mark.parametrize(
    "cell",
    [
        "POINT Z (13.25 52.5 {})",
        "POINT(13.25 52.5 {})",
        "52.5, 13.25, {}",
        "52.5 13.25 {}",
        "geo:52.5,13.25,{}",
        "{{'type': 'Point', 'coordinates': [13.25, 52.5, {}]}}",
    ],
)
def test_a_height_within_a_cell(cell):
    high, level = (f"name;location\nA;{cell.format(height)}" for height in (80, 0))
    assert points(high) == on_globe((52.5, 13.25))
    assert 'heights in "location"' in warnings(high)
    assert "height" not in warnings(level)


@pytest.mark.parametrize("limit", ["8:00", "8 h", "8h00", "480 min"])
def test_a_time_with_a_unit_is_converted_or_queried(limit):
    fleet = f"name,max time\nVan,{limit}"
    for content, is_queried in ((GLOBE, False), (PLANE, True), ("0,1,2\n1,0,3\n2,3,0", True)):
        assert reading(content, fleet=fleet.encode()).instance.vehicles[0].max_time == 480
        assert ("have no unit" in warnings(content, fleet=fleet.encode())) == is_queried


@pytest.mark.parametrize("table", ["max time\n8:00", "max time (h)\n8", "max time\n28800"])
def test_beside_a_matrix_of_seconds_a_limit_is_in_seconds(table):
    places, notes = Contents([{"id": "1"}], distances=np.zeros((1, 1)), seconds_per_unit=1), Notes()
    assert read_fleet(table.replace("\n", ",name\n") + ",V", places, notes)[0]["max_time"] == 28800
    assert not notes.warnings


def test_a_unit_that_is_not_known_is_queried():
    assert "no known unit" in warnings(GLOBE, fleet=b"name,speed (furlongs)\nV,1")
    assert reading(GLOBE, fleet=b"name,speed (ft/s)\nV,10").instance.vehicles[0].speed == 10.9728


def test_a_semicolon_does_not_start_a_formula():
    assert csv_bytes([["x;=1+1", 'a"b', 1.5, None]]) == b'"x;=1+1","a""b",1.5,\r\n'
    instance = reading('name,x,y\nD,0,0\n"x;=1+1",1,1').instance
    assert reading(INSTANCE_EXPORTS[".csv"].write(instance)).instance == instance


def test_the_cells_may_show_a_rule_where_the_heading_does_not():
    assert 'times ("von", "bis")' in warnings("x,y,von,bis\n0,0,8:00,9:00\n1,1,8:00,10:00")
    assert 'heights ("geom")' in warnings("lat,lon,geom\n1.5,2.5,POINT Z (2.5 1.5 9)")
    assert 'heights ("RL")' in warnings("name,x,y,RL\nA,1,2,30.5\nB,3,4,31.5")
    assert "column 3" in warnings(PLANE, fleet=b"name,speed,\nV,4,9")
    assert 'vehicles of "D"' in warnings("name,x,y,vehicles\nD,0,0,3\nT,1,1,")


@pytest.mark.parametrize(("form", "minutes"), [("mm:ss", 4.5), ("hh:mm", 270), ("h:mm:ss", 270)])
def test_a_heading_says_what_a_clock_time_counts(form, minutes):
    content = f"lat,lon,service time ({form})\n0,0,\n1,1,4:30"
    assert reading(content).instance.targets[0].service_time == minutes
