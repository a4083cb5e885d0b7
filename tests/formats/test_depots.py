"""Depots: their names, and those given by coordinates."""

import json

import numpy as np
import pytest

from mdtsp import Instance
from mdtsp.formats import INSTANCE_EXPORTS
from tests.formats.helpers import assert_refused, names, reading, warnings, workbook

PLANE = "name,x,y\nA,1,0\nB,2,0\nC,3,0\n"
GLOBE = "name,lat,lon\nT01,57.50,-3.07\nT02,57.51,-3.08\n"
ROLES = "name,role,x,y,vehicles,speed\nYard,depot,9,9,Van,2\nA,,1,0,,\nB,,2,0,,\n"


def vehicles(content, **options):
    return reading(content, **options).instance.vehicles


def depots(content, **options):
    return [tuple(v.depot.to_dict().values()) for v in vehicles(content, **options)]


@pytest.mark.parametrize(
    "given",
    [
        "57.49,-3.1",
        " 57.49, -3.1 ",
        "57,49; -3,1",
        "57.49N 3.1W",
        "3.1W, 57.49N",
        "POINT (-3.1 57.49)",
        (57.49, -3.1),
        ["57.49", "-3.1"],
        [(57.49, -3.1)],
        ["57.49,-3.1"],
        np.array([[57.49, -3.1]]),
    ],
    ids=str,
)
def test_a_depot_by_coordinates_leaves_every_place_a_target(given):
    assert depots(GLOBE, depot_at=given, speeds=30) == [(57.49, -3.1)]
    assert names(GLOBE, depot_at=given) == ["T01", "T02"]
    assert not warnings(GLOBE, depot_at=given, speeds=30)


def test_depots_by_coordinates_join_named_ones_and_house_a_fleet():
    options = {"depot": "B", "depot_at": ["-1,-2", (0, 1.234)]}
    assert depots(PLANE, **options, vehicles=4) == [(2, 0), (-1, -2), (0, 1.234), (2, 0)]
    fleet = b"name,depot,speed\nVan,C,1\nBike,,2"
    assert depots(PLANE, depot_at="4,5", fleet=fleet) == [(3, 0), (4, 5)]


@pytest.mark.parametrize(
    ("content", "given", "phrase"),
    [
        (GLOBE, "Yard", "Write LAT,LON"),
        (GLOBE, "", "cannot read"),
        (GLOBE, "95,3", "not a latitude"),
        (GLOBE, (float("nan"), 3), "cannot read"),
        (GLOBE, 57.49, "cannot read"),
        (GLOBE, {"lat": 1, "lon": 2}, "give a pair"),
        (PLANE, "1,2,3,4", "Write X,Y"),
        (PLANE, "57N,3W", "Write X,Y"),
        (",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0", "1,2", "name it with --depot"),
    ],
)
def test_a_point_that_cannot_be_used_is_explained(content, given, phrase):
    assert_refused(content, "depot_at", phrase, depot_at=given)


def test_a_swapped_pair_is_pointed_out():
    assert "Latitude comes first" in warnings(GLOBE, depot_at="-3.1,57.49")


def test_a_depot_and_an_end_take_the_names_of_their_places():
    [van] = vehicles(PLANE, fleet=b"name,depot,end\nVan,b,C")
    assert (van.depot_name, van.end_name) == ("B", "C")
    assert type(van.depot_name) is type(van.id) is type(names(PLANE)[0]) is str
    assert vehicles(PLANE)[0].depot_name == "A"
    assert vehicles("id,x,y\n4711,0,0\n4712,1,1")[0].depot_name == "4711"
    assert vehicles(",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0", depot="C")[0].depot_name == "C"
    assert [v.depot_name for v in vehicles(ROLES, vehicles=2)] == ["Yard", "Yard"]
    assert vehicles(PLANE, fleet=b"name,depot,x,y\nVan,Shed,7,7")[0].depot_name == "Shed"


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("x,y\n0,0\n1,1", {}),
        ("role,x,y\ndepot,0,0\ntarget,1,1", {}),
        ("1 10 20\n2 30 400\n3 5 6", {}),
        ("0,1,2\n1,0,3\n2,3,0", {}),
        ("n 1 1\n1 0 0 2\n2 5 5", {"vehicles": 3}),
        ("DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF", {}),
        ('{"vehicles": [{"id": "v", "depot": {"x": 0, "y": 0}}], "targets": []}', {"vehicles": 2}),
        (PLANE, {"depot_at": "0,0"}),
    ],
)
def test_an_id_that_only_numbers_a_place_is_no_name(content, options):
    assert reading(content, **options).instance.version == 1


@pytest.mark.parametrize("suffix", INSTANCE_EXPORTS)
def test_names_survive_saving_and_a_change_of_fleet(suffix):
    home, end = {"name": "=Yard", "x": 0, "y": 0}, {"name": "open", "x": 5, "y": 5}
    fleet = [{"id": "a", "depot": home, "end": end}, {"id": "b", "depot": {"x": 1, "y": 1}}]
    instance = Instance.from_dict({"vehicles": fleet, "targets": [{"id": "T", "x": 2, "y": 2}]})
    saved = INSTANCE_EXPORTS[suffix].write(instance)
    assert reading(saved).instance == instance
    assert [v.depot_name for v in vehicles(saved, vehicles=3)] == ["=Yard", None, "=Yard"]
    assert [v.depot_name for v in vehicles(saved, depot="=Yard")] == ["=Yard", "=Yard"]
    assert 'left out: "open"' in warnings(saved, vehicles=3)


def test_a_table_with_no_names_is_saved_as_version_1():
    saved = INSTANCE_EXPORTS[".csv"].write(reading("x,y\n0,0\n1,1").instance).decode()
    assert saved.split()[:2] == ["name,role,x,y,speed,instance,mdtsp_version", "v1,depot,0,0,1,f,1"]
    assert_refused(saved.replace("f,1", "f,10"), 'version "10"')


def test_a_former_depot_is_a_target_again_or_is_named_as_left_out():
    rows = [("name", "x", "y"), ("A", 1, 0), ("B", 2, 0), ("C", 3, 0)]
    by_name = workbook(Sites=rows, Fleet=[("name", "depot"), ("Van", "B")])
    assert names(by_name, depot_at="0,0") == ["A", "B", "C"]
    by_position = workbook(Sites=rows, Fleet=[("name", "x", "y"), ("Van", 7, 7)])
    assert 'left out: "depot of Van"' in warnings(by_position, depot="A")
    for content in (ROLES, json.dumps(reading(ROLES).instance.to_dict())):
        assert 'left out: "Yard"' in warnings(content, depot="A")
        assert [(v.id, v.depot_name, v.speed) for v in vehicles(content, depot="A")] == [
            ("Van", "A", 2)
        ]
