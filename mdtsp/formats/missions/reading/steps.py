"""A mission's steps, which are MAVLink's in every format, to a depot and targets."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from mdtsp.formats.contents import Contents, Fields, Notes, give_distinct_ids
from mdtsp.formats.limits import check_place_count
from mdtsp.formats.maps.shapes import warn_of_heights
from mdtsp.formats.missions.mavlink import (
    CHANGE_SPEED,
    KMH_IN_METRE_A_SECOND,
    LAND,
    TAKE_OFF,
    WAYPOINT,
)
from mdtsp.problem import InputError
from mdtsp.problem.errors import counted, listed
from mdtsp.problem.limits import LARGEST_NUMBER

_VISITS = {
    WAYPOINT,
    17,
    18,
    19,
    31,
    82,
    94,
}  # waypoints, the kinds of loiter, and placing a payload
_TIMED = {WAYPOINT, 19, 82, 93}  # the first parameter is the seconds spent there
_TAKE_OFFS, _LANDINGS = {TAKE_OFF, 84}, {LAND, 85}
_RETURN_HOME, _DELAY = 20, 93
_GLOBAL_FRAMES = {0, 3, 5, 6, 10, 11}
_NAMES = {
    **dict.fromkeys((17, 18, 31), "loitering for no set time"),
    **dict.fromkeys(_TAKE_OFFS, "taking off away from home"),
    **dict.fromkeys(_LANDINGS, "landing on the way"),
    **dict.fromkeys((112, _DELAY), "delay"),
    177: "jump",
    CHANGE_SPEED: "change of speed",
    **dict.fromkeys((195, 196, 197, 201), "region of interest"),
    **dict.fromkeys((202, 203, 206, 214, 530, 2000, 2001, 2500, 2501), "camera command"),
    **dict.fromkeys((204, 205, 1000), "gimbal command"),
    **dict.fromkeys(range(5000, 5005), "fence point"),
    5100: "rally point",
}
_HOME = "Home"
_SAME_DEGREES = 1e-5  # about a metre


class Step(NamedTuple):
    where: str  # in the file, for an error
    command: int
    frame: int
    parameters: Sequence[float]  # seven; the last three are latitude, longitude and height

    def position(self) -> Fields | None:
        """None for 0, 0, which stands for wherever the vehicle is."""
        lat, lon = self.parameters[4:6]
        if not lat and not lon:
            return None
        if self.frame not in _GLOBAL_FRAMES:
            raise InputError(
                f"{self.where}: frame {self.frame} does not give latitude and longitude. "
                "Save the mission in a global frame."
            )
        if not (abs(lat) <= 90 and abs(lon) <= 180):
            raise InputError(
                f"{self.where}: {lat:g}, {lon:g} is not a latitude and a longitude. Correct it."
            )
        return {"lat": lat, "lon": lon}


def read_steps(home: Step | None, steps: list[Step], speed: float | None, notes: Notes) -> Contents:
    """`speed` is in m/s. A target is named by its step's number, counted from 1 after home."""
    check_place_count(len(steps))
    starts = ([home] if home else []) + [step for step in steps if step.command in _TAKE_OFFS][:1]
    start = next(filter(None, map(Step.position, starts)), None)
    numbered = _without_overhead_waypoints(steps, start)
    steps = list(numbered.values())
    targets, unused = _targets(numbered, start)
    if not targets:
        raise InputError("the mission has no waypoints. Add the places to visit.")
    contents = Contents(targets, [{"id": _HOME, **start}] if start else [])
    give_distinct_ids(contents.depots, notes)
    vehicle = _speed(steps, speed, unused) | _end(steps, start, unused)
    if vehicle:
        contents.vehicles, contents.copies_vehicle = [{"id": "v1", **vehicle}], True
    notes.understood.append(counted(len(targets), "waypoint"))
    notes.understood += ["home as the depot"] * bool(start)
    notes.understood += [f"{vehicle['speed']:g} km/h"] if "speed" in vehicle else []
    if any(step.parameters[6] for step in steps if step.command in _VISITS):
        warn_of_heights(notes)
    if unused := +unused:
        kinds = listed([f"{count:,} × {name}" for name, count in unused.items()], 12)
        notes.warn(f"Left out of the mission: {kinds}.")
    return contents


def _without_overhead_waypoints(steps: list[Step], start: Fields | None) -> dict[int, Step]:
    """By number. A waypoint right above the take-off or the last landing is a part of it."""
    numbered = dict(enumerate(steps, 1))
    overhead = {}
    if len(steps) > 2 and steps[0].command in _TAKE_OFFS:
        overhead[2] = start
    if len(steps) > 2 and steps[-1].command in _LANDINGS:
        overhead[len(steps) - 1] = steps[-1].position()
    for number, ground in overhead.items():
        step = numbered[number]
        is_passed = step.command == WAYPOINT and not step.parameters[0]
        is_awaited = steps[number].command == _DELAY
        if is_passed and not is_awaited and _is_at(step.position(), ground):
            del numbered[number]
    has_visits = any(step.command in _VISITS for step in numbered.values())
    return numbered if has_visits else dict(enumerate(steps, 1))


def _targets(steps: dict[int, Step], start: Fields | None) -> tuple[list[Fields], Counter[str]]:
    """The places visited, and a count of the steps that say something else."""
    targets: list[Fields] = []
    unused: Counter[str] = Counter()
    for number, step in steps.items():
        command, seconds = step.command, step.parameters[0]
        if command in _VISITS and (position := step.position()):
            targets.append({"id": str(number), **position, "service_time": 0})
        if command in _TIMED and targets and 0 <= seconds <= LARGEST_NUMBER:
            targets[-1]["service_time"] += seconds / 60
        elif command in _TAKE_OFFS | _LANDINGS:
            unused[_NAMES[command]] += not _is_at(step.position(), start)
        elif command in _NAMES or command not in {*_VISITS, _RETURN_HOME}:
            unused[_NAMES.get(command, f"command {command}")] += 1
    return targets, unused


def _speed(steps: list[Step], speed: float | None, unused: Counter[str]) -> Fields:
    """One speed that is set before the first waypoint holds for the whole mission."""
    first = next(n for n, step in enumerate(steps) if step.command in _VISITS)
    changes = {
        number: step.parameters[1]
        for number, step in enumerate(steps)
        if step.command == CHANGE_SPEED and step.parameters[0] in (0, 1)  # not of climbing
    }
    speed = next((new for n, new in reversed(changes.items()) if n < first and new > 0), speed)
    unused[_NAMES[CHANGE_SPEED]] -= sum(new == speed for new in changes.values())
    return {"speed": round(speed * KMH_IN_METRE_A_SECOND, 9)} if speed and speed > 0 else {}


def _end(steps: list[Step], start: Fields | None, unused: Counter[str]) -> Fields:
    last = [step for step in steps if step.command in {*_VISITS, *_LANDINGS, _RETURN_HOME}][-1]
    if last.command not in _LANDINGS:
        return {}
    if (position := last.position()) is None:
        return {"end": "open"}
    if _is_at(position, start):
        return {}
    unused[_NAMES[last.command]] -= 1
    return {"end": {"name": "Landing", **position}}


def _is_at(position: Fields | None, start: Fields | None) -> bool:
    if position is None:
        return True
    return start is not None and all(abs(position[a] - start[a]) < _SAME_DEGREES for a in position)
