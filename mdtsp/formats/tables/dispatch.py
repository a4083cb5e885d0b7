"""Which kind of table a text or a sheet holds, and so which reader gets it."""

from collections.abc import Mapping
from contextlib import suppress

from mdtsp.formats.contents import Contents, Fields, Notes, give_distinct_ids, with_vehicles
from mdtsp.formats.options import POSITION_FIELDS, ReadOptions
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.formats.tables.columns.layout import find_layout, show
from mdtsp.formats.tables.columns.positions import no_positions, position_columns
from mdtsp.formats.tables.columns.square import find_square
from mdtsp.formats.tables.kinds import saved_instance, saved_stops
from mdtsp.formats.tables.kinds.matrix import read_square
from mdtsp.formats.tables.kinds.places import read_places
from mdtsp.formats.tables.kinds.trips import find_trips, read_trips
from mdtsp.formats.tables.kinds.vehicles import fleet_layout, read_vehicles
from mdtsp.formats.tables.sources.delimited import delimited_table
from mdtsp.formats.tables.table import Table
from mdtsp.problem.errors import InputError, listed, quote


def read_delimited(text: str, options: ReadOptions, notes: Notes) -> Contents:
    return read_table(delimited_table(text, options, notes), options, notes)


def read_table(
    table: Table, options: ReadOptions, notes: Notes, is_sheet: bool = False
) -> Contents:
    layout = find_layout(table, options)
    show(layout, notes)
    if saved_instance.is_own(layout):
        return saved_instance.read(layout, options, notes)
    if saved_stops.is_own(layout, options):
        return saved_stops.read(layout, options, notes)
    is_demanded = options.format == "matrix"
    names_positions = any(options.column.get(field) for field in POSITION_FIELDS)
    if is_demanded or not (options.format == "table" or names_positions):
        if trips := find_trips(table, options):
            return read_trips(trips, options, notes)
        if square := find_square(table, is_demanded):
            return read_square(table, square, options, notes, is_sheet)
    if is_demanded:
        raise InputError(
            "found no matrix. Give a square of numbers, or the columns from, to and distance."
        )
    if not (columns := position_columns(layout, options, notes)):
        raise no_positions(layout)
    return read_places(layout, columns, options, notes)


def read_workbook(data: bytes, options: ReadOptions, notes: Notes) -> Contents:
    from mdtsp.formats.tables.sources.workbook import sheets_of

    sheets = sheets_of(data, notes)
    notes.sheets, notes.guesses["format"] = list(sheets), "table"
    fleet = next((name for name in sheets if _is_fleet(name, sheets[name])), None)
    depots = next((name for name in sheets if key_of(name) in ("depot", "depots")), None)
    main = notes.guesses["sheet"] = _sheet_of_places(sheets, options, (fleet, depots))
    notes.understood.append(f"sheet {quote(main)}")
    with sheets[main].being_read(notes):
        contents = read_table(sheets.pop(main), options, notes, is_sheet=True)
    if depots in sheets and contents.distances is None:
        with sheets[depots].being_read(notes):
            _add_depots(sheets.pop(depots), contents, options, notes)
        notes.understood.append(f"depots from sheet {quote(depots)}")
    if fleet in sheets and options.fleet is None:
        with sheets[fleet].being_read(notes):
            contents = with_vehicles(
                contents, read_vehicles(sheets.pop(fleet), contents, notes), notes
            )
        notes.understood.append(f"fleet from sheet {quote(fleet)}")
    if sheets and options.sheet is None:
        notes.warn(f"Sheets not read: {listed([*map(quote, sheets)])}. Choose one with --sheet.")
    return contents


def read_fleet(source: str | bytes, places: Contents, notes: Notes) -> list[Fields]:
    """The vehicles in text, or in a workbook's bytes."""
    if isinstance(source, str):
        return read_vehicles(delimited_table(source, ReadOptions(), notes), places, notes)
    from mdtsp.formats.tables.sources.workbook import sheets_of

    if not (sheets := sheets_of(source, notes)):
        raise InputError("it is empty.")
    name = max(sheets, key=lambda name: _is_fleet(name, sheets[name]))
    with sheets[name].being_read(notes):
        return read_vehicles(sheets[name], places, notes)


def _add_depots(table: Table, contents: Contents, options: ReadOptions, notes: Notes) -> None:
    kind = None if options.crs else notes.guesses.get("coordinates")
    own, own_notes = ReadOptions(coordinates=kind, crs=options.crs), Notes(warnings=notes.warnings)
    layout = find_layout(table, own)
    if not (columns := position_columns(layout, own, own_notes)):
        raise no_positions(layout)
    found = read_places(layout, columns, own, own_notes, are_depots=True)
    contents.depots += found.depots
    contents.vehicles += found.vehicles
    give_distinct_ids(contents.vehicles, notes)


def _is_fleet(name: str, table: Table) -> bool:
    layout = fleet_layout(table)
    if layout is None:
        return False
    return key_of(name) in vocabulary.FLEET_SHEET or (
        "speed" in layout.columns
        and ("depot" in layout.columns or not _holds_places(table, ReadOptions()))
    )


def _sheet_of_places(
    sheets: Mapping[str, Table], options: ReadOptions, last_resort: tuple[str | None, ...]
) -> str:
    if not sheets:
        raise InputError("it is empty.")
    if options.sheet is None:
        return max(sheets, key=lambda n: (_holds_places(sheets[n], options), n not in last_resort))
    by_key = {str(number): name for number, name in enumerate(sheets, 1)}
    by_key |= {name.casefold(): name for name in sheets}
    if options.sheet.casefold() not in by_key:
        raise InputError(
            f"there is no sheet {quote(options.sheet)} with something on it. "
            f"Choose from {listed([*map(quote, sheets)], 12)}."
        )
    return by_key[options.sheet.casefold()]


def _holds_places(table: Table, options: ReadOptions) -> bool:
    with suppress(InputError):
        layout = find_layout(table, options)
        if find_square(table, False) or find_trips(table, options):
            return True
        columns = position_columns(layout, options, Notes())
        return bool(columns) and ("first" not in columns or len(layout.sample) > 2)
    return not options.column and options.header_row is None  # only the choice of columns is open
