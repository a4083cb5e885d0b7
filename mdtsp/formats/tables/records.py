"""Points that come with named properties, read as the rows of a table."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.limits import check_place_count
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.cells.cleaning import ExactNumber
from mdtsp.formats.tables.columns.layout import show
from mdtsp.formats.tables.columns.positions import named_positions
from mdtsp.formats.tables.kinds import saved_stops
from mdtsp.formats.tables.kinds.places import read_places
from mdtsp.formats.tables.table import Row, Table
from mdtsp.problem import InputError

_MOST_PROPERTIES = 200
_LONGEST_LIST = 1_000


class Point(NamedTuple):
    number: int
    lon: Any
    lat: Any
    properties: Mapping[str, Any]


def read_points(points: list[Point], unit: str, options: ReadOptions, notes: Notes) -> Contents:
    records = [flattened(point.properties) for point in points]
    headings = headings_of(records)
    rows = (
        # The last cell keeps a point with no data from passing for an empty row.
        Row(point.number, [*map(cell_of, (point.lon, point.lat, *map(own.get, headings))), "."])
        for point, own in zip(points, records, strict=True)
    )
    table = Table(rows, unit=unit)
    sample = [Row(row.number, row.cells[:-1]) for row in table.head]
    layout = table.layout(0, ["longitude", "latitude", *headings], sample)
    show(layout, notes)
    if saved_stops.is_own(layout, options):
        return saved_stops.read(layout, options, notes)
    columns = named_positions(layout, options) or {"lon": 0, "lat": 1}
    return read_places(layout, columns, options, notes, is_plain=False)


def table_of(items: list[Any]) -> Table:
    """A JSON list of objects, or of lists."""
    check_place_count(len(items))
    if all(isinstance(item, list) for item in items):
        return Table(Row(n, [*map(cell_of, item)]) for n, item in enumerate(items, 1))
    if not all(isinstance(item, dict) for item in items):
        raise InputError("the list must hold an object for each place, with its coordinates.")
    records = [flattened(item) for item in items]
    headings = headings_of(records)
    rows = [Row(n, [cell_of(own.get(key)) for key in headings]) for n, own in enumerate(records, 1)]
    return Table([Row(0, headings), *rows], unit="item")


def flattened(properties: Mapping[str, Any]) -> Mapping[str, Any]:
    """The fields of inner objects, such as {"location": {"lat": 1}}, beside the outer ones."""
    if dict not in map(type, properties.values()):
        return properties
    flat: dict[str, Any] = {}
    for key, value in properties.items():
        if isinstance(value, dict):
            prefix = "" if key in ("tags", "properties", "attributes") else f"{key} "
            flat |= {prefix + inner: cell for inner, cell in flattened(value).items()}
        else:
            flat[key] = value
    return flat


def headings_of(records: Iterable[Mapping[str, Any]]) -> list[str]:
    keys: dict[str, None] = {}
    for record in records:
        keys.update(dict.fromkeys(record))
        if len(keys) > _MOST_PROPERTIES:
            break
    return list(keys)[:_MOST_PROPERTIES]


def cell_of(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list):
        return "; ".join(map(cell_of, value[:_LONGEST_LIST]))
    if isinstance(value, bool | dict):
        return str(value).lower()
    return ExactNumber(repr(value).removesuffix(".0"))
