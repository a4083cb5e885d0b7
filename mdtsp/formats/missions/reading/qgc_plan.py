"""QGroundControl's plan files."""

from collections.abc import Iterator
from typing import Any

from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.missions.mavlink import ABOVE_SEA, WAYPOINT
from mdtsp.formats.missions.reading.steps import Step, read_steps
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.limits import LARGEST_NUMBER

_ROTORCRAFT = (2, 3, 4, 13, 14, 15, 29, 35, 43)  # MAVLink's types that fly at the hover speed


def read_plan(document: dict[str, Any], notes: Notes) -> Contents:
    mission = document.get("mission")
    if not isinstance(mission, dict) or not isinstance(mission.get("items"), list):
        raise InputError('this QGroundControl plan has no "mission" with "items". Save it again.')
    steps = [
        step
        for number, item in enumerate(mission["items"], 1)
        for step in _steps(item, f"item {number}", notes)
    ]
    home = None
    if isinstance(position := mission.get("plannedHomePosition"), list):
        where = "plannedHomePosition"
        home = Step(where, WAYPOINT, ABOVE_SEA, _numbers([0] * 4 + [*position, 0][:3], where))
    speed = mission.get(
        "hoverSpeed" if mission.get("vehicleType") in _ROTORCRAFT else "cruiseSpeed"
    )
    speed = speed if isinstance(speed, int | float) and speed <= LARGEST_NUMBER else None
    for key, name in (("geoFence", "the geofence"), ("rallyPoints", "rally points")):
        parts = document[key].values() if isinstance(document.get(key), dict) else ()
        notes.left_out([name] * any(isinstance(part, list) and part for part in parts))
    notes.understood.append("QGroundControl plan")
    return read_steps(home, steps, speed, notes)


def _steps(item: Any, where: str, notes: Notes) -> Iterator[Step]:
    match item:
        case {"TransectStyleComplexItem": {"Items": [_, *_] as parts}}:
            notes.warn(
                "Each waypoint of a survey or a corridor scan is a target of its own, so the "
                "lines between them may not be flown."
            )
            for part in parts:
                yield from _steps(part, where, notes)
        case {"type": "ComplexItem"}:
            kind = quote(item.get("complexItemType", "complex item"))
            notes.warn(f"Left out the pattern {kind}, whose waypoints the plan does not list.")
        case {"command": int(command), "frame": int(frame), "params": list(parameters)}:
            if len(parameters) == 4 and isinstance(item.get("coordinate"), list):  # version 1
                parameters = parameters + item["coordinate"]
            yield Step(where, command, frame, _numbers(parameters, where))
        case _:
            raise InputError(f'{where}: it needs "command", "frame" and "params". Save it again.')


def _numbers(values: list[Any], where: str) -> list[float]:
    """A parameter that is not set is null."""
    if len(values) != 7 or not all(
        value is None or (type(value) in (int, float) and abs(value) <= LARGEST_NUMBER)
        for value in values
    ):
        raise InputError(f"{where}: a number is missing, or is not a number. Correct it.")
    return [float(value or 0) for value in values]
