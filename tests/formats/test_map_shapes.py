"""What map files hold beside points, and the dialects that are read as GeoJSON."""

import json

import pytest

from tests.formats.fault_files import fault
from tests.formats.helpers import (
    assert_refused,
    names,
    on_globe,
    points,
    warnings,
    workbook,
    zipped,
)
from tests.formats.test_maps import GPX, KML, POINTS, collection, feature

TREES = on_globe((60.7561, 24.6311), (60.7672, 24.6422), (60.7483, 24.6533))
TWO = on_globe((52.5, 13.25), (52.75, -13.5))


def square(west, south, side):
    corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    return [[west + x, south + y] for x, y in corners]


def kml(*geometries):
    marks = (f"<Placemark><name>P{n}</name>{own}</Placemark>" for n, own in enumerate(geometries))
    return f"<kml>{''.join(marks)}</kml>"


def kml_ring(ring, boundary):
    text = "\n".join(f"{x}, {y}" for x, y in ring)
    return f"<{boundary}><LinearRing><coordinates>{text}</coordinates></LinearRing></{boundary}>"


@pytest.mark.parametrize(
    ("name", "left_out"),
    [
        ("kml_placemark_without_geometry.kml", '"Read me"'),
        ("kml_bare_linear_ring.kml", "1 × LinearRing"),
        ("kml_four_numbers.kml", "numbers that follow"),
        ("kmz_with_side_file.kmz", '"textures.txt"'),
    ],
)
def test_kml_is_read_without_what_is_no_place(name, left_out):
    content = fault(f"maps/{name}")
    assert (points(content), names(content)) == (TREES, ["Birch", "Cedar"])
    assert left_out in warnings(content)
    assert "heights" not in warnings(content)


def test_kml_with_no_data_says_why():
    link = fault("maps/kml_network_link.kml")
    for content in (link, zipped({"doc.kml": link})):
        assert_refused(content, "only links to an online map", "with the data in it")
    assert_refused(kml("<address>1 High Street</address>"), "addresses are not looked up")


def test_an_archive_gives_up_its_one_document():
    link = fault("maps/kml_network_link.kml")
    table = workbook(S=[("lat", "lon"), (52.5, 13.25), (52.75, -13.5)])
    for members in (
        {"doc.kml": link, "elsewhere.kml": KML},
        {"map.kml": KML, "files/style.json": "{}"},
        {"doc.kml": KML, "files/legend.kml": kml("")},
        {"README.txt": "Hello", "sites.gpx": GPX},
        {"sites.xlsx": table},
    ):
        assert points(zipped(members)) == TWO
    assert_refused(zipped({"a.kml": KML, "b.kml": KML}), "give one file")


def test_centres_are_offered_and_taken():
    content = fault("maps/polygons.geojson")
    assert "--centres" in warnings(content)
    assert points(content, centres=True)[2:] == on_globe((60.7405, 24.6505))
    assert names(content, centres=True) == ["Birch", "Cedar"]
    assert "Left out" not in warnings(content, centres=True)
    assert_refused(collection(feature("P", "Polygon", [square(0, 0, 1)])), "--centres")


@pytest.mark.parametrize(
    ("polygons", "centre"),
    [
        # An area of 16 about (2, 2), less an area of 1 about (1.5, 1.5).
        ([[square(0, 0, 4), square(1, 1, 1)]], (30.5 / 15, 30.5 / 15)),
        ([[square(0, 0, 1)], [square(4, 0, 1)]], (0.5, 2.5)),
        ([[[[179, 0], [-177, 0], [-177, 2], [179, 2], [179, 0]]]], (1, -179)),
        ([[[[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]]], (1, 1)),
    ],
    ids=["hole", "two parts", "date line", "crossed"],
)
def test_a_centre_is_the_centroid(polygons, centre):
    parts = [
        "".join(kml_ring(hole, "innerBoundaryIs") for hole in holes)
        + kml_ring(outline, "outerBoundaryIs")
        for outline, *holes in polygons
    ]
    shapes = "".join(f"<Polygon>{part}</Polygon>" for part in parts)
    for content in (
        collection(feature("P", "MultiPolygon", polygons)),
        kml(f"<MultiGeometry>{shapes}</MultiGeometry>"),
    ):
        assert points(content, centres=True) == on_globe(centre)


def test_a_polygon_that_has_its_own_point_is_visited_once():
    polygon = f"<Polygon>{kml_ring(square(0, 0, 4), 'outerBoundaryIs')}</Polygon>"
    content = kml(
        f"<MultiGeometry><Point><coordinates>1,3</coordinates></Point>{polygon}</MultiGeometry>"
    )
    assert points(content, centres=True) == on_globe((3, 1))


@pytest.mark.parametrize("rings", [[], None, [[[0, 0]]], [["12", "34", "56"]], [[[0, None]] * 4]])
def test_a_broken_polygon_is_a_bad_row(rings):
    content = collection(*POINTS, feature("P", "Polygon", rings))
    assert_refused(content, 'feature 3 ("P")', "broken polygon", centres=True)


@pytest.mark.parametrize("height", [0, 12.5, -3])
def test_heights_are_reported_unless_all_are_zero(height):
    for content in (
        collection(feature("A", "Point", [13, 52, height])),
        collection(feature("A", "Polygon", [[[*xy, height] for xy in square(0, 0, 1)]])),
        KML.replace("52.5,0", f"52.5,{height}"),
        GPX.replace("<time>", f"<ele>{height}</ele><time>"),
    ):
        assert ("heights are not used" in warnings(content, centres=True)) == bool(height)


ESRI = {
    "geometryType": "esriGeometryPoint",
    "spatialReference": {"wkid": 4326},
    "fields": [{"name": "NAME"}],
    "features": [
        {"attributes": {"NAME": "A"}, "geometry": {"x": 13.25, "y": 52.5}},
        {"attributes": {"NAME": "B & C"}, "geometry": {"x": -13.5, "y": 52.75}},
    ],
}
OVERPASS = {
    "osm3s": {},
    "elements": [
        {"type": "node", "id": 1, "lat": 52.5, "lon": 13.25, "tags": {"name": "A"}},
        {"type": "node", "id": 7, "lat": 1, "lon": 1},
        {"type": "way", "id": 2, "nodes": [7], "center": {"lat": 52.75, "lon": -13.5}}
        | {"tags": {"name": "B & C"}},
    ],
}


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(ESRI),
        json.dumps(OVERPASS),
        collection(*POINTS, format="geojson"),
        collection(*POINTS, vehicles=2, targets=2, version=7),
        "\n".join(map(json.dumps, POINTS)),
        "".join(f"\x1e{json.dumps(point)}\r\n" for point in POINTS),
    ],
    ids=["Esri", "Overpass", "format", "own fields", "lines", "sequence"],
)
def test_dialects_and_foreign_members(content):
    assert (points(content), names(content)) == (TWO, ["B & C"])


def test_an_esri_ring_inside_another_is_a_hole_and_one_beside_it_is_a_part():
    def centre(*rings):
        features = [{"attributes": {}, "geometry": {"rings": rings}}]
        return points(json.dumps({"features": features}), centres=True)

    assert centre(square(0, 0, 4), square(1, 1, 1)) == on_globe((30.5 / 15, 30.5 / 15))
    assert centre(square(0, 0, 1), square(4, 0, 1)) == on_globe((0.5, 2.5))


def test_a_list_of_bare_geometries_has_the_longitude_first():
    assert points(json.dumps([point["geometry"] for point in POINTS])) == TWO
