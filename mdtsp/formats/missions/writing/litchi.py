"""Litchi's waypoint tables. The limits are those of DJI's aircraft."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from mdtsp.formats.missions.mavlink import KMH_IN_METRE_A_SECOND
from mdtsp.formats.missions.writing.geometry import bearing, cuts, metres, rounded
from mdtsp.formats.missions.writing.steps import Mission, Waypoint, merged
from mdtsp.problem import InputError, Vehicle
from mdtsp.problem.errors import quote

SETTINGS = (
    "A Litchi file holds no mission settings. After importing it, set Path Mode to Straight "
    "Lines, since curved turns cut corners and skip the holds. Set Finish Action to Land, or to "
    "None for an open route; never to RTH, which flies straight. Set Cruising Speed to the "
    "planned speed, and leave Above Ground off."
)

_MOST_WAYPOINTS, _ACTIONS = 99, 15
_LONGEST_STAY = 32_000  # milliseconds, of one action
_FASTEST = 15.0  # m/s
_NEAREST, _FURTHEST = 0.7, 1_980.0  # metres apart: 0.6 to 1,999 on any model of the Earth
_LONGEST_MISSION = 30_000.0  # metres
_STAY, _NO_ACTION = 0, -1
_ELSEWHERE = "or write .plan or .waypoints files"
_HEADINGS = (
    "latitude,longitude,altitude(m),heading(deg),curvesize(m),rotationdir,gimbalmode,"
    "gimbalpitchangle,"
    + "".join(f"actiontype{n},actionparam{n}," for n in range(1, _ACTIONS + 1))
    + "altitudemode,speed(m/s),poi_latitude,poi_longitude,poi_altitude(m),poi_altitudemode,"
    "photo_timeinterval,photo_distinterval"
)
_NO_CURVE_OR_GIMBAL, _ABOVE_TAKE_OFF, _NO_CAMERA = "0,0,0,0", "0", "0,0,0,0,-1,-1"


def check_vehicle(vehicle: Vehicle) -> None:
    if vehicle.speed > (most := _FASTEST * KMH_IN_METRE_A_SECOND):
        raise InputError(
            f"vehicle {quote(vehicle.id)}: Litchi flies at up to {most:g} km/h, not "
            f"{vehicle.speed:g}. Plan with a lower speed, {_ELSEWHERE}."
        )


def write(mission: Mission) -> bytes:
    """A row's speed and heading are those of the leg that leaves it."""
    _check_battery(mission)
    waypoints = _spaced(mission)
    legs = list(pairwise(waypoints)) or [(waypoints[0], waypoints[0])]
    rows = [
        _row(mission, waypoint, mission.altitude, *leg)
        for waypoint, leg in zip(waypoints, [*legs, legs[-1]], strict=False)
    ]
    if len(waypoints) == 1:  # all its work is above home, but a mission needs two waypoints
        rows.append(_row(mission, waypoints[0]._replace(hold=0), mission.altitude - 1, *legs[0]))
    return "".join(f"{line}\n" for line in [_HEADINGS, *rows]).encode()


def warnings(missions: Sequence[Mission]) -> Iterator[str]:
    yield SETTINGS
    if any(mission.profile.zones for mission in missions):
        yield "A Litchi file has no geofence. Its path goes round the zones all the same."
    slowed = max(missions, key=_delay)
    if delay := _delay(slowed):
        yield (
            f"Litchi flies at up to {_FASTEST:g} m/s over the ground, so legs with the wind are "
            f"slower than planned: by {60 * delay:,.0f} s at most in a sortie ({slowed.name})."
        )


def _delay(mission: Mission) -> float:
    """The minutes lost to the speed limit."""
    return sum(
        metres(last.point, waypoint.point) * (1 / _FASTEST - 1 / waypoint.speed) / 60
        for last, waypoint in pairwise(mission.waypoints)
        if waypoint.speed > _FASTEST
    )


def _check_battery(mission: Mission) -> None:
    limit, delay = mission.vehicle.endurance or mission.vehicle.max_time, _delay(mission)
    if limit and delay and mission.sortie.time + delay > limit:
        raise mission.refusal(
            f"with the wind it is planned faster than Litchi's {_FASTEST:g} m/s. At that speed it "
            f"takes {mission.sortie.time + delay:.2f} min, and its limit is {limit:g}. Plan with a "
            f"lower speed, {_ELSEWHERE}."
        )


def _spaced(mission: Mission) -> list[Waypoint]:
    """Waypoints that are too near become one, and those too far apart get others between."""
    length = sum(metres(a.point, b.point) for a, b in pairwise(mission.waypoints))
    if length > _LONGEST_MISSION:
        raise mission.refusal(
            f"it is {length / 1000:,.1f} km long, and Litchi takes {_LONGEST_MISSION / 1000:g}. "
            f"Plan shorter sorties, {_ELSEWHERE}."
        )
    spaced = [mission.waypoints[0]]
    for waypoint in mission.waypoints[1:]:
        apart = metres(spaced[-1].point, waypoint.point)
        if apart < _NEAREST:
            spaced[-1] = merged(spaced[-1], waypoint)
            continue
        between = cuts(spaced[-1].point, waypoint.point, math.ceil(apart / _FURTHEST))
        spaced += [*(Waypoint(rounded(point), waypoint.speed) for point in between), waypoint]
    if len(spaced) > _MOST_WAYPOINTS:
        raise mission.refusal(
            f"it needs {len(spaced):,} waypoints, and Litchi takes {_MOST_WAYPOINTS}. Plan shorter "
            f"sorties, {_ELSEWHERE}."
        )
    return spaced


def _row(
    mission: Mission, waypoint: Waypoint, altitude: float, origin: Waypoint, destination: Waypoint
) -> str:
    lon, lat = waypoint.point
    heading = round(bearing(origin.point, destination.point)) % 360
    speed = min(destination.speed, _FASTEST)
    return (
        f"{lat:.7f},{lon:.7f},{altitude:g},{heading},{_NO_CURVE_OR_GIMBAL},"
        f"{_actions(mission, waypoint)},{_ABOVE_TAKE_OFF},{speed:g},{_NO_CAMERA}"
    )


def _actions(mission: Mission, waypoint: Waypoint) -> str:
    """A long hold is several stays in a row."""
    hold = round(1000 * waypoint.hold)
    if hold > _ACTIONS * _LONGEST_STAY:
        raise mission.refusal(
            f"it holds for {waypoint.hold / 60:g} min at {quote(waypoint.target)}, and Litchi "
            f"takes {_ACTIONS * _LONGEST_STAY / 60_000:g}. Shorten the service time, {_ELSEWHERE}."
        )
    stays = (min(_LONGEST_STAY, hold - slot * _LONGEST_STAY) for slot in range(_ACTIONS))
    return ",".join(f"{_STAY},{stay}" if stay > 0 else f"{_NO_ACTION},0" for stay in stays)
