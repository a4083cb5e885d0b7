"""Which vehicles fly, and how high. A height is only ever what the user gave."""

from collections.abc import Sequence

from mdtsp.problem import InputError, Instance, Vehicle
from mdtsp.problem.errors import counted, quote

LOWEST, HIGHEST = 2.0, 500.0  # metres above take-off; DJI's aircraft go no higher
NOT_FLYING = "none"
_DEFAULT_SPEED = Vehicle._field_defaults["speed"]

Altitudes = dict[str, float]
"""Metres above take-off, by the id of each vehicle that gets missions."""


def able_to_fly(instance: Instance) -> list[Vehicle]:
    """Those that travel over the globe. A table does not say which way to fly, nor how fast."""
    if instance.kind != "geographic":
        return []
    return [each for each in instance.vehicles if not instance.profile_of(each).tables()]


def altitudes_in(text: str | None, instance: Instance) -> Altitudes:
    """Read `--altitude`: one height for all, for each vehicle, or for each that can fly."""
    able = _checked_fleet(instance)
    if text is None:
        raise InputError(
            "A mission needs the height to fly at, and none is ever guessed. Give it in metres "
            "above take-off, as in --altitude 60, or one for each vehicle: --altitude 60,70."
        )
    words = text.split(",")
    words *= len(able) if len(words) == 1 else 1
    if len(words) not in (len(able), len(instance.vehicles)):
        raise InputError(
            f"altitude: {counted(len(words), 'height')} for "
            f"{counted(len(instance.vehicles), 'vehicle')}. Give one for each, or one for all."
        )
    named = able if len(words) == len(able) else instance.vehicles
    by_id = {vehicle.id: word for vehicle, word in zip(named, words, strict=True)}
    return checked_altitudes(instance, [_height(by_id[vehicle.id]) for vehicle in able])


def checked_altitudes(instance: Instance, heights: Sequence[float | None]) -> Altitudes:
    """`heights` has one for each vehicle that can fly, or None for one that is not to."""
    altitudes = {}
    for vehicle, height in zip(_checked_fleet(instance), heights, strict=True):
        if height is None:
            continue
        if not LOWEST <= height <= HIGHEST:
            raise InputError(
                f"altitude: must be from {LOWEST:g} to {HIGHEST:g} m, not {height:g}. Give the "
                "height above take-off, not above the sea."
            )
        if vehicle.speed <= _DEFAULT_SPEED:
            raise InputError(
                f"vehicle {quote(vehicle.id)}: {vehicle.speed:g} km/h is no speed to fly at; a "
                f"vehicle that was given none has {_DEFAULT_SPEED:g}. Give its real speed, with "
                "--speeds or on the Instance page, and solve with that."
            )
        altitudes[vehicle.id] = round(height, 2)
    if not altitudes:
        raise InputError("altitude: no vehicle has a height. Give one to each that flies.")
    return altitudes


def _checked_fleet(instance: Instance) -> list[Vehicle]:
    if able := able_to_fly(instance):
        return able
    if instance.kind == "planar":
        raise InputError(
            "A mission needs latitudes and longitudes, which this instance lacks. If its x and y "
            "are in a known system, name that with --crs when you solve."
        )
    raise InputError(
        "Every vehicle here travels by road or by a table of distances, so none has a mission to "
        "fly. To plan flights, solve with latitudes and longitudes, and vehicles that go direct."
    )


def _height(word: str) -> float | None:
    if word.strip().lower() == NOT_FLYING:
        return None
    try:
        return float(word)
    except ValueError:
        raise InputError(
            f"altitude: cannot read {quote(word)}. Write metres as plain numbers with commas "
            f"between, and {NOT_FLYING} for a vehicle that does not fly: 60,70,{NOT_FLYING}."
        ) from None
