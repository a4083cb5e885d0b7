"""Stop lists and map files of plans with paths, zones and sorties."""

import io
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import gpxpy
import openpyxl
import pytest
import shapely

from mdtsp import InputError, Instance, Result
from mdtsp.formats import EXPORTS, exports_for
from tests.charts.plans import in_seconds, in_two_sorties, mixed_results, result_of, van_and_drone
from tests.formats.helpers import reading
from tests.formats.test_exports import between_named_places, rows_of

STREETS = [(0, 0), (0, -0.03), (-0.01, -0.03), (0, -0.03), (0, 0)]
TO_THE_MAST = [(0, 0), (0.02, 0.01), (0.04, 0.01), (0.06, 0)]
SORTIES = [TO_THE_MAST + TO_THE_MAST[-2::-1], [(0, 0), (0, 0.05), (0, 0)]]
ZONE = shapely.box(0.02, -0.05, 0.04, 0.01)
KML = "{http://www.opengis.net/kml/2.2}"


def written(suffix, result):
    return EXPORTS[suffix].write(result)


def test_the_stop_list_has_the_returns_and_each_sorties_spare_time():
    header, *rows = rows_of(written(".csv", in_two_sorties()))
    assert header[6:] == ["distance", "arrival", "departure", "sortie", "spare"]
    assert [[row[2], *row[6:]] for row in rows] == [
        ["depot", "0.0", "7.0", "7.0", "1", ""],
        ["target", "10.0", "17.0", "21.0", "1", ""],
        ["return", "10.0", "31.0", "34.0", "1", "6.0"],
        ["target", "12.0", "46.0", "46.0", "2", ""],
        ["end", "12.0", "58.0", "58.0", "2", "6.0"],
        ["depot", "0.0", "0.0", "0.0", "", ""],
        ["end", "0.0", "0.0", "0.0", "", ""],
    ]


def test_headings_name_the_units_and_an_unknown_distance_is_left_empty():
    assert rows_of(written(".csv", in_seconds()))[0][4:] == [
        "distance_m",
        "arrival_s",
        "departure_s",
    ]
    book = openpyxl.load_workbook(io.BytesIO(written(".xlsx", van_and_drone())))
    assert [cell.value for cell in book["Stops"]["G"][:4]] == ["distance_km", None, None, None]
    assert [cell.value for cell in book["Routes"][2]] == ["Van", 1, 14, None]


def test_geojson_has_a_line_for_each_sortie_and_the_zones():
    document = json.loads(written(".geojson", van_and_drone()))
    shapes = [
        (shapely.geometry.shape(f["geometry"]), f["properties"]) for f in document["features"]
    ]
    lines = [(list(s.coords), own) for s, own in shapes if s.geom_type == "LineString"]
    assert [line for line, _ in lines] == [STREETS, *SORTIES]
    assert [own["time"] + own["spare"] for _, own in lines[1:]] == pytest.approx([20, 20])
    zone, own = shapes[-1]
    assert zone.equals(ZONE) and zone.exterior.is_ccw
    assert (own["name"], own["vehicles"]) == ("Zone 1 for Drone", ["Drone"])


def test_gpx_has_the_stops_as_a_route_and_the_path_as_a_track():
    document = gpxpy.parse(written(".gpx", van_and_drone()))

    def line(points):
        return [(point.longitude, point.latitude) for point in points]

    tracks = [[line(part.points) for part in track.segments] for track in document.tracks]
    assert tracks == [[STREETS], SORTIES]
    van, drone = (route.points for route in document.routes)
    assert [point.name for point in van] == ["Yard", "Shop", "Yard"]
    assert [p.name for p in drone if p.name] == ["Yard", "Mast", "Yard", "Lock", "Yard"]
    assert not shapely.LineString(line(drone)).crosses(ZONE)
    assert gpxpy.parse(written(".gpx", between_named_places())).tracks == []


def test_kml_has_a_line_for_each_sortie_and_the_zones():
    root = ElementTree.fromstring(written(".kml", van_and_drone()))

    def shapes(tag):
        texts = (each.findtext(f"{KML}coordinates") for each in root.iter(KML + tag))
        return [[tuple(map(float, pair.split(","))) for pair in text.split()] for text in texts]

    assert shapes("LineString") == [STREETS, *SORTIES]
    (ring,) = shapes("LinearRing")
    assert ring[0] == ring[-1] and shapely.Polygon(ring).equals(ZONE)


@pytest.mark.parametrize("suffix", [".geojson", ".gpx", ".kml"])
def test_a_file_credits_openstreetmap_if_it_holds_its_streets(suffix):
    result = van_and_drone()
    bare = replace(result, routes=(result.routes[0]._replace(path=None), result.routes[1]))
    assert b"openstreetmap.org/copyright" in written(suffix, result)
    assert b"openstreetmap" not in written(suffix, bare)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".gpx", ".kml"])
def test_returns_paths_and_zones_do_not_read_back_as_places(suffix):
    result = van_and_drone()
    found = reading(written(suffix, result))
    assert [(v.id, v.depot_name, v.end) for v in found.instance.vehicles] == [
        ("Van", "Yard", "depot"),
        ("Drone", "Yard", "depot"),
    ]
    assert [(t.id, t.position) for t in found.instance.targets] == [
        (t.id, t.position._replace(node=None)) for t in result.instance.targets
    ]
    is_list = suffix in (".csv", ".xlsx")
    assert any("1 return to the depot" in warning for warning in found.warnings) == is_list


def test_service_in_seconds_reads_back_as_minutes_on_the_globe():
    document = {
        "units": {"time": "s"},
        "distances": [[0, 600], [600, 0]],
        "vehicles": [{"id": "Van", "depot": {"node": 0, "lat": 50, "lon": 8}}],
        "targets": [{"id": "t", "node": 1, "lat": 50.1, "lon": 8, "service_time": 90}],
    }
    data = written(".csv", result_of(Instance.from_dict(document), [(0,)]))
    assert reading(data).instance.targets[0].service_time == 1.5


def test_every_kind_of_plan_is_written_with_finite_numbers():
    for result in mixed_results():
        for suffix in exports_for(result).keys() & {".csv", ".geojson", ".gpx", ".kml"}:
            assert not {b"inf", b"nan"} & set(re.findall(rb"[a-z]{3}\b", written(suffix, result)))


def test_a_saved_path_in_other_coordinates_is_refused():
    document = van_and_drone().to_dict()
    document["routes"][0]["path"][0][1] = {"x": 1, "y": 2}
    with pytest.raises(InputError, match=r"routes\[0\].path: .* coordinates like its depot's"):
        Result.from_dict(document)
