"""Zip archives: workbooks, KMZ, and a single file that was zipped for sending."""

import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath

import numpy as np

from mdtsp.formats.contents import listed
from mdtsp.formats.limits import check_file_size, check_nesting
from mdtsp.problem.errors import InputError, quote

_READABLE = (".kml", ".gpx", ".csv", ".tsv", ".txt", ".json", ".geojson", ".tsp", ".atsp", ".vrp")
_MOST_STREAMED_TAGS, _MOST_HELD_TAGS = 16_000_000, 1_000_000
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def only_document(data: bytes) -> bytes | None:
    """The one readable file in an archive, or None for a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            # A member that is larger than it declares is cut short there, and fails its checksum.
            check_file_size(sum(member.file_size for member in members), ", unpacked,")
            if any(member.compress_type not in _BOUNDED_METHODS for member in members):
                raise InputError("the archive uses an unusual compression. Unpack it first.")
            names = archive.namelist()
            if any(name.startswith("xl/") for name in names):
                for member in members:
                    if member.filename.endswith((".xml", ".rels")):
                        _check_shape(member.filename, _content(archive, member))
                return None
            return _content(archive, archive.getinfo(_only_readable(names)))
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
        ValueError,
        OverflowError,
        OSError,
    ):
        raise InputError("the archive is damaged or locked. Save or fetch it again.") from None


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size)


def _check_shape(name: str, xml: bytes) -> None:
    """A workbook's rows stream by, but each row, and each other part, is held whole."""
    is_streamed = "worksheets/" in name or "sharedStrings" in name
    if xml.count(b"<") > (_MOST_STREAMED_TAGS if is_streamed else _MOST_HELD_TAGS):
        raise InputError(f"its part {quote(name)} has too many elements. Save the sheet as CSV.")
    text = np.frombuffer(xml + b" ", dtype=np.uint8)
    after_opening = text[np.flatnonzero(text == ord("<")) + 1]
    before_closing = text[np.flatnonzero(text == ord(">")) - 1]
    if len(after_opening) != len(before_closing):  # a bare > in some text hides the pairs
        tags = re.sub(rb">[^<]+", b">", xml)
        text = np.frombuffer(tags + b" ", dtype=np.uint8)
        before_closing = np.resize(text[np.flatnonzero(text == ord(">")) - 1], len(after_opening))
    is_neutral = (before_closing == ord("/")) | np.isin(after_opening, tuple(b"?!"))
    steps = np.where(after_opening == ord("/"), np.int8(-1), (~is_neutral).astype(np.int8))
    depths = np.cumsum(steps, dtype=np.int32)
    check_nesting(int(depths.max(initial=0)))
    if np.diff(np.flatnonzero(depths <= 2), append=len(depths)).max(initial=0) > _MOST_HELD_TAGS:
        raise InputError(f"a row in {quote(name)} has too many cells. Save the sheet as CSV.")


def _only_readable(names: list[str]) -> str:
    if "content.xml" in names:
        raise InputError("this is an OpenDocument file. Save it as xlsx or CSV.")
    if any(name.lower().endswith(".shp") for name in names):
        raise InputError("this is a shapefile. Export it as GeoJSON or CSV.")
    paths = {name: PurePosixPath(name.lower()) for name in names}
    readable = [n for n, path in paths.items() if path.suffix in _READABLE and path.name[0] != "."]
    if len(readable) != 1:
        found = listed([*map(quote, readable)]) or "no file that mdtsp reads"
        raise InputError(f"the archive holds {found}. Unpack it, and give one file.")
    return readable[0]
