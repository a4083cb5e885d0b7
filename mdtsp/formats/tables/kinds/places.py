"""A table of places, to targets, depots and vehicles."""

import math
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from mdtsp.formats.contents import Contents, Fields, GivenName, Notes, give_distinct_ids
from mdtsp.formats.limits import check_place_count, check_vehicle_count
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.numbers import BadCell, decimal_mark, is_number, settled_mark
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.formats.tables.columns.amounts import SECONDS_ON_GLOBE
from mdtsp.formats.tables.columns.axes import Positions, positions_in
from mdtsp.formats.tables.columns.field_reader import FieldReader, copies_of, names_in
from mdtsp.formats.tables.columns.fields import DESCRIPTIONS, find_fields
from mdtsp.formats.tables.columns.positions import Columns
from mdtsp.formats.tables.columns.unused import VEHICLE_FIELDS, UnusedCells
from mdtsp.formats.tables.table import Layout, Row, commonest
from mdtsp.problem import InputError
from mdtsp.problem.errors import counted, listed, quote

_ROWS_FOR_DECIMAL_MARK = 1_000
_FAR_DEGREES, _FAR_FACTOR = 5, 20


def read_places(
    layout: Layout,
    columns: Columns,
    options: ReadOptions,
    notes: Notes,
    is_plain: bool = True,
    are_depots: bool = False,
) -> Contents:
    """`is_plain` is false where the format itself, and no heading, says what the position is."""
    positions = positions_in(layout, columns, options, notes)
    find_fields(layout, positions.columns, options, notes, are_depots)
    notes.guesses["column"] = {**positions.as_options(), **layout.columns}
    notes.guesses["coordinates"] = "geographic" if positions.is_geographic else "planar"
    rows = _data_rows(layout, positions, options, notes)
    first_rows = list(islice(rows, _ROWS_FOR_DECIMAL_MARK))
    mark = options.decimal or _decimal_mark(first_rows, positions, notes)
    unit = SECONDS_ON_GLOBE if positions.is_geographic or options.crs else None
    fields = FieldReader(layout, unit, mark, notes)
    ignored = [field for field, heading in options.column.items() if not heading]
    unused = UnusedCells(layout, positions.columns, ignored)

    # With no heading above them, numbers only count the rows.
    as_id = (
        GivenName if "name" in layout.columns and layout.headings[layout.columns["name"]] else str
    )
    contents, depot_fleets = Contents([], crs=options.crs), []
    for row in chain(first_rows, rows):
        try:
            place = {"id": as_id(fields.name(row)), **positions.read(row, mark)}
            if is_depot := are_depots or fields.is_depot(row):
                depot_fleets.append(_depot_fleet(row, fields))
                contents.depot_rows.append(len(contents.depots) + len(contents.targets))
                contents.depots.append(place)
            else:
                contents.targets.append(place | fields.target(row))
            unused.see(row, is_depot)
        except BadCell as fault:
            where = layout.place(row.number, fault.column, fields.name(row))
            notes.bad_row(f"{where}: {fault}", options)
    if contents.targets and _is_a_total(contents.targets, positions.axes):
        notes.bad_row(f"{layout.place(row.number)}: it is a total, not a place", options)
        contents.targets.pop()
    if not contents.targets and not contents.depots:
        cause = "every row is bad" if notes.bad_rows else "no rows follow the header"
        raise InputError(f"no places were found: {cause}.")

    give_distinct_ids(contents.depots, notes, blank="depot ")
    give_distinct_ids(contents.targets, notes)
    _add_fleet(contents, depot_fleets, layout, notes)
    fields.settle_start_times(contents.vehicles)
    _describe(contents, layout, positions if is_plain else None, notes)
    unused.report(bool(contents.depots), notes)
    if positions.is_geographic:
        _warn_of_strays([*contents.depots, *contents.targets], notes)
    return contents


def _data_rows(
    layout: Layout, positions: Positions, options: ReadOptions, notes: Notes
) -> Iterator[Row]:
    """The rows of data whose cells line up with the header."""
    width, is_spaced = len(layout.headings), layout.table.separator == " "
    usual = commonest(len(row.cells) for row in layout.sample)
    # A separator inside a name or a number pushes the cells after it to the right.
    is_last_checked = width - 1 in positions.columns
    first = positions.columns[0]
    for count, row in enumerate(layout.table.rows_after(layout.start), 1):
        check_place_count(count)
        if layout.headings[first] and row.at(first) == layout.headings[first]:
            continue  # the header again, where files were joined
        if row.cells[0][:1] == "#" and row.filled == 1 and width > 1:
            continue
        size = len(row.cells)
        if layout.table.separator and size != width:
            is_padded = not any(cell.strip() for cell in row.cells[width:])
            if is_spaced or not is_padded or (size > max(width, usual) and not is_last_checked):
                notes.bad_row(
                    f"{layout.place(row.number)}: it has {counted(size, 'cell')}, not {width}; "
                    "a name or a number that holds the separator needs quotes around it",
                    options,
                )
                continue
        yield row


def _decimal_mark(rows: list[Row], positions: Positions, notes: Notes) -> str | None:
    layout = positions.layout
    cells = [text for row in rows for text in positions.texts(row)]
    if positions.is_geographic:  # degrees have no thousands, so this matters to other columns only
        return decimal_mark(cells)
    if "service_time" in layout.columns:
        cells += layout.values(layout.columns["service_time"])
    return settled_mark(cells, layout.table.separator, notes)


def _is_a_total(targets: list[Fields], axes: tuple[str, str]) -> bool:
    """Whether the last place is a spreadsheet's sum or mean of the others."""
    *others, last = targets
    is_named_so = key_of(last["id"]) in vocabulary.TOTAL
    if len(others) < 2 or not (is_named_so or (not last["id"] and all(p["id"] for p in others))):
        return False
    sums = {axis: sum(place[axis] for place in others) for axis in axes}
    return any(
        all(math.isclose(last[axis], sums[axis] / divisor, rel_tol=1e-5) for axis in axes)
        for divisor in (1, len(others))
    )


def _depot_fleet(row: Row, fields: FieldReader) -> tuple[list[str] | int, Fields]:
    """The names or the number of the vehicles at a depot, and what they have in common."""
    cell = fields.cell(row, "vehicles")
    who = names_in(cell) if cell and not is_number(cell) else fields.count(row, "vehicles")
    return who, fields.vehicle(row)


def _add_fleet(
    contents: Contents,
    depot_fleets: list[tuple[list[str] | int, Fields]],
    layout: Layout,
    notes: Notes,
) -> None:
    if not contents.depots:
        for field in VEHICLE_FIELDS:
            layout.columns.pop(field, None)
    if not layout.columns.keys() & {"vehicles", *VEHICLE_FIELDS}:
        return
    at_depot = {}
    for depot, (who, shared) in zip(contents.depots, depot_fleets, strict=True):
        names = at_depot[depot["id"]] = copies_of(depot["id"], who) if isinstance(who, int) else who
        contents.vehicles += [{"id": name, "depot": depot["id"], **shared} for name in names]
        check_vehicle_count(len(contents.vehicles))
    give_distinct_ids(contents.vehicles, notes)
    own_names = {vehicle["id"] for vehicle in contents.vehicles}
    groups = {depot: names for depot, names in at_depot.items() if names and depot not in own_names}
    for target in contents.targets if groups else ():
        if allowed := target.get("vehicles"):  # a depot's name stands for all its vehicles
            target["vehicles"] = [each for name in allowed for each in groups.get(name, [name])]


def _describe(
    contents: Contents, layout: Layout, positions: Positions | None, notes: Notes
) -> None:
    notes.understood.append(counted(len(contents.targets) + len(contents.depots), "place"))
    if positions:
        notes.understood.append(positions.describe())
        if layout.start > 1:
            notes.understood.append(f"data from row {layout.sample[0].number} on")
    notes.understood += [
        f"{text} from {layout.label(layout.columns[field])}"
        for field, text in DESCRIPTIONS.items()
        if field in layout.columns and (field == "name" or layout.values(layout.columns[field]))
    ]


def _warn_of_strays(places: list[Fields], notes: Notes) -> None:
    """A lost sign, a swapped pair or a failed address look-up puts one place far from the rest."""
    points = np.array([(place["lat"], place["lon"]) for place in places])
    offsets = np.abs(points - np.quantile(points, 0.5, axis=0, method="lower"))
    away = np.hypot(offsets[:, 0], np.minimum(offsets[:, 1], 360 - offsets[:, 1]))
    usual = np.quantile(away, 0.75, method="lower")
    is_stray = (away > _FAR_DEGREES) & ((away > _FAR_FACTOR * usual) | ~points.any(axis=1))
    if len(places) >= 4 and is_stray.any():
        names = [quote(places[index]["id"]) for index in np.flatnonzero(is_stray)]
        notes.warn(f"Far from the other places, so check the coordinates: {listed(names)}.")
