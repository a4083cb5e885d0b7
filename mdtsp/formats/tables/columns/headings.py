"""What a heading says about its column."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.coordinates import angle
from mdtsp.formats.tables.cells.words import LONGEST_HEADING, key_of, words_in

_BRACKETED = re.compile(r"[(\[（].*")
_MOST_OF_AN_AXIS = 20
_LONG_AXES = {
    axis: sorted((word for word in words - vocabulary.WEAK_AXES if len(word) >= 7), key=len)[::-1]
    for axis, words in vocabulary.AXES.items()
}


class _Mention(NamedTuple):
    """An axis named in a heading, and the rest of the heading."""

    column: int
    rest: str
    is_sure: bool


class AxisPair(NamedTuple):
    axes: tuple[str, str]
    columns: tuple[int, int]
    rest: str


def is_one_of(heading: str, keys: frozenset[str]) -> bool:
    """Whether the heading is one of these, with or without a unit or a remark in brackets."""
    words = words_in(_BRACKETED.sub("", heading))
    return any(
        "".join(words[:length]) in keys and _is_unit_or_nothing("".join(words[length:]))
        for length in range(1, len(words) + 1)
    )


def unit_in(heading: str, units: Mapping[str, float]) -> float | None:
    """The factor of the unit that the heading ends in."""
    words = words_in(heading)
    endings = ("".join(words[start:]).replace("per", "") for start in range(1, len(words)))
    return next((units[ending] for ending in endings if ending in units), None)


def remark_in(heading: str) -> str:
    """What stands in brackets, unless it only describes a clock time."""
    remark = match[0].strip("()[]（） ") if (match := _BRACKETED.search(heading)) else ""
    return "" if ":" in remark else remark


def measures_no_time(heading: str) -> bool:
    """As in "battery (%)" and "endurance (km)"."""
    words = words_in(heading)
    return "%" in heading or bool(words[1:] and words[-1] in vocabulary.NOT_TIMES)


def names_field(heading: str, field: str) -> bool:
    is_other_quantity = field == "max_time" and measures_no_time(heading)
    return is_one_of(heading, vocabulary.FIELDS[field]) and not is_other_quantity


def columns_naming(axis: str, headings: Sequence[str]) -> list[int]:
    """The columns whose headings surely name this axis, whether or not they have a partner."""
    return [
        column
        for column, heading in enumerate(headings)
        if any(each[0] == axis and each[2] for each in _axes_in(heading[: LONGEST_HEADING + 1]))
    ]


def _is_unit_or_nothing(text: str) -> bool:
    unit = text.removeprefix("in").replace("per", "")
    return not text or unit in vocabulary.MINUTES_IN or unit in vocabulary.KMH_IN


def axis_pairs(headings: Sequence[str]) -> list[AxisPair]:
    """The pairs of columns whose headings name coordinates, latitude and longitude first."""
    mentions: dict[str, list[_Mention]] = {axis: [] for axis in vocabulary.AXES}
    for column, heading in enumerate(headings):
        if not heading or (heading[-1].isdigit() and heading[0] in "-0123456789"):
            continue
        for axis, rest, is_sure in _axes_in(heading[: LONGEST_HEADING + 1]):
            if len(mentions[axis]) < _MOST_OF_AN_AXIS:
                mentions[axis].append(_Mention(column, rest, is_sure))
    pairs = []
    for axes in (("lat", "lon"), ("x", "y")):
        firsts, seconds = mentions[axes[0]], mentions[axes[1]]
        if all(any(each.is_sure for each in side) for side in (firsts, seconds)):
            firsts, seconds = (
                [each for each in side if each.is_sure] for side in (firsts, seconds)
            )
        couples = [(a, b) for a in firsts for b in seconds if a.column != b.column]
        alike = [(a, b) for a, b in couples if a.rest == b.rest]
        unlike = [
            (a, b)
            for a, b in couples
            if (a.is_sure and b.is_sure) or (abs(a.column - b.column) == 1 and _is_lat(axes, a))
            if not any(a == c or b == d for c, d in alike)
        ]
        pairs += [
            AxisPair(axes, (a.column, b.column), max(a.rest, b.rest)) for a, b in alike + unlike
        ]
    return pairs


def order_in(heading: str) -> str | None:
    """The order of a pair in one cell, where the heading gives it."""
    key = key_of(heading)
    lat, lon = re.search("lat|breite", key), re.search("lon|lng|lange|laenge", key)
    if lat and lon:
        return "lat_lon" if lat.start() < lon.start() else "lon_lat"
    return None


def _is_lat(axes: tuple[str, str], mention: _Mention) -> bool:
    return axes[0] == "lat" and mention.is_sure


@lru_cache(maxsize=4096)
def _axes_in(heading: str) -> tuple[tuple[str, str, bool], ...]:
    words = words_in(heading)
    found = {axis: match for axis in vocabulary.AXES if (match := _mention_of(axis, words))}
    if found and (value := angle(heading)) and (value.label or not heading.isascii()):
        return ()  # a coordinate that names its axis, as in lat=52.5
    if all(axis in found and found[axis][1] for axis in ("lat", "lon")):
        return ()  # a pair in one cell, or a sentence
    return tuple((axis, *match) for axis, match in found.items())


def _mention_of(axis: str, words: tuple[str, ...]) -> tuple[str, bool] | None:
    known, key = vocabulary.AXES[axis], "".join(words)

    def rest(others: Sequence[str]) -> str:
        # "Latitude (N)" goes with "Longitude (E)", and "Y lat" with "X long".
        sides = ("x", "y", "n", "e", "w", "o", "north", "south", "east", "west")
        return " ".join(word for word in others if axis in "xy" or word not in sides)

    if key in known:
        return "", key not in vocabulary.WEAK_AXES
    for index, word in sorted(enumerate(words), key=lambda pair: pair[1] in vocabulary.WEAK_AXES):
        if word in known:
            return rest(words[:index] + words[index + 1 :]), word not in vocabulary.WEAK_AXES
    for word in _LONG_AXES[axis]:
        if word in key:
            return key.replace(word, "", 1), True
    for word in vocabulary.SHORT_AXES[axis]:
        if key.endswith(word) or key.startswith(word):
            return key.removesuffix(word) if key.endswith(word) else key[len(word) :], False
    return None
