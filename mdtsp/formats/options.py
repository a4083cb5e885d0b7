"""What a caller may tell the readers. Each name is also a flag of the command line."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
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
    "distance",
)
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
_COORDINATE = re.compile(r"[+-]?[0-9.]+(e[+-]?[0-9]+)?")
_CHOICES = {
    "format": FORMATS,
    "coordinates": ("geographic", "planar"),
    "rounding": ("none", "nearest", "up", "att"),
    "decimal": (".", ","),
}


@dataclass(frozen=True)
class ReadOptions:
    vehicles: int | None = None
    speeds: tuple[float, ...] = ()
    depot: tuple[str, ...] = ()
    depot_at: tuple[str, ...] = ()
    fleet: PathLike | bytes | None = None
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
        return bool(given or self.fleet is not None)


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
        case "fleet":
            if not isinstance(value, str | os.PathLike | bytes):
                raise InputError(f"fleet: must be the path of a file, not {quote(value)}.")
            return value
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
