"""The way in: recognise a file by its content, and hand it to its reader."""

import warnings
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from mdtsp.formats import recognition
from mdtsp.formats.contents import Contents, Notes, counted
from mdtsp.formats.files import PathLike, load
from mdtsp.formats.fleet import assemble
from mdtsp.formats.options import ReadOptions, checked_read_options
from mdtsp.problem import InputError, Instance, Result


@dataclass(frozen=True)
class Reading:
    """An instance, how it was read, and the result that the file held, if it held one."""

    instance: Instance
    result: Result | None
    understood: tuple[str, ...]
    warnings: tuple[str, ...]


def read(path: PathLike, **options: Any) -> Instance:
    """Read an instance from a file in any supported format, or raise `InputError`.

    The options are the command line's flags. `vehicles`, `speeds`, `depot` and `fleet` give a
    fleet. `format`, `encoding`, `separator`, `decimal`, `sheet`, `header_row`, `column`,
    `coordinates` and `rounding` override guesses. `skip_bad_rows` leaves bad rows out.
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


def read_bytes(
    data: bytes, file_name: str = "", notes: Notes | None = None, **options: Any
) -> Reading:
    """`notes` is filled in as the reading goes, even if it ends in an error."""
    chosen = checked_read_options(options)
    notes = Notes() if notes is None else notes
    try:
        found = recognition.parse(data, chosen, notes)
        result = found if isinstance(found, Result) else None
        instance = _instance(found, _stem(file_name), chosen, notes)
    except InputError as error:
        raise _located(file_name, error) from None
    if result and result.instance is not instance:
        result = None
    if notes.bad_rows:
        notes.warn(f"{counted(notes.bad_rows, 'bad row')} skipped in all.")
    size = f"{counted(len(instance.targets), 'target')} and "
    notes.understood.append(size + counted(len(instance.vehicles), "vehicle"))
    return Reading(instance, result, tuple(notes.understood), tuple(notes.warnings))


def _instance(
    found: Contents | Instance | Result, name: str, options: ReadOptions, notes: Notes
) -> Instance:
    if isinstance(found, Result):
        found = found.instance
    if isinstance(found, Instance):
        if not options.sets_fleet and not options.rounding:
            return found
        found = _contents_of(found)
    notes.contents = found
    if not found.targets and not found.depots:
        raise InputError("no places were found in it.")
    if options.fleet is not None:
        fleet_name = "fleet" if isinstance(options.fleet, bytes) else str(options.fleet)
        data = options.fleet if isinstance(options.fleet, bytes) else load(options.fleet)
        try:
            found = replace(found, vehicles=recognition.parse_fleet(data, found, notes))
        except InputError as error:
            raise _located(fleet_name, error) from None
    return assemble(found, name, options, notes)


def _contents_of(instance: Instance) -> Contents:
    """An instance taken apart again, so that the options can change its fleet."""
    homes = {vehicle.depot: vehicle.id for vehicle in reversed(instance.vehicles)}
    depots = dict.fromkeys(vehicle.depot for vehicle in instance.vehicles)
    return Contents(
        targets=[target.to_dict() for target in instance.targets],
        depots=[{"id": f"depot of {homes[depot]}", **depot.to_dict()} for depot in depots],
        vehicles=[vehicle.to_dict() for vehicle in instance.vehicles],
        name=instance.name,
        distances=instance.distances,
        rounding=instance.rounding,
    )


def _stem(file_name: str) -> str:
    stem = PurePath(file_name.removesuffix(".gz")).stem
    return stem.encode(errors="replace").decode() or "instance"


def _located(file_name: str, error: InputError) -> InputError:
    message = str(error)
    if not file_name:
        return InputError(message)
    has_place = message.startswith(
        ("row ", "line ", "sheet ", "feature ", "waypoint ", "placemark ", "item ")
    )
    return InputError(f"{file_name}{',' if has_place else ':'} {message}")
