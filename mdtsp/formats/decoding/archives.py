"""Wrappings: gzip, KMZ, and a file that was zipped for sending. Workbooks stay whole."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath

from mdtsp.formats import foreign
from mdtsp.formats.contents import Notes
from mdtsp.formats.limits import MAX_FILE_BYTES, check_file_size
from mdtsp.problem.errors import InputError, listed, quote

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_GZIP = b"\x1f\x8b"
_ZIPPED = (".xlsx", ".xlsm", ".ods", ".kmz")
_READABLE = (
    *(".kml", ".gpx", ".geojson", ".json", ".plan", ".waypoints"),
    *(".csv", ".tsv", ".txt", ".xls", ".tsp", ".atsp", ".vrp", *_ZIPPED),
)
_ABOUT = ("readme", "read me", "read_me", "licen", "copying", "metadata")
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError, OSError)


def unpacked(data: bytes, notes: Notes) -> bytes:
    """The document in any wrapping. Only a workbook, of a safe size, is still a zip archive."""
    check_file_size(len(data), head=data)
    if data.startswith(_GZIP):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
        except _DAMAGE:
            raise InputError("the gzip archive is damaged. Fetch it again.") from None
        check_file_size(len(data), ", unpacked,")
    if data.startswith(_ZIP):
        data = _unzipped(data, notes, may_nest=True)
    foreign.refuse_binary(data)
    return data


def is_workbook(document: bytes) -> bool:
    """Of what `unpacked` returned."""
    return document.startswith((_ZIP, _COMPOUND_FILE))


def _unzipped(data: bytes, notes: Notes, may_nest: bool) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            # A member that is larger than it declares is cut short there, and fails its checksum.
            check_file_size(sum(member.file_size for member in members), ", unpacked,")
            if any(member.compress_type not in _BOUNDED_METHODS for member in members):
                raise InputError("the archive uses an unusual compression. Unpack it first.")
            if _holds_sheets(archive):
                return data
            name = _document_in(archive, notes)
            inner = archive.read(name)
    except InputError:
        raise
    except (*_DAMAGE, ValueError):
        raise InputError("the archive is damaged or locked. Save or fetch it again.") from None
    if not inner.startswith(_ZIP):
        return inner
    if not may_nest or not name.lower().endswith(_ZIPPED):
        raise InputError("the archive holds another archive. Unpack it first.")
    return _unzipped(inner, notes, may_nest=False)


def _holds_sheets(archive: zipfile.ZipFile) -> bool:
    names = {name.replace("\\", "/") for name in archive.namelist()}
    if "mimetype" in names:
        return b"opendocument.spreadsheet" in archive.read("mimetype")
    if "[Content_Types].xml" in names and b"sheet.main+xml" in archive.read("[Content_Types].xml"):
        return True
    return "xl/workbook.bin" not in names and any(name.startswith("xl/") for name in names)


def _document_in(archive: zipfile.ZipFile, notes: Notes) -> str:
    paths = {name: PurePosixPath(name.lower()) for name in archive.namelist()}
    foreign.refuse_archive(paths)
    readable = [n for n, path in paths.items() if path.suffix in _READABLE and path.name[0] != "."]
    chosen = [name for name in readable if not paths[name].name.startswith(_ABOUT)] or readable
    maps = [name for name in chosen if paths[name].suffix == ".kml"]
    # In a KMZ, the main file may only link to the one that has the places.
    maps = [name for name in maps if b"Placemark" in archive.read(name)] or maps
    main = [name for name in maps if str(paths[name]) == "doc.kml"]
    is_kmz = all(
        paths[name].suffix in (".kml", ".txt", ".json") or "/" in name for name in chosen
    ) or any(str(path) == "doc.kml" for path in paths.values())
    if maps and is_kmz:
        chosen = main or maps
    if len(chosen) != 1:
        found = listed([*map(quote, chosen)]) or "no file that mdtsp reads"
        raise InputError(f"the archive holds {found}. Unpack it, and give one file.")
    if others := [quote(name) for name in readable if name != chosen[0]]:
        notes.warn(f"Read {quote(chosen[0])} from the archive, and left out {listed(others)}.")
    return chosen[0]
