"""Numbers as people write them: decimal commas, thousands marks, clock times and units."""

import re
from collections.abc import Iterable, Mapping

from mdtsp.formats.cells import ExactNumber
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.headings import key_of
from mdtsp.problem.errors import quote
from mdtsp.problem.limits import LARGEST_NUMBER

_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\2[0-9]{3})*)(?:([.,])([0-9]*))?")
_TYPOGRAPHY = str.maketrans("−–‐‑’\u202f\u2009", "----'  ")
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?")
_WITH_UNIT = re.compile(r"([0-9.,]{1,30}) ?([a-zA-Z/]{1,10})\.?")
_OTHER_MARK = {".": ",", ",": "."}
_LONGEST_NUMBER = 60


class BadCell(Exception):
    """A cell that cannot be read. Whoever knows its row and column reports it."""

    column: int | None = None


def plain(cell: str) -> str:
    """The cell with typographic signs made plain, and any guard against formulas removed."""
    return (cell if cell.isascii() else cell.translate(_TYPOGRAPHY)).removeprefix("'")


def is_number(cell: str) -> bool:
    text = plain(cell)
    return len(text) <= _LONGEST_NUMBER and bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def reads_either_way(cell: str) -> bool:
    """1,234 and 1.234 are each about one to some people, and about a thousand to others."""
    return type(cell) is not ExactNumber and bool(_EITHER_WAY.fullmatch(plain(cell)))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that most of these cells prove, if any does."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        text = plain(cell)
        if type(cell) is ExactNumber or len(text) > _LONGEST_NUMBER or _EITHER_WAY.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
            votes["."] += "." in text
            votes[","] += "," in text
        elif (match := _GROUPED.fullmatch(text)) and (
            mark := match[3] or _OTHER_MARK.get(match[2])
        ):
            votes[mark] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def number(cell: str, mark: str | None, what: str = "a number") -> float:
    """`mark` is the table's decimal mark. Where none is known, 1.234 is about one."""
    text = plain(cell)
    value = None
    if len(text) > _LONGEST_NUMBER:
        pass
    elif _PLAIN.fullmatch(text) and (
        (mark == "." and "," not in text) or not reads_either_way(cell)
    ):
        value = float(text.replace(",", "."))
    elif _EITHER_WAY.fullmatch(text):
        if mark is None and "," in text:
            raise BadCell(
                f"{quote(cell)} may be {text.replace(',', '.')} or {text.replace(',', '')}. "
                "Say which with --decimal comma or --decimal point"
            )
        value = float(text.replace(_OTHER_MARK[mark or "."], "").replace(",", "."))
    elif (match := _GROUPED.fullmatch(text)) and match[2] not in (match[3], mark):
        value = float(f"{match[1].replace(match[2], '')}.{match[4] or 0}")
    if value is None or abs(value) > LARGEST_NUMBER:
        raise BadCell(f"cannot read {quote(cell)} as {what}" if cell else "the cell is empty")
    return value


def quantity(
    cell: str, mark: str | None, what: str, units: Mapping[str, float], factor: float
) -> float:
    """An amount of at least 0. A unit in the cell takes the place of the column's `factor`."""
    if units is vocabulary.MINUTES_IN and (clock := _CLOCK.fullmatch(cell)):
        return 60 * int(clock[1]) + int(clock[2]) + int(clock[3] or 0) / 60
    if (match := _WITH_UNIT.fullmatch(cell)) and key_of(match[2]) in units:
        cell, factor = match[1], units[key_of(match[2])]
    value = number(cell, mark, what) * factor
    if not 0 <= value <= LARGEST_NUMBER:
        raise BadCell(f"{what} must be from 0 to {LARGEST_NUMBER:g}, not {quote(cell)}")
    return value
