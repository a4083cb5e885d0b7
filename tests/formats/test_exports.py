"""What is written: it reads back the same, its times are right, and names stay text."""

import csv
import io
import json
import os
import re
from xml.etree import ElementTree

import gpxpy
import openpyxl
import pytest
import python_calamine

from mdtsp import InputError, Instance, Result, samples
from mdtsp.cli.summary import summary
from mdtsp.formats import EXPORTS, INSTANCE_EXPORTS, exports_for, write_atomically
from mdtsp.problem import Travel
from mdtsp.problem.routes import routes_of
from tests.formats.helpers import names, reading
from tests.oracle import random_document

AWKWARD = ["=SUM(A1)", "<b>x</b>", "**x**", "-1", "@a", "007", 'a;b,"c"', "'=x", "]]>&", "Łódź"]
INVISIBLE = [" a ", "two\nlines", "\ufeffa", "e\u0301", "bell\x07", "nul\x00", "all", '["a"]', "#1"]


def planned(document, plan):
    instance = Instance.from_dict(document)
    return Result(
        instance, "m", 0, "feasible", "finished", routes_of(Travel(instance), plan), None, 0
    )


def on_the_equator(target_names):
    targets = [{"id": name, "lat": 0, "lon": n} for n, name in enumerate(target_names, 1)]
    depot = {"lat": 0, "lon": 0}
    vehicles = [{"id": "=V", "depot": depot}, {"id": "idle", "depot": depot, "end": "open"}]
    document = {"name": "<i>&", "vehicles": vehicles, "targets": targets}
    return planned(document, (tuple(range(len(targets))), ()))


def rows_of(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


@pytest.mark.parametrize("suffix", INSTANCE_EXPORTS)
def test_instances_read_back_the_same(suffix):
    every = AWKWARD + INVISIBLE
    awkward = {
        "name": " =name",
        "vehicles": [{"id": name, "depot": {"x": 1.234, "y": -1e-9}} for name in every],
        "targets": [
            {"id": name, "x": 13.40001, "y": 52.5, "vehicles": every[n : n + 1 + n % 2]}
            for n, name in enumerate(every)
        ],
    }
    documents = [awkward, *(random_document(seed) for seed in range(150))]
    for instance in [*map(Instance.from_dict, documents), *map(samples.load, samples.names())]:
        assert reading(INSTANCE_EXPORTS[suffix].write(instance)).instance == instance


def test_a_result_reopens_with_its_instance():
    result = on_the_equator(AWKWARD)
    found = reading(EXPORTS[".json"].write(result))
    assert (found.result, found.instance) == (result, result.instance)
    assert reading(EXPORTS[".json"].write(result), speeds=2).result is None


def test_the_stop_list_has_arrivals_and_departures():
    """Legs of 5, 4 and 3 at speed 2, with 10 spent at the first target."""
    targets = [{"id": "a", "x": 3, "y": 4, "service_time": 10}, {"id": "b", "x": 3, "y": 0}]
    vehicles = [{"id": "v", "depot": {"x": 0, "y": 0}, "speed": 2}]
    result = planned({"vehicles": vehicles, "targets": targets}, ((0, 1),))
    header, *rows = rows_of(EXPORTS[".csv"].write(result))
    assert header[-3:] == ["distance", "arrival", "departure"]
    assert [(row[3], *map(float, row[-3:])) for row in rows] == [
        ("depot", 0, 0, 0),
        ("a", 5, 2.5, 12.5),
        ("b", 4, 14.5, 14.5),
        ("depot", 3, 16, 16),
    ]
    assert list(exports_for(result)) == [".json", ".csv", ".xlsx"]


def test_no_name_becomes_a_formula():
    result = on_the_equator(AWKWARD)
    for data in (EXPORTS[".csv"].write(result), INSTANCE_EXPORTS[".csv"].write(result.instance)):
        assert not [cell for row in rows_of(data) for cell in row if cell.startswith(tuple("=+-@"))]
    book = openpyxl.load_workbook(io.BytesIO(EXPORTS[".xlsx"].write(result)))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [cell.value for cell in book["Stops"]["D"]][2:-2] == AWKWARD


def test_gpx_has_a_route_for_each_vehicle():
    document = gpxpy.parse(EXPORTS[".gpx"].write(on_the_equator(AWKWARD)))
    assert [route.name for route in document.routes] == ["=V", "idle"]
    stops = [(point.name, point.latitude, point.longitude) for point in document.routes[0].points]
    assert stops[1:-1] == [(name, 0, n) for n, name in enumerate(AWKWARD, 1)]


@pytest.mark.parametrize("suffix", [".gpx", ".kml", ".geojson"])
def test_maps_keep_names_and_places(suffix):
    data = EXPORTS[suffix].write(on_the_equator(AWKWARD))
    assert names(data, column="vehicles=")[: len(AWKWARD)] == AWKWARD
    assert reading(data, column="vehicles=").instance.targets[1].position.lon == 2


def test_control_characters_break_no_file():
    result = on_the_equator(INVISIBLE)
    for suffix in (".gpx", ".kml"):
        assert "bell\ufffd" in "".join(
            ElementTree.fromstring(EXPORTS[suffix].write(result)).itertext()
        )
    assert openpyxl.load_workbook(io.BytesIO(EXPORTS[".xlsx"].write(result))).sheetnames


def test_a_geojson_line_is_cut_at_the_date_line():
    vehicle = {"id": "v", "depot": {"lat": 0, "lon": 179}, "end": "open"}
    document = {"vehicles": [vehicle], "targets": [{"id": "t", "lat": 2, "lon": -179}]}
    line = json.loads(EXPORTS[".geojson"].write(planned(document, ((0,),))))["features"][0]
    assert line["geometry"]["coordinates"] == [[[179, 0], [180, 1]], [[-180, 1], [-179, 2]]]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.json"
    write_atomically(path, b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(path, b"new")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]


def test_a_route_has_the_same_colour_in_map_files_as_in_charts():
    result = on_the_equator("AB")
    line = json.loads(EXPORTS[".geojson"].write(result))["features"][0]
    assert line["properties"]["stroke"] == "#1B7FC4"
    assert b"<color>ffC47F1B</color>" in EXPORTS[".kml"].write(result)


def between_named_places(depot="Yard", end="Dock"):
    home, away = {"lat": 50, "lon": 8}, {"lat": 50.5, "lon": 8.5}
    home, away = (at | {"name": name} if name else at for at, name in ((home, depot), (away, end)))
    vehicles = [{"id": "A", "depot": home}, {"id": "B <&>", "depot": home, "end": away}]
    targets = [
        {"id": "t1", "lat": 50.1, "lon": 8, "service_time": 2.5},
        {"id": "t2", "lat": 50.2, "lon": 8.1},
    ]
    return planned({"vehicles": vehicles, "targets": targets}, ((0,), (1,)))


def test_a_named_depot_or_end_is_called_by_its_name():
    result, stops = between_named_places(), ["Yard", "t1", "Yard", "Yard", "t2", "Dock"]
    assert [row[3] for row in rows_of(EXPORTS[".csv"].write(result))[1:]] == stops
    document = gpxpy.parse(EXPORTS[".gpx"].write(result))
    assert [point.name for route in document.routes for point in route.points] == stops
    assert [point.name for point in document.waypoints] == ["Yard", "t1", "Yard", "t2", "Dock"]
    assert "\nA from Yard takes " in summary(result)
    assert "\nB <&> from Yard to Dock takes " in summary(result)
    assert "\nA takes " in summary(between_named_places(None, None))


@pytest.mark.parametrize("places", [("Yard", "Dock"), (None, None), ("=7", "007")])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".gpx", ".kml"])
def test_a_plan_reads_back_as_its_fleet_and_its_targets(suffix, places):
    result = between_named_places(*places)
    data = EXPORTS[suffix].write(result)
    free = reading(data, column="vehicles=").instance
    assert free.vehicles == result.instance.vehicles
    assert [t[:3] for t in free.targets] == [t[:3] for t in result.instance.targets]
    first = reading(data).instance.targets[0]
    assert first[2:] == ((None, 0) if suffix in (".gpx", ".kml") else (("A",), 2.5))


@pytest.mark.parametrize("name", ["_x0041_", "_x005F_x0041_", "a_x0041_x0042_", "_x0041\rb"])
def test_a_workbook_keeps_what_looks_like_an_escape(name):
    book = python_calamine.load_workbook(io.BytesIO(EXPORTS[".xlsx"].write(on_the_equator([name]))))
    assert book.get_sheet_by_index(0).to_python()[2][3] == name


@pytest.mark.parametrize("name", ["x;=1+1", "x\t=1+1", "x|=1+1", "x =1+1"])
def test_no_separator_that_a_spreadsheet_may_choose_frees_a_formula(name):
    result = on_the_equator([name])
    assert f',"{name}",'.encode() in EXPORTS[".csv"].write(result)
    assert names(EXPORTS[".csv"].write(result)) == [name]
    assert re.search(rb'\n"[^,]*=1\+1"+,', INSTANCE_EXPORTS[".csv"].write(result.instance))


def test_a_table_that_only_resembles_a_stop_list_is_a_table():
    table = "name,type,route,x,y\nD,depot,,0,0\nE,depot,,9,9\nT,target,north,1,1"
    assert [(v.depot.x, v.end) for v in reading(table).instance.vehicles] == [
        (0, "depot"),
        (9, "depot"),
    ]
    header, depot, *rest = EXPORTS[".csv"].write(between_named_places()).splitlines()
    with pytest.raises(InputError, match="has a depot already"):
        reading(b"\n".join([header, depot, depot, *rest]))
