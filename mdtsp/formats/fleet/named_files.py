"""The files of zones and matrices that a table names for its vehicles."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from mdtsp.formats.contents import Fields
from mdtsp.formats.files import PathLike, load
from mdtsp.problem.errors import InputError, quote

_FIELDS = ("zones", "matrix")
_PLACES_IN_FILES = (
    *("row ", "line ", "sheet ", "feature ", "waypoint ", "placemark ", "item ", "geofence "),
)


class NamedFile(NamedTuple):
    name: str
    data: bytes


def given_file(file: PathLike | bytes, purpose: str) -> NamedFile:
    """The file that an option gives, by its path or by its content."""
    if isinstance(file, bytes):
        return NamedFile(f"{purpose} file", file)
    return NamedFile(str(file), load(file))


def with_files(
    vehicles: list[Fields], folder: Path | None, uploads: Mapping[str, bytes]
) -> list[Fields]:
    """The vehicles, with a `NamedFile` for each name.

    `folder` is where their table lies. An uploaded table has none, and reaches only `uploads`.
    """
    files: dict[str, NamedFile] = {}
    fleet = [dict(vehicle) for vehicle in vehicles]
    for vehicle, field in ((v, field) for v in fleet for field in _FIELDS if field in v):
        if (name := vehicle.pop(field)) is None:
            continue
        try:
            if not (name and isinstance(name, str)):
                raise InputError(f"must be the name of a file, not {quote(name)}.")
            if name not in files:
                files[name] = NamedFile(name, _content(name, folder, uploads))
        except InputError as error:
            raise InputError(f"the {field} of {quote(vehicle['id'])}: {error}") from None
        vehicle[field] = files[name]
    return fleet


def _content(name: str, folder: Path | None, uploads: Mapping[str, bytes]) -> bytes:
    path = PurePosixPath(name.replace("\\", "/"))
    # On Windows, opening a path with two slashes in front contacts the server that it names.
    if "://" in name or name.replace("\\", "/").startswith(("//", "/?")):
        raise InputError(
            f"{quote(name)} is on a server, and nothing is fetched. Save the file beside the "
            "table, and give its name."
        )
    by_name = {upload.casefold(): data for upload, data in uploads.items()}
    for key in (name.casefold(), path.name.casefold()):
        if key in by_name:
            return by_name[key]
    if folder is None:
        raise InputError(
            f"the file {quote(name)} did not come with the table. Upload it too, or read the "
            "table from its own folder."
        )
    try:
        is_file = (folder / path).is_file()
    except OSError:
        is_file = False
    if not is_file:
        raise InputError(
            f"there is no file {quote(name)} in the table's folder. Put it there, or correct "
            "the name."
        )
    return load(folder / path)


@contextmanager
def naming(file_name: str) -> Iterator[None]:
    """Put the file's name before any error."""
    try:
        yield
    except InputError as error:
        joint = "," if str(error).startswith(_PLACES_IN_FILES) else ":"
        raise InputError(f"{file_name}{joint} {error}" if file_name else str(error)) from None
