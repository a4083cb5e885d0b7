"""Checks on an instance's profiles, and on the vehicles that use them."""

from collections.abc import Mapping, Sequence

import numpy as np

from mdtsp.problem.errors import InputError, entry_place, quote, suggest
from mdtsp.problem.limits import MAX_PLACES_AMONG_ZONES, MAX_ZONE_CORNERS
from mdtsp.problem.polygons import Interior, points_of, ring_fault, ring_of
from mdtsp.problem.position import Position
from mdtsp.problem.profile import Profile
from mdtsp.problem.schema import InstanceFields, VehicleFields


def profile_place(name: str) -> str:
    return f"profiles[{quote(name)}]"


def check_profile_use(fields: InstanceFields, profiles: Mapping[str, Profile]) -> None:
    for name, profile in profiles.items():
        if profile.roads and profile.durations is None:
            raise InputError(
                f'{profile_place(name)}: has "roads" but no "durations". Fetch them with --roads, '
                "or remove the profile."
            )
        rule = "zones" if profile.zones else "wind" if profile.wind else None
        if rule and profile.tables():
            raise InputError(
                f'{profile_place(name)}: has both a table and "{rule}", but a table already says '
                "how long each leg takes. Keep one, or make two profiles."
            )
        for other in ("distances", "rounding"):
            if rule and other in fields:
                raise InputError(
                    f"{profile_place(name)}.{rule}: needs unrounded coordinates, so it cannot "
                    f'stand beside a top-level "{other}". Remove one of them.'
                )
    for index, vehicle in enumerate(fields["vehicles"]):
        if (used := vehicle.get("profile")) is not None:
            _check_vehicle(index, vehicle, used, profiles)


def _check_vehicle(
    index: int, vehicle: VehicleFields, name: str, profiles: Mapping[str, Profile]
) -> None:
    if name not in profiles:
        raise InputError(
            f"{entry_place('vehicles', index, vehicle, '.profile')}: unknown profile {quote(name)}."
            f'{suggest(name, profiles)} Use a name from "profiles".'
        )
    profile, speed = profiles[name], vehicle.get("speed", 1)
    place = entry_place("vehicles", index, vehicle, ".speed")
    if profile.durations is not None and speed != 1:
        raise InputError(
            f"{place}: the profile {quote(name)} gives durations, so a speed of {speed:g} would "
            "have no effect. Remove the speed, or give the profile distances alone."
        )
    if profile.wind and profile.wind.speed >= speed:
        raise InputError(
            f"{place}: a speed of {speed:g} makes no headway against a wind of "
            f"{profile.wind.speed:g}. Raise the speed, or wait for less wind."
        )


def check_zones(fields: InstanceFields, name: str, profile: Profile) -> None:
    """The instance's positions have been checked."""
    place = f"{profile_place(name)}.zones"
    if (corners := sum(len(ring_of(zone)) for zone in profile.zones)) > MAX_ZONE_CORNERS:
        raise InputError(
            f"{place}: {corners:,} corners are more than the limit of {MAX_ZONE_CORNERS:,}. "
            "Simplify the zones, or leave out those far from the places."
        )
    rings = [ring_of(zone) for zone in profile.zones]
    for index, ring in enumerate(rings):
        if fault := ring_fault(ring):
            raise InputError(f"{place}[{index}]: {fault}")
    homes = [
        (index, vehicle, field, Position.from_dict(position))
        for index, vehicle in enumerate(fields["vehicles"])
        for field in ("depot", "end")
        if vehicle.get("profile") == name and isinstance(position := vehicle.get(field), dict)
    ]
    if not homes:
        return
    places = [*(home[-1] for home in homes), *map(Position.from_dict, fields["targets"])]
    _check_extent(place, places, rings)
    for (index, vehicle, field, _), is_inside in zip(
        homes, Interior(rings).holds(points_of(places[: len(homes)])), strict=True
    ):
        if is_inside:
            raise InputError(
                f"{entry_place('vehicles', index, vehicle, '.' + field)}: lies inside a zone that "
                f"the vehicle may not enter. Move the {field}, or change the zone."
            )


def _check_extent(place: str, places: Sequence[Position], rings: Sequence[np.ndarray]) -> None:
    points = points_of(places)
    if (count := len(np.unique(points, axis=0))) > MAX_PLACES_AMONG_ZONES:
        raise InputError(
            f"{place}: with zones, {count:,} places are more than the limit of "
            f"{MAX_PLACES_AMONG_ZONES:,}. Split the instance."
        )
    if places[0].lat is not None and np.ptp(np.concatenate([points, *rings])[:, 0]) > 180:
        raise InputError(
            f"{place}: the places and zones span the antimeridian, or over 180° of longitude, "
            "where zones are not supported. Give x and y in a local projection."
        )
