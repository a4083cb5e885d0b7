"""How vehicles travel, in a user's words."""

from mdtsp.problem import Instance, Vehicle
from mdtsp.problem.profile import Wind

BY_ROAD = {"car": "by car", "bicycle": "by bicycle", "foot": "on foot"}
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def how_it_travels(instance: Instance, vehicle: Vehicle) -> str:
    profile = instance.profile_of(vehicle)
    if profile.roads:
        return BY_ROAD[profile.roads]
    if profile.durations is not None:
        return "by a table of times"
    if profile.distances is not None or instance.distances is not None:
        return "by a table of distances"
    way = "round zones" if profile.zones else "direct"
    return f"{way}, in wind" if profile.wind and profile.wind.speed else way


def speed_unit(instance: Instance) -> str | None:
    if instance.kind == "geographic":
        return "km/h"
    time, distance = instance.time_unit, instance.distance_unit
    return f"{distance}/{time}" if time and distance else None


def wind_in_words(instance: Instance, wind: Wind) -> str:
    speed = " ".join(filter(None, [f"{wind.speed:.4g}", speed_unit(instance)]))
    degrees = wind.direction % 360
    point = _COMPASS[round(degrees / 360 * len(_COMPASS)) % len(_COMPASS)]
    return f"Wind {speed} from {degrees:.0f}° ({point})"
