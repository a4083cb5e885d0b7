"""What a clock's notation may also mean: a time of day, or minutes and seconds."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from mdtsp.formats.contents import Notes
from mdtsp.problem.errors import quote

_TIME = re.compile(
    r"(?:(?P<day>\d{4}-\d\d-\d\d)[ T])?(?P<hours>[0-9]{1,2})"
    r"(?:[:h](?P<minutes>[0-5][0-9])(?::(?P<seconds>[0-5][0-9]))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?|(?P<word>uhr))?",
    re.IGNORECASE,
)
_DAY = 1440
_EARLIEST = 4 * 60  # 1:30 is more likely a delay than the middle of the night
_TEN_HOURS_OR_MORE = re.compile(r"([1-9][0-9]+):([0-5][0-9])(:00)?")


def warn_of_long_endurance(text: str, notes: Notes) -> None:
    """A drone shows its battery as 25:00, and a plan for 25 hours would not bring it back."""
    if match := _TEN_HOURS_OR_MORE.fullmatch(text):
        notes.warn(
            f"Took the endurance {quote(text)} for hours and minutes. For minutes and seconds, "
            f"write 0:{match[1]}:{match[2]}."
        )


def is_time_of_day(text: str) -> bool:
    return _minutes(text) is not None


def delays_by_clock(texts: Sequence[str], notes: Notes) -> dict[str, float]:
    """Minutes after the earliest, by text; or nothing, if these are not all times of day.

    `texts` has one for each vehicle, which is empty if it has none.
    """
    given = [text for text in dict.fromkeys(texts) if text]
    times = {text: time for text in given if (time := _minutes(text)) is not None}
    if not times:
        return {}
    first = min(times, key=times.__getitem__)
    is_certain = any(re.search("[ap]|uhr", text.lower()) for text in times)
    has_days = {time >= _DAY for time in times.values()}
    if (
        len(times) < len(given)
        or len(has_days) > 1
        or (times[first] < _EARLIEST and not is_certain)
    ):
        if (last := max(times, key=times.__getitem__)) and _EARLIEST <= times[last] < _DAY:
            notes.warn(
                f"Took the start time {quote(last)} for a delay of {times[last]:g} minutes, since "
                "not every start time is a time of day from 4:00 on."
            )
        return {}
    blanks = " A vehicle with none may leave then too." if not all(texts) else ""
    notes.warn(
        f"Took the start times for times of day, so the plan's time 0 is {quote(first)}.{blanks} "
        "For a delay, write a number or a unit, as in 90min."
    )
    return {text: time - times[first] for text, time in times.items()}


def _minutes(text: str) -> float | None:
    """Since midnight; with a date, since the calendar began."""
    match = _TIME.fullmatch(text)
    if not match or not (match["minutes"] or match["half"] or match["word"]):
        return None
    hours = int(match["hours"])
    if hours > (12 if match["half"] else 23):
        return None
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    with suppress(ValueError):
        days = date.fromisoformat(match["day"]).toordinal() if match["day"] else 0
        return (
            days * _DAY + 60 * hours + int(match["minutes"] or 0) + int(match["seconds"] or 0) / 60
        )
    return None
