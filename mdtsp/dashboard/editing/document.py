"""The tables as an instance document, with the profiles that they need and no stale road times."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mdtsp.dashboard.editing.profiles import NO_PROFILE
from mdtsp.dashboard.editing.rows import PLACE_ROW, ROLES, Row, Tables, position_in
from mdtsp.problem.profile import TABLES, Profile


def document_of(tables: Tables) -> dict[str, Any]:
    """Where road times are missing, their profiles have `roads` and no tables."""
    original, profiles = tables.original, _written_profiles(tables)
    bare = replace(original, targets=(), distances=None, profiles={})  # a matrix is slow to list
    document = bare.to_dict()
    del document["version"]  # an edit may bring a field of a later one
    if original.distances is not None:
        document["distances"] = original.distances
    if profiles:
        document["profiles"] = {
            name: own.to_dict(with_tables=False) | own.tables() for name, own in profiles.items()
        }
    vehicles = [_vehicle_fields(tables, row, profiles) for row in tables.vehicles.values()]
    targets = [
        {**row, "vehicles": [tables.vehicles[key]["id"] for key in row["vehicles"]]}
        if "vehicles" in row
        else dict(row)
        for row in tables.targets.values()
    ]
    return _without_idle_nodes(document | {"vehicles": vehicles, "targets": targets})


def _lacks_road_times(tables: Tables) -> bool:
    profiles = [tables.profiles.tabled[name] for name in road_profiles_in_use(tables)]
    return bool(profiles) and not (all(own.tables() for own in profiles) and _knows_all(tables))


def road_profiles_in_use(tables: Tables) -> list[str]:
    profiles = tables.profiles.tabled.items()
    return [name for name, own in profiles if own.roads and name in tables.profiles_in_use]


def positions_in(tables: Tables) -> Iterator[dict[str, Any]]:
    """Of every depot, end and target."""
    for row in tables.vehicles.values():
        yield position_in(row, "depot.")
        if row.get("end") == "place":
            yield position_in(row, "end.")
    yield from map(position_in, tables.targets.values())


def _without_idle_nodes(document: dict[str, Any]) -> dict[str, Any]:
    """A node is an error where there is no table."""
    if any(own.keys() & TABLES for own in (document, *document.get("profiles", {}).values())):
        return document

    def bare(fields: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in fields.items() if name != "node"}

    vehicles = [
        own | {role: bare(own[role]) for role in ROLES if isinstance(own.get(role), dict)}
        for own in document["vehicles"]
    ]
    targets = [bare(own) if "node" in own else own for own in document["targets"]]
    return document | {"vehicles": vehicles, "targets": targets}


def _knows_all(tables: Tables) -> bool:
    return all(map(tables.profiles.knows, positions_in(tables)))


def _written_profiles(tables: Tables) -> dict[str, Profile]:
    """Those in use; and those that came unused, as long as they hold no edit back."""
    original, profiles = tables.original, tables.profiles
    spare = original.profiles.keys() - {vehicle.profile for vehicle in original.vehicles}
    lacks_roads, written = _lacks_road_times(tables), {}
    for name in dict.fromkeys([*original.profiles, *profiles.airspaces, *profiles.tabled]):
        if name in profiles.airspaces:
            own = profiles.profile(name)
            is_wanted = name in tables.profiles_in_use or name in spare
            if is_wanted and (own.zones or own.wind or name in original.profiles):
                written[name] = own
        elif table := profiles.tabled.get(name):
            if name in tables.profiles_in_use:
                written[name] = Profile(roads=table.roads) if table.roads and lacks_roads else table
            elif name in spare and table.tables() and not lacks_roads and _knows_all(tables):
                written[name] = table
    return written


def _vehicle_fields(tables: Tables, row: Row, profiles: dict[str, Profile]) -> dict[str, Any]:
    fields = {name: value for name, value in row.items() if "." not in name}
    for role in ROLES:
        if row.get(role, "place") == "place":
            inner = (name.partition(".")[2] for name in row if name.startswith(f"{role}."))
            fields[role] = {name: row[f"{role}.{name}"] for name in inner if name != PLACE_ROW}
    if tables.profiles.sets_times(row["profile"]):
        fields.pop("speed", None)  # the row keeps it, in case the vehicle goes direct again
    if row["profile"] == NO_PROFILE or row["profile"] not in profiles:
        del fields["profile"]
    return fields
