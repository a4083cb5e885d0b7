"""CSV, TSV and pasted text, to rows."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from mdtsp.formats.contents import Notes
from mdtsp.formats.limits import MAX_CELLS, MAX_FILE_BYTES
from mdtsp.formats.lines import raw_lines
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.cells.coordinates import geometry, is_coordinate, pair
from mdtsp.formats.tables.columns.headings import axis_pairs
from mdtsp.formats.tables.table import Row, Table, commonest
from mdtsp.problem import InputError

# Runs of spaces part the columns of aligned text, whose cells may hold single spaces.
_ALIGNED = "  "
_SEPARATORS = ("\t", ";", "|", ",", _ALIGNED, " ")
_EXCEL_HINT = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SPACED_DIGITS = re.compile(r"\d+ -?\d+")
_GAP = re.compile(r"\s{2,}|\t")
_SAMPLE_CHARACTERS, _SAMPLE_ROWS, _SAMPLE_COLUMNS = 100_000, 100, 200

csv.field_size_limit(MAX_FILE_BYTES)  # an outline in WKT easily passes the default


def delimited_table(text: str, options: ReadOptions, notes: Notes) -> Table:
    separator = options.separator
    if hint := _EXCEL_HINT.match(text):
        text, separator = text[hint.end() :], separator or hint[1]
    sample = text[:_SAMPLE_CHARACTERS]
    if separator in (None, " "):
        choices = (_ALIGNED, " ") if separator else _SEPARATORS
        separator = max(choices, key=lambda choice: _fitness(sample, choice))
    if separator != _ALIGNED and text.count(separator) > 3 * MAX_CELLS:
        raise InputError(f"more cells than the limit of {3 * MAX_CELLS:,}. Remove columns.")
    notes.guesses["separator"] = separator[0]
    return Table(_rows(text, separator), separator[0])


def _fitness(sample: str, separator: str) -> tuple[bool, float]:
    """The right separator shows a header, and gives rows of one width that hold numbers."""
    rows = []
    with suppress(InputError):
        for row in islice(_rows(sample, separator), _SAMPLE_ROWS):
            if any(row.cells):
                rows.append(row.cells)
    width = commonest(map(len, rows))
    regular = [cells[:_SAMPLE_COLUMNS] for cells in rows if len(cells) == width]
    cells = [cell.strip() for cells in regular[-10:] for cell in cells if cell.strip()]
    if not cells:
        return False, 0
    numbers = sum(map(_is_numeric, cells)) / len(cells)
    if width == 1:
        return False, 2 if geometry(cells[-1]) else 0.3
    is_spaced = separator.isspace() and separator != "\t"
    if is_spaced:  # every line of text has spaces, so ask more of a header
        rows_that_may_head = [row for row in regular if not set("".join(row)) & set(",;")]
    else:
        rows_that_may_head = [row[:_SAMPLE_COLUMNS] for row in rows]
    has_header = any(map(axis_pairs, rows_that_may_head))
    score = len(regular) / len(rows) + numbers / 2 - is_spaced / 10
    # Commas and spaces are common within cells, as in addresses. The others hardly ever are.
    is_rare = separator in "\t;|" and all(sum(map(bool, row)) > 1 for row in regular[:10])
    is_throughout = len(regular) > 1 and len(regular) >= 0.75 * len(rows)
    return has_header, score + (is_rare and is_throughout)


def _is_numeric(cell: str) -> bool:
    if _SPACED_DIGITS.fullmatch(cell):  # less likely degrees and minutes than part of 52,5 13,4
        return False
    return is_coordinate(cell) or (cell.count(".") == 2 and pair(cell) is not None)


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = ("\n" if _is_rule(line) else line for line in raw_lines(text))
    if separator == _ALIGNED:
        for number, line in enumerate(lines, 1):
            yield Row(number, [cell.strip('"') for cell in _GAP.split(line.strip(), 20_000)])
        return
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    record: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            record.append(line)
            yield line

    reader = csv.reader(remembered(), delimiter=separator, skipinitialspace=True)
    for number, cells in enumerate(reader, 1):
        if len(record) > 1:
            _check_quotes(Row(number, cells), record, separator)
        record.clear()
        yield Row(number, cells)


def _is_rule(line: str) -> bool:
    """The line that Markdown and consoles draw under a header."""
    return ("---" in line or "===" in line) and not line.strip(" \t\r\n|:+=-")


def _check_quotes(row: Row, lines: list[str], separator: str) -> None:
    """A cell may span lines, but a stray quote must not swallow the rows below it."""
    try:
        next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(
            f'row {row.number}: a quote (") opens a cell and is not closed. Close it, or remove it.'
        ) from None
    if len(row.cells) > 2 and all(line.count(separator) == len(row.cells) - 1 for line in lines):
        raise InputError(
            f'row {row.number}: a stray quote (") makes one cell of {len(lines)} rows. Remove it.'
        )
