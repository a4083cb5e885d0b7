"""Damage small files at random: each must give an instance or an InputError.

Run `python -m tests.formats.fuzzing CASES [FIRST_SEED]` for a longer search than the tests make.
"""

import json
import random
import re
import resource
import sys
import traceback

from mdtsp import InputError, Instance
from mdtsp.formats import EXPORTS, INSTANCE_EXPORTS, read_bytes
from mdtsp.formats.options import FORMATS
from mdtsp.formats.tables.kinds.saved_instance import TEMPLATE
from tests.formats import (
    test_exports,
    test_map_shapes,
    test_maps,
    test_research_files,
    test_vroom,
    test_workbooks,
)
from tests.formats.fault_files import fault
from tests.formats.helpers import unzipped, workbook, zipped
from tests.oracle import random_document

MEMORY_BYTES = 2**30
CPU_SECONDS_A_CASE = 0.05
FLEETS = [
    b"name,depot,speed,count,end,x,y\nVan,A,2,2,open,,\nBike,,1,,,1,2",
    b'[{"id": "V", "depot": "A", "speed": 2, "end": {"x": 1, "y": 2}}]',
]
PLACES = b"name,x,y,vehicles\nA,1,2,\nB,3,4,\n"
TOKENS = [
    *[
        "0",
        "-1",
        "-0",
        "1e999",
        "nan",
        "inf",
        "1,234",
        "1.200",
        "1_0",
        "²",
        "٣",
        "５",
        "°",
        "N",
        "O",
        '"',
        "'",
        ",",
        ";",
        "|",
        "#",
        "[",
        "]",
        "{",
        "}",
        "<",
        ">",
        "&",
        ":",
        "-",
        "=",
    ],
    *[
        "null",
        "true",
        "[]",
        "{}",
        '""',
        "[[]]",
        '"\\ud800"',
        "EOF",
        "depot",
        "node",
        "open",
        "lat",
        "x",
        "DEPOT_SECTION",
        "POINT(1",
    ],
    *("", " ", "\n", "\r", "\t", "\x00", "\x85", "\ufeff", "999999999999", "9" * 400, "a" * 3000),
]
FAULTS = (
    *("maps/qgc.plan", "maps/mission.waypoints", "maps/polygons.geojson", "research/solomon.txt"),
    *("maps/kml_bare_linear_ring.kml", "vroom/vroom_jobs.json", "matrices/two_label_rows.xlsx"),
    *("workbooks/uncalculated_formulas.xlsx", "matrices/osrm.json", "matrices/google_routes.json"),
    *("matrices/google_legacy.json", "matrices/valhalla_verbose.json"),
)
OPTIONS = [
    {"centres": True},
    *[{}] * 12,
    *({"format": name} for name in FORMATS),
    *[{"skip_bad_rows": True}] * 3,
    {"vehicles": 2},
    {"depot": "A", "speeds": "1,2"},
    {"coordinates": "planar"},
    {"coordinates": "geographic"},
    {"header_row": 0},
    {"header_row": 2},
    {"decimal": ","},
    {"separator": " "},
    {"rounding": "up"},
    {"fleet": FLEETS[0]},
    {"column": ["x=1", "y=2", "role=3"]},
    {"column": ["lat_lon=2", "name=1"]},
]


def originals():
    files = test_research_files
    matrix = Instance.from_dict(random_document(1, targets=3, kinds=["asymmetric"]))
    texts = [
        "Title\n\nName;Breite;Länge\nA;52°30'N;13,4\nB;52,6;13 30 O\n",
        'id,WKT,location\n1,POINT (1.5 50),"50, 1.5"\n2,POINT (2.5 51),"51, 2.5"\n',
        "lat,N/S,lon,E/W,service time\n1,N,2,W,0:05\n3,S,4,E,5 min\n",
        "1 10 20\n2 30 40\n3 5.5 6\n",
        ",A,B,C\nA,0,1,2\nB,3,0,4\nC,5,6,0\n",
        "0 1 2\n1 0 3\n2 3 0\n",
        "from,to,km\nA,B,1\nB,C,2\nA,C,3\n",
        '{"durations": [[0, 1], [2, 0]], "sources": [{"location": [1, 2]}, {"location": [3, 4]}]}',
        *(test_maps.GPX, test_maps.KML, test_maps.collection(*test_maps.POINTS)),
        *map(json.dumps, (test_maps.RECORDS, test_vroom.PROBLEM)),
        *map(json.dumps, (test_map_shapes.ESRI, test_map_shapes.OVERPASS)),
        *(files.VRPLIB, files.CORDEAU, files.MULTI_DEPOT, files.SINGLE_DEPOT),
        files.with_weights("UPPER_ROW", "1 2 3\n4 5\n6"),
        files.with_points("GEO", (1.3, 2.2), (3, 4), (5, 6)),
    ]
    return [
        *(text.encode() for text in texts),
        *(export.write(matrix) for export in INSTANCE_EXPORTS.values()),
        EXPORTS[".json"].write(test_exports.on_the_equator("AB")),
        workbook(S=[("name", "x", "y"), ("A", 1, 2.5)], Fleet=[("depot", "speed"), ("A", 2)]),
        zipped({"doc.kml": test_maps.KML}),
        test_workbooks.xls("sites"),
        test_workbooks.ods_with_cell('office:value="7" table:number-rows-spanned="2"'),
        *map(fault, FAULTS),
        TEMPLATE,
        *FLEETS,
    ]


def damaged(data, draw):
    if data.startswith(b"PK") and draw.random() < 0.8:
        members = unzipped(data)
        name = draw.choice([name for name in members if "sheet" in name] or list(members))
        return zipped(members | {name: damaged(members[name], draw)})
    if data.startswith(b"\xd0\xcf"):  # in xls, any change of length spoils everything after it
        spoilt = bytearray(data)
        for _ in range(draw.choice([1, 4, 16])):
            spoilt[draw.randrange(len(data))] = draw.choice([0, 255, draw.randrange(256)])
        return bytes(spoilt)
    for _ in range(draw.choice([1, 1, 2, 4])):
        pattern = draw.choice([rb'"[^"]*"|[\w.]+|.', rb"[\w.]+|.", rb"[^\n]*\n?", rb"."])
        pieces = re.findall(pattern, data, re.DOTALL) or [b""]
        at, other = draw.randrange(len(pieces)), draw.randrange(len(pieces))
        match draw.randrange(8):
            case 0:
                del pieces[at]
            case 1:
                del pieces[at:]
            case 2:
                pieces.insert(at, pieces[other])
            case 3:
                pieces[at] = draw.randbytes(draw.randint(1, 3))
            case _:
                pieces[at] = draw.choice(TOKENS).encode()
        data = b"".join(pieces)
    return data


def main(cases, first_seed=0):
    files, read, crashes = originals(), 0, {}
    with open("/proc/self/statm") as sizes:
        ceiling = int(sizes.read().split()[0]) * resource.getpagesize() + MEMORY_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (ceiling, ceiling))
    resource.setrlimit(resource.RLIMIT_CPU, (int(30 + cases * CPU_SECONDS_A_CASE),) * 2)
    for seed in range(first_seed, first_seed + cases):
        draw = random.Random(seed)
        original = files[seed % len(files)]
        data, options = damaged(original, draw), draw.choice(OPTIONS)
        if original in FLEETS:
            data, options = PLACES, {"fleet": data}
        try:
            instance = read_bytes(data, "fuzz", **options).instance
            read += 1
            for export in INSTANCE_EXPORTS.values():
                assert read_bytes(export.write(instance)).instance == instance
        except InputError as error:
            if not str(error).startswith(("fuzz", "fleet file")):  # it did not read back
                crashes[str(error)[-40:]] = f"seed {seed}: {error}"
        except Exception:
            trace = traceback.format_exc(limit=-2)
            crashes[trace[:200]] = f"seed {seed}, {options}, {data[:300]!r}\n{trace}"
    print(f"{cases} cases, {read} read, {len(crashes)} kinds of crash", *crashes.values(), sep="\n")
    return 1 if crashes or not read else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
