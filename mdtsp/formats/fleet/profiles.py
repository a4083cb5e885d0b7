"""Giving a document the profiles by which its vehicles travel."""

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.fleet.nodes import drop_nodes, extend_tables, number_nodes, table_size
from mdtsp.formats.fleet.open_space import add_zones_and_wind
from mdtsp.formats.fleet.settings import names_of
from mdtsp.formats.fleet.travel import (
    choose_profiles,
    drop_idle_speeds,
    drop_unused_profiles,
    is_timed,
)
from mdtsp.formats.options import ReadOptions


def add_profiles(document: Fields, contents: Contents, options: ReadOptions, notes: Notes) -> None:
    vehicles = document["vehicles"]
    document["profiles"] = choose_profiles(vehicles, contents, options, notes)
    add_zones_and_wind(document, contents, options, notes)
    profiles = document["profiles"]
    if options.changes_instance:
        drop_unused_profiles(vehicles, profiles, contents, notes)
    _fit_tables(document, contents, notes)
    drop_idle_speeds(vehicles, profiles, notes)
    _warn_of_missing_speeds([v for v in vehicles if not is_timed(v, profiles)], contents, notes)
    for name, profile in profiles.items():
        if "roads" in profile and (users := [v for v in vehicles if v["profile"] == name]):
            notes.understood.append(f"roads by {profile['roads']} for {names_of(users)}")
    for vehicle in vehicles:
        if vehicle["profile"] is None:
            del vehicle["profile"]
    if not profiles:
        del document["profiles"]


def _fit_tables(document: Fields, contents: Contents, notes: Notes) -> None:
    has_own_tables = any("matrix" in vehicle for vehicle in document["vehicles"])
    if contents.distances is not None:
        size = len(contents.distances)
    elif table_size(document["profiles"]):
        extend_tables(document, [*contents.targets, *contents.depots])
        size = table_size(document["profiles"])
    elif has_own_tables and contents.has_coordinates:
        size = number_nodes(document)
    elif (size := table_size(contents.profiles)) and not has_own_tables:
        drop_nodes(document)
    if has_own_tables:
        from mdtsp.formats.fleet.own_tables import add_own_tables  # it loads every table reader

        add_own_tables(document, size, contents, notes)


def _warn_of_missing_speeds(vehicles: list[Fields], contents: Contents, notes: Notes) -> None:
    without_speed = [vehicle for vehicle in vehicles if "speed" not in vehicle]
    unit = " km/h" if contents.is_geographic else ""
    if 0 < len(without_speed) < len(vehicles):
        notes.warn(f"No speed was given for {names_of(without_speed)}, so it is 1{unit}.")
    elif without_speed and unit:
        notes.warn("No speed was given, so it is 1 km/h. Give real speeds with --speeds.")
