"""A wind as people write it: 20@270, or 5 m/s from NW."""

import re

from mdtsp.formats.tables.cells.numbers import BadCell, is_number, number
from mdtsp.problem.errors import quote

_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
_SIDES = {"NORTH": "N", "EAST": "E", "SOUTH": "S", "WEST": "W"}
_DEGREES = re.compile(r" ?([°º]|deg(rees)?)$", re.IGNORECASE)
_BETWEEN = re.compile(r"@| from ", re.IGNORECASE)


def speed_and_direction(cell: str) -> tuple[str, str]:
    """The text of each."""
    parts = [part.strip() for part in _BETWEEN.split(cell)]
    if len(parts) != 2 or not all(parts):
        raise BadCell(f"cannot read {quote(cell)} as a wind's SPEED@FROM, such as 20@270 or 20@W")
    return parts[0], parts[1]


def bearing(cell: str) -> float:
    """Degrees clockwise from north, of a number or a point of the compass."""
    text = re.sub("[ -]", "", cell.upper())
    for side, letter in _SIDES.items():
        text = text.replace(side, letter)
    if text in _COMPASS:
        return 360 * _COMPASS.index(text) / len(_COMPASS)
    if is_number(text := _DEGREES.sub("", cell)) and abs(degrees := number(text, ".")) <= 360:
        return degrees
    raise BadCell(f"a wind comes from 0 to 360 degrees, or from N, NE and so on, not {quote(cell)}")
