"""Plans near 57° N, laid out in metres, and independent readers of their missions."""

import csv
import io
import json
import math
from typing import NamedTuple

from mdtsp import Instance
from mdtsp.formats.missions.writing.altitudes import altitudes_in
from mdtsp.formats.missions.writing.mission_set import MISSION_FORMATS, MissionSet
from tests.charts.plans import result_of

PLAN, WAYPOINTS, LITCHI = MISSION_FORMATS
METRES_IN_DEGREE = 6_371_008.8 * math.pi / 180
LAT, LON = 57.5, -3.1


def at(east, north):
    width = METRES_IN_DEGREE * math.cos(math.radians(LAT))
    return {"lat": LAT + north / METRES_IN_DEGREE, "lon": LON + east / width}


def in_metres(lat, lon):
    width = METRES_IN_DEGREE * math.cos(math.radians(LAT))
    return (lon - LON) * width, (lat - LAT) * METRES_IN_DEGREE


def box(west, south, east, north):
    return [at(west, south), at(east, south), at(east, north), at(west, north)]


def planned(targets, route=None, profile=None, **vehicle):
    """One drone at 10 m/s. A target is east, north and minutes; -1 in a route is a return."""
    document = {
        "name": "site",
        "vehicles": [{"id": "a", "depot": at(0, 0), "speed": 36, **vehicle}],
        "targets": [
            {"id": f"t{n}", **at(east, north), "service_time": sum(minutes)}
            for n, (east, north, *minutes) in enumerate(targets)
        ],
    }
    if profile:
        document["profiles"], document["vehicles"][0]["profile"] = {"air": profile}, "air"
    route = range(len(targets)) if route is None else route
    return result_of(Instance.from_dict(document), [tuple(route)])


def missions(result, altitude="60"):
    return MissionSet(result, altitudes_in(altitude, result.instance))


def warned(result, kind, altitude="60"):
    return " ".join(missions(result, altitude).warnings([kind]))


class Passed(NamedTuple):
    lat: float
    lon: float
    height: float
    hold: float
    speed: float | None  # on the way here


def mavlink_items(data):
    """The command and the seven parameters of each item after home."""
    if data.startswith(b"{"):
        return [(i["command"], *i["params"]) for i in json.loads(data)["mission"]["items"]]
    rows = [line.split("\t") for line in data.decode().splitlines()[2:]]
    return [(int(row[3]), *map(float, row[4:11])) for row in rows]


def flown(data):
    """The waypoints of a mission in any format."""
    passed, speed = [], None
    if data.startswith(b"latitude"):
        for row in csv.DictReader(io.StringIO(data.decode())):
            stays = (row[f"actionparam{n}"] for n in range(1, 16) if row[f"actiontype{n}"] == "0")
            position = (float(row[name]) for name in ("latitude", "longitude", "altitude(m)"))
            passed.append(Passed(*position, sum(map(int, stays)) / 1000, speed))
            speed = float(row["speed(m/s)"])
        return passed
    for command, first, second, _, _, *position in mavlink_items(data):
        if command == 178:
            speed = second
        elif command == 16:
            passed.append(Passed(*position, first, speed))
    return passed


def only_file(result, kind):
    (data,) = missions(result).files("m", kind).values()
    return data


def track(data):
    """East, north and seconds held, to the nearest whole numbers."""
    return [(*map(round, in_metres(p.lat, p.lon)), round(p.hold)) for p in flown(data)]
