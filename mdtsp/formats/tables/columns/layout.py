"""Finding the header under any titles, and the columns that the caller names."""

from mdtsp.formats.contents import Notes
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.cells.coordinates import is_coordinate, pair
from mdtsp.formats.tables.columns.headings import axis_pairs
from mdtsp.formats.tables.table import Layout, Row, Table, commonest
from mdtsp.problem.errors import InputError, listed, quote, suggest

_ROWS_SHOWN, _COLUMNS_SHOWN = 8, 100


def find_layout(table: Table, options: ReadOptions) -> Layout:
    if not table.head:
        raise InputError("it is empty.")
    if options.header_row == 0:
        return table.under(None)
    if options.header_row:
        for row in table.head:
            if row.number == options.header_row:
                return table.under(row)
        raise InputError(f"row {options.header_row} is empty or too far down to be the header.")
    if header := _with_named_columns(table, options) or _with_coordinates(table):
        return table.under(header)
    first = first_full_row(table)
    if not any(is_coordinate(cell) or pair(cell) for cell in first.cells):
        return table.under(first)
    return table.layout(first.number - 1, [], table.head[table.head.index(first) :])


def first_full_row(table: Table) -> Row:
    """Titles and notes fill fewer cells than the table below them."""
    usual = commonest(row.filled for row in table.head)
    width = commonest(len(row.cells) for row in table.head)
    is_padded = table.separator is not None and width > 1
    return next(
        (
            row
            for row in table.head
            if row.filled > usual / 2 and (not is_padded or len(row.cells) >= width)
        ),
        table.head[0],
    )


def show(layout: Layout, notes: Notes) -> None:
    """Leave what a page needs to offer corrections."""
    notes.guesses["header_row"] = layout.start if any(layout.headings) else 0
    notes.headings = layout.headings[:_COLUMNS_SHOWN]
    notes.first_rows = [
        [row.at(column) for column in range(len(notes.headings))]
        for row in layout.sample[:_ROWS_SHOWN]
    ]


def named_column(layout: Layout, field: str, name: str) -> int:
    """The column with this heading, or with this number (3 or #3)."""
    for same in (str.strip, _folded):
        matches = [index for index, text in enumerate(layout.headings) if same(text) == same(name)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            numbers = " or ".join(f"{field}=#{index + 1}" for index in matches[:5])
            raise InputError(f"several columns are headed {quote(name)}. Write {numbers}.")
    digits = name.removeprefix("#")
    if digits.isdecimal() and len(digits) < 6 and 1 <= int(digits) <= len(layout.headings):
        return int(digits) - 1
    raise InputError(
        f"column {field}: there is no column {quote(name)}.{suggest(name, layout.headings)} "
        f"The columns are {list_of_columns(layout)}."
    )


def list_of_columns(layout: Layout) -> str:
    return listed([layout.label(column) for column in range(len(layout.headings))], 12)


def _folded(heading: str) -> str:
    return " ".join(heading.casefold().split())


def _with_named_columns(table: Table, options: ReadOptions) -> Row | None:
    names = {_folded(name) for name in options.column.values() if not name.lstrip("#").isdigit()}
    if not (names := names - {""}):
        return None
    rows = [row for row in table.head if names <= set(map(_folded, row.cells))]
    return next((row for row in rows if row.filled > 1), None)


def _with_coordinates(table: Table) -> Row | None:
    """The last row that names coordinates before they begin: a title may name them too."""
    header = None
    columns: list[tuple[int, int]] = []
    for row in table.head:
        if any(is_coordinate(row.at(a)) and is_coordinate(row.at(b)) for a, b in columns):
            return header
        is_mostly_text = sum(map(is_coordinate, row.cells[:50])) < row.filled / 2
        if (is_mostly_text or row is table.head[0]) and (pairs := axis_pairs(row.cells)):
            header, columns = row, [each.columns for each in pairs]
    # With no coordinates below it, only a row where a header belongs is one.
    return header if header and header.number <= first_full_row(table).number else None
