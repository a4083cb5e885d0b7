"""Telling formats apart by their content. Readers are imported only when a file needs them."""

import gzip
import io
import re
import zlib
from itertools import islice

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.limits import MAX_FILE_BYTES, check_file_size
from mdtsp.formats.lines import lines_of
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.text import decode
from mdtsp.problem import InputError, Instance, Result

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as plain xlsx or CSV",
    b"%PDF": "a PDF. Copy its table into a spreadsheet, and save that as xlsx or CSV",
    b"\x00\x00\x27\x0a": "a shapefile. Export it as GeoJSON or CSV",
    b"SQLite format": "a GeoPackage or another database. Export it as GeoJSON or CSV",
}
_HEAD = 200_000
_JSON = re.compile(r'\s*(?://.*\s*+|/\*.*\s*+)*+(\{|\[\s*[\[\]{"\d-])')
_HTML = re.compile(r"\s*<(!DOCTYPE )?html", re.IGNORECASE)
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(gpx|kml|Document)\b)", re.IGNORECASE)
_TSPLIB = re.compile(
    r"(^|[\r\n])[ \t]*(DIMENSION[ \t]*:[ \t]*\d+\s|EDGE_WEIGHT_(TYPE|SECTION)|NODE_COORD_SECTION)",
    re.IGNORECASE,
)
_SINGLE_DEPOT = re.compile(r"\S+\s+(EUC_2D|CEIL_2D|ATT|GEO)(\s+\d+){1,2}", re.IGNORECASE)
_MULTI_DEPOT = re.compile(r"[^\s\d,;+.-][^\s,;]*\s+\d+\s+\d+(\s+[\d.,]+)?")
_CORDEAU = re.compile(r"\d(\s+\d+){3}")


def parse(data: bytes, options: ReadOptions, notes: Notes) -> Contents | Instance | Result:
    data = _unpacked(data)
    if data.startswith(_ZIP):
        from mdtsp.formats.tables.dispatch import read_workbook

        return read_workbook(data, options, notes)
    text = decode(data, options.encoding, notes)
    if not text or text.isspace():
        raise InputError("it is empty.")
    name = notes.guesses["format"] = options.format or _format_of(text[:_HEAD], options)
    match name:
        case "json":
            from mdtsp.formats.documents import read_json

            return read_json(text, options, notes)
        case "gpx" | "kml":
            from mdtsp.formats.maps.markup import read_markup

            return read_markup(text, options, notes)
        case "tsplib":
            from mdtsp.formats.research.tsplib import read_tsplib

            return read_tsplib(text, options, notes)
        case "table" | "matrix":
            from mdtsp.formats.tables.dispatch import read_delimited

            return read_delimited(text, options, notes)
    from mdtsp.formats.research import benchmark_sets

    reader = {
        "cordeau": benchmark_sets.read_cordeau,
        "multi-depot": benchmark_sets.read_multi_depot,
        "single-depot": benchmark_sets.read_single_depot,
    }[name]
    return reader(text, options, notes)


def parse_fleet(data: bytes, places: Contents, notes: Notes) -> list[Fields]:
    """The vehicles in a fleet file: a table, or JSON as in an instance file."""
    from mdtsp.formats import documents
    from mdtsp.formats.tables.dispatch import read_fleet

    own_notes = Notes(warnings=notes.warnings)
    data = _unpacked(data)
    if data.startswith(_ZIP):
        return read_fleet(data, places, own_notes)
    text = decode(data, None, own_notes)
    if _JSON.match(text):
        return documents.read_json_fleet(text)
    return read_fleet(text, places, own_notes)


def _unpacked(data: bytes) -> bytes:
    """The document in any wrapping. Only a workbook, of a safe size, is still a zip archive."""
    check_file_size(len(data))
    if data.startswith(_GZIP):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("the gzip archive is damaged. Fetch it again.") from None
        check_file_size(len(data), ", unpacked,")
    for mark, verdict in _UNREADABLE.items():
        if data.startswith(mark):
            raise InputError(f"this is {verdict}.")
    if data.startswith(_ZIP):
        from mdtsp.formats.archives import only_document

        if (inner := only_document(data)) is not None:
            if inner.startswith(_ZIP):
                raise InputError("the archive holds another archive. Unpack it first.")
            return inner
    return data


def _format_of(head: str, options: ReadOptions) -> str:
    if _JSON.match(head):
        return "json"
    if _HTML.match(head):
        raise InputError("this is a web page, not the file itself. Download the raw file.")
    if _XML.match(head):
        return "gpx" if re.search(r"<(\w+:)?gpx\b", head) else "kml"
    if _TSPLIB.search(head):
        return "tsplib"
    if options.separator or options.header_row is not None or options.column:
        return "table"
    lines = list(islice(lines_of(head), 2))
    if len(lines) == 2:
        header, first_row = lines[0].text, lines[1].words
        if _SINGLE_DEPOT.fullmatch(header):
            return "single-depot"
        if _CORDEAU.fullmatch(header) and len(first_row) == 2:
            return "cordeau"
        if _MULTI_DEPOT.fullmatch(header) and len(first_row) == 4 and first_row[0].isdigit():
            return "multi-depot"
    return "table"
