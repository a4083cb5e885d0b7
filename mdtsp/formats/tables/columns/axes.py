"""Reading each row's position, once it is settled whether the numbers are degrees."""

from collections.abc import Sequence
from dataclasses import dataclass

from mdtsp.formats.contents import Fields, Notes
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.coordinates import (
    AXIS_NAMES,
    LIMITS,
    Angle,
    angle,
    degrees,
    geometry,
    pair,
)
from mdtsp.formats.tables.cells.numbers import BadCell, number
from mdtsp.formats.tables.cells.words import key_of, words_in
from mdtsp.formats.tables.columns.headings import order_in
from mdtsp.formats.tables.columns.minutes import warn_of_lost_minutes, with_parts
from mdtsp.formats.tables.columns.positions import Columns
from mdtsp.formats.tables.table import Layout, Row
from mdtsp.problem import InputError
from mdtsp.problem.errors import quote

Axes = tuple[str, str]
LAT_LON, LON_LAT, X_Y = ("lat", "lon"), ("lon", "lat"), ("x", "y")
_CELL_ORDERS = {"lat_lon": LAT_LON, "lon_lat": LON_LAT, "x_y": X_Y}
_SIDE_WORDS = {
    "lat": ("S", {"s", "south", "sud", "sur", "南纬", "南緯"}),
    "lon": ("W", {"w", "west", "ouest", "西经", "西経", "西經"}),
}
_OTHER_SIDE_WORDS = {"n", "north", "e", "east", "o", "negative", "neg"}
_SURVEYED_DECIMALS = 4


@dataclass
class Positions:
    """`sources` holds the columns of each of `axes`; or one column, which holds both."""

    layout: Layout
    sources: list[list[int]]
    axes: Axes = X_Y
    default_sides: tuple[str, str] = ("", "")
    meaning_of_o: str = ""

    @property
    def columns(self) -> list[int]:
        return [column for source in self.sources for column in source]

    @property
    def is_geographic(self) -> bool:
        return "lat" in self.axes

    def texts(self, row: Row) -> Sequence[str]:
        if len(self.sources) == 1:
            return pair(row.at(self.sources[0][0])) or ()
        return [
            row.at(source[0]) if len(source) == 1 else " ".join(map(row.at, source)).strip()
            for source in self.sources
        ]

    def read(self, row: Row, mark: str | None) -> Fields:
        texts, index = self.texts(row), 0
        position = {}
        try:
            if not texts:
                cell = row.at(self.sources[0][0])
                raise BadCell(f"cannot read {quote(cell)} as a point" if cell else "it is empty")
            for index, axis in enumerate(self.axes):
                position[axis] = (
                    degrees(texts[index], axis, self.default_sides[index], self.meaning_of_o)
                    if self.is_geographic
                    else number(texts[index], mark, "a coordinate")
                )
        except BadCell as fault:
            fault.column = self.sources[-index][0]
            raise
        return position

    def describe(self) -> str:
        names = [AXIS_NAMES[axis] for axis in self.axes]
        labels = [self.layout.label(source[0]) for source in self.sources]
        if len(labels) == 1:
            return f"{names[0]}, then {names[1]}, from {labels[0]}"
        return f"{names[0]} from {labels[0]}, {names[1]} from {labels[1]}"

    def as_options(self) -> dict[str, int]:
        if len(self.sources) == 1:
            return {"_".join(self.axes): self.sources[0][0]}
        return {axis: source[0] for axis, source in zip(self.axes, self.sources, strict=True)}


def positions_in(layout: Layout, columns: Columns, options: ReadOptions, notes: Notes) -> Positions:
    fields = sorted(columns)  # lat before lon, x before y, first before second
    positions = Positions(layout, [[columns[field]] for field in fields])
    if fields[0] == "lat":
        positions.sources = [with_parts(layout, columns[axis], axis) for axis in LAT_LON]
        warn_of_lost_minutes(layout, positions.sources, notes)
    texts = [texts for row in layout.sample if len(texts := positions.texts(row)) == 2]
    points = [(a, b) for one, two in texts if (a := angle(one)) and (b := angle(two))]
    stated = _stated_axes(layout, fields[0], positions.columns[0])
    is_on_grid = options.crs and not (stated in (LAT_LON, LON_LAT) and _fit(points, stated))
    if options.coordinates == "planar" or is_on_grid:
        positions.axes = ("y", "x") if stated == LAT_LON else X_Y
    elif stated in (LAT_LON, LON_LAT):
        positions.axes = stated
        _check_degrees(positions, points)
    elif fields[0] in options.column and options.coordinates is None:
        positions.axes = X_Y
        fits = _fit(points, LON_LAT) or _fit(points, LAT_LON)
        if fits and _precision(texts) >= (2 if _is_a_region(points, True) else _SURVEYED_DECIMALS):
            notes.warn(
                f"Took {positions.describe()} as points on a plane, but they look like degrees. "
                "If they are, name them with --column lat=HEADING --column lon=HEADING."
            )
    else:
        positions.axes = _guessed_axes(positions, stated, texts, points, options, notes)
    if positions.is_geographic:
        _read_sides_from_headings(positions, points, notes)
    return positions


def _stated_axes(layout: Layout, field: str, column: int) -> Axes | None:
    if field != "pair":
        return {"lat": LAT_LON, "x": X_Y, **_CELL_ORDERS}.get(field)
    if any(map(geometry, layout.values(column))) or "xy" in key_of(layout.headings[column]):
        return X_Y
    return _CELL_ORDERS.get(order_in(layout.headings[column]) or "")


def _check_degrees(positions: Positions, points: list[tuple[Angle, Angle]]) -> None:
    """Where a whole column is out of range, no single row is to blame."""
    lat = positions.axes.index("lat")
    if not points or any(abs(point[lat].degrees) <= LIMITS["lat"] for point in points):
        return
    label = positions.layout.label(positions.sources[-lat][0])
    place = positions.layout.place(positions.layout.sample[0].number)
    if all(abs(p[lat].degrees) <= 180 and abs(p[1 - lat].degrees) <= 90 for p in points):
        raise InputError(
            f"{place} and on: every latitude in {label} is beyond ±90°. If latitude and longitude "
            "are swapped, correct the file, or say which is which with --column."
        )
    raise InputError(
        f"{place} and on: the latitudes in {label} are beyond ±90°. If they are metres on a map "
        "grid, read them with --coordinates planar; otherwise correct them."
    )


def _guessed_axes(
    positions: Positions,
    stated: Axes | None,
    texts: list[Sequence[str]],
    points: list[tuple[Angle, Angle]],
    options: ReadOptions,
    notes: Notes,
) -> Axes:
    sides = {first.axis for first, _ in points if first.axis}
    if len(sides) == 1:
        return LAT_LON if "lat" in sides else LON_LAT
    usual, other = (LON_LAT, LAT_LON) if stated else (LAT_LON, LON_LAT)
    order = next((axes for axes in (usual, other) if _fit(points, axes)), None)
    words = {word for c in positions.columns for word in words_in(positions.layout.headings[c])}
    cells = [text for both in texts for text in both]
    is_geometry = any(map(geometry, positions.layout.values(positions.columns[0])))
    is_told = (
        options.coordinates == "geographic"
        or bool(order and words & (vocabulary.DEGREES - {"dec", "decimal"}))
        or (order and any("°" in cell for cell in cells))
    )
    if is_told and stated and order != other:
        return usual
    is_precise = _precision(texts) >= (_SURVEYED_DECIMALS if stated and not is_geometry else 1)
    is_one_cell = len(positions.sources) == 1
    if is_told or (order and is_precise and (is_one_cell or _is_a_region(points, bool(stated)))):
        positions.axes = order or usual
        if not is_geometry or order != usual:
            notes.warn(
                f"Took the coordinates for degrees: {positions.describe()}. "
                "If that is wrong, use --coordinates planar, or --column."
            )
        return positions.axes
    may_be_degrees = order and is_precise and any(abs(a.degrees) > 1 for p in points for a in p)
    if may_be_degrees and not stated:
        raise InputError(
            "the numbers may be latitude and longitude, or x and y. Add a header that says which, "
            "or use --coordinates geographic or --coordinates planar."
        )
    if (may_be_degrees and order == usual) or not stated or (is_geometry and order):
        notes.warn(
            f"Took the coordinates for points on a plane: {positions.describe()}. "
            "If they are degrees, use --coordinates geographic."
        )
    return X_Y


def _precision(texts: list[Sequence[str]]) -> int:
    decimals = sorted(
        len(cell.replace(",", ".").partition(".")[2]) for two in texts for cell in two
    )
    return decimals[len(decimals) // 2] if decimals else 0


def _fit(points: list[tuple[Angle, Angle]], axes: Axes) -> bool:
    """Whether nearly all are in range. The odd bad row is then reported as one."""
    limits = [LIMITS[axis] for axis in axes]
    inside = sum(abs(a.degrees) <= limits[0] and abs(b.degrees) <= limits[1] for a, b in points)
    return bool(points) and inside >= 0.97 * len(points)


def _is_a_region(points: list[tuple[Angle, Angle]], is_headed_x_y: bool) -> bool:
    """Places on Earth huddle far from (0, 0), while made-up points spread out from it."""
    points = [(a, b) for a, b in points if a.degrees or b.degrees] or points
    columns = [[point[index].degrees for point in points] for index in (0, 1)]
    span = max(max(column) - min(column) for column in columns)
    offset = max(min(map(abs, column)) for column in columns)
    may_be_chance = is_headed_x_y and len(points) < 12
    return offset > max(1, span * (10 if may_be_chance else 1))


def _read_sides_from_headings(
    positions: Positions, points: list[tuple[Angle, Angle]], notes: Notes
) -> None:
    """Under "Longitude (°W)", 3.1 is west."""
    layout, sides = positions.layout, ["", ""]
    for index, source in enumerate(positions.sources if len(positions.sources) == 2 else ()):
        axis, words = positions.axes[index], set(words_in(layout.headings[source[0]]))
        side, names = _SIDE_WORDS[axis]
        is_unsigned = all(p[index].degrees >= 0 and not p[index].side for p in points)
        if words & names and not words & _OTHER_SIDE_WORDS and is_unsigned:
            sides[index] = side
            notes.warn(f"Took every value in {layout.label(source[0])} as °{side}, as it says.")
    positions.default_sides = (sides[0], sides[1])
    keys = " ".join(key_of(heading) for heading in layout.headings)
    if any(word in keys for word in ("lange", "laenge", "lengte", "koordinaten")):
        positions.meaning_of_o = "E"
    elif any(word in f"{keys} " for word in ("longitud ", "longitudine", "nom ", "nome ")):
        positions.meaning_of_o = "W"
