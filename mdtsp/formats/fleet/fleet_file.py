"""The vehicles of `--fleet`, with the files and the profiles that they name."""

from dataclasses import replace
from pathlib import Path

from mdtsp.formats import recognition
from mdtsp.formats.contents import Contents, Fields, Notes, position_of, with_vehicles
from mdtsp.formats.decoding.archives import is_workbook, unpacked
from mdtsp.formats.decoding.text import decode
from mdtsp.formats.files import PathLike
from mdtsp.formats.fleet.named_files import given_file, naming, with_files
from mdtsp.formats.fleet.nodes import homes_of
from mdtsp.formats.fleet.travel import is_open_space
from mdtsp.formats.frames import Frame, is_frame
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.projection import fleet_in_degrees, profile_in_degrees
from mdtsp.problem.errors import listed, quote
from mdtsp.problem.schema import INSTANCE_SCHEMA, validate

_TOLD = ("travel", "endurance", "turnaround", "start_time", "service_factor", "max_targets")


def with_fleet_file(
    file: PathLike | bytes | Frame, places: Contents, options: ReadOptions, notes: Notes
) -> Contents:
    data: bytes | Frame
    folder: Path | None
    if is_frame(file):
        name, data, folder = "fleet", file, Path()
    else:
        name, data = given_file(file, "fleet")
        folder = None if isinstance(file, bytes) else Path(file).parent
    with naming(name):
        vehicles = recognition.parse_fleet(data, places, notes)
        profiles = _profiles_in(data) if any("profile" in each for each in vehicles) else {}
        _check_shapes(vehicles, profiles)
        places = _with_profiles(places, profiles, vehicles, notes)
        _forget_other_nodes(vehicles, places)
        vehicles = fleet_in_degrees(vehicles, places.crs, notes) if places.crs else vehicles
        vehicles = with_files(vehicles, folder, options.uploads)
    if told := [field.replace("_", " ") for field in _TOLD if any(field in v for v in vehicles)]:
        notes.understood.append(f"{listed(told, len(_TOLD))} from the fleet")
    return with_vehicles(places, vehicles, notes)


def _profiles_in(data: bytes | Frame) -> dict[str, Fields]:
    from mdtsp.formats.documents.dispatch import fleet_document

    if is_frame(data):
        return {}
    text = "" if is_workbook(data := unpacked(data, Notes())) else decode(data, None, Notes())
    return fleet_document(text).get("profiles", {}) if text.lstrip().startswith("{") else {}


def _check_shapes(vehicles: list[Fields], profiles: object) -> None:
    """JSON may hold anything, and these parts are worked on before the instance is checked."""
    parts = [
        {"id": each["id"], "depot": {}, **dict(homes_of(each)), "profile": each.get("profile")}
        for each in vehicles
    ]
    validate(INSTANCE_SCHEMA, {"vehicles": parts, "targets": [], "profiles": profiles})


def _with_profiles(
    places: Contents, profiles: dict[str, Fields], vehicles: list[Fields], notes: Notes
) -> Contents:
    """Zones, wind and the kind of roads carry over. A table is for other places, and does not."""
    adopted = {}
    for vehicle in vehicles:
        if (profile := profiles.get(name := vehicle.get("profile") or "")) is None:
            continue
        if "roads" in profile:
            vehicle.setdefault("travel", profile["roads"])
            vehicle["profile"] = None
        elif is_open_space(profile):
            adopted[name] = profile_in_degrees(profile, places.crs) if places.crs else profile
            if places.profiles.get(name, adopted[name]) != adopted[name]:
                notes.warn(f"The fleet's profile {quote(name)} replaced the file's.")
    return replace(places, profiles=places.profiles | adopted)


def _forget_other_nodes(vehicles: list[Fields], places: Contents) -> None:
    """A node beside coordinates that the file does not know is one of another instance."""
    homes = [at for vehicle in vehicles for _, at in homes_of(vehicle) if "node" in at]
    if homes and places.distances is None and places.has_coordinates:
        ends = (at for vehicle in places.vehicles for _, at in homes_of(vehicle))
        known = {repr(position_of(place)) for place in (*places.depots, *places.targets, *ends)}
        for position in homes:
            if position.keys() & {"x", "lat"} and repr(position_of(position)) not in known:
                del position["node"]
