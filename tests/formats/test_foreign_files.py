"""A file of another kind is refused by its name, and never taken for a mistyped instance."""

import gzip
import io
import json
import pickle
import sqlite3
import tarfile

import numpy as np
import pytest

from tests.formats.helpers import assert_refused, names, warnings, zipped

PLACES = [{"name": "A", "x": 1, "y": 2}, {"name": "B", "x": 3, "y": 4}]


def geopackage():
    database = sqlite3.connect(":memory:")
    database.executescript("PRAGMA application_id = 0x47504B47; CREATE TABLE t (a)")
    data = database.serialize()
    database.close()
    return data


def tar():
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return data.getvalue()


def npy():
    data = io.BytesIO()
    np.save(data, np.eye(2))
    return data.getvalue()


KINDS = {
    "a GeoPackage.": geopackage(),
    "tar archive": gzip.compress(tar()),
    "NumPy": npy(),
    "pickle": pickle.dumps(PLACES),
    "Parquet": b"PAR1\x15\x04",
    "PBF": b"\0\0\0\r\n\tOSMHeader\x18",
    "JPEG": b"\xff\xd8\xff\xe0",
    "dBase": b"\x03\x7a\x05\x11\x02\0\0\0\x41\0\x0b\0" + bytes(20),
    "shapefile": zipped({"a.shp": "", "a.dbf": "", "readme.txt": ""}),
    "PDF": zipped({"a.txt": "%PDF-1.4"}),
    "docx": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "xlsb": zipped({"xl/workbook.bin": ""}),
    "OpenDocument text": zipped({"mimetype": "opendocument.text", "content.xml": ""}),
    "OSM XML": '<osm version="0.6"><node lat="1" lon="2"/></osm>',
    "GML": '<?xml version="1.0"?><ogr:FeatureCollection/>',
    "SVG": '<svg xmlns="http://www.w3.org/2000/svg"/>',
    "not GPX or KML": "<sites>\n<site/></sites>",
    "HTML": "<table border=1><tr><td>1",
    "DXF": "  0\r\nSECTION\r\n  2\r\nHEADER",
    "Git LFS": "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 5",
    "a solution": "Route #1: 3 2 1\nRoute #2: 4\nCost 27",
    "Li and Lim": "25 200 1\n0 40 50 0 0 1236 0 0 0\n1 45 68 -10 912 967 90 11 0\n",
    "mdtsp study": '{"format": "mdtsp-study", "version": 1}\n{"key": []}\n',
    "runs of an mdtsp study": "instance,group,method,seed,status,makespan\na,b,auto,0,optimal,1",
    "TopoJSON": {"type": "Topology", "objects": {}, "arcs": []},
    "VROOM's answer": {"code": 0, "summary": {}, "unassigned": [], "routes": [{"vehicle": 1}]},
    "OSRM": {"code": "Ok", "routes": [{}], "waypoints": [{}]},
    "GraphHopper": {"vehicles": [{"vehicle_id": "a"}], "services": [{}]},
    "Route Optimization": {"model": {"shipments": [], "vehicles": []}},
    "OR-Tools": {"distance_matrix": [[0]], "num_vehicles": 1, "depot": 0},
    'fields are "vehicles", "customers"': {"vehicles": [{"id": 1}], "customers": PLACES},
    'fields are "format", "size"': {"format": "other", "size": 1},
}


@pytest.mark.parametrize("name", KINDS)
def test_refused_by_name(name):
    assert_refused(json.dumps(KINDS[name]) if isinstance(KINDS[name], dict) else KINDS[name], name)


@pytest.mark.parametrize("heading", ["PAR1", "BM", "Route 1: stop", "<name>", "version", "NAME"])
def test_a_table_that_starts_like_another_kind_is_a_table(heading):
    assert names(f"{heading},x,y\nA,1,2\nB,3,4", column="name=1") == ["B"]


def test_a_slip_in_an_instance_is_still_pointed_out():
    vehicles = [{"id": "v", "depot": {"x": 0, "y": 0}}]
    assert_refused(json.dumps({"vehicles": vehicles, "targts": []}), 'Did you mean "targets"')
    assert_refused(json.dumps({"vehicle": vehicles, "targets": []}), 'Did you mean "vehicles"')


def test_rules_beside_a_list_of_places_are_named():
    content = json.dumps({"format": "v2", "depot": PLACES[0], "vehicles": 3, "sites": PLACES})
    assert names(content) == ["B"]
    assert 'left out "depot", "vehicles"' in warnings(content)
