"""The stop list, as CSV and as a workbook."""

import io
import re
from typing import Any

from mdtsp.formats.tables.cells.escaping import csv_bytes, spreadsheet_text, xml_text
from mdtsp.problem import Result
from mdtsp.problem.itinerary import Itinerary, itineraries
from mdtsp.problem.stop_list import Record, as_table, stops_of

# A workbook writes any character as _x0041_, so text that looks so needs its own escape.
_XLSX_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}[_\r])|\r")
_NAME_WIDTH, _COLUMN_WIDTH = 28, 15


def stop_list(result: Result) -> list[Record]:
    return stops_of(result.instance, result.routes)


def as_csv(result: Result) -> bytes:
    return csv_bytes(
        [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row]
        for row in as_table(stop_list(result), result.instance)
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
        for row in as_table(records, result.instance):
            sheet.append([text_cell(sheet, c) if isinstance(c, str) else c for c in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _escape(character: re.Match[str]) -> str:
    return f"_x{ord(character[0]):04X}_"


def _route_record(itinerary: Itinerary) -> Record:
    route = itinerary.route
    return {**route._asdict(), "targets": len(route.targets), "distance": itinerary.distance}
