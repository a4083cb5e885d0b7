"""A mission as MAVLink's items, for a multicopter. Both `.plan` and `.waypoints` list these."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mdtsp.formats.missions.mavlink import CHANGE_SPEED, LAND, TAKE_OFF, WAYPOINT
from mdtsp.formats.missions.writing.geometry import Point
from mdtsp.formats.missions.writing.steps import Mission, Waypoint
from mdtsp.problem.errors import quote

_LONGEST_HOLD = 65_535  # seconds; ArduPilot keeps it in 16 bits
_USUAL_TOP_SPEED = 12.0  # m/s; PX4's default
_GROUND_SPEED, _SAME_THROTTLE = 1, -1


class Item(NamedTuple):
    command: int
    parameters: tuple[float, float, float] = (0, 0, 0)  # the fourth, a heading, is never set
    point: Point | None = None
    altitude: float = 0


def items_of(mission: Mission, most: int, autopilot: str) -> list[Item]:
    """The way home is flown by waypoints, since a return to launch goes straight.

    The speed follows the waypoint above home: older ArduPilot forgets one set at the take-off.
    """
    waypoints = mission.waypoints
    items = [Item(TAKE_OFF, point=mission.home, altitude=mission.altitude)]
    items.append(_waypoint_item(mission, waypoints[0]))
    for number, (last, waypoint) in enumerate(pairwise(waypoints)):
        if number == 0 or waypoint.speed != last.speed:
            items.append(Item(CHANGE_SPEED, (_GROUND_SPEED, waypoint.speed, _SAME_THROTTLE)))
        items.append(_waypoint_item(mission, waypoint))
    if mission.lands:
        items.append(Item(LAND, point=waypoints[-1].point))
    if len(items) > most:
        raise mission.refusal(
            f"it needs {len(items):,} mission items, and {autopilot} can be relied on for {most}. "
            "Plan shorter sorties: give the vehicle an endurance, or a shorter one."
        )
    return items


def speed_warnings(missions: Sequence[Mission]) -> Iterator[str]:
    fastest = max(waypoint.speed for mission in missions for waypoint in mission.waypoints)
    if fastest > _USUAL_TOP_SPEED:
        yield (
            f"The missions ask for up to {fastest:.1f} m/s. Check that the autopilot allows it, or "
            f"they will take longer than planned: PX4 stops at {_USUAL_TOP_SPEED:g} m/s unless "
            "MPC_XY_VEL_MAX is raised."
        )


def _waypoint_item(mission: Mission, waypoint: Waypoint) -> Item:
    if waypoint.hold > _LONGEST_HOLD:
        raise mission.refusal(
            f"it holds for {waypoint.hold:,.0f} s at {quote(waypoint.target)}, and the limit is "
            f"{_LONGEST_HOLD:,} s. Shorten the service time, which is in minutes."
        )
    return Item(WAYPOINT, (waypoint.hold, 0, 0), waypoint.point, mission.altitude)
