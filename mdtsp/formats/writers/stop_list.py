"""A plan as a list of stops, with the times of arrival and departure."""

import io
import re
from typing import Any

from mdtsp.formats.tables.cells.escaping import csv_bytes, spreadsheet_text
from mdtsp.problem import Result, Travel
from mdtsp.problem.routes import plan_of

Stop = dict[str, Any]

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A workbook writes any character as _x0041_, so text that looks so needs its own escape.
_XLSX_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}[_\r])|\r")
_UNITS = {"distance": "km", "arrival": "min", "departure": "min", "time": "min"}


def stop_list(result: Result) -> list[Stop]:
    """Each vehicle's depot, targets and end. `distance` is that of the leg to the stop."""
    instance = result.instance
    travel = Travel(instance)
    stops = []
    for vehicle, route in enumerate(plan_of(instance, result.routes) if result.routes else ()):
        own = instance.vehicles[vehicle]
        visits = [("depot", own.depot_name or "depot", own.depot)]
        visits += [("target", instance.targets[t].id, instance.targets[t].position) for t in route]
        if own.end == "depot":
            visits.append(("end", own.depot_name or "depot", own.depot))
        elif own.end != "open":
            visits.append(("end", own.end_name or "end", own.end))
        arrivals, departures = travel.timetable(vehicle, route)
        figures = [[0.0, *each.tolist()] for each in (travel.legs(vehicle, route), arrivals)]
        figures.append([0.0, *departures.tolist()])
        for number, (kind, name, position) in enumerate(visits):
            leg, arrival, departure = (column[number] for column in figures)
            stops.append(
                {"vehicle": own.id, "stop": number, "kind": kind, "name": name}
                | {axis: value for axis, value in position.to_dict().items() if axis != "node"}
                | {"distance": leg, "arrival": max(0.0, arrival), "departure": departure}
            )
    return stops


def as_csv(result: Result) -> bytes:
    return csv_bytes(
        [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row]
        for row in _table(stop_list(result), result)
    )


def as_xlsx(result: Result) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def text_cell(sheet: Any, text: str) -> Any:
        cell = WriteOnlyCell(sheet, _XLSX_ESCAPED.sub(_escape, xml_text(text)))
        cell.data_type = "s"  # whatever it starts with
        return cell

    routes = [{**route._asdict(), "targets": len(route.targets)} for route in result.routes]
    book = Workbook(write_only=True)
    for title, records in (("Stops", stop_list(result)), ("Routes", routes)):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGHI":
            sheet.column_dimensions[letter].width = 28 if letter == "D" else 15
        for row in _table(records, result):
            sheet.append([text_cell(sheet, c) if isinstance(c, str) else c for c in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def xml_text(text: str) -> str:
    """XML has no way at all to write some characters."""
    return _NOT_XML.sub("\ufffd", text)


def _escape(character: re.Match[str]) -> str:
    return f"_x{ord(character[0]):04X}_"


def _table(records: list[dict[str, Any]], result: Result) -> list[list[Any]]:
    keys = list(max(records, key=len, default=["vehicle"]))
    has_units = result.instance.kind == "geographic"
    headings = [f"{key}_{_UNITS[key]}" if has_units and key in _UNITS else key for key in keys]

    def cell(record: dict[str, Any], key: str) -> Any:
        return float(f"{record[key]:.12g}") if key in _UNITS else record.get(key)

    return [headings, *([cell(record, key) for key in keys] for record in records)]
