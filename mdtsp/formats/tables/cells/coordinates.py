"""Coordinates in cells: hemisphere letters, minutes and seconds, WKT, and pairs."""

import re
from typing import NamedTuple

from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.numbers import BadCell, is_number, plain
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.problem.errors import quote

LIMITS = {"lat": 90, "lon": 180}
AXIS_NAMES = {"lat": "latitude", "lon": "longitude", "x": "x", "y": "y"}
AXIS_OF_SIDE = {"N": "lat", "S": "lat", "E": "lon", "W": "lon", "O": "lon"}

_SIGNS = str.maketrans("º˚度도′‘´`分분″”“秒초,", "°°°°''''''\"\"\"\"\".")
_DECIMAL = re.compile(r"-?[0-9]{1,3}(?:[.,][0-9]{1,40})?")
_WITH_SIDE = re.compile(rf"({_DECIMAL.pattern})°? ?([NSEW]?)")
_LETTERED = re.compile(r"(\d+)\s*d\s*(\d+)\s*m\s*([\d.]+)\s*s")
_SIDE_WORD = re.compile(r"NORTH|SOUTH|EAST|WEST|NORD|OST")
_FOREIGN_SIDES = {
    side: re.compile(words)
    for side, words in {
        "N": r"С\.? ?Ш\.?|ПН\.? ?Ш\.?|北[纬緯]|북위",
        "S": r"Ю\.? ?Ш\.?|ПД\.? ?Ш\.?|南[纬緯]|남위",
        "E": r"В\.? ?Д\.?|СХ\.? ?Д\.?|[东東][经経經]|동경",
        "W": r"З\.? ?Д\.?|ЗХ\.? ?Д\.?|西[经経經]|서경",
    }.items()
}
_LABEL = re.compile(r"([^\W\d_]{1,14})\.? ?[=:：] ?")
_AXIS_OF_LABEL = {word: axis for axis in LIMITS for word in vocabulary.AXES[axis]}
_AXIS_OF_LABEL |= dict.fromkeys("шφb", "lat") | dict.fromkeys("дλl", "lon")
_PART = r"[0-9]+(?:\.[0-9]*)?"
_DEGREES = re.compile(
    rf"""(?P<before>[NSEWO])?\s*(?P<sign>[+-])?\s*(?P<degrees>{_PART}|\.[0-9]+)
    (?:(?:\s*[°:]\s*|\s+|-)(?P<minutes>{_PART})
        (?:(?:\s*[':]\s*|\s+|-)(?P<seconds>{_PART})\s*(?:"|'')?|\s*')?
    |\s*°)?
    \s*(?P<after>[NSEWO])?""",
    re.VERBOSE,
)
_PACKED = re.compile(r"([0-9]{2,3})([0-5][0-9])([0-5][0-9](?:\.[0-9]+)?)([NSEW])")
_WKT = re.compile(
    r"(?:SRID=\d+;\s*)?(?:MULTI)?POINT\s*(?:Z|M|ZM)?\s*\(+\s*([^\s,()]+)\s+([^\s,()]+)"
    r"([^,()]*)\)+",
    re.IGNORECASE,
)
_GEOJSON = re.compile(
    r"""\{.*coordinates["']\s*:\s*\[\s*([^\s,\[\]]+)\s*,\s*([^\s,\]]+)(,[^\]]*)?.*\}"""
)
_MEASURED = re.compile(r"POINT\s*M\b", re.IGNORECASE)
_LAST_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]$")
_PAIR_GAPS = [
    re.compile(gap)
    for gap in (r"[;/|]", r",\s", ",", r"(?<=[NSns])\s*(?=[\dEWO])", r"\s(?=[EWO]\s?\d)", r"\s+")
]
_LONGEST_COORDINATE, _LONGEST_PAIR = 60, 300


class Angle(NamedTuple):
    degrees: float  # negative if signed so; `side` is not applied
    side: str
    label: str = ""  # the axis, where the cell names it

    @property
    def axis(self) -> str:
        return AXIS_OF_SIDE.get(self.side, self.label)


def angle(cell: str) -> Angle | None:
    if len(cell) > _LONGEST_COORDINATE:
        return None
    if simple := _WITH_SIDE.fullmatch(cell):
        return Angle(float(simple[1].replace(",", ".")), simple[2])
    if (label := _LABEL.match(cell)) and (axis := _AXIS_OF_LABEL.get(key_of(label[1]))):
        value = angle(cell[label.end() :])
        return value and value._replace(label=axis)
    text = plain(cell).translate(_SIGNS)
    if is_number(text) and text.count(".") <= 1 and " " not in text and "'" not in text:
        return Angle(float(text), "")
    text = _LETTERED.sub(r"\1°\2'\3", text).upper().replace("DEG", "°")
    text = _SIDE_WORD.sub(lambda word: word[0][0].replace("O", "E"), text)
    for side, words in () if cell.isascii() else _FOREIGN_SIDES.items():
        text = words.sub(side, text)
    if packed := _PACKED.fullmatch(text):
        text = " ".join(packed.groups())
    match = _DEGREES.fullmatch(text)
    if not match or (match["before"] and match["after"]):
        return None
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        return None
    size = sum(float(part) / 60**place for place, part in enumerate(parts))
    return Angle(-size if match["sign"] == "-" else size, match["before"] or match["after"] or "")


def degrees(cell: str, axis: str, default_side: str = "", meaning_of_o: str = "") -> float:
    """Signed degrees. The letter O is east in German and Dutch, but west in French and Spanish."""
    if not default_side and _DECIMAL.fullmatch(cell):  # by far the commonest, so made quick
        value = float(cell.replace(",", "."))
        if abs(value) <= LIMITS[axis]:
            return value
    found = angle(cell)
    if found is None:
        cause = f"cannot read {quote(cell)} as a coordinate" if cell else "the cell is empty"
        raise BadCell(cause)
    value, side = found.degrees, found.side or default_side
    if {AXIS_OF_SIDE.get(side, ""), found.label} - {axis, ""}:
        raise BadCell(f"{quote(cell)} is not a {AXIS_NAMES[axis]}, to judge by its letter")
    if side == "O" and not (side := meaning_of_o):
        raise BadCell(f"the O in {quote(cell)} may be east or west; write E or W")
    if side in ("N", "E") and value < 0:
        raise BadCell(f"the sign and the letter of {quote(cell)} disagree")
    if abs(value) > LIMITS[axis]:
        raise BadCell(
            f"{quote(cell)} is not a {AXIS_NAMES[axis]}, which lies within ±{LIMITS[axis]}°"
        )
    return -abs(value) if side in ("S", "W") else value


def is_coordinate(cell: str) -> bool:
    return is_number(cell) or angle(cell) is not None


def geometry(cell: str) -> tuple[str, str] | None:
    """The x and y of a point in WKT or GeoJSON."""
    match = len(cell) <= _LONGEST_PAIR and (_WKT.fullmatch(cell) or _GEOJSON.fullmatch(cell))
    return (match[1], match[2]) if match else None


def pair(cell: str) -> tuple[str, str] | None:
    """The two coordinates in one cell, in the order written."""
    parts = _parts(cell)
    return (parts[0], parts[1]) if parts else None


def has_height(cell: str) -> bool:
    """Whether a third coordinate follows the pair. Programs that know no height write 0."""
    is_measure = _MEASURED.search(cell[:_LONGEST_PAIR])
    return not is_measure and any(part.strip("+-0.,m ") for part in _parts(cell)[2:3])


def _parts(cell: str) -> list[str]:
    if len(cell) > _LONGEST_PAIR:
        return []
    if match := _WKT.fullmatch(cell) or _GEOJSON.fullmatch(cell):
        return [match[1], match[2], *(match[3] or "").replace(",", " ").split()]
    if bracketed := _LAST_BRACKETS.search(cell):  # also after an address, as portals write it
        cell = bracketed[1].strip()
    for gap in _PAIR_GAPS:
        parts = [part.strip() for part in gap.split(cell.removeprefix("geo:"))]
        # Decimal points rule out decimal commas, and minutes and seconds.
        is_triple = len(parts) == 3 and "." in parts[0] and is_number(parts[2].rstrip("m "))
        if (len(parts) == 2 or is_triple) and all(map(is_coordinate, parts[:2])):
            return parts
    return []
