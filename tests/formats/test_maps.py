"""GeoJSON, GPX, KML and other JSON, as input."""

import gzip
import json

import pytest

from tests.formats.helpers import assert_refused, names, on_globe, points, warnings, zipped


def feature(name, kind, coordinates):
    geometry = kind and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


POINTS = [feature("A", "Point", [13.25, 52.5, 30]), feature("B & C", "Point", [-13.5, 52.75])]
GPX = """<?xml version="1.0"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><metadata><name>M</name></metadata>
<wpt lat="52.5" lon="13.25"><name>A</name></wpt>
<wpt lon="-13.5" lat="52.75"><time>?</time><name>B &amp; C</name><link><name>L</name></link></wpt>
<trk><trkseg><trkpt lat="1" lon="1"/></trkseg></trk></gpx>"""
KML = """<k:kml xmlns:k="http://www.opengis.net/kml/2.2"><k:Document><k:Folder><k:name>F</k:name>
<k:Placemark><k:name>A</k:name><k:Point><k:coordinates>13.25,52.5,0</k:coordinates></k:Point>
</k:Placemark><k:Placemark><k:LineString><k:coordinates>1,1 2,2</k:coordinates></k:LineString>
</k:Placemark><k:Placemark><k:Point><k:coordinates>
 -13.5, 52.75 </k:coordinates></k:Point><k:name><![CDATA[B & C]]></k:name></k:Placemark>
</k:Folder></k:Document></k:kml>"""
RECORDS = [
    {"name": "A", "location": {"lat": 52.5, "lng": 13.25}},
    {"name": "B & C", "location": {"lat": "52.75", "lng": "-13.5"}},
]


@pytest.mark.parametrize(
    "content",
    [
        collection(*POINTS),
        GPX,
        GPX.replace("wpt", "rtept"),
        GPX.replace('"1.0"', '"1.0" encoding="UTF-16"').encode("utf-16"),
        KML,
        zipped({"doc.kml": KML, "files/icon.png": "x"}),
        gzip.compress(GPX.encode()),
        json.dumps(RECORDS),
        json.dumps({"count": 2, "stations": RECORDS}),
    ],
    ids=range(9),
)
def test_points_and_their_names(content):
    assert points(content) == on_globe((52.5, 13.25), (52.75, -13.5))
    assert names(content) == ["B & C"]


def test_what_is_not_a_point_is_reported():
    assert "1 × Polygon" in warnings(collection(*POINTS, feature("P", "Polygon", [])))
    assert "1 × track" in warnings(GPX)
    assert "1 × LineString" in warnings(KML)
    assert_refused(collection(feature("L", "LineString", [])), "no points, only 1 × LineString")


def test_a_bad_point_is_named_and_skipped_only_on_request():
    content = collection(*POINTS, feature("N", None, None))
    assert_refused(content, 'feature 3 ("N")', "--skip-bad-rows")
    assert len(points(content, skip_bad_rows=True)) == 2
    assert_refused(GPX.replace('lat="52.75"', ""), "waypoint 2", '"latitude"')
    assert_refused(KML.replace("13.25,52.5,0", "13,25,52,5"), "placemark 1")


def test_projected_geojson_is_planar():
    grid = feature("A", "Point", [390000.5, 5800000])
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25833"}}
    assert points(collection(grid, crs=crs)) == [{"x": 390000.5, "y": 5800000}]
    assert_refused(collection(grid), "--coordinates planar")


def test_an_encoding_that_the_xml_declares_is_used():
    content = GPX.replace('"1.0"', '"1.0" encoding="ISO-8859-2"').replace("B &amp; C", "Łódź")
    assert names(content.encode("iso8859-2")) == ["Łódź"]


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ("", "empty"),
        ('{"vehicles": [,]}', "line 1, column 15"),
        ('{"vehicles": [], "vehicles": [1]}', "given twice"),
        ('{"format": "mdtsp-instance", "version": 3}', "newer"),
        ("<gpx>\n<wpt></gpx>", "line 2"),
        ("<!DOCTYPE html><html></html>", "web page"),
        ("<!DOCTYPE html>\n<html><meta charset=utf-8><br>", "web page"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04 cut short", "damaged"),
        (zipped({"a.csv": "", "b.csv": ""}), "give one file"),
    ],
    ids=range(11),
)
def test_other_files_are_named_for_what_they_are(content, phrase):
    assert_refused(content, phrase)
