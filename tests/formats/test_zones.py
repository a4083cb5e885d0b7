"""Zones from map files, and the clearance round them."""

import json
import math
import random

import numpy as np
import pyproj
import pytest
import shapely

from mdtsp import solve
from mdtsp.formats.contents import Notes
from mdtsp.formats.zones import Area, with_clearance
from mdtsp.problem.polygons import points_of
from tests.formats.helpers import assert_refused, reading, warnings, zipped

GLOBE = "name,lat,lon\nYard,52.5,13.4\nMast,52.53,13.4\n"
PLANE = "name,x,y\nYard,0,0\nMast,100,0\n"
BOX = [[13.39, 52.51], [13.41, 52.51], [13.41, 52.52], [13.39, 52.52], [13.39, 52.51]]
RING = (
    f"<LinearRing><coordinates>{' '.join(f'{x},{y},0' for x, y in BOX)}</coordinates></LinearRing>"
)
KML = (
    "<kml><Placemark><name>Park</name>"
    f"<Polygon><outerBoundaryIs>{RING}</outerBoundaryIs></Polygon></Placemark></kml>"
)


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def geojson(*polygons, **members):
    features = [
        {
            "type": "Feature",
            "properties": {"Name": f"Z{number}"},
            "geometry": {"type": "Polygon", "coordinates": rings},
        }
        for number, rings in enumerate(polygons, 1)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}).encode()


def shapes(content, **options):
    (profile,) = reading(content, **options).instance.profiles.values()
    return [shapely.Polygon(points_of(zone)) for zone in profile.zones]


def star(generator, corners, size, centre=(0, 0)):
    angles = np.linspace(0, math.tau, corners, endpoint=False)
    radii = np.array([generator.uniform(0.2, 1) * size for _ in angles])
    return (centre + np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])).tolist()


def plan(**fence):
    return json.dumps({"fileType": "Plan", "geoFence": fence}).encode()


@pytest.mark.parametrize(
    "file",
    [
        geojson([BOX]),
        geojson([BOX]).decode().encode("utf-16"),
        json.dumps({"type": "MultiPolygon", "coordinates": [[BOX[:-1]]]}).encode(),
        json.dumps({"features": [{"attributes": {}, "geometry": {"rings": [BOX]}}]}).encode(),
        KML.encode(),
        zipped({"doc.kml": KML}),
        plan(polygons=[{"inclusion": False, "polygon": [each[::-1] for each in BOX]}]),
    ],
    ids=["GeoJSON", "UTF-16", "bare", "Esri", "KML", "KMZ", "plan"],
)
def test_each_format_gives_the_same_zone(file):
    assert shapes(GLOBE, zones=file) == [shapely.Polygon(BOX)]
    assert not warnings(GLOBE, zones=file, depot="Yard", speeds=50)


def test_the_way_leads_round_a_zone_from_disk(tmp_path):
    (tmp_path / "z.geojson").write_bytes(geojson([box(30, -40, 70, 40)]))
    instance = reading(PLANE, zones=tmp_path / "z.geojson").instance
    assert solve(instance, "search", iterations=10, threads=1).makespan == pytest.approx(280)


def test_other_shapes_are_named():
    point = "<Placemark><Point><coordinates>1,2</coordinates></Point></Placemark></kml>"
    assert "1 × Point" in warnings(GLOBE, zones=KML.replace("</kml>", point).encode())
    line = b'{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}'
    assert_refused(GLOBE, "zones file", "no polygons, only 1 × LineString", zones=line)


def test_a_geofences_circle_is_enclosed_and_its_boundary_named():
    circle = {"inclusion": False, "circle": {"center": [52.515, 13.4], "radius": 300}}
    file = plan(circles=[circle], polygons=[{"inclusion": True, "polygon": BOX}])
    edge = shapely.get_coordinates(shapes(GLOBE, zones=file)[0].segmentize(1e-4))
    metres = pyproj.Geod(ellps="WGS84").inv(*np.broadcast_arrays(13.4, 52.515, *edge.T))[2]
    assert 300 <= metres.min() <= metres.max() < 306
    assert "1 × polygon to stay inside" in warnings(GLOBE, zones=file)


@pytest.mark.parametrize(
    ("file", "phrases"),
    [
        (geojson([BOX], [[[0, 0], [1, 1], [1, 0], [0, 1]]]), ('feature 2 ("Z2")', "crosses")),
        (geojson([[[0, 0], [1, 1]]]), ("feature 1", "fewer than three")),
        (geojson([[[0, "a"], [1, 1], [1, 0]]]), ("feature 1", "pairs of numbers")),
        (geojson(None), ("feature 1", "pairs of numbers")),
        (geojson([box(4e5, 5e6, 5e5, 6e6)]), ("feature 1", "not longitudes", "--crs")),
        (geojson([box(13.3, 52.4, 13.5, 52.51)]), ('depot of "v1" lies inside feature 1 ("Z1")',)),
        (KML.replace("13.41,52.52", "13.41").encode(), ('placemark 1 ("Park")',)),
        (b"name,x,y", ("not a file of zones",)),
        (b'{"a": 1}', ("not GeoJSON",)),
    ],
)
def test_faults_name_the_feature(file, phrases):
    assert_refused(GLOBE, *phrases, zones=file)


def test_places_in_the_clearance_are_named():
    phrase = 'within the clearance of 1200 m round placemark 1 ("Park")'
    assert_refused(GLOBE, "depot", phrase, zones=KML.encode(), clearance="1.2km")
    assert f'"Mast" {phrase}' in warnings(
        GLOBE, zones=KML.encode(), clearance=1200, depot_at="52.4,13.4"
    )


def test_degrees_do_not_go_with_a_plane():
    for file in (KML.encode(), geojson([BOX])):
        assert_refused(PLANE, "latitude and longitude", "--crs", zones=file)
    assert shapes(PLANE, zones=geojson([BOX]), coordinates="planar") == [shapely.Polygon(BOX)]
    assert "far from the places" in warnings(GLOBE, zones=geojson([[each[::-1] for each in BOX]]))


def test_a_grid_applies_to_the_zones_too():
    places = "name,x,y\nYard,391000,5818000\nMast,391000,5822000"
    ring = box(390000, 5819000, 392000, 5820000)
    to_degrees = pyproj.Transformer.from_crs(25833, 4326, always_xy=True).transform
    expected = shapely.Polygon([to_degrees(*corner) for corner in ring])
    on_plane = json.dumps(reading(places, zones=geojson([ring])).instance.to_dict())
    declared = {"properties": {"name": "urn:ogc:def:crs:EPSG::25833"}}
    for found in (
        shapes(places, zones=geojson([ring]), crs="EPSG:25833"),
        shapes(on_plane, crs="EPSG:25833"),
        shapes(GLOBE, zones=geojson([ring], crs=declared)),
    ):
        assert found[0].equals_exact(expected, 1e-9)
    assert shapes(places, zones=geojson([BOX]), crs="EPSG:25833") == [shapely.Polygon(BOX)]


def test_a_hole_stays_free_if_a_place_is_in_it():
    rings = [box(-50, -50, 150, 50), box(-10, -10, 110, 10)]
    assert shapely.union_all(shapes(PLANE, zones=geojson(rings))).equals(
        shapely.Polygon(rings[0], rings[1:])
    )
    empty = geojson([box(20, -30, 80, 30), box(40, -10, 60, 10)])
    assert shapes(PLANE, zones=empty)[0].area == 3600
    assert "were filled" in warnings(PLANE, zones=empty)


@pytest.mark.parametrize("seed", range(20))
def test_a_clearance_is_never_cut_and_little_exceeded(seed):
    generator = random.Random(seed)
    shape = shapely.Polygon(star(generator, generator.randint(3, 30), 100))
    clearance = 10 ** generator.uniform(-2, 3)
    (zone,) = with_clearance([Area("", shape)], clearance, [{"x": 1e5, "y": 0}], Notes())
    assert zone.shape.covers(shape)
    assert zone.shape.exterior.distance(shape) >= clearance
    corners = shapely.points(shapely.get_coordinates(zone.shape))
    assert shapely.distance(shape, corners).max() <= 1.09 * clearance
    assert len(corners) <= 4 * len(shape.exterior.coords)


@pytest.mark.parametrize("latitude", [0, -35, 78])
def test_on_the_globe_a_clearance_is_in_metres(latitude):
    shape = shapely.Polygon(star(random.Random(1), 7, 0.01, (20, latitude)))
    (zone,) = with_clearance([Area("", shape)], 150, [{"lat": latitude, "lon": 21}], Notes())
    local = pyproj.Proj(proj="aeqd", lat_0=latitude, lon_0=20, ellps="WGS84")
    inner, outer = (
        shapely.transform(each.segmentize(1e-4), local, interleaved=False)
        for each in (shape, zone.shape)
    )
    assert 150 <= outer.exterior.distance(inner) <= 152


def test_a_place_just_beyond_the_clearance_of_a_corner_stays_free():
    """The usual tip, 22.5° off the edge, reaches 8% too far."""
    x, y = 60 + 10.3 * math.cos(math.pi / 8), 20 + 10.3 * math.sin(math.pi / 8)
    (zone,) = shapes(f"{PLANE}Near,{x},{y}", zones=geojson([box(40, -20, 60, 20)]), clearance=10)
    assert not zone.contains(shapely.Point(x, y))


def test_too_many_corners_are_simplified_outwards():
    disc = shapely.Point(50, 0).buffer(30, quad_segs=800)
    file = geojson([shapely.get_coordinates(disc).tolist()])
    (zone,) = shapes(PLANE, zones=file)
    assert zone.covers(disc)
    assert zone.area < 1.01 * disc.area
    assert "simplified outwards" in warnings(PLANE, zones=file)


@pytest.mark.parametrize("clearance", [0, 2])
def test_simplifying_takes_in_no_place(clearance):
    disc = shapely.Point(50, 0).buffer(30, quad_segs=800)
    file = geojson([shapely.get_coordinates(disc).tolist()])
    y = 30 + 1.007 * clearance + 0.001
    (zone,) = shapes(f"{PLANE}Near,50,{y}", zones=file, clearance=clearance)
    assert not zone.contains(shapely.Point(50, y))
    assert zone.buffer(1e-9).covers(disc.buffer(clearance))
    assert len(zone.exterior.coords) < 1000


def test_only_zones_that_no_way_can_meet_are_dropped():
    """The second is off the straight line, but on the way round the first."""
    near = [[box(40, -20, 60, 10)], [box(20, 3, 25, 30)]]
    far = [[box(x, 100, x + 1, 101)] for x in range(0, 1200, 2)]
    assert len(shapes(PLANE, zones=geojson(*near, *far))) == 2
    assert "left out 600 zones" in warnings(PLANE, zones=geojson(*near, *far))
    in_the_way = geojson(*([box(x, -1, x + 0.05, 1)] for x in np.arange(10, 80, 0.1)))
    assert_refused(PLANE, "700 zones among the places", "limit of 2,000", zones=in_the_way)


def test_each_vehicle_may_have_its_own_zones_and_clearance():
    fleet = b"name,speed,no-fly zones,buffer (ft)\nA,50,park.kml,\nB,50,park.kml,100\nC,50,,"
    instance = reading(GLOBE, fleet=fleet, uploads={"Park.kml": KML.encode()}).instance
    exact, wider, none = (instance.profile_of(vehicle).zones for vehicle in instance.vehicles)
    assert not none
    gained = points_of(wider[0])[:, 1].max() - points_of(exact[0])[:, 1].max()
    assert gained * 111_195 == pytest.approx(30.48, rel=0.01)


def test_a_saved_instances_zones_are_widened_or_replaced_with_a_warning():
    content = json.dumps(reading(PLANE, zones=geojson([box(40, -5, 60, 5)])).instance.to_dict())
    assert shapes(content, clearance=5)[0].bounds == pytest.approx((35, -10, 65, 10), abs=0.01)
    assert "Widened the file's zones by 5" in warnings(content, clearance=5)
    other = geojson([box(10, -5, 20, 5)])
    assert [shape.bounds for shape in shapes(content, zones=other)] == [(10, -5, 20, 5)]
    assert "--zones replaced the file's zones" in warnings(content, zones=other)
