"""Giving a document the profiles by which its vehicles travel."""

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.fleet.nodes import drop_nodes, extend_tables, table_size
from mdtsp.formats.fleet.open_space import add_zones_and_wind
from mdtsp.formats.fleet.settings import names_of
from mdtsp.formats.fleet.travel import choose_profiles, drop_idle_speeds, is_timed, used_profiles
from mdtsp.formats.options import ReadOptions


def add_profiles(document: Fields, contents: Contents, options: ReadOptions, notes: Notes) -> None:
    vehicles = document["vehicles"]
    document["profiles"] = choose_profiles(vehicles, contents, options, notes)
    add_zones_and_wind(document, contents, options, notes)
    profiles = document["profiles"] = used_profiles(vehicles, document["profiles"], contents, notes)
    if table_size(profiles):
        extend_tables(document)
    elif table_size(contents.profiles) and contents.distances is None:
        drop_nodes(document)
    drop_idle_speeds(vehicles, profiles, notes)
    _warn_of_missing_speeds([v for v in vehicles if not is_timed(v, profiles)], contents, notes)
    for name, profile in profiles.items():
        if "roads" in profile:
            users = [vehicle for vehicle in vehicles if vehicle.get("profile") == name]
            notes.understood.append(f"roads by {profile['roads']} for {names_of(users)}")
    if not profiles:
        del document["profiles"]


def _warn_of_missing_speeds(vehicles: list[Fields], contents: Contents, notes: Notes) -> None:
    without_speed = [vehicle for vehicle in vehicles if "speed" not in vehicle]
    unit = " km/h" if contents.is_geographic else ""
    if 0 < len(without_speed) < len(vehicles):
        notes.warn(f"No speed was given for {names_of(without_speed)}, so it is 1{unit}.")
    elif without_speed and unit:
        notes.warn("No speed was given, so it is 1 km/h. Give real speeds with --speeds.")
