"""Editing batteries, zones, wind, and instances with tables from a file."""

import json

import pytest
import shapely

from mdtsp import Instance, generate
from mdtsp.dashboard.editing import airspace
from mdtsp.dashboard.limits import Limits
from mdtsp.formats import INSTANCE_EXPORTS, read_bytes
from mdtsp.problem import InputError
from mdtsp.problem.travel.zones import RoundZones
from tests.dashboard.editing import Page
from tests.oracle import mixed_document

LINE = "name,x,y\nYard,0,0\nA,10,0\nB,20,0\n"


def squares(*corners):
    """GeoJSON, with a square of side 2 at each south-west corner."""
    shapes = shapely.MultiPolygon([shapely.box(x, y, x + 2, y + 2) for x, y in corners])
    return json.dumps(shapely.geometry.mapping(shapes)).encode()


def give_zones(page, data):
    page.editor.edit(
        "take zones", airspace.set_zones, page.editor.tables.profiles.direct, "z", data
    )


def air_of(page):
    return page.instance.profile_of(page.instance.vehicles[0])


def van_with_a_table():
    yard = {"x": 0, "y": 0, "node": 0}
    return Instance.from_dict(
        {
            "profiles": {"van": {"durations": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]}},
            "vehicles": [
                {"id": "Van", "depot": yard, "profile": "van"},
                {"id": "Drone", "depot": yard, "speed": 2},
            ],
            "targets": [
                {"id": "A", "x": 1, "y": 0, "node": 1},
                {"id": "B", "x": 2, "y": 0, "node": 2},
            ],
        }
    )


def test_an_edit_and_its_reversal_keep_every_field():
    for seed in range(30):
        page = Page(instance := Instance.from_dict(mixed_document(seed)))
        vehicle = page.cells("vehicles")[0]
        page.type("vehicles", vehicle["id"], "id", "Other")
        assert page.instance.vehicles[0].id == "Other"
        page.type("vehicles", "Other", "id", vehicle["id"])
        for table in ("vehicles", "targets"):
            for row in page.cells(table):
                for column, text in row.items():
                    page.type(table, row["id"], column, text)
        assert page.instance == instance
        for export in INSTANCE_EXPORTS.values():
            assert read_bytes(export.write(page.instance)).instance == instance


def test_batteries_and_shifts_are_pasted_in_the_order_of_their_tab():
    page = Page(generate(2, speeds=[1, 2]))
    text = "20\t3\t5\t90\t1.5\t7\nnone\t0\t0\tnone\t1\tany"
    page.send("vehicles", "paste", ["v1"], tab="batteries", column="endurance", text=text)
    first, second = page.instance.vehicles
    fields = {"endurance": 20, "turnaround": 3, "start_time": 5, "service_factor": 1.5}
    assert (first.extras(), first.max_time) == (fields | {"max_targets": 7}, 90)
    assert second == generate(2, speeds=[1, 2]).vehicles[1]
    page.type("vehicles", "v2", "endurance", "0")
    assert 'Vehicle "v2", endurance: must be greater than 0' in page.faults


def test_a_clearance_is_measured_from_the_zones_as_they_were_given():
    page = Page(file=LINE)
    plain = page.instance
    give_zones(page, squares((4, -1)))
    for clearance in (2, 1, 0):
        page.type_air("clearance", str(clearance))
        zone = shapely.Polygon([corner[:2] for corner in air_of(page).zones[0]])
        assert zone.bounds[0] == pytest.approx(4 - clearance, abs=0.01)
    page.editor.edit("remove", airspace.remove_zones, "direct")
    assert page.instance == plain


def test_a_place_that_is_added_in_a_hole_opens_it_again():
    ring = shapely.box(3, 3, 9, 9).difference(shapely.box(5, 5, 7, 7))
    page = Page(file=LINE)
    give_zones(page, json.dumps(shapely.geometry.mapping(ring)).encode())
    page.send("targets", "paste", ["B"], column="x", text="6\t6")
    zones = [shapely.Polygon([corner[:2] for corner in zone]) for zone in air_of(page).zones]
    assert shapely.union_all(zones).area == pytest.approx(36 - 4)


@pytest.mark.parametrize(
    ("column", "typed", "fault"),
    [
        ("wind.speed", "5", 'Vehicle "v1", speed: a speed of 5 makes no headway'),
        ("wind.speed", "-1", "Wind speed: must be from 0"),
        ("wind.from", "", "Wind from: fill it in"),
        ("wind.from", "400", "Wind from: must be from -360 to 360"),
        ("clearance", "wide", 'Clearance: cannot read "wide"'),
        ("clearance", "4.5", 'Vehicle "v1", depot: lies inside a zone'),
        ("clearance", "4.5", "The zone includes its “Clearance”, which you could lower."),
    ],
)
def test_a_bad_wind_or_clearance_is_kept_with_its_reason(column, typed, fault):
    page = Page(file=LINE, speeds="5")
    give_zones(page, squares((4, -1)))
    page.type_air("wind.speed", "2")
    page.type_air("wind.from", "270")
    before = page.instance
    assert air_of(page).wind == (2, 270)
    page.type_air(column, typed)
    assert fault in page.faults
    page.editor.undo()
    assert page.instance == before
    page.editor.redo()
    assert fault in page.faults


def test_targets_out_of_reach_are_named_without_finding_ways_round_zones(monkeypatch):
    monkeypatch.delattr(RoundZones, "_ways")
    page = Page(file=LINE)
    give_zones(page, squares((9, -1)))
    assert page.editor.step.out_of_reach.reason.startswith('"A", inside a no-fly zone')
    give_zones(page, squares((9, 5)))
    page.type("vehicles", "v1", "endurance", "40")
    assert page.editor.step.out_of_reach is None
    page.type("vehicles", "v1", "endurance", "37")
    assert '"B"' in page.editor.step.out_of_reach.reason
    assert "3 more than" in page.editor.step.out_of_reach.reason


def test_a_files_table_is_never_used_for_a_place_that_has_moved():
    page = Page(before := van_with_a_table())
    page.type("targets", "A", "y", "7")
    assert 'Target "A", matrix node: the table of times or distances from your file' in page.faults
    page.type("targets", "A", "y", "0")
    assert page.instance == before
    page.send("targets", "paste", ["A"], column="id", text="B\t2\t0\nA\t1\t0")
    assert page.instance.targets == before.targets[::-1]
    page.type("vehicles", "Van", "depot.x", "9")
    assert 'Vehicle "Van", depot matrix node' in page.faults
    page.type("vehicles", "Van", "depot.node", "0")
    assert page.instance.vehicles[0].depot.to_dict() == {"x": 9, "y": 0, "node": 0}


def test_a_vehicle_that_leaves_its_table_needs_a_speed_and_frees_the_places():
    page = Page(van_with_a_table())
    page.type("vehicles", None, "speed", "3")
    assert 'No speed was set for "Van"' in page.notices
    assert [own.speed for own in page.instance.vehicles] == [1, 3]
    page.type("vehicles", "Van", "profile", "Direct")
    assert 'Vehicle "Van", speed: fill it in' in page.faults
    page.type("vehicles", "Van", "speed", "4")
    page.type("targets", "A", "y", "7")
    assert page.instance.version == 1


def test_the_hosts_limits_count_tables_and_zones():
    with pytest.raises(InputError, match="9 cells in its tables"):
        Limits(max_table_cells=8).check_size(van_with_a_table())
    with pytest.raises(InputError, match="45 cells"):  # four more tables are to come
        Limits(max_table_cells=44).check_size(van_with_a_table(), ["car", "foot", "car"])
    page = Page(file=LINE, speeds="5,6", limits=Limits(max_zone_corners=7))
    give_zones(page, squares((4, -1)))
    page.type_air("wind.from", "90")
    assert not page.faults
    page.type_air("wind.speed", "1")  # each airspeed now has its own ways round
    assert "8 corners of zones to go round, and this server allows 7" in page.faults
