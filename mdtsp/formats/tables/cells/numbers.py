"""Numbers as people write them: decimal commas, thousands marks, clock times and units."""

import re
from collections.abc import Iterable, Mapping

from mdtsp.formats.contents import Notes
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.cleaning import ExactNumber
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.limits import LARGEST_NUMBER

_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\2[0-9]{3})*)(?:([.,])([0-9]*))?")
_TYPOGRAPHY = str.maketrans("−–‐‑－’\u202f\u2009．，０１２３４５６７８９", "-----'  .,0123456789")
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?")
_WITH_UNIT = re.compile(r"([0-9.,]{1,30}) ?((?:[^\W\d]|/){1,10})\.?")
_HOURS_AND_MINUTES = re.compile(r"([0-9]{1,4}) ?h ?([0-5]?[0-9]) ?(?:m|min)?", re.IGNORECASE)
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


def is_clock_time(cell: str) -> bool:
    """Also a span, such as 8:00-12:00."""
    return all(_CLOCK.fullmatch(time.strip()) for time in plain(cell).split("-", 1))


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


def settled_mark(cells: list[str], separator: str | None, notes: Notes) -> str | None:
    """As `decimal_mark`; but where no cell proves one and it matters, ask or warn."""
    mark = notes.guesses["decimal"] = decimal_mark(cells[:2000]) or decimal_mark(cells)
    doubtful = [] if mark else [cell for cell in cells if reads_either_way(cell)]
    if not doubtful:
        return mark
    # No program writes both 1.200 and 20 as decimals.
    has_whole = any(cell.isdecimal() and cell != "0" for cell in cells)
    for cell in doubtful:
        if "," in cell or (has_whole and cell.endswith("0")):
            raise InputError(f"{_either_way(cell)}, since no other number tells.")
    if has_whole or separator == ";":
        notes.warn(
            f"Took the point in {quote(doubtful[0])} for a decimal point. "
            "If it marks thousands, use --decimal comma."
        )
    return None


def _either_way(cell: str) -> str:
    decimal, whole = cell.replace(",", "."), cell.replace(",", "").replace(".", "")
    return (
        f"{quote(cell)} may be {float(plain(decimal)):g} or {whole}. "
        "Say which with --decimal comma or --decimal point"
    )


def number(cell: str, mark: str | None, what: str = "a number") -> float:
    """`mark` is the table's decimal mark. Where none is known, 1.234 is about one."""
    text = plain(cell)
    value = None
    if len(text) > _LONGEST_NUMBER:
        pass
    elif _PLAIN.fullmatch(text) and not reads_either_way(cell):
        value = float(text.replace(",", "."))
    elif _EITHER_WAY.fullmatch(text):
        if mark is None and "," in text:
            raise BadCell(_either_way(cell))
        value = float(text.replace(_OTHER_MARK[mark or "."], "").replace(",", "."))
    elif (match := _GROUPED.fullmatch(text)) and match[2] not in (match[3], mark):
        value = float(f"{match[1].replace(match[2], '')}.{match[4] or 0}")
    if value is None or abs(value) > LARGEST_NUMBER:
        raise BadCell(f"cannot read {quote(cell)} as {what}" if cell else "the cell is empty")
    return value


def quantity(
    cell: str, mark: str | None, what: str, units: Mapping[str, float]
) -> tuple[float, bool]:
    """The amount, and whether the cell gives a unit, in which case it is in minutes or km/h."""
    if cell.isdecimal():  # most cells, so they skip the patterns
        return number(cell, mark, what), False
    clock = _CLOCK.fullmatch(cell) or _HOURS_AND_MINUTES.fullmatch(cell)
    if clock and units is vocabulary.MINUTES_IN:
        hours, minutes, seconds = (*clock.groups("0"), "0")[:3]
        return 60 * int(hours) + int(minutes) + int(seconds) / 60, True
    if (match := _WITH_UNIT.fullmatch(cell)) and key_of(match[2]) in units:
        return number(match[1], mark, what) * units[key_of(match[2])], True
    return number(cell, mark, what), False
