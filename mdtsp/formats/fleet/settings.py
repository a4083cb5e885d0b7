"""The options that set a field of each vehicle, or of each target."""

from collections.abc import Mapping, Sequence
from itertools import cycle

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.options import ReadOptions, flag_of
from mdtsp.formats.options.values import Amount
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.numbers import BadCell, quantity
from mdtsp.formats.tables.cells.times_of_day import delays_by_clock, warn_of_long_endurance
from mdtsp.formats.tables.cells.wind import bearing
from mdtsp.problem.arguments import positive_number
from mdtsp.problem.errors import InputError, counted, listed, quote
from mdtsp.problem.limits import LARGEST_NUMBER

_TIMES = ("endurance", "turnaround", "start_time")


def set_vehicle_fields(
    vehicles: list[Fields], contents: Contents, options: ReadOptions, notes: Notes
) -> None:
    for name, values in options.lists().items():
        if len(values) not in (1, len(vehicles)):
            raise InputError(
                f"{name}: {len(values)} were given for {counted(len(vehicles), 'vehicle')}. "
                "Give one for each vehicle, or one for all."
            )
    if not contents.former_profiles and any(v.get("endurance") for v in contents.vehicles):
        notes.understood.append("a battery or an endurance as the longest sortie, not a time limit")
    for vehicle, speed in zip(vehicles, cycle(options.speeds)):
        vehicle.pop("speed", None)
        vehicle |= {} if speed is None else {"speed": _speed(speed, contents)}
    for field in (*_TIMES, "service_factor", "max_targets"):
        given = getattr(options, field)
        settled = _times(field, given, contents, notes) if field in _TIMES else given
        replaced = []
        for vehicle, value in zip(vehicles, cycle(settled)):
            if vehicle.pop(field, None) not in (None, value):
                replaced.append(vehicle)
            if value is not None:
                vehicle[field] = value
        warn_of_replacing(field, replaced, notes)
    idle = [vehicle for vehicle in vehicles if vehicle.get("turnaround")]
    if idle and not any(vehicle.get("endurance") for vehicle in vehicles):
        notes.warn(
            f"The turnaround of {names_of(idle)} has no effect: only a vehicle with an "
            "endurance goes out again."
        )


def with_service_time(
    targets: list[Fields], contents: Contents, options: ReadOptions, notes: Notes
) -> list[Fields]:
    if options.service_time is None:
        return targets
    time = _time("service_time", options.service_time, contents)
    if own := sum("service_time" in target for target in targets):
        keep = "keeps its" if own == 1 else "keep their"
        notes.warn(f"--service-time is for the rest: {counted(own, 'target')} {keep} own.")
    return [{"service_time": time, **target} for target in targets]


def wind_of(speed: Amount, direction: Amount, contents: Contents) -> Fields:
    try:
        degrees = bearing(f"{direction:f}" if isinstance(direction, float) else direction)
    except BadCell as fault:
        raise InputError(f"wind: {fault}.") from None
    return {
        "speed": _amount("wind", speed, "a speed", vocabulary.KMH_IN, contents),
        "from": degrees,
    }


def clearance_of(clearance: Amount, contents: Contents) -> float:
    return _amount("clearance", clearance, "a distance", vocabulary.METRES_IN, contents)


def warn_of_replacing(field: str, vehicles: list[Fields], notes: Notes) -> None:
    if vehicles:
        what = field.replace("_", " ")
        notes.warn(f"{flag_of(field)} replaced the file's {what} for {names_of(vehicles)}.")


def names_of(vehicles: Sequence[Fields]) -> str:
    return listed([quote(vehicle["id"]) for vehicle in vehicles])


def _times(
    field: str, values: Sequence[Amount | None], contents: Contents, notes: Notes
) -> list[float | None]:
    texts = ["" if value is None else str(value) for value in values]
    if (
        field == "start_time"
        and contents.seconds_in_unit
        and (delays := delays_by_clock(texts, notes))
    ):
        values = [f"{delays[text]:f} min" if text else None for text in texts]
    times = [None if value is None else _time(field, value, contents) for value in values]
    if field == "endurance" and 0 in times:
        raise InputError('endurance: must be above 0. For a vehicle with no limit, write "none".')
    for text in texts if field == "endurance" else ():
        warn_of_long_endurance(text, notes)
    return times


def _speed(speed: Amount, contents: Contents) -> float:
    size = _amount("speeds", speed, "a speed, such as 54 or 15m/s", vocabulary.KMH_IN, contents)
    return positive_number("speeds", size, LARGEST_NUMBER)


def _time(name: str, value: Amount, contents: Contents) -> float:
    what = "a time, such as 20, 20min or 0:20"
    return _amount(name, value, what, vocabulary.MINUTES_IN, contents)


def _amount(
    name: str, value: Amount, what: str, units: Mapping[str, float], contents: Contents
) -> float:
    try:
        size, has_unit = (
            quantity(value, ".", what, units) if isinstance(value, str) else (value, False)
        )
    except BadCell as fault:
        raise InputError(f"{name}: {fault}.") from None
    if has_unit and not contents.is_geographic:
        if units is not vocabulary.MINUTES_IN or not contents.seconds_in_unit:
            is_planar = contents.distances is None and contents.has_coordinates
            other_way = ", or name the system of x and y with --crs" if is_planar else ""
            raise InputError(
                f"{name}: {quote(value)} has a unit, but the file's distances have none: time is "
                f"simply distance divided by speed. Give a plain number{other_way}."
            )
        size *= 60 / contents.seconds_in_unit
    if not 0 <= size <= LARGEST_NUMBER:
        raise InputError(f"{name}: must be from 0 to {LARGEST_NUMBER:g}, not {quote(value)}.")
    return size
