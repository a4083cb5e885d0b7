"""What a caller may tell the readers. Each name is also a flag of the command line."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, get_args

from mdtsp.formats.files import PathLike
from mdtsp.formats.frames import Frame, is_frame
from mdtsp.formats.options.values import (
    Amount,
    amount,
    file_option,
    is_none,
    items_of,
    plain_number,
    point_texts,
    several,
    wind_parts,
)
from mdtsp.problem.arguments import positive_number, whole_number
from mdtsp.problem.errors import InputError, quote, suggest
from mdtsp.problem.limits import LARGEST_NUMBER, MAX_VEHICLES
from mdtsp.problem.schema import RoadUser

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
TRAVEL_MODES = ("direct", *get_args(RoadUser))
# Each has a value for each vehicle, or one for all.
_LISTS = (
    *("speeds", "travel", "endurance", "turnaround", "start_time"),
    *("service_factor", "max_targets"),
)
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
_NONE_OR_WITH_UNIT = re.compile(r"none|[0-9.]+ ?[a-z/]+", re.IGNORECASE)
_CHOICES = {
    "format": FORMATS,
    "coordinates": ("geographic", "planar"),
    "rounding": ("none", "nearest", "up", "att"),
    "decimal": (".", ","),
}


@dataclass(frozen=True)
class ReadOptions:
    vehicles: int | None = None
    speeds: tuple[Amount | None, ...] = ()
    depot: tuple[str, ...] = ()
    depot_at: tuple[str, ...] = ()
    fleet: PathLike | bytes | Frame | None = None
    uploads: Mapping[str, bytes] = field(default_factory=dict)  # the files that a table may name
    roads: PathLike | None = None
    travel: tuple[str, ...] = ()  # of `TRAVEL_MODES`, or names of the file's profiles
    zones: tuple[PathLike | bytes, ...] | None = None  # empty, to remove the file's own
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
    return tuple(positive_number("speeds", speed, LARGEST_NUMBER) for speed in several(speeds))


def _speeds(speeds: Any) -> tuple[Amount | None, ...]:
    """A vehicle that goes by road needs none, and a unit waits for the file."""
    items = speeds.split(",") if isinstance(speeds, str) else several(speeds)
    special = {
        index: amount("speeds", item)
        for index, item in enumerate(items)
        if item is None or _NONE_OR_WITH_UNIT.fullmatch(str(item).strip())
    }
    if not special:
        return speed_list(speeds)
    return tuple(special[n] if n in special else speed_list(v)[0] for n, v in enumerate(items))


def _checked(name: str, value: Any) -> Any:
    match name:
        case "vehicles":
            return whole_number(name, value, 1, MAX_VEHICLES)
        case "header_row":
            return whole_number(name, value, 0, 1_000_000)
        case "speeds":
            return _speeds(value)
        case "depot":
            return tuple(map(str, several(value)))
        case "depot_at":
            return point_texts(value)
        case "fleet" if is_frame(value):
            return value
        case "fleet" | "roads":
            return file_option(name, value)
        case "zones":
            given = value if isinstance(value, list | tuple) else [value]
            files = dict.fromkeys(file_option(name, file) for file in given)
            return tuple(file for file in files if file != "none")
        case "uploads":
            if not isinstance(value, Mapping) or not all(type(v) is bytes for v in value.values()):
                raise InputError("uploads: must give the bytes of each file, by its name.")
            return {str(file): data for file, data in value.items()}
        case "travel":
            return tuple("" if is_none(m) else str(m).strip() for m in items_of(name, value))
        case "endurance" | "turnaround" | "start_time":
            return tuple(amount(name, item) for item in items_of(name, value))
        case "service_factor" | "max_targets":
            return tuple(plain_number(name, item) for item in items_of(name, value))
        case "clearance" | "service_time":
            if isinstance(value, str) and "," in value:  # in the other flags, it makes a list
                raise InputError(
                    f"{name}: takes one value for all, not {quote(value)}. Write a decimal with a "
                    "point, or give each its own in a table."
                )
            return amount(name, value)
        case "wind":
            return wind_parts(value)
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
        pairs = [str(pair).partition("=") for pair in several(value)]
        if not all(equals for _, equals, _ in pairs):
            raise InputError("column: write FIELD=HEADING, as in lat=Northing.")
        value = {name.strip(): heading for name, _, heading in pairs}
    return {
        _one_of("column", name, COLUMN_FIELDS): "" if heading is None else str(heading)
        for name, heading in value.items()
    }
