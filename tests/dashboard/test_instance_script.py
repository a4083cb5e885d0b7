"""The Instance page's controls for reading a file, run without a browser."""

import json
from contextlib import closing

import pytest

from mdtsp.dashboard.editing.source import Source
from mdtsp.dashboard.jobs import Pool
from mdtsp.dashboard.limits import Limits
from mdtsp.problem import Travel
from tests.dashboard.scripts import new_visitor, page_for, said


@pytest.fixture
def visitor(monkeypatch):
    with closing(Pool(Limits(workers=0))) as pool:
        yield new_visitor(pool, monkeypatch)


def preview(visitor, content):
    visitor.upload = Source("sites", content.encode())
    return page_for(visitor, "1_Instance.py").run()


def control(controls, label):
    return next(each for each in controls if each.label == label)


def accept(page):
    """In the same run as any entries, as when the click is what leaves the field."""
    assert not control(page.button, "Use this instance").click().run().exception


def test_depots_are_given_by_their_coordinates(visitor):
    page = preview(visitor, "name,lat,lon\nA,57.5,-3.1\nB,57.6,-3.2\n")
    control(page.text_input, "Depot elsewhere").set_value("57.49, -3.06 | 57,4; -3,25")
    accept(page)
    depots = [(own.depot.lat, own.depot.lon) for own in visitor.instance.vehicles]
    assert depots == [(57.49, -3.06), (57.4, -3.25)]
    assert [target.id for target in visitor.instance.targets] == ["A", "B"]


def test_a_wrong_entry_that_comes_with_the_click_replaces_nothing(visitor):
    page, before = preview(visitor, "name,x,y\nA,0,0\nB,1,1\n"), visitor.instance
    control(page.text_input, "Speeds").set_value("quick")
    accept(page)
    assert 'cannot read "quick"' in said(page.error)
    control(page.text_input, "Speeds").set_value("2").run()
    assert visitor.instance is before


def test_eastings_and_northings_become_degrees(visitor):
    """In UTM zone 31, an easting of 500 km is 3° east, and a northing of 0 is the equator."""
    page = preview(visitor, "name,easting,northing\nA,501000,1000\nB,500000,0\n")
    control(page.text_input, "Coordinate system").set_value("EPSG:32631").run()
    accept(page)
    position = visitor.instance.targets[0].position
    assert (position.lat, position.lon) == pytest.approx((0, 3), abs=1e-7)
    assert visitor.instance.vehicles[0].speed == 40


def test_polygons_give_their_centres(visitor):
    def field(west):
        ring = [[west, 0], [west + 0.2, 0], [west + 0.2, 0.2], [west, 0.2], [west, 0]]
        return {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [ring]}}

    fields = {"type": "FeatureCollection", "features": [field(10), field(11)]}
    page = preview(visitor, json.dumps(fields))
    assert "“Use the centres of polygons”" in said(page.error)
    control(page.checkbox, "Use the centres of polygons").check().run()
    accept(page)
    position = visitor.instance.targets[0].position
    assert (position.lat, position.lon) == pytest.approx((0.1, 11.1), abs=1e-4)


def test_correcting_pasted_text_keeps_the_fleet(visitor):
    page = page_for(visitor, "1_Instance.py").run()
    page.text_area[0].set_value("name,x,y\nA,0,0\nB,1,1").run()
    control(page.text_input, "Speeds").set_value("2, 3").run()
    page.text_area[0].set_value("name,x,y\nA,0,0\nB,1,?").run()
    page.text_area[0].set_value("name,x,y\nA,0,0\nB,1,2").run()
    accept(page)
    assert [vehicle.speed for vehicle in visitor.instance.vehicles] == [2, 3]
    assert visitor.instance.targets[0].position.y == 2


def test_batteries_come_with_an_upload_and_a_target_beyond_them_is_named(visitor):
    page = preview(visitor, "name,x,y,service time\nYard,0,0,\nA,1,0,2\nB,9,0,\n")
    control(page.text_input, "Endurance").set_value("long").run()
    assert '“Endurance”: cannot read "long"' in said(page.error)
    control(page.text_input, "Endurance").set_value("10, 15")
    control(page.text_input, "Service time").set_value("1").run()
    assert said(page.warning).count('"B"') == 1
    assert "4 more than its endurance of 15. Raise “Endurance”, add" in said(page.warning)
    accept(page)
    assert [vehicle.endurance for vehicle in visitor.instance.vehicles] == [10, 15]
    assert [target.service_time for target in visitor.instance.targets] == [2, 1]


def test_a_matrixs_zeros_can_be_taken_as_no_way(visitor):
    page = preview(visitor, ",A,B,C\nA,0,1,0\nB,1,0,2\nC,3,2,0\n")
    control(page.checkbox, "Take 0 between two places as no way").check().run()
    accept(page)
    assert visitor.instance.to_dict()["distances"][0] == [0, 1, None]


def test_a_fleets_matrix_comes_from_an_upload_and_never_from_the_disk(visitor, tmp_path):
    (on_disk := tmp_path / "van.csv").write_text(",A,B\nA,0,7\nB,8,0\n")
    page = preview(visitor, "name,x,y\nA,0,0\nB,1,1\n")
    visitor.upload.fleet_file = f"name,matrix\nVan,{on_disk}\n".encode()
    assert "Upload it too" in said(page.run().error)
    uploader = control(page.file_uploader, "The files of matrices or zones that the fleet names")
    uploader.set_value([("van.csv", b",A,B\nA,0,2\nB,3,0\n", "text/csv")]).run()
    accept(page)
    assert visitor.instance.tables()[0].tolist() == [[0, 2], [3, 0]]


REPLY = {"code": "Ok", "durations": [[0, 60], [90, 0]], "distances": [[0, 500], [700, 0]]}


def round_trip(instance):
    return Travel(instance).route_time(0, (0,))


def test_a_routing_reply_plans_by_its_times_and_says_their_unit(visitor):
    page = preview(visitor, json.dumps(REPLY))
    control(page.text_input, "Endurance (s)").set_value("200")
    accept(page)
    assert (round_trip(visitor.instance), visitor.instance.vehicles[0].endurance) == (150, 200)


@pytest.mark.parametrize("fleet_file", [None, b"name,speed\nVan,4\n"])
def test_speeds_divide_the_distances_of_a_routing_reply(visitor, fleet_file):
    page = preview(visitor, json.dumps(REPLY))
    visitor.upload.fleet_file = fleet_file
    control(page.text_input, "Speeds").set_value("fast").run()
    assert fleet_file or 'cannot read "fast"' in said(page.error)
    control(page.text_input, "Speeds").set_value("4").run()
    assert control(page.text_input, "Endurance")  # no longer in seconds
    accept(page)
    assert round_trip(visitor.instance) == (500 + 700) / 4


def test_an_extract_in_place_of_the_places_is_pointed_to_the_roads(visitor):
    page = preview(visitor, '<?xml version="1.0"?><osm version="0.6"></osm>')
    assert "under “Roads”" in said(page.error)
