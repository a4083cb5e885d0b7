"""Telling formats apart by their content. Readers are imported only when a file needs them."""

import os
import re
from contextlib import suppress
from importlib import import_module
from itertools import islice

from mdtsp.formats import foreign
from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.decoding.archives import is_workbook, unpacked
from mdtsp.formats.decoding.text import decode
from mdtsp.formats.documents.replies.reply import Reply
from mdtsp.formats.files import load
from mdtsp.formats.frames import Frame, is_frame
from mdtsp.formats.limits import is_own_json
from mdtsp.formats.lines import lines_of
from mdtsp.formats.options import ReadOptions
from mdtsp.problem import InputError, Instance, Result

_READERS = {
    "table": ("tables.dispatch", "read_delimited"),
    "matrix": ("tables.dispatch", "read_delimited"),
    "json": ("documents.dispatch", "read_json"),
    "gpx": ("maps.markup", "read_markup"),
    "kml": ("maps.markup", "read_markup"),
    "waypoints": ("missions.reading.waypoints", "read_waypoints"),
    "tsplib": ("research.tsplib", "read_tsplib"),
    "solomon": ("research.solomon", "read_solomon"),
    "cordeau": ("research.benchmark_sets", "read_cordeau"),
    "multi-depot": ("research.benchmark_sets", "read_multi_depot"),
    "single-depot": ("research.benchmark_sets", "read_single_depot"),
}
_HEAD = 200_000
_JSON = re.compile(r'\s*(?://.*\s*+|/\*.*\s*+)*+(\{|\[\s*[\[\]{"\d-])')
_XML = re.compile(
    r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(gpx|kml|Document)\b|[\w:]+(\s+[\w:]+=|>\s*<))", re.IGNORECASE
)
_WAYPOINTS = re.compile(r"\s*QGC WPL\b")
# With tabs or commas between its headings, and no fleet above them, it is an ordinary table.
_SOLOMON = re.compile(r"CUST ?NO\.? +XCOORD|CAPACITY\s[\w\s]{0,200}CUST ?NO\.?\s+XCOORD", re.I)
_TSPLIB = re.compile(
    r"(^|[\r\n])[ \t]*(DIMENSION[ \t]*:[ \t]*\d+\s|EDGE_WEIGHT_(TYPE|SECTION)|NODE_COORD_SECTION)",
    re.IGNORECASE,
)
_SINGLE_DEPOT = re.compile(r"\S+\s+([A-Z]+_[23]D|ATT|GEO)(\s+\d+){1,2}", re.IGNORECASE)
_MULTI_DEPOT = re.compile(r"[^\s\d,;+.-][^\s,;]*\s+\d+\s+\d+(\s+[\d.,]+)?")
_CORDEAU = re.compile(r"\d(\s+\d+){3}")


def parse(data: bytes | Frame, options: ReadOptions, notes: Notes) -> Contents | Instance | Result:
    found = (
        _read_frame(data, options, notes) if is_frame(data) else read_content(data, options, notes)
    )
    if isinstance(found, Reply):
        found = found.contents(options, _gives_speeds(options, found), notes)
    if options.zero_is_no_way and "zero_is_no_way" not in notes.guesses:
        notes.warn(
            "--zero-is-no-way was not used: it applies to matrices, but not in mdtsp's own files."
        )
    return found


def read_content(
    data: bytes, options: ReadOptions, notes: Notes
) -> Contents | Instance | Result | Reply:
    """As `parse`, but a service's reply keeps all its tables."""
    data = unpacked(data, notes)
    if is_workbook(data):
        from mdtsp.formats.tables.dispatch import read_workbook

        return read_workbook(data, options, notes)
    if is_own_json(data) and options.format in (None, "json") and options.encoding is None:
        from mdtsp.formats.documents.dispatch import read_large_own_file

        if saved := read_large_own_file(data, options, notes):
            return saved
    text = decode(data, options.encoding, notes)
    if not text or text.isspace():
        raise InputError("it is empty.")
    name = notes.guesses["format"] = options.format or _format_of(text[:_HEAD], options)
    module, function = _READERS[name]
    reader = getattr(import_module(f"mdtsp.formats.{module}"), function)
    found: Contents | Instance | Result | Reply = reader(text, options, notes)
    return found


def parse_fleet(data: bytes | Frame, places: Contents, notes: Notes) -> list[Fields]:
    """The vehicles in a fleet file: a table, or JSON as in an instance file."""
    from mdtsp.formats.documents.dispatch import read_json_fleet
    from mdtsp.formats.tables.dispatch import read_fleet

    own_notes = Notes(warnings=notes.warnings)
    if is_frame(data):
        from mdtsp.formats.tables.kinds.vehicles import read_vehicles
        from mdtsp.formats.tables.sources.frame import frame_table

        return read_vehicles(frame_table(data), places, own_notes)
    data = unpacked(data, own_notes)
    if is_workbook(data):
        return read_fleet(data, places, own_notes)
    text = decode(data, None, own_notes)
    if _JSON.match(text):
        return read_json_fleet(text)
    return read_fleet(text, places, own_notes)


def _read_frame(frame: Frame, options: ReadOptions, notes: Notes) -> Contents:
    from mdtsp.formats.tables.dispatch import read_table
    from mdtsp.formats.tables.sources.frame import frame_table

    unused = [name for name in ("encoding", "separator", "sheet") if getattr(options, name)]
    unused += ["format"] * (options.format not in (None, "table", "matrix"))
    if unused:
        notes.warn(f"Not used, since a DataFrame is a table already: {', '.join(unused)}.")
    return read_table(frame_table(frame), options, notes, is_sheet=True)


def _gives_speeds(options: ReadOptions, reply: Reply) -> bool:
    """Whether a vehicle that travels by the reply has a speed."""
    fleet = options.fleet
    if fleet is None or (isinstance(fleet, str | os.PathLike) and not os.path.isfile(fleet)):
        return bool(options.speeds)  # a pipe can be read only once
    places = Contents([{"id": "1", "node": 0}], distances=reply.measures[0].matrix)
    with suppress(InputError):  # it is reported when the fleet is read in earnest
        data = load(fleet) if isinstance(fleet, str | os.PathLike) else fleet
        vehicles = parse_fleet(data, places, Notes())
        return any(
            "speed" in own and not (own.get("profile") or own.get("matrix")) for own in vehicles
        )
    return False


def markup_of(text: str) -> str | None:
    """The format of a text that is JSON or XML."""
    if _JSON.match(head := text[:_HEAD]):
        return "json"
    if _XML.match(head):
        return "gpx" if re.search(r"<(\w+:)?gpx\b", head) else "kml"
    return None


def _format_of(head: str, options: ReadOptions) -> str:
    foreign.refuse_text(head)
    if markup := markup_of(head):
        return markup
    if _WAYPOINTS.match(head):
        return "waypoints"
    if _TSPLIB.search(head):
        return "tsplib"
    if options.separator or options.header_row is not None or options.column:
        return "table"
    if _SOLOMON.search(head, 0, 2_000):
        return "solomon"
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
