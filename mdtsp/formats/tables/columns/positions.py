"""Which columns hold the positions."""

from collections.abc import Callable

from mdtsp.formats.contents import Notes
from mdtsp.formats.options import POSITION_FIELDS, ReadOptions
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.coordinates import LIMITS, angle, geometry, is_coordinate, pair
from mdtsp.formats.tables.cells.numbers import is_number
from mdtsp.formats.tables.cells.words import words_in
from mdtsp.formats.tables.columns.headings import AxisPair, axis_pairs, columns_naming, order_in
from mdtsp.formats.tables.columns.layout import list_of_columns, named_column
from mdtsp.formats.tables.columns.minutes import with_parts
from mdtsp.formats.tables.columns.rules import rule_in
from mdtsp.formats.tables.table import Layout
from mdtsp.problem import InputError
from mdtsp.problem.errors import listed

Columns = dict[str, int]
"""By field. "pair" is one column, and "first" and "second" are two, whose meaning is open."""

_PARTNERS = {"lat": "lon", "lon": "lat", "x": "y", "y": "x"}
_SAME_DEGREES = 0.001
NAME_THEM = "Name them with --column lat=HEADING --column lon=HEADING, or with x and y."


def position_columns(layout: Layout, options: ReadOptions, notes: Notes) -> Columns:
    """Empty where no column looks like a position."""
    if named := named_positions(layout, options):
        return named
    ignored = {field for field, name in options.column.items() if not name}
    pairs = [each for each in axis_pairs(layout.headings) if not ignored & set(each.axes)]
    filled = [each for each in pairs if all(_holds(layout, c, is_coordinate) for c in each.columns)]
    geographic = [each for each in filled if each.axes[0] == "lat" and _in_range(layout, each)]
    planar = [each for each in filled if each.axes[0] == "x"]
    if (options.coordinates == "planar" or options.crs) and planar:
        return _only_pair(layout, planar, notes)
    if geographic:
        return _only_pair(layout, geographic, notes)
    cell = _pair_column(layout)
    if cell is not None and (not filled or _holds_degrees(layout, cell)):
        return {"pair": cell}
    if planar or filled:
        return _only_pair(layout, planar or filled, notes)
    if pairs:  # so that the error names the first bad cell
        return dict(zip(pairs[0].axes, pairs[0].columns, strict=True))
    return {} if any(layout.headings) else _unheaded(layout)


def no_positions(layout: Layout) -> InputError:
    if not any(layout.headings):
        return InputError(
            "cannot tell which columns hold the coordinates. Add a header such as name,lat,lon, "
            "or give their numbers, as in --column lat=2 --column lon=3; on a plane, x=2 and y=3."
        )
    return InputError(
        f"found no coordinates among the columns {list_of_columns(layout)}. {NAME_THEM} "
        "Addresses alone are not enough. A distance matrix needs its names in the first column."
    )


def named_positions(layout: Layout, options: ReadOptions) -> Columns:
    columns = {
        field: named_column(layout, field, name)
        for field, name in options.column.items()
        if field in POSITION_FIELDS and name
    }
    if len(columns) == 1 and (field := next(iter(columns))) in _PARTNERS:
        partner = _partner_of(layout, field, columns[field])
        columns |= {} if partner is None else {_PARTNERS[field]: partner}
    is_cell = len(columns) == 1 and not columns.keys() & _PARTNERS.keys()
    is_pair = set(columns) in ({"lat", "lon"}, {"x", "y"}) and len(set(columns.values())) == 2
    if columns and not is_cell and not is_pair:
        raise InputError(
            "column: name two different columns as lat and lon, or as x and y; or one that holds "
            "both, as lat_lon, lon_lat or x_y."
        )
    return columns


def _partner_of(layout: Layout, axis: str, column: int) -> int | None:
    """The other column of a pair: by its heading, or else the only one that could be it."""
    other = _PARTNERS[axis]
    pairs = [each for each in axis_pairs(layout.headings) if axis in each.axes]
    pairs.sort(key=lambda each: column not in each.columns)
    headed = [each.columns[each.axes.index(other)] for each in pairs]
    headed += columns_naming(other, layout.headings)
    if headed := [each for each in headed if each != column]:
        return headed[0]
    free = [c for c in range(min(len(layout.headings), 50)) if c != column]
    numeric = [
        c for c in free if _holds(layout, c, is_coordinate) and not rule_in(layout.headings[c])
    ]
    if not all(map(str.isdecimal, layout.values(column))):  # whole numbers are then ids or counts
        numeric = [c for c in numeric if not all(map(str.isdecimal, layout.values(c)))]
    return numeric[0] if len(numeric) == 1 else None


def _holds(layout: Layout, column: int, test: Callable[[str], object]) -> bool:
    values = layout.values(column)
    return bool(values) and 2 * sum(bool(test(value)) for value in values) >= len(values)


def _in_range(layout: Layout, found: AxisPair) -> bool:
    def is_degrees(cell: str) -> bool:
        return (value := angle(cell)) is not None and abs(value.degrees) <= 360

    is_unset = not any(cell.strip("0.,") for c in found.columns for cell in layout.values(c))
    return not is_unset and all(_holds(layout, column, is_degrees) for column in found.columns)


def _holds_degrees(layout: Layout, column: int) -> bool:
    def is_degrees(cell: str) -> bool:
        angles = [angle(half) for half in pair(cell) or ("",)]
        return all(value and abs(value.degrees) <= 180 for value in angles)

    return _holds(layout, column, is_degrees)


def _only_pair(layout: Layout, pairs: list[AxisPair], notes: Notes) -> Columns:
    def names(found: AxisPair) -> str:
        return " with ".join(map(layout.label, found.columns))

    def rank(found: AxisPair) -> int:
        words = set(found.rest.split())
        is_part = bool(words & vocabulary.MINUTES_OR_SECONDS) and found.axes[0] == "lat"
        if parts.intersection(found.columns):
            return 4
        is_whole = all(value.isdecimal() for value in layout.values(found.columns[0]))
        if words <= vocabulary.DEGREES | {"84", "d"}:
            return bool(words) + (is_whole and bool(words))
        return 4 if is_part else 3

    firsts = {(c, axis) for p in pairs for c, axis in zip(p.columns, p.axes, strict=True)}
    parts = {
        part for c, axis in firsts if axis in LIMITS for part in with_parts(layout, c, axis)[1:]
    }
    best = min(pairs, key=rank)
    rivals = [each for each in pairs if rank(each) < 4 and not _agree(layout, best, each)]
    if any(rank(rival) == rank(best) for rival in rivals):
        raise InputError(
            f"several pairs of columns hold coordinates: {listed([*map(names, [best, *rivals])])}. "
            f"Which should be used? {NAME_THEM}"
        )
    if rivals:
        notes.warn(
            f"Used {names(best)}, not {listed([*map(names, rivals)])}. Change it with --column."
        )
    return dict(zip(best.axes, best.columns, strict=True))


def _agree(layout: Layout, one: AxisPair, other: AxisPair) -> bool:
    """Many files give the same points twice, in decimals and in minutes and seconds."""

    def same(first: str, second: str) -> bool:
        a, b = angle(first), angle(second)
        if a and b:
            is_signed_apart = a.degrees * b.degrees < 0 and not (a.side or b.side)
            return abs(abs(a.degrees) - abs(b.degrees)) < _SAME_DEGREES and not is_signed_apart
        return first == second

    columns = list(zip(one.columns, other.columns, strict=True))
    return all(same(row.at(a), row.at(b)) for row in layout.sample for a, b in columns)


def _pair_column(layout: Layout) -> int | None:
    def is_plainly_a_pair(cell: str) -> bool:
        halves = pair(cell) or ("",)
        return bool(geometry(cell)) or all(
            len(half.replace(",", ".").partition(".")[2]) >= 3 or "°" in half for half in halves
        )

    announced, plain = [], []
    for column, heading in enumerate(layout.headings):
        is_announced = order_in(heading) or vocabulary.POINT.intersection(words_in(heading))
        if is_announced and _holds(layout, column, pair):
            # Under "Position", 1,5 is more likely one number than two.
            if order_in(heading) or not all(map(is_number, layout.values(column))):
                announced.append(column)
        elif column < 200 and _holds(layout, column, is_plainly_a_pair):
            plain.append(column)
    found = announced + plain
    points = {column: _first_points(layout, column) for column in found}
    if len(rivals := announced or plain) > 1 and len({points[column] for column in rivals}) > 1:
        raise InputError(
            f"several columns hold points: {listed([*map(layout.label, rivals)])}. Which should be "
            "used? Name it with --column lat_lon=HEADING, or with lon_lat or x_y."
        )
    # Of columns that agree, one in WKT or GeoJSON leaves no doubt about the order.
    twins = [column for column in found if points[column] == points[found[0]]]
    return max(twins, key=lambda column: _holds(layout, column, geometry), default=None)


def _first_points(layout: Layout, column: int) -> tuple[frozenset[float], ...]:
    return tuple(
        frozenset(round(abs(a.degrees), 2) for half in pair(cell) or () if (a := angle(half)))
        for cell in layout.values(column)[:3]
    )


def _unheaded(layout: Layout) -> Columns:
    numeric = [c for c in range(min(len(layout.headings), 50)) if _holds(layout, c, is_coordinate)]
    if len(numeric) == 3 and numeric[0] == 0:
        first = layout.values(0)
        if not all(map(is_number, first)) or _counts_up(first):
            del numeric[0]  # the names
    return dict(zip(("first", "second"), numeric, strict=True)) if len(numeric) == 2 else {}


def _counts_up(cells: list[str]) -> bool:
    if not all(cell.isdecimal() and len(cell) < 15 for cell in cells):
        return False
    return [int(cell) - int(cells[0]) for cell in cells] == list(range(len(cells)))
