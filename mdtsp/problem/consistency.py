"""Checks that span several fields of an instance document."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mdtsp.problem.errors import InputError, entry_place, quote, suggest
from mdtsp.problem.limits import LARGEST_NUMBER
from mdtsp.problem.matrices import Matrix
from mdtsp.problem.profile import Profile
from mdtsp.problem.profile_consistency import check_profile_use, check_zones, profile_place
from mdtsp.problem.schema import InstanceFields

_PAIRS = (("x", "y"), ("lat", "lon"))


def check_consistency(
    fields: InstanceFields, distances: Matrix | None, profiles: Mapping[str, Profile]
) -> None:
    _check_distinct_ids("vehicles", fields["vehicles"])
    _check_distinct_ids("targets", fields["targets"])
    _check_allowed_vehicles(fields)
    for index, vehicle in enumerate(fields["vehicles"]):
        if vehicle.get("speed", 1) < 1 / LARGEST_NUMBER:
            place = entry_place("vehicles", index, vehicle, ".speed")
            raise InputError(f"{place}: must be at least {1 / LARGEST_NUMBER:g}. Change units.")
    check_profile_use(fields, profiles)
    first_depot = fields["vehicles"][0]["depot"]
    nodes = _node_count(distances, profiles)
    # The unit of time follows from the kind of coordinates, so they must agree even beside tables.
    needs_coordinates = distances is None and (
        "lat" in first_depot or any(_goes_by_coordinates(v, profiles) for v in fields["vehicles"])
    )
    is_planar = "x" in first_depot if needs_coordinates else None
    for owner, position in positions_in(fields):
        fault = _pair_fault(position) or _node_fault(position, nodes)
        if fault := fault or _coordinate_fault(position, is_planar):
            raise InputError(f"{entry_place(*owner)}: {fault}")
    if "rounding" in fields and (distances is not None or "x" not in first_depot):
        raise InputError("rounding: applies only to positions given by x and y. Remove it.")
    if "units" in fields and distances is None and "lat" in first_depot:
        raise InputError("units: with lat and lon they are always minutes and km. Remove them.")
    for name, profile in profiles.items():
        _check_corners(name, profile, is_planar)
        if profile.zones:
            check_zones(fields, name, profile)


def _goes_by_coordinates(vehicle: Mapping[str, Any], profiles: Mapping[str, Profile]) -> bool:
    return vehicle.get("profile") is None or not profiles[vehicle["profile"]].tables()


def _node_count(distances: Matrix | None, profiles: Mapping[str, Profile]) -> int:
    """The size that all tables share; 0 if there is none."""
    sizes = {} if distances is None else {"distances": len(distances)}
    for name, profile in profiles.items():
        sizes |= {f"{profile_place(name)}.{key}": len(t) for key, t in profile.tables().items()}
    first = next(iter(sizes), "")
    for place, size in sizes.items():
        if size != sizes[first]:
            raise InputError(
                f"{place}: is {size:,} by {size:,}, but {first} is {sizes[first]:,} by "
                f"{sizes[first]:,}. Give every table the same nodes, in the same order."
            )
    return sizes.get(first, 0)


def _check_distinct_ids(section: str, entries: Sequence[Mapping[str, Any]]) -> None:
    first_use: dict[str, int] = {}
    for index, entry in enumerate(entries):
        if (first := first_use.setdefault(entry["id"], index)) != index:
            raise InputError(
                f"{section}[{index}].id: {quote(entry['id'])} is repeated; {section}[{first}] "
                "has the same id. Give each its own."
            )


def _check_allowed_vehicles(fields: InstanceFields) -> None:
    fleet = dict.fromkeys(vehicle["id"] for vehicle in fields["vehicles"])
    for index, target in enumerate(fields["targets"]):
        for name in target.get("vehicles") or ():
            if name not in fleet:
                raise InputError(
                    f"{entry_place('targets', index, target, '.vehicles')}: unknown vehicle "
                    f"{quote(name)}.{suggest(name, fleet)} Use an id from the list of vehicles."
                )


def _check_corners(name: str, profile: Profile, is_planar: bool | None) -> None:
    for number, zone in enumerate(profile.zones):
        kind = zone[0].lat is None if is_planar is None else is_planar
        for index, corner in enumerate(zone):
            position = corner.to_dict()
            if fault := _pair_fault(position) or _coordinate_fault(position, kind):
                raise InputError(f"{profile_place(name)}.zones[{number}][{index}]: {fault}")


def positions_in(
    fields: InstanceFields,
) -> Iterator[tuple[tuple[str, int, Mapping[str, Any], str], Mapping[str, Any]]]:
    """Each depot, end and target, after its arguments for `entry_place`."""
    for index, vehicle in enumerate(fields["vehicles"]):
        yield ("vehicles", index, vehicle, ".depot"), vehicle["depot"]
        if isinstance(end := vehicle.get("end"), dict):
            yield ("vehicles", index, vehicle, ".end"), end
    for index, target in enumerate(fields["targets"]):
        yield ("targets", index, target, ""), target


def _pair_fault(position: Mapping[str, Any]) -> str | None:
    for first, second in _PAIRS:
        if (first in position) != (second in position):
            present, absent = (first, second) if first in position else (second, first)
            return f'has "{present}" but no "{absent}". Give both.'
    if "x" in position and "lat" in position:
        return "mixes two kinds of position. Give x and y, or lat and lon."
    return None


def _node_fault(position: Mapping[str, Any], nodes: int) -> str | None:
    if "node" not in position:
        return 'has no "node", which every position needs beside a matrix.' if nodes else None
    if not nodes:
        return 'has a "node", but there is no "distances" matrix. Add one, or give coordinates.'
    if position["node"] >= nodes:
        return (
            f"node {quote(position['node'])} is not in the matrix (0 to {nodes - 1}). "
            "Give a row and a column for every node."
        )
    return None


def _coordinate_fault(position: Mapping[str, Any], is_planar: bool | None) -> str | None:
    """`is_planar` is None where coordinates serve only for drawing."""
    if is_planar is None:
        return None
    if "x" not in position and "lat" not in position:
        return "has no position. Give x and y, or lat and lon."
    if ("x" in position) != is_planar:
        own, other = ("lat and lon", "x and y") if is_planar else ("x and y", "lat and lon")
        return f"has {own}, but the first depot has {other}. Use one kind of position throughout."
    return None
