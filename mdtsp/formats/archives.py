"""Zip archives: workbooks, KMZ, and a single file that was zipped for sending."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from mdtsp.formats.contents import listed
from mdtsp.formats.limits import check_file_size
from mdtsp.problem.errors import InputError, quote

_READABLE = (".kml", ".gpx", ".csv", ".tsv", ".txt", ".json", ".geojson", ".tsp", ".atsp", ".vrp")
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
                return None
            member = archive.getinfo(_only_readable(names))
            with archive.open(member) as file:
                return file.read(member.file_size)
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
