"""The way in: recognise a file by its content, and hand it to its reader."""

import warnings
from collections.abc import Callable, Sized
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from mdtsp.formats import recognition
from mdtsp.formats.contents import (
    Contents,
    Fields,
    GivenName,
    Notes,
    as_given,
    remember_profiles,
)
from mdtsp.formats.files import PathLike, load
from mdtsp.formats.fleet.assembly import assemble
from mdtsp.formats.fleet.fleet_file import with_fleet_file
from mdtsp.formats.fleet.named_files import naming, with_files
from mdtsp.formats.frames import FRAME_NAME, Frame, is_frame
from mdtsp.formats.options import ReadOptions, checked_read_options
from mdtsp.formats.projection import in_degrees
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.errors import counted

Progress = Callable[[str], object]
"""Told what is going on while roads are fetched."""


@dataclass(frozen=True)
class Parsed:
    """What a file holds, before any fleet is applied to it."""

    found: Contents | Instance | Result
    file_name: str
    notes: Notes
    folder: Path | None = None  # where the file lies; an upload lies nowhere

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


class Draft(NamedTuple):
    """A reading whose road vehicles may await their tables, from `mdtsp.roads.with_roads`."""

    document: Fields
    understood: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def awaited_roads(self) -> dict[str, str]:
        """By vehicle's id, for those that wait: car, bicycle or foot."""
        profiles = self.document.get("profiles", {})
        own = ((v["id"], profiles.get(v.get("profile"), {})) for v in self.document["vehicles"])
        return {name: each["roads"] for name, each in own if each.keys() == {"roads"}}

    def without_roads(self) -> Instance:
        """The instance, checked, with the vehicles that wait going direct for now."""
        awaited, profiles = self.awaited_roads, self.document.get("profiles", {})
        vehicles = [
            {**vehicle, "profile": None} if vehicle["id"] in awaited else vehicle
            for vehicle in self.document["vehicles"]
        ]
        ready = {name: each for name, each in profiles.items() if each.keys() != {"roads"}}
        return Instance.from_dict(self.document | {"vehicles": vehicles, "profiles": ready})


def read(path: PathLike | Frame, **options: Any) -> Instance:
    """Read an instance from a file in any supported format or a DataFrame, or raise `InputError`.

    The options are the command line's flags. `vehicles`, `speeds`, `depot`, `depot_at` and `fleet`
    give a fleet. `roads`, `travel`, `zones`, `clearance` and `wind` say how it travels.
    `endurance`, `turnaround`, `start_time`, `service_factor` and `max_targets` have a value for
    each vehicle or one for all, and `service_time` is for targets that have none.
    `format`, `encoding`, `separator`, `decimal`, `sheet`, `header_row`, `column`,
    `coordinates` and `rounding` override guesses. `crs` converts x and y to degrees, `centres`
    takes polygons as places, and `skip_bad_rows` leaves bad rows out.
    Whatever was assumed or left out is reported as a `UserWarning`.
    """
    if is_frame(path):
        chosen, name = checked_read_options(options), FRAME_NAME
        parsed = replace(parse(path, name, chosen, Notes()), folder=Path())
        reading = with_fleet(parsed, chosen)
    else:
        reading, name = read_file(path, **options), str(path)
    for warning in reading.warnings:
        warnings.warn(f"{name}: {warning}", stacklevel=2)
    return reading.instance


def read_file(path: PathLike, progress: Progress | None = None, **options: Any) -> Reading:
    data, chosen = load(path), checked_read_options(options)
    parsed = replace(parse(data, str(path), chosen, Notes()), folder=Path(path).parent)
    return with_fleet(parsed, chosen, progress)


def read_result(path: PathLike) -> Result:
    if (result := read_file(path).result) is None:
        raise InputError(f"{path}: this is not a result. Save one with: mdtsp solve FILE -o x.json")
    return result


def read_bytes(
    data: bytes, file_name: str = "", progress: Progress | None = None, **options: Any
) -> Reading:
    """A table among these bytes reaches no file but those in `uploads`."""
    chosen = checked_read_options(options)
    return with_fleet(parse(data, file_name, chosen, Notes()), chosen, progress)


def parse(data: bytes | Frame, file_name: str, options: ReadOptions, notes: Notes) -> Parsed:
    """The slow half of reading. `notes` is filled in as it goes, even if it ends in an error."""
    with naming(file_name):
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


def with_fleet(parsed: Parsed, options: ReadOptions, progress: Progress | None = None) -> Reading:
    """The other half, which can be repeated with other fleets. It fetches any `roads`."""
    found = parsed.found
    if not isinstance(found, Contents) and not options.changes_instance:
        instance, result = (found.instance, found) if isinstance(found, Result) else (found, None)
        understood = (*parsed.notes.understood, _size(instance.targets, instance.vehicles))
        return Reading(instance, result, understood, tuple(parsed.notes.warnings))
    document, understood, warnings = unfinished = draft(parsed, options)
    with naming(parsed.file_name):
        if options.roads is None or not unfinished.awaited_roads:
            return Reading(Instance.from_dict(document), None, understood, warnings)
        unfinished.without_roads()  # so that the file's own faults bear its name
    from mdtsp.roads import with_roads

    instance, remarks = with_roads(document, options.roads, progress)
    return Reading(instance, None, understood, (*warnings, *remarks))


def draft(parsed: Parsed, options: ReadOptions) -> Draft:
    """As `with_fleet`, but it fetches nothing: any value of `roads` says that they will come."""
    notes = Notes(list(parsed.notes.understood), list(parsed.notes.warnings))
    contents = parsed.contents
    if options.fleet is not None:
        contents = with_fleet_file(options.fleet, contents, options, notes)
    with naming(parsed.file_name):
        if options.fleet is None:
            vehicles = with_files(contents.vehicles, parsed.folder, options.uploads)
            contents = replace(contents, vehicles=vehicles)
        document = assemble(contents, _stem(parsed.file_name), options, notes)
    notes.understood.append(_size(document["targets"], document["vehicles"]))
    return Draft(document, tuple(dict.fromkeys(notes.understood)), tuple(notes.warnings))


def _size(targets: Sized, vehicles: Sized) -> str:
    return f"{counted(len(targets), 'target')} and {counted(len(vehicles), 'vehicle')}"


def _contents_of(instance: Instance) -> Contents:
    """An instance taken apart again, so that the options can change its fleet."""
    depots: dict[object, Fields] = {}
    for vehicle in instance.vehicles:
        name = GivenName(vehicle.depot_name) if vehicle.depot_name else f"depot of {vehicle.id}"
        place = {"id": name, **vehicle.depot.to_dict()}
        depots.setdefault((vehicle.depot, vehicle.depot_name), place)
    contents = Contents(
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
    remember_profiles(contents)
    return contents


def _stem(file_name: str) -> str:
    stem = PurePath(file_name.removesuffix(".gz")).stem
    return stem.encode(errors="replace").decode() or "instance"
