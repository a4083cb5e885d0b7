"""An instance as a CSV file that reads back the same, and the template to fill in."""

import json
import re

from mdtsp.formats.contents import (
    SECONDS_IN,
    Contents,
    Fields,
    GivenName,
    Notes,
    give_distinct_ids,
    position_of,
    remember_profiles,
)
from mdtsp.formats.limits import check_place_count, most_bytes
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.escaping import csv_bytes, name_cell, name_in
from mdtsp.formats.tables.cells.numbers import BadCell, decimal_mark, number
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.formats.tables.columns.amounts import SECONDS_ON_GLOBE
from mdtsp.formats.tables.columns.field_reader import FieldReader, names_in
from mdtsp.formats.tables.columns.unused import UnusedCells
from mdtsp.formats.tables.kinds.saved_profiles import ROLES, ProfileRows, cell_text, records_of
from mdtsp.formats.tables.table import Layout, Row
from mdtsp.problem import InputError, Instance, Position
from mdtsp.problem.errors import quote
from mdtsp.problem.instance import VERSION

_MARK = "mdtsp_version"
_ENDS = tuple(f"end_{axis}" for axis in Position._fields)
_COLUMNS = (
    *("name", "role", *Position._fields, "depot_name", "speed", "max_time"),
    *("end", "end_name", *_ENDS),
    *("profile", "endurance", "turnaround", "start_time", "service_factor", "max_targets"),
    *(
        "vehicles",
        "service_time",
        "roads",
        "wind",
        "wind_from",
        "outline",
        "durations",
        "distances",
    ),
    *("instance", "rounding", "time_unit", "distance_unit", _MARK),
)
_KEYS = {key_of(column): column for column in _COLUMNS}

TEMPLATE = csv_bytes(
    [
        ("name", "role", "latitude", "longitude", "speed (km/h)", "vehicles", "service time (min)"),
        ("North yard", "depot", 52.5502, 13.3891, 30, "Van 1; Van 2", ""),
        ("South yard", "depot", 52.4731, 13.4033, 15, "Bike", ""),
        ("Pump house", "target", 52.5208, 13.4094, "", "", 10),
        ("Water tower", "target", 52.5342, 13.4186, "", "Van 1; Van 2", 20),
        ("Footbridge", "target", 52.4966, 13.3935, "", "Bike", 5),
        ("Lock", "target", 52.5119, 13.3352, "", "", ""),
    ]
)


def as_csv(instance: Instance) -> bytes:
    """A row for each vehicle, at its depot; and for each target, profile, zone and node."""
    records: list[Fields] = []
    for vehicle in instance.vehicles:
        fields = vehicle.to_dict()
        if isinstance(vehicle.end, Position):
            fields |= {f"end_{axis}": value for axis, value in fields.pop("end").items()}
        names = {key: getattr(vehicle, key) for key in ("depot_name", "end_name", "profile")}
        fields |= {column: name_cell(name) for column, name in names.items() if name}
        records.append({**fields, **vehicle.depot.to_dict(), "role": "depot"})
    for target in instance.targets:
        records.append({**target.to_dict(), "role": "target"})
        if target.vehicles:
            records[-1]["vehicles"] = _names_cell(list(target.vehicles))
    for record in records:
        record["name"] = name_cell(record["id"])
    size = 0
    for record in records_of(instance):
        _check_size(size := size + sum(len(str(cell)) for cell in record.values()))
        records.append(record)
    records[0] |= {"instance": name_cell(instance.name), _MARK: instance.version}
    records[0] |= {f"{measure}_unit": unit for measure, unit in instance.units.items()}
    if instance.rounding:
        records[0]["rounding"] = instance.rounding
    used = {key for record in records for key in record}
    columns = [column for column in _COLUMNS if column in used]
    cells = ([cell_text(record.get(column, "")) for column in columns] for record in records)
    data = csv_bytes([columns, *cells])
    _check_size(len(data))
    return data


def _check_size(size: int) -> None:
    if size > (most := most_bytes()):
        raise InputError(
            f"As CSV, this instance would be larger than the {most // 10**6} MB that mdtsp can "
            "read back. Save it as JSON."
        )


def _names_cell(names: list[str]) -> str:
    cell = "; ".join(map(name_cell, names))
    is_plain = names_in(cell) == names and cell.lower() not in vocabulary.ANY_VEHICLE
    return cell if is_plain else json.dumps(names)


def is_own(layout: Layout) -> bool:
    return key_of(_MARK) in map(key_of, layout.headings)


def read(layout: Layout, options: ReadOptions, notes: Notes) -> Contents:
    """Nothing here is guessed, so that no instance changes on its way through a spreadsheet."""
    layout.columns = {
        _KEYS[key_of(heading)]: column
        for column, heading in enumerate(layout.headings)
        if key_of(heading) in _KEYS
    }
    numeric = [layout.columns[axis] for axis in Position._fields if axis in layout.columns]
    mark = options.decimal or decimal_mark(c for column in numeric for c in layout.values(column))
    mark = mark or ("." if layout.table.separator == "," else None)
    fields = FieldReader(layout, _seconds_in_unit(layout), mark, notes)
    unused = UnusedCells(layout, ())
    contents = Contents([])
    profiles = ProfileRows(fields, ("lon", "lat") if "lat" in layout.columns else ("x", "y"))
    for row in layout.table.rows_after(layout.start):
        check_place_count(len(contents.targets) + len(contents.vehicles) + notes.bad_rows + 1)
        _read_settings(row, fields, contents)
        try:
            if layout.table.separator and any(row.cells[len(layout.headings) :]):
                raise BadCell("it has more cells than the header")
            place = {"id": fields.name(row), **_position(row, layout, "", mark)}
            if (role := fields.cell(row, "role").lower()) in ROLES:
                profiles.add(row, role, place.get("node"))
            elif len(place) == 1:
                raise BadCell("it has no position")
            elif fields.is_depot(row):
                _add_vehicle(row, place, _position(row, layout, "end_", mark), fields, contents)
                unused.see(row, is_depot=True)
            else:
                contents.targets.append(place | fields.target(row))
                unused.see(row, is_depot=False)
        except BadCell as fault:
            where = layout.place(row.number, fault.column, fields.name(row))
            notes.bad_row(f"{where}: {fault}", options)
    give_distinct_ids(contents.vehicles, notes, blank="v")
    give_distinct_ids(contents.targets, notes)
    fields.settle_start_times(contents.vehicles)
    profiles.put_into(contents)
    remember_profiles(contents)
    unused.report(True, notes, knows_every_column=True)
    notes.understood.append("an instance saved as a table")
    return contents


def _seconds_in_unit(layout: Layout) -> float | None:
    columns = layout.columns
    if "time_unit" in columns:
        return SECONDS_IN.get("".join(layout.values(columns["time_unit"])[:1]))
    has_one_table = "node" in columns and "profile" not in columns
    return SECONDS_ON_GLOBE if "lat" in columns and not has_one_table else None


def _add_vehicle(
    row: Row, place: Fields, end: Fields, fields: FieldReader, contents: Contents
) -> None:
    vehicle = {"id": place["id"], "depot": position_of(place), **fields.vehicle(row)}
    if end and (name := name_in(fields.cell(row, "end_name"))):
        end["name"] = name
    vehicle["end"] = end or vehicle["end"]
    if name := name_in(fields.cell(row, "profile")):
        vehicle["profile"] = name
    contents.vehicles.append(vehicle)
    if name := name_in(fields.cell(row, "depot_name")):
        vehicle["depot"]["name"], place["id"] = name, GivenName(name)
    if not name or place not in contents.depots:
        contents.depots.append(place)


def _read_settings(row: Row, fields: FieldReader, contents: Contents) -> None:
    """They stand in the first row, unless the rows have been sorted since."""
    version = fields.cell(row, _MARK)
    if version and re.sub(r"[.,]0*$", "", version) not in map(str, range(1, VERSION + 1)):
        raise InputError(
            f"row {row.number}: the file has version {quote(version)}, but this mdtsp reads "
            f"up to version {VERSION}. Upgrade mdtsp."
        )
    if name := fields.cell(row, "instance"):
        contents.name = name_in(name)
    contents.rounding = fields.cell(row, "rounding").lower() or contents.rounding
    for measure in ("time", "distance"):
        if unit := fields.cell(row, f"{measure}_unit"):
            contents.units[measure] = unit


def _position(row: Row, layout: Layout, prefix: str, mark: str | None) -> Fields:
    position: Fields = {}
    for axis in Position._fields:
        column = layout.columns.get(prefix + axis)
        if column is not None and (cell := row.at(column)):
            try:
                value = number(cell, mark, "a coordinate")
            except BadCell as fault:
                fault.column = column
                raise
            position[axis] = int(value) if axis == "node" and value.is_integer() else value
    return position
