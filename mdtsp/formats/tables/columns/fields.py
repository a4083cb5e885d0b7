"""Finding the columns beside the position: names, roles, vehicles, speeds and times."""

import re
from collections.abc import Iterable

from mdtsp.formats.contents import Notes
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.coordinates import geometry, is_coordinate
from mdtsp.formats.tables.cells.numbers import is_clock_time, is_number
from mdtsp.formats.tables.cells.words import key_of, words_in
from mdtsp.formats.tables.columns.headings import is_one_of, names_field
from mdtsp.formats.tables.columns.layout import named_column
from mdtsp.formats.tables.columns.rules import rule_in
from mdtsp.formats.tables.columns.vehicle_headings import vehicle_field_in
from mdtsp.formats.tables.table import Layout

DESCRIPTIONS = {
    "name": "names",
    "role": "roles",
    "vehicles": "vehicles",
    "service_time": "service times",
    "speed": "speeds",
    "max_time": "time limits",
    "end": "ends",
    "travel": "ways of travel",
    "zones": "zones",
    "clearance": "clearances",
    "wind": "winds",
    "wind_from": "the wind's direction",
    "matrix": "matrices",
    "endurance": "endurances",
    "turnaround": "turnarounds",
    "start_time": "start times",
    "service_factor": "service factors",
    "max_targets": "limits on targets",
}
_DISTINCT_ENOUGH = 0.8


def find_fields(
    layout: Layout, taken: Iterable[int], options: ReadOptions, notes: Notes, are_depots: bool
) -> None:
    """Fill in `layout.columns`."""
    named = {field: name for field, name in options.column.items() if field in DESCRIPTIONS}
    columns = {field: named_column(layout, field, name) for field, name in named.items() if name}
    used = {*taken, *columns.values()}
    free = [column for column in range(len(layout.headings)) if column not in used]
    for field in vocabulary.FIELDS:
        if field not in named and (found := _column_for(field, layout, free)) is not None:
            columns[field] = found
            free.remove(found)
    if are_depots or "role" in columns:
        for field, found in _vehicle_columns(layout, free, columns.get("role")).items():
            if field not in named:
                columns[field] = found
                free.remove(found)
    if "name" not in named and (found := _name_column(layout, free)) is not None:
        columns["name"] = found
        free.remove(found)
    layout.columns = columns
    for column in free:
        heading, values = layout.headings[column], set(layout.values(column))
        if key_of(heading) in ("utmzone", "zoneutm") and len({v[:2] for v in values}) > 1:
            notes.warn(f"{layout.label(column)} varies: x and y from two zones do not compare.")


def _column_for(field: str, layout: Layout, free: list[int]) -> int | None:
    if field == "role":
        return next((column for column in free if _holds_roles(layout, column)), None)
    for column in free:
        heading = layout.headings[column]
        if names_field(heading, field):
            # "Service" or "Shift" alone often heads a column of words.
            is_vague = key_of(heading) in ("service", "shift", "tempo")
            if not is_vague or all(map(is_number, layout.values(column))):
                return column
    return None


def _vehicle_columns(layout: Layout, free: list[int], role: int | None) -> dict[str, int]:
    """On targets' rows the same headings mean other things, so only depots' rows count."""
    marks = vocabulary.DEPOT | vocabulary.YES
    depots = [row for row in layout.sample if role is None or key_of(row.at(role)) in marks]
    columns: dict[str, int] = {}
    for column in free[:200]:
        values = [cell for row in depots if (cell := row.at(column))]
        may_follow = not depots and not layout.values(column)  # the depots are far down
        if (values or may_follow) and (field := vehicle_field_in(layout.headings[column], values)):
            columns.setdefault(field, column)
    return columns


def _holds_roles(layout: Layout, column: int) -> bool:
    heading = layout.headings[column]
    if not is_one_of(heading, vocabulary.FIELDS["role"] | vocabulary.KIND):
        return False
    values = {key_of(value) for value in layout.values(column)}
    if "depot" in key_of(heading):
        return values <= vocabulary.YES | vocabulary.NO | {"depot"}
    if is_one_of(heading, vocabulary.KIND):
        is_telling = bool(values & vocabulary.DEPOT and values & vocabulary.TARGET)
        return "depot" in values or (is_telling and values <= vocabulary.DEPOT | vocabulary.TARGET)
    return not values or bool(values & (vocabulary.DEPOT | vocabulary.TARGET))


def _name_column(layout: Layout, free: list[int]) -> int | None:
    def variety(column: int) -> float:
        return len(set(layout.values(column))) / max(1, len(layout.sample))

    def rank(column: int) -> int:
        heading = layout.headings[column]
        words, key = set(words_in(heading)), key_of(heading)
        values = layout.values(column)
        is_text = not all(map(is_number, values))
        is_padded = column == 0 and any(re.fullmatch("0[0-9]+", value) for value in values)
        tests = (
            key in vocabulary.NAME and 2 * len(values) >= len(layout.sample),
            key == "id",
            bool(words & vocabulary.NAME or key.endswith(vocabulary.NAME_ENDINGS)) and is_text,
            key in vocabulary.IDENTIFIER | vocabulary.SITE,
            bool(words & vocabulary.IDENTIFIER),
            bool(words & vocabulary.SITE) and is_text,
            not all(map(is_coordinate, values)) or (column == 0 and not words) or is_padded,
            True,
        )
        found = tests.index(True)
        is_no_name = rule_in(heading) or geometry(values[0]) or all(map(is_clock_time, values))
        return 7 if found > 2 and is_no_name else found

    ranks = {column: rank(column) for column in free[:200] if layout.values(column)}
    candidates = sorted((column for column in ranks if ranks[column] < 7), key=ranks.__getitem__)
    for column in candidates:
        is_only_a_guess = ranks[column] == 6 and ranks[candidates[0]] < 4
        is_exact = key_of(layout.headings[column]) in vocabulary.NAME | {"id"} and ranks[column] < 2
        if is_exact or (variety(column) >= _DISTINCT_ENOUGH and not is_only_a_guess):
            return column
    return max((c for c in candidates if ranks[c] < 6 or c == 0), key=variety, default=None)
