"""QGroundControl's plan files, with the zones as their geofence."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from mdtsp.formats.missions.mavlink import (
    ABOVE_HOME,
    KMH_IN_METRE_A_SECOND,
    NO_POSITION,
    QUADCOPTER,
)
from mdtsp.formats.missions.writing.geometry import rounded
from mdtsp.formats.missions.writing.mavlink_items import Item, items_of, speed_warnings
from mdtsp.formats.missions.writing.steps import Mission
from mdtsp.problem.polygons import ring_of
from mdtsp.problem.profile import Zone

_MOST_ITEMS = 500
_PX4_FENCE_CORNERS, _ARDUPILOT_FENCE_CORNERS = 64, 70
_ANY_AUTOPILOT = 0
_RELATIVE_ALTITUDE = 1


def write(mission: Mission) -> bytes:
    items = items_of(mission, _MOST_ITEMS, "PX4")
    speed = round(mission.vehicle.speed / KMH_IN_METRE_A_SECOND, 3)
    lon, lat = mission.home
    document = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "mdtsp",
        "mission": {
            "version": 2,
            "firmwareType": _ANY_AUTOPILOT,
            "vehicleType": QUADCOPTER,
            "globalPlanAltitudeMode": _RELATIVE_ALTITUDE,
            "cruiseSpeed": speed,
            "hoverSpeed": speed,
            "plannedHomePosition": [lat, lon, 0],  # the aircraft finds its own height when armed
            "items": [_simple_item(number, item) for number, item in enumerate(items, 1)],
        },
        "geoFence": {
            "version": 2,
            "circles": [],
            "polygons": [_exclusion(zone) for zone in mission.profile.zones],
        },
        "rallyPoints": {"version": 2, "points": []},
    }
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode()


def warnings(missions: Sequence[Mission]) -> Iterator[str]:
    yield from speed_warnings(missions)
    fences = {mission.profile.zones for mission in missions}
    corners = max(sum(len(ring_of(zone)) for zone in zones) for zones in fences)
    if corners > _PX4_FENCE_CORNERS:
        yield (
            f"The geofence has {corners:,} corners. PX4 usually stores {_PX4_FENCE_CORNERS} and "
            f"ArduPilot {_ARDUPILOT_FENCE_CORNERS}, so its upload may fail. If so, delete zones "
            "that are far from the sortie in QGroundControl; the path goes round them all."
        )


def _simple_item(number: int, item: Item) -> dict[str, Any]:
    fields = {"type": "SimpleItem", "doJumpId": number, "autoContinue": True}
    if item.point is None:
        parameters = [*item.parameters, 0, 0, 0, 0]
        return fields | {"command": item.command, "frame": NO_POSITION, "params": parameters}
    lon, lat = item.point
    return fields | {
        "command": item.command,
        "frame": ABOVE_HOME,
        "params": [*item.parameters, None, lat, lon, item.altitude],  # a heading of 0 is north
        "Altitude": item.altitude,
        "AltitudeMode": _RELATIVE_ALTITUDE,
        "AMSLAltAboveTerrain": None,
    }


def _exclusion(zone: Zone) -> dict[str, Any]:
    corners = [[lat, lon] for lon, lat in map(rounded, ring_of(zone).tolist())]
    return {"version": 1, "inclusion": False, "polygon": corners}
