"""Eastings and northings to degrees. The right answers are published ones, or plain geometry."""

import json

import pytest

from tests.formats.helpers import assert_refused, names, points, reading, warnings, workbook

# The worked example of Ordnance Survey's guide, Caister water tower, in ETRS89.
EAST, NORTH = 651409.804, 313177.450
CAISTER = pytest.approx({"lat": 52.658008, "lon": 1.716074}, abs=5e-5)
GRID = f"name,easting,northing\nTower,{EAST},{NORTH}\nB,651000,313000\n"
BRITISH = {"crs": "EPSG:27700"}
FEATURES = {
    "type": "FeatureCollection",
    "features": [{"type": "Feature", "geometry": {"type": "Point", "coordinates": [EAST, NORTH]}}],
}
DECLARED = {"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}}
VEHICLE = {"id": "v", "depot": {"x": EAST, "y": NORTH}}


@pytest.mark.parametrize(
    "content",
    [
        GRID,
        f"northing,easting\n{NORTH},{EAST}",
        f"lat,lon\n{NORTH},{EAST}",
        f"x,y,lat,lon\n{EAST},{NORTH},1,1",
        f"WKT\nPOINT ({EAST} {NORTH})",
        f"A {EAST} {NORTH}\nB 651000 313000",
        json.dumps(FEATURES),
        json.dumps(FEATURES | DECLARED),
        json.dumps({"vehicles": [VEHICLE], "targets": []}),
        f"DIMENSION: 1\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 {EAST} {NORTH}\nEOF",
        workbook(Sites=[("x", "y"), (651000, 313000)], Depots=[("x", "y"), (EAST, NORTH)]),
        workbook(
            Sites=[("x", "y"), (651000, 313000)], Fleet=[("x", "y", "speed"), (EAST, NORTH, 9)]
        ),
    ],
    ids=range(12),
)
def test_any_file_with_x_and_y_is_converted(content):
    assert points(content, **BRITISH)[0] == CAISTER


def test_planar_stays_the_default():
    assert points(GRID)[0] == {"x": EAST, "y": NORTH}


@pytest.mark.parametrize("crs", ["EPSG:32633", "epsg 32633", 32633, "EPSG:3045"])
def test_x_is_the_easting_whichever_axis_a_system_lists_first(crs):
    """Zone 33 has its false easting on the meridian 15° east."""
    depot = points("x,y\n500000,5500000", crs=crs)[0]
    assert depot == pytest.approx({"lat": 49.6525, "lon": 15}, abs=1e-3)


@pytest.mark.parametrize(
    "options",
    [
        {"depot_at": (EAST, NORTH)},
        {"depot_at": "52.658008,1.716074"},
        {"fleet": f"name,x,y\nVan,{EAST},{NORTH}".encode()},
        {"fleet": b"name,lat,lon\nVan,52.658008,1.716074"},
        {"fleet": json.dumps([VEHICLE]).encode()},
    ],
)
def test_a_depot_may_be_given_on_the_grid_or_in_degrees(options):
    assert points(GRID, **BRITISH, **options)[0] == CAISTER
    assert names(GRID, **BRITISH, **options) == ["Tower", "B"]


def test_units_count_as_they_do_beside_degrees():
    content = (
        f"name,role,x,y,speed (m/s),dwell (s)\nD,depot,{EAST},{NORTH},10,\nT,,651000,313000,,90"
    )
    found = reading(content, **BRITISH)
    assert (found.instance.vehicles[0].speed, found.instance.targets[0].service_time) == (36, 1.5)
    assert found.instance.vehicles[0].depot_name == "D"
    assert not found.warnings


@pytest.mark.parametrize(
    ("content", "options", "phrase"),
    [
        (GRID, {"crs": "EPSG:99999"}, 'no system "EPSG:99999"'),
        (GRID, {"crs": "+proj=utm +zone=30"}, "Give a code"),
        (GRID, {"crs": "EPSG:4978"}, "not a system for maps"),
        (GRID, {"crs": "EPSG:4326"}, 'no point on Earth for "Tower"'),
        (GRID, {**BRITISH, "rounding": "up"}, "does not go with"),
        (GRID + "Z,1e12,5", BRITISH, 'no point on Earth for "Z"'),
        ("lat,lon\n52,1", BRITISH, "already gives latitudes"),
        (",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0", BRITISH, "gives distances"),
    ],
)
def test_what_cannot_be_converted_is_explained(content, options, phrase):
    assert_refused(content, "crs: ", phrase, **options)


def test_a_wrong_code_or_order_is_pointed_out():
    assert "Far outside the area" in warnings("x,y\n500000,5500000", **BRITISH)
    assert "swap them" in warnings("x,y\n5500000,500000", crs="EPSG:32633")
    assert "calls its northing X" in warnings("x,y\n486000,637000", crs="EPSG:2180")
    assert "Far outside" not in warnings(GRID, **BRITISH)


def test_proj_is_kept_off_the_network(monkeypatch):
    import pyproj

    seen, build = [], pyproj.Transformer.from_crs
    monkeypatch.setattr(pyproj.network, "is_network_enabled", lambda: True)
    monkeypatch.setattr(pyproj.network, "set_network_enabled", seen.append)
    monkeypatch.setattr(
        pyproj.Transformer, "from_crs", lambda *a, **k: seen.append("built") or build(*a, **k)
    )
    reading(GRID, **BRITISH)
    assert seen == [False, "built", True]


@pytest.mark.parametrize(("crs", "differs"), [("EPSG:3857", True), ("epsg:27700", False)])
def test_a_system_other_than_the_declared_one_gets_a_warning(crs, differs):
    assert ("The file declares" in warnings(json.dumps(FEATURES | DECLARED), crs=crs)) == differs
