"""A table of vehicles, from a fleet file or a second sheet."""

from mdtsp.formats.contents import Contents, Fields, Notes, give_distinct_ids, named_position
from mdtsp.formats.limits import check_vehicle_count
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import BadCell
from mdtsp.formats.tables.cells.words import key_of, words_in
from mdtsp.formats.tables.columns.axes import Positions
from mdtsp.formats.tables.columns.field_reader import FieldReader, copies_of
from mdtsp.formats.tables.columns.headings import axis_pairs, is_one_of, names_field
from mdtsp.formats.tables.columns.vehicle_headings import is_battery, vehicle_field_in
from mdtsp.formats.tables.table import Layout, Row, Table
from mdtsp.problem import InputError
from mdtsp.problem.errors import listed, quote

_MOST_COLUMNS = 100
_COLUMNS = {
    "speed": vocabulary.FIELDS["speed"],
    "max_time": vocabulary.FIELDS["max_time"],
    "end": vocabulary.FIELDS["end"],
    "depot": vocabulary.HOME,
    "count": vocabulary.COUNT,
    "name": vocabulary.NAME | vocabulary.VEHICLE | {"id", "vehiclename"},
}


def fleet_layout(table: Table) -> Layout | None:
    """The layout under the first row that heads two of a fleet's columns, or else one."""
    headers = [(row, _columns_in(row, table)) for row in table.head[:30]]
    for least in (2, 1):
        for row, columns in headers:
            if len(columns) + bool(columns and axis_pairs(row.cells)) >= least:
                layout = table.under(row)
                layout.columns = columns
                if (
                    "name" in columns
                    and "count" not in columns
                    and _counts(layout, columns["name"])
                ):
                    columns["count"] = columns.pop("name")
                return layout
    return None


def read_vehicles(table: Table, places: Contents, notes: Notes) -> list[Fields]:
    layout = fleet_layout(table)
    if layout is None or not layout.sample:
        raise InputError("found no vehicles. Give one a row, under a header like name,depot,speed.")
    _refuse_targets(layout)
    fields = FieldReader(layout, places.seconds_in_unit, None, notes)
    homes, ends = _positions(
        layout, ("lat", "x") if places.crs else ("lat" if places.is_geographic else "x",)
    )
    used = {*layout.columns.values(), *(c for each in (homes, ends) if each for c in each.columns)}
    unused = [
        c
        for c, heading in enumerate(layout.headings)
        if (heading or layout.values(c)) and c not in used
    ]
    if unused:
        labels = listed([*map(layout.label, unused)], _MOST_COLUMNS)
        has_battery = any(is_battery(layout.headings[column]) for column in unused)
        is_needed = has_battery and "endurance" not in layout.columns
        advice = (
            ' To plan for a battery, give it as a time: "endurance (min)".' if is_needed else ""
        )
        notes.warn(f"Left out of the fleet: {labels}.{advice}")
    vehicles: list[Fields] = []
    for row in table.rows_after(layout.start):
        first_text = next(filter(None, map(row.at, range(len(row.cells)))))
        if vehicles and key_of(first_text) in vocabulary.TOTAL:
            notes.warn(f"Left {layout.place(row.number)} out of the fleet, since it is a total.")
            continue
        try:
            if table.separator and any(map(str.strip, row.cells[len(layout.headings) :])):
                raise BadCell("it has more cells than the header")
            vehicle = fields.vehicle(row)
            depot, end = name_in(fields.cell(row, "depot")), vehicle["end"]
            if homes and any(homes.texts(row)):
                vehicle["depot"] = named_position({"name": depot, **homes.read(row, None)})
            elif depot:
                vehicle["depot"] = depot
            if ends and any(ends.texts(row)):
                end = "" if end in ("depot", "open") else end
                vehicle["end"] = named_position({"name": end, **ends.read(row, None)})
            name, count = fields.name(row), fields.count(row, "count")
        except BadCell as fault:
            raise InputError(
                f"{layout.place(row.number, fault.column)}: {fault}. Correct it."
            ) from None
        vehicles += [{"id": name and copy, **vehicle} for copy in copies_of(name, count)]
        check_vehicle_count(len(vehicles))
    if not vehicles:
        raise InputError("found no vehicles, since every count is 0.")
    give_distinct_ids(vehicles, notes, blank="v")
    fields.settle_start_times(vehicles)
    return vehicles


def _refuse_targets(layout: Layout) -> None:
    """Each row of a table of places would become a vehicle."""
    for column, heading in enumerate(layout.headings[:_MOST_COLUMNS]):
        if names_field(heading, "role") and column not in layout.columns.values():
            rows = layout.table.rows_after(layout.start)
            if "target" in (key_of(row.at(column)) for row in rows):
                raise InputError(
                    "it lists targets, and a fleet has only vehicles. Remove those rows, or "
                    "make an instance of it with: mdtsp convert FILE -o fleet.json"
                )


def _counts(layout: Layout, column: int) -> bool:
    """Numbers under "vehicles" say how many; under "vehicle", they say which."""
    is_plural = key_of(layout.headings[column]) in vocabulary.SEVERAL_VEHICLES
    return is_plural and all(value.isdecimal() for value in layout.values(column))


def _columns_in(row: Row, table: Table) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, heading in enumerate(row.cells[:_MOST_COLUMNS]):
        cells = (below.at(column) for below in table.head if below.number > row.number)
        if (own := vehicle_field_in(heading, filter(None, cells))) and own not in columns:
            columns[own] = column
            continue
        for field, keys in _COLUMNS.items():
            is_it = names_field(heading, field) if field == "max_time" else is_one_of(heading, keys)
            if field not in columns and is_it:
                columns[field] = column
                break
        else:
            if key_of(heading) in vocabulary.SEVERAL_VEHICLES:  # beside a column of names
                columns.setdefault("count", column)
    return columns


def _positions(layout: Layout, axes: tuple[str, ...]) -> tuple[Positions | None, Positions | None]:
    """Where the vehicles start and end, if the table gives coordinates."""
    pairs = axis_pairs(layout.headings)
    found: dict[bool, Positions] = {}
    for pair in pairs:
        is_end = bool(vocabulary.FIELDS["end"].intersection(words_in(pair.rest)))
        if pair.axes[0] in axes:
            found.setdefault(is_end, Positions(layout, [[c] for c in pair.columns], pair.axes))
    if pairs and not found and "depot" not in layout.columns:
        raise InputError(
            f"{quote(layout.headings[pairs[0].columns[0]])} is another kind of coordinate than the "
            'places have. Use the same kind, or name each place in a column "depot".'
        )
    return found.get(False), found.get(True)
