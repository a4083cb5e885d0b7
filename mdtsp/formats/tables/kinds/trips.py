"""Distances as a list of trips, a row for each origin and destination, as GIS tools export."""

import math
from array import array
from typing import NamedTuple

import numpy as np

from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.limits import check_matrix_size
from mdtsp.formats.matrices import fill_absent_trips, matrix_contents, mirror_empty_half
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import BadCell, is_number, settled_mark
from mdtsp.formats.tables.cells.words import words_in
from mdtsp.formats.tables.columns.headings import axis_pairs
from mdtsp.formats.tables.columns.layout import named_column, show
from mdtsp.formats.tables.kinds.matrix import distance
from mdtsp.formats.tables.table import Layout, Table
from mdtsp.problem.errors import InputError, counted, listed

_MOST_TITLES = 10
_NAMING = vocabulary.NAME | vocabulary.IDENTIFIER | vocabulary.SITE | {"index", "node", "fid"}


class Trips(NamedTuple):
    layout: Layout
    origin: int
    destination: int
    costs: list[int]  # whatever may be the distance, the likeliest first


def find_trips(table: Table, options: ReadOptions) -> Trips | None:
    rows = [row for row in table.head[:_MOST_TITLES] if options.header_row in (None, row.number)]
    found = (_trips_under(table.under(row), options) for row in rows if 3 <= row.filled <= 100)
    return next(filter(None, found), None)


def _trips_under(layout: Layout, options: ReadOptions) -> Trips | None:
    words = [set(words_in(heading)) for heading in layout.headings]

    def end_of_trip(keys: frozenset[str]) -> int | None:
        return next(
            (c for c, own in enumerate(words) if own & keys and own <= keys | _NAMING), None
        )

    origin, destination = end_of_trip(vocabulary.ORIGIN), end_of_trip(vocabulary.DESTINATION)
    if origin is None or destination is None:
        return None
    if name := options.column.get("distance"):
        return Trips(layout, origin, destination, [named_column(layout, "distance", name)])
    if any(not pair.rest for pair in axis_pairs(layout.headings)):
        return None  # a list of places that also mentions trips
    costs = [
        column
        for column, own in enumerate(words)
        if own & vocabulary.COST and any(map(is_number, layout.values(column)))
    ]
    costs.sort(key=lambda column: ("total" not in words[column], not _is_length(words[column])))
    return Trips(layout, origin, destination, costs) if costs else None


def read_trips(trips: Trips, options: ReadOptions, notes: Notes) -> Contents:
    layout, origin, destination, (cost, *others) = trips
    show(layout, notes)
    notes.guesses["column"] = {"distance": cost}
    notes.guesses["measures"] = {column: layout.headings[column] for column in trips.costs}
    mark = options.decimal or settled_mark(layout.values(cost), layout.table.separator, notes)
    nodes: dict[str, int] = {}
    starts, ends, rows, lengths = array("q"), array("q"), array("q"), array("d")
    empty_rows = array("q")
    for row in layout.table.rows_after(layout.start):
        names, column = (name_in(row.at(origin)), name_in(row.at(destination))), cost
        try:
            if not all(names):
                column = destination if names[0] else origin
                raise BadCell("the cell is empty")
            if layout.table.separator and any(row.cells[len(layout.headings) :]):
                raise BadCell("the row has more cells than the header")
            if layout.table.separator and len(row.cells) <= cost and names[0] != names[1]:
                raise BadCell("the row ends before this column")
            length = 0 if names[0] == names[1] else distance(row.at(cost), mark)
        except BadCell as fault:
            notes.bad_row(f"{layout.place(row.number, column)}: {fault}", options)
            continue
        if math.isnan(length):
            length = math.inf
            empty_rows.append(row.number)
        lengths.append(length)
        starts.append(nodes.setdefault(names[0], len(nodes)))
        ends.append(nodes.setdefault(names[1], len(nodes)))
        rows.append(row.number)
        check_matrix_size(len(nodes))
    if not nodes:
        raise InputError("no trips were found under the header.")

    matrix = np.full((len(nodes), len(nodes)), np.nan)
    matrix[starts, ends] = lengths
    if (is_overwritten := matrix[starts, ends] != lengths).any():
        raise InputError(
            f"row {rows[int(is_overwritten.argmax())]}: a later row gives the same trip another "
            "distance. Keep one of them."
        )
    if empty_rows:
        notes.warn(
            f"Took {counted(len(empty_rows), 'empty cell')} to mean no way, as in "
            f"{layout.place(empty_rows[0], cost)}."
        )
    fill_absent_trips(matrix, list(nodes), notes)
    mirror_empty_half(matrix, notes)
    contents = matrix_contents(list(nodes), matrix, options, notes)
    notes.understood.append(f"distances from {layout.label(cost)}")
    if others:
        notes.warn(
            f"Used {layout.label(cost)}, not {listed([*map(layout.label, others)])}. "
            "Change it with --column distance=HEADING."
        )
    return contents


def _is_length(words: set[str]) -> bool:
    return any(word.startswith(("dist", "entfernung")) for word in words)
