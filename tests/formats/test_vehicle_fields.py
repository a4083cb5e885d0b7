"""Batteries and shifts, by flag, by keyword and by column."""

import datetime
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from mdtsp import solve
from mdtsp.cli import main
from tests.formats.helpers import assert_refused, reading, warnings, workbook

FAULTS = Path(__file__).parent / "faults" / "tables"
GLOBE = "name,lat,lon\nYard,52.5,13.4\nMast,52.51,13.4\nLock,52.5,13.42\n"
PLANE = "name,x,y\nYard,0,0\nMast,3,4\nLock,6,0\n"
SECONDS = '{"durations": [[0, 300], [320, 0]]}'


def column(field, content=GLOBE, **options):
    return [getattr(each, field) for each in reading(content, **options).instance.vehicles]


def saved(**options):
    return json.dumps(reading(GLOBE, **options).instance.to_dict())


def test_every_flag_reaches_the_instance(tmp_path):
    (tmp_path / "sites.csv").write_text(GLOBE)
    flags = (
        "--speeds 50 --endurance 20min,none --turnaround 0:05,0 --start-time 0,1h --wind 5m/s@W "
        "--service-factor 1,2.5 --max-targets none,1 --service-time 90s --travel direct"
    )
    run = CliRunner().invoke(main, ["convert", str(tmp_path / "sites.csv"), *flags.split()])
    document = json.loads(run.stdout)
    first, second = (
        {key: value for key, value in each.items() if key not in ("id", "depot", "profile")}
        for each in document["vehicles"]
    )
    assert first == {"speed": 50, "endurance": 20, "turnaround": 5}
    assert second == {"speed": 50, "start_time": 60, "service_factor": 2.5, "max_targets": 1}
    assert [target["service_time"] for target in document["targets"]] == [1.5, 1.5]
    assert document["profiles"] == {"direct": {"wind": {"speed": 18, "from": 270}}}


@pytest.mark.parametrize(
    "given",
    [
        "25,none",
        "0:25,-",
        [25, None],
        ["1500 s", float("inf")],
        (datetime.timedelta(minutes=25), ""),
    ],
)
def test_a_list_is_text_or_values(given):
    assert column("endurance", endurance=given) == [25, None]


def test_a_comma_at_the_end_adds_no_vehicle():
    assert column("endurance", endurance="25,") == [25]


def test_a_list_says_how_many_vehicles_only_where_the_file_does_not():
    assert "No fleet was given" not in warnings(GLOBE, endurance="20,30")
    assert_refused(saved(vehicles=3), "endurance: 2 were given for 3 vehicles", endurance="20,30")
    assert_refused(GLOBE, "turnaround: 3 were given", endurance="20,30", turnaround="1,2,3")


def test_times_are_converted_to_the_files_unit():
    assert column("endurance", SECONDS, endurance="20min,900") == [1200, 900]
    assert_refused(PLANE, '"20min" has a unit', "plain number", endurance="20min")


@pytest.mark.parametrize(
    ("option", "value", "phrase"),
    [
        ("endurance", "0", "above 0"),
        ("endurance", "soon", '"soon"'),
        ("endurance", float("nan"), "from 0"),
        ("turnaround", "-5", "from 0"),
        ("turnaround", "inf", '"inf"'),
        ("start_time", True, "from 0"),
        ("service_factor", "2min", "as a number"),
        ("service_factor", "nan", "from 0"),
        ("max_targets", "2.5", "whole number"),
        ("service_time", [1, 2], "a number"),
        ("wind", "20", "SPEED@FROM"),
        ("wind", "20@400", "0 to 360"),
        ("wind", "fast@W", '"fast"'),
        ("clearance", "-1", "from 0"),
    ],
)
def test_a_bad_value_is_refused(option, value, phrase):
    assert_refused(GLOBE, option, phrase, **{option: value})


def test_flags_change_a_saved_instance_and_say_what_they_replace():
    content = saved(speeds=[40, 50], endurance="20,none", max_targets=2)
    found = reading(content, endurance=30)
    assert [(v.speed, v.endurance, v.max_targets) for v in found.instance.vehicles] == [
        (40, 30, 2),
        (50, 30, 2),
    ]
    assert found.warnings == ('--endurance replaced the file\'s endurance for "v1".',)
    assert column("max_targets", content, max_targets="none") == [None, None]


def test_flags_change_the_instance_of_a_result():
    result = solve(reading(PLANE).instance, "search", iterations=10, threads=1)
    found = reading(json.dumps(result.to_dict()), service_time=2)
    assert found.result is None
    assert [target.service_time for target in found.instance.targets] == [2, 2]


def test_a_service_time_is_for_targets_that_have_none():
    found = reading("name,x,y,dwell\nD,0,0,\nA,1,1,7\nB,2,2,\nC,3,3,0", service_time=4)
    assert [target.service_time for target in found.instance.targets] == [7, 4, 0]
    assert "2 targets keep their own" in " ".join(found.warnings)


def test_depot_rows_are_honoured():
    assert column("max_targets", (FAULTS / "depot_max_stops.csv").read_bytes()) == [2, 2]
    assert column("start_time", (FAULTS / "depot_start_time.csv").read_bytes()) == [0, 200]


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Battery", "25", "endurance", 25),
        ("endurance (h)", "0,5", "endurance", 30),
        ("Max. flight time [min]", "25", "endurance", 25),
        ("Akkulaufzeit", "25 min", "endurance", 25),
        ("Autonomía (min)", "25", "endurance", 25),
        ("Время полёта", "0:25", "endurance", 25),
        ("バッテリー", "25", "endurance", 25),
        ("battery", "n/a", "endurance", None),
        ("Battery swap", "90 s", "turnaround", 1.5),
        ("Temps de recharge (h)", "1", "turnaround", 60),
        ("Abfahrtszeit", "15", "start_time", 15),
        ("start (min)", "15", "start_time", 15),
        ("serviceFactor", "1,5", "service_factor", 1.5),
        ("MaxTasks", "7", "max_targets", 7),
        ("max stops", "0", "max_targets", 0),
        ("shift", "480", "max_time", 480),
    ],
)
def test_headings_and_units(heading, cell, field, value):
    fleet = f"name;speed;{heading}\nV;50;{cell}"
    rows = f"role;lat;lon;{heading}\ndepot;1.5;2.5;{cell}\ntarget;1.6;2.5;"
    for found in (reading(GLOBE, fleet=fleet.encode()), reading(rows)):
        assert getattr(found.instance.vehicles[0], field) == value
        assert heading not in " ".join(found.warnings)


def test_a_battery_is_said_to_be_a_sortie():
    found = reading(GLOBE, fleet=b"name,speed,battery,time limit\nV,50,20,90")
    assert (found.instance.vehicles[0].endurance, found.instance.vehicles[0].max_time) == (20, 90)
    assert "longest sortie" in " ".join(found.understood)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("battery", "LiPo 4S"),
        ("battery", "80%"),
        ("battery mAh", "5000"),
        ("range (m)", "900"),
        ("endurance_km", "9"),
        ("zone", "33U"),
        ("type", "big"),
    ],
)
def test_another_meaning_is_left_out_with_a_warning(heading, cell):
    found = reading(GLOBE, fleet=f"name,speed,{heading}\nV,50,{cell}".encode())
    assert found.instance == reading(GLOBE, fleet=b"name,speed\nV,50").instance
    assert f'Left out of the fleet: "{heading}"' in " ".join(found.warnings)


def test_on_targets_a_start_time_is_not_a_vehicles():
    content = "name,role,x,y,start time\nD,depot,0,0,\nA,target,1,1,9:00"
    assert [each.id for each in reading(content).instance.vehicles] == ["v1"]
    assert 'start times ("start time")' in warnings(content)
    assert '"start time" on targets' in warnings(content.replace("0,0,", "0,0,5"))


def test_a_column_may_be_named_or_ignored():
    content = "role,x,y,juice,battery\ndepot,0,0,30,20\ntarget,1,1,,"
    assert column("endurance", content, column="endurance=juice") == [30]
    assert column("endurance", content, column="endurance=") == [None]


def test_a_bad_cell_is_located():
    fleet = b"name,battery,max stops\nA,20,1\nB,2o,1"
    assert_refused(GLOBE, 'row 3, column "battery"', '"2o"', fleet=fleet)
    assert_refused(GLOBE, 'column "max stops"', "whole", fleet=b"name,max stops\nA,1.5")


@pytest.mark.parametrize(
    ("starts", "delays", "phrase"),
    [
        ("08:30,09:15", [0, 45], 'time 0 is "08:30"'),
        ("1:30 pm,11am", [150, 0], 'time 0 is "11am"'),
        ("8h30,,9h00", [0, 0, 30], "with none may leave then"),
        ("2026-05-01 22:00,2026-05-02 01:00", [0, 180], "times of day"),
        ("0,8:30", [0, 510], "delay of 510 minutes"),
        ("0:20,1:30", [20, 90], ""),
    ],
)
def test_start_times_by_the_clock_keep_their_differences(starts, delays, phrase):
    rows = "".join(f"V{n},50,{start}\n" for n, start in enumerate(starts.split(",")))
    for options in (
        {"start_time": starts, "speeds": 50},
        {"fleet": f"name,speed,start time\n{rows}".encode()},
    ):
        assert column("start_time", **options) == delays
        assert phrase in warnings(GLOBE, **options)


def test_start_is_a_time_or_a_depot_by_its_cells():
    fleet = workbook(Fleet=[("name", "start"), ("A", datetime.time(8)), ("B", datetime.time(9))])
    assert column("start_time", fleet=fleet) == [0, 60]
    assert column("depot_name", fleet=b"name,start\nA,Mast") == ["Mast"]


def test_a_json_fleet_takes_the_fields():
    fleet = [{"speed": 50, "endurance": 20, "max_targets": 3, "wind": {"speed": 9, "from": 90}}]
    instance = reading(GLOBE, fleet=json.dumps(fleet).encode()).instance
    (vehicle,) = instance.vehicles
    assert (vehicle.endurance, vehicle.max_targets) == (20, 3)
    assert instance.profile_of(vehicle).wind == (9, 90)


@pytest.mark.parametrize(
    "field", ["travel", "zones", "clearance", "wind", "matrix", "profile", "endurance", "depot"]
)
@pytest.mark.parametrize("junk", [[[]], {"lat": "x"}, -1])
def test_junk_in_a_json_fleet_is_refused(field, junk):
    assert_refused(GLOBE, field, fleet=json.dumps([{"speed": 50, field: junk}]).encode())
