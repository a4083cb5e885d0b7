"""What a caller may tell the readers. Each name is also a flag of the command line."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import time, timedelta
from numbers import Real
from typing import Any

from mdtsp.formats.files import PathLike
from mdtsp.problem.arguments import positive_number, whole_number
from mdtsp.problem.errors import InputError, quote, suggest
from mdtsp.problem.limits import LARGEST_NUMBER, MAX_VEHICLES

FORMATS = (
    "table",
    "matrix",
    "json",
    "gpx",
    "kml",
    "waypoints",
    "tsplib",
    "solomon",
    "cordeau",
    "multi-depot",
    "single-depot",
)
POSITION_FIELDS = ("lat", "lon", "x", "y", "lat_lon", "lon_lat", "x_y")
COLUMN_FIELDS = (
    "name",
    *POSITION_FIELDS,
    "role",
    "vehicles",
    "service_time",
    "speed",
    "max_time",
    "end",
    *("travel", "zones", "clearance", "wind", "wind_from", "matrix"),
    *("endurance", "turnaround", "start_time", "service_factor", "max_targets"),
    "distance",
)
TRAVEL_MODES = ("direct", "car", "bicycle", "foot")
# Each has a value for each vehicle, or one for all.
_LISTS = (
    *("speeds", "travel", "endurance", "turnaround", "start_time"),
    *("service_factor", "max_targets"),
)
_NONE = ("none", "-", "", "inf")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
_COORDINATE = re.compile(r"[+-]?[0-9.]+(e[+-]?[0-9]+)?")
_CHOICES = {
    "format": FORMATS,
    "coordinates": ("geographic", "planar"),
    "rounding": ("none", "nearest", "up", "att"),
    "decimal": (".", ","),
}

Amount = float | str
"""A number in the instance's own unit, or text with a unit, which only the file can convert."""


@dataclass(frozen=True)
class ReadOptions:
    vehicles: int | None = None
    speeds: tuple[float, ...] = ()
    depot: tuple[str, ...] = ()
    depot_at: tuple[str, ...] = ()
    fleet: PathLike | bytes | None = None
    uploads: Mapping[str, bytes] = field(default_factory=dict)  # the files that a table may name
    roads: PathLike | None = None
    travel: tuple[str, ...] = ()  # of `TRAVEL_MODES`, or names of the file's profiles
    zones: PathLike | bytes | None = None
    clearance: Amount | None = None
    wind: tuple[Amount, Amount] | None = None  # its speed, and where it comes from
    endurance: tuple[Amount | None, ...] = ()
    turnaround: tuple[Amount | None, ...] = ()
    start_time: tuple[Amount | None, ...] = ()
    service_factor: tuple[float | None, ...] = ()
    max_targets: tuple[int | None, ...] = ()
    service_time: Amount | None = None
    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_row: int | None = None  # 0 for a table with no header
    column: Mapping[str, str] = field(default_factory=dict)  # an empty heading means "none"
    coordinates: str | None = None
    crs: str | None = None
    rounding: str | None = None
    centres: bool = False
    zero_is_no_way: bool = False
    skip_bad_rows: bool = False

    @property
    def sets_fleet(self) -> bool:
        given = self.vehicles or self.speeds or self.depot or self.depot_at
        return bool(given or self.fleet is not None or self.implied_count)

    @property
    def changes_instance(self) -> bool:
        others = (self.roads, self.zones, self.clearance, self.wind, self.service_time)
        is_given = self.sets_fleet or self.lists() or self.rounding
        return bool(is_given) or any(other is not None for other in others)

    @property
    def implied_count(self) -> int | None:
        """How many vehicles the lists are for, if they say."""
        return next((len(each) for each in self.lists().values() if len(each) > 1), None)

    def lists(self) -> dict[str, tuple[Any, ...]]:
        return {name: values for name in _LISTS if (values := getattr(self, name))}


OPTION_NAMES = tuple(option.name for option in fields(ReadOptions))


def checked_read_options(given: Mapping[str, Any]) -> ReadOptions:
    """Accept each option as a Python value or as its flag's text, or raise `InputError`."""
    options = ReadOptions(
        **{name: _checked(name, value) for name, value in given.items() if value is not None}
    )
    if options.fleet is not None and (options.vehicles or options.speeds):
        raise InputError("Give the fleet either by --fleet, or by --vehicles and --speeds.")
    if options.crs and (
        options.coordinates == "geographic" or options.rounding not in (None, "none")
    ):
        raise InputError(
            "crs: it turns x and y into degrees, so it does not go with --coordinates geographic "
            "or --rounding. Remove one of them."
        )
    return options


def flag_of(option: str) -> str:
    return "--" + option.replace("_", "-")


def speed_list(speeds: Any) -> tuple[float, ...]:
    if isinstance(speeds, str):
        try:
            speeds = [float(speed) for speed in speeds.split(",")]
        except ValueError:
            raise InputError(
                f"speeds: cannot read {quote(speeds)}. Write numbers with commas between: 1,1.5,2."
            ) from None
    return tuple(positive_number("speeds", speed, LARGEST_NUMBER) for speed in _several(speeds))


def _checked(name: str, value: Any) -> Any:
    match name:
        case "vehicles":
            return whole_number(name, value, 1, MAX_VEHICLES)
        case "header_row":
            return whole_number(name, value, 0, 1_000_000)
        case "speeds":
            return speed_list(value)
        case "depot":
            return tuple(map(str, _several(value)))
        case "depot_at":
            return _points(value)
        case "fleet" | "zones" | "roads":
            is_content = isinstance(value, bytes) and name != "roads"
            if not (is_content or isinstance(value, str | os.PathLike)) or value == "":
                raise InputError(f"{name}: must be the path of a file, not {quote(value)}.")
            return value
        case "uploads":
            if not isinstance(value, Mapping) or not all(type(v) is bytes for v in value.values()):
                raise InputError("uploads: must give the bytes of each file, by its name.")
            return {str(file): data for file, data in value.items()}
        case "travel":
            return tuple(str(mode).strip() for mode in _items(value))
        case "endurance" | "turnaround" | "start_time":
            return tuple(_amount(name, item) for item in _items(value))
        case "service_factor" | "max_targets":
            return tuple(_plain_number(name, item) for item in _items(value))
        case "clearance" | "service_time":
            return _amount(name, value)
        case "wind":
            return _wind(value)
        case "column":
            return _columns(value)
        case "separator":
            return _separator(str(value))
        case "encoding" | "sheet":
            return str(value)
        case "crs":
            return str(value).strip() or None
        case "skip_bad_rows" | "centres" | "zero_is_no_way":
            return bool(value)
        case "decimal":
            value = DECIMALS.get(str(value), value)
    if name not in _CHOICES:
        raise InputError(f"{name}: there is no such option.{suggest(name, OPTION_NAMES)}")
    return _one_of(name, value, _CHOICES[name])


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _items(value: Any) -> list[Any]:
    return value.split(",") if isinstance(value, str) else _several(value)


def _amount(name: str, value: Any) -> Amount | None:
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f} s"
    if isinstance(value, time):
        return f"{value:%H:%M:%S}"
    if isinstance(value, str):
        return None if value.strip().lower() in _NONE else value.strip()
    if value is None or (isinstance(value, float) and value == math.inf):
        return None
    number: Any = value
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= number <= LARGEST_NUMBER:
        raise InputError(
            f"{name}: must be a number from 0 to {LARGEST_NUMBER:g}, not {quote(value)}."
        )
    return float(value)


def _plain_number(name: str, value: Any) -> float | None:
    if isinstance(number := _amount(name, value), str):
        try:
            number = float(number)
        except ValueError:
            raise InputError(f"{name}: cannot read {quote(value)} as a number.") from None
        number = _amount(name, number)
    if name == "max_targets" and isinstance(number, float):
        return whole_number(name, int(number) if number.is_integer() else number, 0, 10**15)
    return number if isinstance(number, float) else None


def _wind(value: Any) -> tuple[Amount, Amount]:
    """Of its text, a pair, or the object that an instance file has. "none" is a calm."""
    parts: list[Any]
    if isinstance(value, Mapping):
        parts = [value.get("speed"), value.get("from")]
    elif isinstance(value, str):
        parts = ["0", "0"] if value.strip().lower() in ("none", "0") else value.split("@")
    else:
        parts = _several(value)
    if len(parts) == 2:
        if isinstance(parts[1], int | float) and -360 <= parts[1] < 0:  # as a file may have it
            parts[1] += 360
        speed, direction = (_amount("wind", part) for part in parts)
        if speed is not None and direction is not None:
            return speed, direction
    raise InputError(
        f"wind: cannot read {quote(value)}. Write SPEED@FROM: 20@270 and 20@W blow from the west."
    )


def _points(value: Any) -> tuple[str, ...]:
    """The text of each point, of a text, a pair, or a list of either."""
    if isinstance(value, Mapping | bytes | set):
        raise InputError(f"depot_at: give a pair of numbers, or its text, not {quote(value)}.")
    items = _several(value)
    is_one_pair = len(items) == 2 and all(_COORDINATE.fullmatch(str(item)) for item in items)
    points = [items] if is_one_pair else items
    return tuple(", ".join(map(str, _several(point))) for point in points)


def _one_of(name: str, value: Any, choices: tuple[str, ...]) -> str:
    if value not in choices:
        raise InputError(f"{name}: {quote(value)} is not one of {', '.join(map(quote, choices))}.")
    return str(value)


def _separator(text: str) -> str:
    separator = SEPARATORS.get(text, text.replace("\\t", "\t"))
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(f"separator: must be one character, or one of {', '.join(SEPARATORS)}.")
    return separator


def _columns(value: Any) -> dict[str, str]:
    if not isinstance(value, Mapping):
        pairs = [str(pair).partition("=") for pair in _several(value)]
        if not all(equals for _, equals, _ in pairs):
            raise InputError("column: write FIELD=HEADING, as in lat=Northing.")
        value = {name.strip(): heading for name, _, heading in pairs}
    return {
        _one_of("column", name, COLUMN_FIELDS): "" if heading is None else str(heading)
        for name, heading in value.items()
    }
