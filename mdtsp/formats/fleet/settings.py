"""The options that set a field of each vehicle, or of each target."""

from collections.abc import Mapping, Sequence
from itertools import cycle

from mdtsp.formats.contents import Contents, Fields, Notes, listed
from mdtsp.formats.options import ReadOptions, flag_of
from mdtsp.formats.options.values import Amount
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.numbers import BadCell, quantity
from mdtsp.formats.tables.cells.times_of_day import delays_by_clock
from mdtsp.formats.tables.cells.wind import bearing
from mdtsp.problem.errors import InputError, counted, quote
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
        vehicle |= {} if speed is None else {"speed": speed}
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
    scale = 1 if contents.is_geographic else None
    try:
        degrees = bearing(f"{direction:f}" if isinstance(direction, float) else direction)
    except BadCell as fault:
        raise InputError(f"wind: {fault}.") from None
    return {"speed": _amount("wind", speed, "a speed", vocabulary.KMH_IN, scale), "from": degrees}


def clearance_of(clearance: Amount, contents: Contents) -> float:
    scale = 1 if contents.is_geographic else None
    return _amount("clearance", clearance, "a distance", vocabulary.METRES_IN, scale)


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
    return times


def _time(name: str, value: Amount, contents: Contents) -> float:
    scale = 60 / seconds if (seconds := contents.seconds_in_unit) else None
    return _amount(name, value, "a time, such as 20, 20min or 0:20", vocabulary.MINUTES_IN, scale)


def _amount(
    name: str, value: Amount, what: str, units: Mapping[str, float], scale: float | None
) -> float:
    """`scale` leads from the usual unit to the instance's, if that has one."""
    try:
        size, has_unit = (
            quantity(value, ".", what, units) if isinstance(value, str) else (value, False)
        )
    except BadCell as fault:
        raise InputError(f"{name}: {fault}.") from None
    if has_unit and not scale:
        raise InputError(
            f"{name}: {quote(value)} has a unit, but the file's distances have none. Give a plain "
            "number, or name the system of x and y with --crs."
        )
    size *= scale if has_unit and scale else 1
    if not 0 <= size <= LARGEST_NUMBER:
        raise InputError(f"{name}: must be from 0 to {LARGEST_NUMBER:g}, not {quote(value)}.")
    return size
