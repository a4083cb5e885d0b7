"""A cell's value as text: as the spreadsheet shows it, but with every digit."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any

from mdtsp.formats.tables.cells.cleaning import ExactNumber

_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
# A time of day may stand alone, or on the day before the calendar starts.
_TIME = re.compile(r"(?:1899-12-3[01])?T?(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?")


def text_of(value: Any) -> str:
    kind = type(value)
    if kind is str:
        return value
    if kind is float or kind is int:
        return ExactNumber(repr(value).removesuffix(".0"))
    if kind is time:
        return clock(3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6)
    if kind is timedelta:
        return clock(value.total_seconds())
    if kind is datetime or kind is date:
        return str(value).removesuffix(" 00:00:00")
    return str(value).lower()


def text_of_iso(text: str) -> str:
    """A date, a time or a duration in ISO 8601, as strict xlsx and ods have them."""
    if match := _DURATION.fullmatch(text) or _TIME.fullmatch(text):
        parts = zip(reversed(match.groups()), (1, 60, 3600, 86_400), strict=False)
        return clock(sum(float(part or 0) * seconds for part, seconds in parts))
    return re.sub(r" 00:00:00[.0Z]*$", "", text.replace("T", " "))


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(abs(seconds)), 60)
    return f"{'-' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}:{rest:02}"
