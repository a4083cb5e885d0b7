"""Kinds of file that are not read. Each is refused by its name, with a way out."""

import re
from collections.abc import Collection
from typing import Any, NoReturn

from mdtsp.problem.errors import InputError, quote

_EXPORT = "Export its points as GeoJSON or CSV"
_COPY = "Copy its table into a spreadsheet, and save that as xlsx or CSV"
_SAVE = "Save it as xlsx or CSV"
_LIST = "Give the places as a table, with their coordinates"
_UNPACK = "Unpack it, and give the file inside"
_SOLVED = "a solution, not an instance. Give the problem that it solves"

_SHAPEFILE = f"a shapefile. {_EXPORT}"
_STUDY = "an mdtsp study, not an instance. Open it on the Compare page"
_OSM = f"an OpenStreetMap extract, not a list of places. {_EXPORT}, and give it as --roads"
_WEB_PAGE = "a web page (HTML), not the file itself. Download the raw file, or paste its table"

# By how the file starts.
_BINARY = {
    rb"%PDF-": f"a PDF. {_COPY}",
    rb"\0\0\x27\x0a": _SHAPEFILE,
    rb"[\x03\x83\x8b\x30].[\x01-\x0c][\x01-\x1f]...\0.{4}\0\0": (
        f"a dBase table, such as the attributes of a shapefile. {_EXPORT}"
    ),
    rb"SQLite format 3\0.{52}GP": f"a GeoPackage. {_EXPORT}",
    rb"SQLite format": f"a GeoPackage or another SQLite database. {_EXPORT}",
    rb"\0\x01\0\0Standard (Jet|ACE)": f"an Access database. {_SAVE}",
    rb"PAR1[\0-\x1f]": f"a Parquet file. {_SAVE}",
    rb"ARROW1\0|FEA1\0": f"an Arrow or Feather file. {_SAVE}",
    rb"\x89HDF|CDF[\x01\x02\x05]": f"an HDF5 or NetCDF file. {_SAVE}",
    rb"\x93NUMPY": f"a NumPy array. {_SAVE}",
    rb"\x80[\x02-\x05][\x95\]}(c]": f"a Python pickle. {_SAVE}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file. {_SAVE}",
    rb"RD[AXB][23]\n|X\n\0\0\0[\x02\x03]": f"an R data file. {_SAVE}",
    rb"<stata_dta>|\$FL[23]@": f"a Stata or SPSS file. {_SAVE}",
    rb"\0\0\0.\n\tOSMHeader": _OSM.replace("extract", "extract (PBF)"),
    rb"fgb[\0-\x09]fgb": f"a FlatGeobuf file. {_EXPORT}",
    rb"PMTiles[\0-\x09]": f"an archive of map tiles (PMTiles). {_EXPORT}",
    rb"AC10\d\d\0": f"an AutoCAD drawing (DWG). {_EXPORT}",
    rb"LASF.{20}\x01": f"a point cloud (LAS). {_EXPORT}",
    rb"[\x0c\x0e].{7}\.FIT": "a Garmin FIT file. Export its waypoints as GPX",
    rb"\x89PNG": f"a PNG image, not a text file. {_LIST}",
    rb"\xff\xd8\xff": f"a JPEG image, not a text file. {_LIST}",
    rb"GIF8[79]a": f"a GIF image, not a text file. {_LIST}",
    rb"II[*+]\0|MM\0[*+]": f"a TIFF or GeoTIFF image, not a text file. {_LIST}",
    rb"RIFF.{4}WEBP": f"a WebP image, not a text file. {_LIST}",
    rb"BM.{4}\0{4}.{2}\0\0": f"a BMP image, not a text file. {_LIST}",
    rb"\0\0\0.ftyp": f"a HEIC image or a video, not a text file. {_LIST}",
    rb"7z\xbc\xaf": f"a 7z archive. {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive. {_UNPACK}",
    rb"BZh\d1AY&SY": f"a bzip2 archive. {_UNPACK}",
    rb"\xfd7zXZ": f"an xz archive. {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"a Zstandard archive. {_UNPACK}",
    rb".{257}ustar[\0 ][0 ]": f"a tar archive. {_UNPACK}",
    rb"PK\x05\x06": "an empty zip archive. Fetch it again",
}
_TEXT = {
    r"(?i:(<\?xml[^>]*>\s*)?<(!DOCTYPE\s+html|html|head|body|table|meta|div)\b[^,;]*?>)": _WEB_PAGE,
    r'\{\s*"format":\s*"mdtsp-study"': _STUDY,
    r"instance,group,method,seed,status,": _STUDY.replace("an mdtsp", "the runs of an mdtsp"),
    r"\{\\rtf": f"an RTF document. {_COPY}",
    r"%!PS": f"a PostScript document. {_COPY}",
    r"version https://git-lfs": "a Git LFS pointer, not the file itself. Download the raw file",
    r"\[InternetShortcut\]": "a link, not the file itself. Download the file",
    r"https?://\S+\s*\Z": "a link, which is not fetched. Download the file",
    r"(999\s.*\s+)?0\s+SECTION\s+2\s": f"a CAD drawing (DXF). {_EXPORT}",
    r"(PROJ|GEOG)(CS|CRS)\[": f"the projection of a shapefile, with no places. {_EXPORT}",
    r"(?i:ncols +\d+\s+nrows +\d)": f"a raster (Esri ASCII grid). {_LIST}",
    r"(?i:(!table\s+!)?version +\d+\s+!?charset)": f"a MapInfo file. {_EXPORT}",
    r"\$G[A-Z]{4},": "a GPS log (NMEA). Export its waypoints as GPX",
    r"OziExplorer \w+ ": "an OziExplorer file. Export its waypoints as GPX",
    r"BEGIN:V(CARD|CALENDAR)": f"a vCard or iCalendar file. {_LIST}",
    r"%%MatrixMarket": "a Matrix Market file. Save it as a square table in CSV",
    r"(?i:Route +#? ?\d+ *:( +\d+)+\s)": f"a list of routes in VRPLIB's form: {_SOLVED}",
    r"(?i:Instance name *:(.*\n){1,8}Route +\d+ *:)": f"a SINTEF list of routes: {_SOLVED}",
    r"([A-Z_]+( *=.*)?\s+){0,20}PROBLEM_FILE *=": "LKH's parameters. Give its PROBLEM_FILE",
    r"(c( .*)?\r?\n){0,50}p (edge|sp|col) \d+ \d+": f"a DIMACS graph. {_LIST}",
    r"n[ ;\t]\d+\s+m[ ;\t]\d+\s+tmax": f"a team orienteering problem, in Chao's format. {_LIST}",
    r"\d+[ \t]+\d+[ \t]+\d+\s+0([ \t]+-?\d+){8}\s+1([ \t]+-?\d+){8}\s": (
        f"a Li and Lim problem of pickups and deliveries, which mdtsp does not model. {_LIST}"
    ),
    r"NAME\b.*\s+(OBJSENSE\s+\w+\s+)?ROWS\s": f"a linear program (MPS). {_LIST}",
}
# By the path of any member.
_ARCHIVES = {
    r".*\.shp": _SHAPEFILE,
    r".*\.gpkg": f"a GeoPackage. {_EXPORT}",
    r".*\.gdbtable": f"an Esri file geodatabase. {_EXPORT}",
    r".*\.qgs": f"a QGIS project. {_EXPORT}",
    r"word/document\d*\.xml": f"a Word document (docx). {_COPY}",
    r"ppt/presentation\.xml": f"a PowerPoint presentation (pptx). {_COPY}",
    r"xl/workbook\.bin": f"a binary Excel workbook (xlsb). {_SAVE}",
    r"index/document\.iwa": f"an Apple Numbers or Pages file. {_SAVE}",
    r"content\.xml": f"an OpenDocument text or presentation, not a spreadsheet. {_COPY}",
    r"[^/]*\.npy": f"an archive of NumPy arrays. {_SAVE}",
    r"(.*/)?study\.jsonl": _STUDY,
    r"(.*/)?stop_times\.txt": "a GTFS timetable. Unpack it, and give its stops.txt",
}
# By the names of the streams, in an Office file from before 2007 or one that is encrypted.
_COMPOUND = {
    "EncryptedPackage": "a password-protected Office file. Save it with no password",
    "WordDocument": f"a Word document (doc). {_COPY}",
    "PowerPoint Document": f"a PowerPoint presentation (ppt). {_COPY}",
}
# By the root element.
_XML = {
    "html": _WEB_PAGE,
    "osm": _OSM.replace("extract", "extract (OSM XML)"),
    "osmChange": _OSM.replace("extract", "change file"),
    "svg": f"an SVG image. {_LIST}",
    "FeatureCollection": f"a GML file. {_EXPORT}",
    "qgis": f"a QGIS project or style. {_EXPORT}",
    "LandXML": f"a LandXML file. {_EXPORT}",
    "rss": f"an RSS or GeoRSS feed. {_EXPORT}",
    "feed": f"an Atom or GeoRSS feed. {_EXPORT}",
    "TrainingCenterDatabase": "a Garmin TCX file. Export its waypoints as GPX",
    "Workbook": f"an Excel 2003 XML workbook. {_SAVE}",
    "document": f"a flat OpenDocument file, or another XML document. {_SAVE}",
    "problem": f"a jsprit problem. {_LIST}",
    "instance": f"a VRP-REP instance. {_LIST}",
    "travellingSalesmanProblemInstance": "TSPLIB's XML form. Give the .tsp file instead",
    "graphml": f"a GraphML graph. {_LIST}",
}
# By the fields at the top, all of which must be there. "a.b" is the field b inside a.
_JSON = {
    "arcs objects": "TopoJSON. Convert it to GeoJSON",
    "CityObjects": f"CityJSON. {_EXPORT}",
    "operationalLayers": f"an ArcGIS web map. {_EXPORT}",
    "version sources layers": f"a MapLibre or Mapbox style. {_EXPORT}",
    "nbformat cells": f"a Jupyter notebook. {_LIST}",
    "timelineObjects": f"a Google location history. {_LIST}",
    "semanticSegments": f"a Google location history. {_LIST}",
    "directed multigraph nodes": f"a NetworkX graph. {_LIST}",
    "groundStation": "a QGroundControl file that is not a plan. Save the mission as a .plan",
    "summary routes unassigned": f"VROOM's answer: {_SOLVED}",
    "solution.routes": f"GraphHopper's answer: {_SOLVED}",
    "statistic tours": f"the answer of HERE Tour Planning or vrp-cli: {_SOLVED}",
    "routes metrics": f"the answer of Google's Route Optimization: {_SOLVED}",
    "solution num_unserved": f"Routific's answer: {_SOLVED}",
    "response.solver_response": f"cuOpt's answer: {_SOLVED}",
    "solutions statistics": f"Nextmv's answer: {_SOLVED}",
    "code routes": f"a route from OSRM or Mapbox, not a list of places. {_LIST}",
    "code trips": f"a trip from OSRM or Mapbox: {_SOLVED}",
    "code matchings": f"a matched track from OSRM or Mapbox. {_LIST}",
    "geocoded_waypoints routes": f"a route from Google's Directions. {_LIST}",
    "paths info": f"a route from GraphHopper. {_LIST}",
    "routes bbox metadata": f"a route from openrouteservice. {_LIST}",
    "trip.legs": f"a route from Valhalla. {_LIST}",
    "model.shipments": f"a problem for Google's Route Optimization. {_LIST}",
    "plan.jobs fleet": f"a problem for HERE Tour Planning or vrp-cli. {_LIST}",
    "locations vehicles services": f"a problem for Mapbox's Optimization. {_LIST}",
    "vehicles services": f"a problem for GraphHopper's Route Optimization. {_LIST}",
    "vehicles shipments": f"a problem of shipments, as for GraphHopper or Mapbox. {_LIST}",
    "visits fleet": f"a Routific problem. {_LIST}",
    "visits vehicles": f"a Timefold or OptaPlanner problem. {_LIST}",
    "stops vehicles": f"a routing problem in Nextmv's layout, or one like it. {_LIST}",
    "fleet_data task_data": f"a cuOpt problem. {_LIST}",
    "distance_matrix num_vehicles": "OR-Tools data. Give its matrix alone, as a list of rows",
    "time_matrix num_vehicles": "OR-Tools data. Give its matrix alone, as a list of rows",
    "locations num_vehicles": f"OR-Tools data. {_LIST}",
    "clients depots vehicle_types": f"a PyVRP problem. {_LIST}",
}


def refuse_binary(data: bytes) -> None:
    for start, verdict in _BINARY.items():
        if re.match(start, data, re.DOTALL):
            _refuse(verdict)


def refuse_text(head: str) -> None:
    head = head.lstrip()[:5_000]
    for start, verdict in _TEXT.items():
        if re.match(start, head):
            _refuse(verdict)


def refuse_archive(paths: Collection[str]) -> None:
    for pattern, verdict in _ARCHIVES.items():
        if any(re.fullmatch(pattern, path, re.IGNORECASE) for path in paths):
            _refuse(verdict)


def refuse_compound_file(streams: Collection[str]) -> NoReturn:
    known = (verdict for stream, verdict in _COMPOUND.items() if stream in streams)
    _refuse(next(known, f"an Office file that holds no workbook. {_COPY}"))


def refuse_xml(root: str) -> NoReturn:
    if root in _XML:
        _refuse(_XML[root])
    raise InputError(f"this XML is not GPX or KML: it starts with {quote(root)}. {_LIST}.")


def refuse_json(document: dict[str, Any]) -> None:
    def has(path: str) -> bool:
        outer, _, inner = path.partition(".")
        if inner:
            return isinstance(document.get(outer), dict) and inner in document[outer]
        return outer in document

    if document.get("format") == "mdtsp-study":
        _refuse(_STUDY)
    for fields, verdict in _JSON.items():
        if all(map(has, fields.split())):
            _refuse(verdict)


def _refuse(verdict: str) -> NoReturn:
    raise InputError(f"this is {verdict}.")
