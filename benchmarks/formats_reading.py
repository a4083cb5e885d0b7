"""How long reading takes, for 10,000 and 100,000 places in each format."""

import io
import json
import random
import time
import zipfile
from collections.abc import Callable

import openpyxl

from mdtsp.formats import read_bytes

Places = list[tuple[str, float, float]]


def lines(head: str, row: str, tail: str = "") -> Callable[[Places], bytes]:
    def write(places: Places) -> bytes:
        rows = (row.format(*place, n=n) for n, place in enumerate(places, 1))
        return "\n".join([head, *rows, tail]).encode()

    return write


def xlsx(places: Places) -> bytes:
    book, data = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [("name", "lat", "lon"), *places]:
        sheet.append(row)
    book.save(data)
    return data.getvalue()


def ods(places: Places) -> bytes:
    def cell(value: str | float) -> str:
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    rows = ("".join(map(cell, row)) for row in [("name", "lat", "lon"), *places])
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f'<table:table table:name="S">{table}</table:table>')
    return data.getvalue()


def geojson(places: Places) -> bytes:
    features = [
        {"properties": {"name": name}, "geometry": {"type": "Point", "coordinates": [lon, lat]}}
        for name, lat, lon in places
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


WRITERS = {
    "CSV": lines("name,lat,lon", "{0},{1},{2}"),
    "CSV, planar": lines("name,x,y", "{0},{1}e3,{2}e3"),
    "CSV, letters, one name": lines("name;lat;lon", "same;{1}°N;{2}°W"),
    "CSV, WKT": lines("name,WKT", "{0},POINT ({2} {1})"),
    "xlsx": xlsx,
    "ods": ods,
    "GeoJSON": geojson,
    "GPX": lines("<gpx>", '<wpt lat="{1}" lon="{2}"><name>{0}</name></wpt>', "</gpx>"),
    "KML": lines(
        "<kml>",
        "<Placemark><name>{0}</name><Point><coordinates>{2},{1}</coordinates></Point></Placemark>",
        "</kml>",
    ),
    "TSPLIB": lines("EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION", "{n} {1} {2}"),
}


def cpu_seconds(data: bytes, count: int) -> float:
    began = time.process_time()
    instance = read_bytes(data).instance
    seconds = time.process_time() - began
    assert len(instance.targets) == count - 1
    return seconds


def main() -> None:
    draw = random.Random(0).uniform
    places = [(f"site {n}", round(draw(50, 54), 6), round(draw(8, 14), 6)) for n in range(100_000)]
    print("| format | 10,000 rows (CPU s) | 100,000 rows (CPU s) | ratio |\n|---|---|---|---|")
    for name, write in WRITERS.items():
        read_bytes(write(places[:10]))  # imports are not part of reading
        small, large = (cpu_seconds(write(places[:count]), count) for count in (10_000, 100_000))
        print(f"| {name} | {small:.2f} | {large:.2f} | {large / small:.1f} |", flush=True)


if __name__ == "__main__":
    main()
