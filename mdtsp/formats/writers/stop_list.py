"""A plan as a list of stops, with the times of arrival and departure."""

import io
import re
from typing import Any

from mdtsp.formats.tables.cells.escaping import csv_bytes, spreadsheet_text
from mdtsp.problem import Instance, Result
from mdtsp.problem.itinerary import Itinerary, has_sorties, itineraries

Record = dict[str, Any]

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A workbook writes any character as _x0041_, so text that looks so needs its own escape.
_XLSX_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}[_\r])|\r")
_TIMES = ("arrival", "departure", "time", "spare")
_NAME_WIDTH, _COLUMN_WIDTH = 28, 15


def stop_list(result: Result) -> list[Record]:
    """Each vehicle's depot, targets, returns and end. `distance` is that of the leg to the stop."""
    with_sorties = has_sorties(result.instance)
    return [
        record
        for itinerary in itineraries(result.instance, result.routes)
        for record in stop_records(itinerary, with_sorties)
    ]


def stop_records(itinerary: Itinerary, with_sorties: bool) -> list[Record]:
    """A sortie's spare time stands at the stop that ends it."""
    records: list[Record] = [
        {"vehicle": itinerary.vehicle.id, "stop": number, "kind": stop.kind, "name": stop.name}
        | {axis: value for axis, value in stop.position.to_dict().items() if axis != "node"}
        | {"distance": stop.distance, "arrival": stop.arrival, "departure": stop.departure}
        for number, stop in enumerate(itinerary.stops)
    ]
    if with_sorties:
        for record, stop in zip(records, itinerary.stops, strict=True):
            record |= {"sortie": stop.sortie if itinerary.sorties else None, "spare": None}
        last = 0
        for sortie in itinerary.sorties:
            last += len(sortie.stops) - 1
            records[last]["spare"] = sortie.spare
    return records


def as_csv(result: Result) -> bytes:
    return csv_bytes(
        [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row]
        for row in _table(stop_list(result), result.instance)
    )


def as_xlsx(result: Result) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def text_cell(sheet: Any, text: str) -> Any:
        cell = WriteOnlyCell(sheet, _XLSX_ESCAPED.sub(_escape, xml_text(text)))
        cell.data_type = "s"  # whatever it starts with
        return cell

    routes = list(map(_route_record, itineraries(result.instance, result.routes)))
    book = Workbook(write_only=True)
    for title, records in (("Stops", stop_list(result)), ("Routes", routes)):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGHIJK":
            sheet.column_dimensions[letter].width = _NAME_WIDTH if letter == "D" else _COLUMN_WIDTH
        for row in _table(records, result.instance):
            sheet.append([text_cell(sheet, c) if isinstance(c, str) else c for c in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def xml_text(text: str) -> str:
    """XML has no way at all to write some characters."""
    return _NOT_XML.sub("\ufffd", text)


def _escape(character: re.Match[str]) -> str:
    return f"_x{ord(character[0]):04X}_"


def _route_record(itinerary: Itinerary) -> Record:
    route = itinerary.route
    return {**route._asdict(), "targets": len(route.targets), "distance": itinerary.distance}


def _table(records: list[Record], instance: Instance) -> list[list[Any]]:
    keys = list(max(records, key=len, default=["vehicle"]))
    units = {"distance": instance.distance_unit} | dict.fromkeys(_TIMES, instance.time_unit)
    headings = [f"{key}_{units[key]}" if units.get(key) else key for key in keys]

    def cell(record: Record, key: str) -> Any:
        value = record.get(key)
        return float(f"{value:.12g}") if key in units and value is not None else value

    return [headings, *([cell(record, key) for key in keys] for record in records)]
