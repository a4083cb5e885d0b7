"""Tables as CSV in which no name can act as a formula."""

import csv
import io
import math
from collections.abc import Iterable

from mdtsp.formats.tables.cells.escaping import spreadsheet_text
from mdtsp.study.record import COLUMNS
from mdtsp.study.results import Results


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def runs_csv(results: Results) -> bytes:
    return csv_bytes([COLUMNS, *(results.row(record).values() for record in results.records())])


def _cell(value: object) -> object:
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    return spreadsheet_text(value) if isinstance(value, str) else value
