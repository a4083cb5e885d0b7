"""Zones and wind, for the vehicles that go direct."""

from typing import Any

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.fleet.named_files import NamedFile, given_file
from mdtsp.formats.fleet.settings import clearance_of, names_of, warn_of_replacing, wind_of
from mdtsp.formats.fleet.travel import OPEN_SPACE_FIELDS, is_open_space, unused_name
from mdtsp.formats.options import ReadOptions, flag_of
from mdtsp.problem.errors import InputError, listed, quote
from mdtsp.problem.limits import LARGEST_NUMBER


def add_zones_and_wind(
    document: Fields, contents: Contents, options: ReadOptions, notes: Notes
) -> None:
    """Vehicles that end up with the same rules share a profile."""
    profiles = document["profiles"]
    direct = _going_direct(document["vehicles"], profiles, contents, notes)
    flagged = _flagged(contents, options)
    if flagged and not direct:
        flags = listed([*map(flag_of, flagged)])
        notes.warn(f"Not used, since no vehicle goes direct: {flags}. Say which do with --travel.")
    groups = _grouped(direct, flagged, profiles, notes)
    changed = [
        (_profile(rules, vehicles, document, contents, options, notes), vehicles)
        for rules, vehicles in groups
        if rules
    ]
    # A changed profile keeps its name, unless some vehicles still use it as it was.
    kept = {vehicles[0]["profile"] for rules, vehicles in groups if not rules}
    for name in {vehicles[0]["profile"] for _, vehicles in changed} - kept:
        profiles.pop(name, None)
    for profile, vehicles in changed:
        name = unused_name(vehicles[0]["profile"] or "direct", profiles) if profile else None
        if name:
            profiles[name] = profile
        for vehicle in vehicles:
            vehicle["profile"] = name
    for vehicle in direct:
        _check_headway(vehicle, profiles.get(vehicle["profile"], {}), contents)


def _grouped(
    direct: list[Fields], flagged: Fields, profiles: dict[str, Fields], notes: Notes
) -> list[tuple[Fields, list[Fields]]]:
    """New rules, each with vehicles that get them and had the same profile. Flags come first."""
    groups: dict[str, tuple[Fields, list[Fields]]] = {}
    replaced: dict[str, list[Fields]] = {field: [] for field in flagged}
    for vehicle in direct:
        own = {
            field: v for field in OPEN_SPACE_FIELDS if (v := vehicle.pop(field, None)) is not None
        }
        if "zones" in own:
            own["zones"] = (own["zones"],)
        former = profiles.get(vehicle["profile"], {})
        for field, value in flagged.items():
            if (former | own).get(field, value) != value:
                replaced[field].append(vehicle)
        if own.keys() & former.keys():
            notes.warn("The fleet's own zones or wind replaced those of the file's profile.")
        rules = own | flagged
        zones = [file.name for file in rules["zones"]] if "zones" in rules else None
        key = repr((vehicle["profile"], zones, rules.get("clearance"), rules.get("wind")))
        groups.setdefault(key, (rules, []))[1].append(vehicle)
    for field, vehicles in replaced.items():
        warn_of_replacing(field, vehicles, notes)
    return list(groups.values())


def _going_direct(
    vehicles: list[Fields], profiles: dict[str, Fields], contents: Contents, notes: Notes
) -> list[Fields]:
    direct, misplaced = [], []
    for vehicle in vehicles:
        is_free = contents.distances is None and not vehicle.get("matrix")
        if is_free and is_open_space(profiles.get(vehicle["profile"], {})):
            direct.append(vehicle)
        elif [field for field in OPEN_SPACE_FIELDS if vehicle.pop(field, None)]:
            misplaced.append(vehicle)
    if misplaced:
        notes.warn(
            f"Not used for {names_of(misplaced)}: zones and wind are for vehicles that go direct."
        )
    return direct


def _flagged(contents: Contents, options: ReadOptions) -> Fields:
    rules: Fields = {}
    if options.zones is not None:
        rules["zones"] = tuple(given_file(file, "zones") for file in options.zones)
    if options.clearance is not None:
        rules["clearance"] = clearance_of(options.clearance, contents)
    if options.wind is not None:
        rules["wind"] = wind_of(*options.wind, contents)
    return rules


def _profile(
    rules: Fields,
    vehicles: list[Fields],
    document: Fields,
    contents: Contents,
    options: ReadOptions,
    notes: Notes,
) -> Fields:
    profile = dict(document["profiles"].get(vehicles[0]["profile"], {}))
    if "wind" in rules:
        profile["wind"] = wind = _checked_wind(rules["wind"], vehicles[0])
        if not wind["speed"]:
            del profile["wind"]
        else:
            unit = " km/h" if contents.is_geographic else ""
            notes.understood.append(f"a wind of {wind['speed']:g}{unit} from {wind['from']:g}°")
    files: tuple[NamedFile, ...] = rules.get("zones", ())
    if "zones" in rules:
        profile.pop("zones", None)
    clearance = _checked_number(rules.get("clearance", 0), "clearance", vehicles[0])
    if files or (clearance and profile.get("zones")):
        from mdtsp.formats.fleet.zoning import zones_for  # shapely is slow to import

        profile["zones"] = zones_for(vehicles, document, files, clearance, contents, options, notes)
    elif clearance:
        notes.warn(f"The clearance was not used for {names_of(vehicles)}: there are no --zones.")
    if profile and "rounding" in document:
        raise InputError("zones and wind need distances that are not rounded. Add --rounding none.")
    return profile


def _checked_wind(wind: Any, vehicle: Fields) -> Fields:
    """A fleet in JSON may hold anything."""
    is_whole = isinstance(wind, dict) and wind.keys() == {"speed", "from"}
    if is_whole and all(
        type(v) in (int, float) and abs(v) <= LARGEST_NUMBER for v in wind.values()
    ):
        return dict(wind)
    raise InputError(
        f'the wind of {quote(vehicle["id"])}: write it as {{"speed": 20, "from": 270}}.'
    )


def _checked_number(value: Any, field: str, vehicle: Fields) -> float:
    if type(value) not in (int, float) or not 0 <= value <= LARGEST_NUMBER:
        raise InputError(
            f"the {field} of {quote(vehicle['id'])}: must be a number from 0, not {quote(value)}."
        )
    return float(value)


def _check_headway(vehicle: Fields, profile: Fields, contents: Contents) -> None:
    speed, unit = vehicle.get("speed", 1), " km/h" if contents.is_geographic else ""
    if "wind" in profile and type(speed) in (int, float) and 0 < speed <= profile["wind"]["speed"]:
        advice = "Raise its speed" if "speed" in vehicle else "Give its real speed with --speeds"
        raise InputError(
            f"wind: at a speed of {speed:g}{unit}, {quote(vehicle['id'])} makes no headway against "
            f"a wind of {profile['wind']['speed']:g}{unit}. {advice}, or wait for less wind."
        )
