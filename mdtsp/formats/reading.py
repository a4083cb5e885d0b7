"""The way in: recognise a file by its content, and hand it to its reader."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any

from mdtsp.formats import recognition
from mdtsp.formats.contents import Contents, Fields, GivenName, Notes, as_given, with_vehicles
from mdtsp.formats.files import PathLike, load
from mdtsp.formats.fleet import assemble
from mdtsp.formats.options import ReadOptions, checked_read_options
from mdtsp.formats.projection import fleet_in_degrees, in_degrees
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.errors import counted

_PLACES_IN_FILES = ("row ", "line ", "sheet ", "feature ", "waypoint ", "placemark ", "item ")


@dataclass(frozen=True)
class Parsed:
    """What a file holds, before any fleet is applied to it."""

    found: Contents | Instance | Result
    file_name: str
    notes: Notes

    @cached_property
    def contents(self) -> Contents:
        found = self.found.instance if isinstance(self.found, Result) else self.found
        return _contents_of(found) if isinstance(found, Instance) else found


@dataclass(frozen=True)
class Reading:
    """An instance, how it was read, and the result that the file held, if it held one."""

    instance: Instance
    result: Result | None
    understood: tuple[str, ...]
    warnings: tuple[str, ...]


def read(path: PathLike, **options: Any) -> Instance:
    """Read an instance from a file in any supported format, or raise `InputError`.

    The options are the command line's flags. `vehicles`, `speeds`, `depot`, `depot_at` and `fleet`
    give a fleet. `format`, `encoding`, `separator`, `decimal`, `sheet`, `header_row`, `column`,
    `coordinates` and `rounding` override guesses. `crs` converts x and y to degrees, `centres`
    takes polygons as places, and `skip_bad_rows` leaves bad rows out.
    Whatever was assumed or left out is reported as a `UserWarning`.
    """
    reading = read_file(path, **options)
    for warning in reading.warnings:
        warnings.warn(f"{path}: {warning}", stacklevel=2)
    return reading.instance


def read_file(path: PathLike, **options: Any) -> Reading:
    return read_bytes(load(path), str(path), **options)


def read_result(path: PathLike) -> Result:
    if (result := read_file(path).result) is None:
        raise InputError(f"{path}: this is not a result. Save one with: mdtsp solve FILE -o x.json")
    return result


def read_bytes(data: bytes, file_name: str = "", **options: Any) -> Reading:
    chosen = checked_read_options(options)
    return with_fleet(parse(data, file_name, chosen, Notes()), chosen)


def parse(data: bytes, file_name: str, options: ReadOptions, notes: Notes) -> Parsed:
    """The slow half of reading. `notes` is filled in as it goes, even if it ends in an error."""
    with _naming(file_name):
        found = recognition.parse(data, options, notes)
        if isinstance(found, Contents) and not found.targets and not found.depots:
            raise InputError("no places were found in it.")
        if options.crs:
            if not isinstance(found, Contents):
                notes.warn("With --crs, the file's speeds are km/h, and its times minutes.")
            found = in_degrees(Parsed(found, file_name, notes).contents, options.crs, notes)
    if notes.bad_rows:
        notes.warn(f"{counted(notes.bad_rows, 'bad row')} skipped in all.")
    return Parsed(found, file_name, notes)


def with_fleet(parsed: Parsed, options: ReadOptions) -> Reading:
    """The other half, which can be repeated with other fleets."""
    found, result = parsed.found, None
    notes = Notes(list(parsed.notes.understood), list(parsed.notes.warnings))
    if isinstance(found, Contents) or options.sets_fleet or options.rounding:
        contents = parsed.contents
        if options.fleet is not None:
            contents = with_vehicles(contents, _fleet_in(options.fleet, contents, notes), notes)
        with _naming(parsed.file_name):
            instance = assemble(contents, _stem(parsed.file_name), options, notes)
    elif isinstance(found, Result):
        instance, result = found.instance, found
    else:
        instance = found
    size = f"{counted(len(instance.targets), 'target')} and "
    notes.understood.append(size + counted(len(instance.vehicles), "vehicle"))
    return Reading(instance, result, tuple(notes.understood), tuple(notes.warnings))


def _fleet_in(file: PathLike | bytes, places: Contents, notes: Notes) -> list[Fields]:
    name, data = ("fleet file", file) if isinstance(file, bytes) else (str(file), load(file))
    with _naming(name):
        vehicles = recognition.parse_fleet(data, places, notes)
        return fleet_in_degrees(vehicles, places.crs, notes) if places.crs else vehicles


def _contents_of(instance: Instance) -> Contents:
    """An instance taken apart again, so that the options can change its fleet."""
    depots: dict[object, Fields] = {}
    for vehicle in instance.vehicles:
        name = GivenName(vehicle.depot_name) if vehicle.depot_name else f"depot of {vehicle.id}"
        place = {"id": name, **vehicle.depot.to_dict()}
        depots.setdefault((vehicle.depot, vehicle.depot_name), place)
    return Contents(
        targets=[{**each.to_dict(), "id": as_given(each.id)} for each in instance.targets],
        depots=list(depots.values()),
        vehicles=[vehicle.to_dict() for vehicle in instance.vehicles],
        name=instance.name,
        distances=instance.distances,
        rounding=instance.rounding,
        profiles={
            name: profile.to_dict(with_tables=False) | profile.tables()
            for name, profile in instance.profiles.items()
        },
        units=dict(instance.units),
    )


def _stem(file_name: str) -> str:
    stem = PurePath(file_name.removesuffix(".gz")).stem
    return stem.encode(errors="replace").decode() or "instance"


@contextmanager
def _naming(file_name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        joint = "," if str(error).startswith(_PLACES_IN_FILES) else ":"
        raise InputError(f"{file_name}{joint} {error}" if file_name else str(error)) from None
