"""A coordinate spread over several columns: degrees, minutes, seconds and hemisphere."""

from mdtsp.formats.contents import Notes
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.coordinates import AXIS_OF_SIDE, angle
from mdtsp.formats.tables.cells.numbers import is_number
from mdtsp.formats.tables.cells.words import key_of, words_in
from mdtsp.formats.tables.table import Layout


def with_parts(layout: Layout, column: int, axis: str) -> list[int]:
    """A coordinate's column, and those with its minutes, seconds and hemisphere."""
    parts = [column]
    is_whole = _is_whole(layout, column)
    named = _parts_by_name(layout, column) if is_whole else []
    last = max([column, *named])
    for beside in [*named, *range(last + 1, len(layout.headings))][:3]:
        values, words = layout.values(beside), words_in(layout.headings[beside])
        if values and all(AXIS_OF_SIDE.get(value.upper()) == axis for value in values):
            is_flag = axis == "lat" and not _names_a_side(words)  # a column of N for "no"
            return parts if is_flag else [*parts, beside]
        is_part = beside in named or _names_a_part(
            layout.headings[beside], words_in(layout.headings[column])
        )
        if not (is_whole and is_part and values and all(map(is_number, values))):
            break
        parts.append(beside)
    return parts


def warn_of_lost_minutes(layout: Layout, sources: list[list[int]], notes: Notes) -> None:
    """Whole degrees, each with a column beside it that could hold minutes, in unknown words."""
    used = {column for source in sources for column in source}
    besides = [source[0] + 1 for source in sources if _is_whole(layout, source[0])]
    if len(besides) == 2 and all(c not in used and _fits_minutes(layout, c) for c in besides):
        notes.warn(
            f"The degrees are whole numbers, and {' and '.join(map(layout.label, besides))} were "
            'not used. If those are minutes, head them "minutes".'
        )


def _parts_by_name(layout: Layout, column: int) -> list[int]:
    """LATM and LATS go with LATD, and lat_min with lat_deg, wherever they stand."""
    key = key_of(layout.headings[column])
    stems = [key.removesuffix(unit) for unit in (*vocabulary.DEGREES, "d") if key.endswith(unit)]
    keys = {stem + unit for stem in stems if stem for unit in vocabulary.MINUTES_OR_SECONDS}
    parts = [c for c, heading in enumerate(layout.headings) if keys and key_of(heading) in keys]
    return [part for part in parts if _fits_minutes(layout, part)][:2]


def _is_whole(layout: Layout, column: int) -> bool:
    return all(value.lstrip("-").isdecimal() for value in layout.values(column))


def _fits_minutes(layout: Layout, column: int) -> bool:
    angles = [*map(angle, layout.values(column))]
    return bool(angles) and all(each and 0 <= each.degrees <= 60 for each in angles)


def _names_a_part(heading: str, of_degrees: tuple[str, ...]) -> bool:
    words = words_in(heading)
    units = [word for word in words if word in vocabulary.MINUTES_OR_SECONDS]
    is_least = words[:1] == ("min",) and len(words) > 1  # "min lat" is a bound
    others = set(words).difference(units, vocabulary.DEGREES)
    is_marked = heading.rstrip(" )]").endswith(("'", '"', "′", "″"))
    return not words or (bool(units or is_marked) and not is_least and others <= set(of_degrees))


def _names_a_side(words: tuple[str, ...]) -> bool:
    key = "".join(words)
    return key in ("", "ns") or any(part in key for part in ("lat", "hemi", "dir", "north"))
