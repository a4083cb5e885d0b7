"""The plain-text missions of Mission Planner and MAVProxy, in which item 0 is home."""

from collections.abc import Iterator, Sequence

from mdtsp.formats.missions.mavlink import ABOVE_HOME, ABOVE_SEA, WAYPOINT
from mdtsp.formats.missions.writing.mavlink_items import Item, items_of, speed_warnings
from mdtsp.formats.missions.writing.steps import Mission

_MOST_ITEMS = 650  # it stores about 700, by board and version


def write(mission: Mission) -> bytes:
    items = [Item(WAYPOINT, point=mission.home), *items_of(mission, _MOST_ITEMS, "ArduPilot")]
    lines = ["QGC WPL 110", *(_line(number, item) for number, item in enumerate(items))]
    return "".join(f"{line}\n" for line in lines).encode()


def warnings(missions: Sequence[Mission]) -> Iterator[str]:
    yield from speed_warnings(missions)
    if any(mission.profile.zones for mission in missions):
        yield "A .waypoints file has no geofence. Its path goes round the zones all the same."


def _line(number: int, item: Item) -> str:
    is_home = number == 0
    lon, lat = item.point or (0, 0)
    head = (number, int(is_home), ABOVE_SEA if is_home else ABOVE_HOME, item.command)
    parameters = (f"{each:.3f}" for each in (*item.parameters, 0))
    position = (f"{lat:.7f}", f"{lon:.7f}", f"{item.altitude:.2f}")
    return "\t".join([*map(str, head), *parameters, *position, "1"])
