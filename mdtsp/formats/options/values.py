"""Options' numbers, lists and files, each as a Python value or as its flag's text."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from datetime import datetime, time, timedelta
from numbers import Real
from typing import Any

from mdtsp.problem.arguments import whole_number
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.limits import LARGEST_NUMBER

Amount = float | str
"""A number in the instance's own unit, or text with a unit, which only the file can convert."""

_LIMITS = ("endurance", "max_targets")  # for these, infinity is none
_COORDINATE = re.compile(r"[+-]?[0-9.]+(e[+-]?[0-9]+)?")


def several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def items_of(name: str, value: Any) -> list[Any]:
    if isinstance(value, Mapping | bytes | set | frozenset):
        raise InputError(f"{name}: give one value, or a list in the order of the vehicles.")
    if not isinstance(value, str):
        return several(value)
    return text.split(",") if (text := value.rstrip(", ")) else []


def is_none(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value.strip().lower() in ("none", "-", ""))


def amount(name: str, value: Any) -> Amount | None:
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f} s"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    if isinstance(value, time):
        return f"{value:%H:%M:%S}"
    is_infinite = isinstance(value, str | float) and value in ("inf", math.inf)
    if is_none(value) or (is_infinite and name in _LIMITS):
        return None
    if isinstance(value, str):
        return value.strip()
    number: Any = value
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= number <= LARGEST_NUMBER:
        raise InputError(
            f"{name}: must be a number from 0 to {LARGEST_NUMBER:g}, not {quote(value)}."
        )
    return float(value)


def plain_number(name: str, value: Any) -> float | None:
    if isinstance(number := amount(name, value), str):
        try:
            number = float(number)
        except ValueError:
            raise InputError(f"{name}: cannot read {quote(value)} as a number.") from None
        number = amount(name, number)
    if name == "max_targets" and isinstance(number, float):
        return whole_number(name, int(number) if number.is_integer() else number, 0, 10**15)
    return number if isinstance(number, float) else None


def wind_parts(value: Any) -> tuple[Amount, Amount]:
    """Of its text, a pair, or the object that an instance file has. "none" is a calm."""
    parts: list[Any]
    if isinstance(value, Mapping):
        parts = [value.get("speed"), value.get("from")]
    elif isinstance(value, str):
        parts = ["0", "0"] if value.strip().lower() in ("none", "0") else value.split("@")
    else:
        parts = several(value)
    if len(parts) == 2:
        if isinstance(parts[1], int | float) and -360 <= parts[1] < 0:  # as a file may have it
            parts[1] += 360
        speed, direction = (amount("wind", part) for part in parts)
        if speed is not None and direction is not None:
            return speed, direction
    raise InputError(
        f"wind: cannot read {quote(value)}. Write SPEED@FROM: 20@270 and 20@W blow from the west."
    )


def file_option(name: str, value: Any) -> Any:
    is_content = isinstance(value, bytes) and name != "roads"
    if not (is_content or isinstance(value, str | os.PathLike)) or value == "":
        raise InputError(f"{name}: must be the path of a file, not {quote(value)}.")
    return value


def point_texts(value: Any) -> tuple[str, ...]:
    """The text of each point, of a text, a pair, or a list of either."""
    if isinstance(value, Mapping | bytes | set):
        raise InputError(f"depot_at: give a pair of numbers, or its text, not {quote(value)}.")
    items = several(value)
    is_one_pair = len(items) == 2 and all(_COORDINATE.fullmatch(str(item)) for item in items)
    points = [items] if is_one_pair else items
    return tuple(", ".join(map(str, several(point))) for point in points)
