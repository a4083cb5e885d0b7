"""A study's tables as CSV."""

import math
from collections.abc import Iterable

from mdtsp.formats.tables.cells.escaping import csv_bytes, spreadsheet_text
from mdtsp.study.record import COLUMNS
from mdtsp.study.results import Results


def table_csv(rows: Iterable[Iterable[object]]) -> bytes:
    return csv_bytes([*map(_cell, row)] for row in rows)


def runs_csv(results: Results) -> bytes:
    return table_csv([COLUMNS, *(results.row(record).values() for record in results.records())])


def _cell(value: object) -> object:
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    if isinstance(value, str):
        return spreadsheet_text(value.encode(errors="replace").decode())
    return value
