"""The scan of an xls file: BIFF records, in one stream of a compound file."""

import struct
from collections.abc import Iterator, Sequence

from mdtsp.formats.foreign import refuse_compound_file
from mdtsp.formats.tables.sources.workbook.scan import BookScan, SheetScan
from mdtsp.problem import InputError

_END_OF_SHEET, _PASSWORD, _SHEET, _DIMENSIONS, _ROW = 0x0A, 0x2F, 0x85, 0x200, 0x208
_FORMULA, _NUMBERS, _BOOLEAN_OR_ERROR = 0x06, 0xBD, 0x205
_TEXTS, _CONTINUED, _SHARED_TEXT = 0xFC, 0x3C, 0xFD
_CELLS = (_FORMULA, _NUMBERS, _BOOLEAN_OR_ERROR, _SHARED_TEXT, 0xD6, 0x203, 0x204, 0x27E)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_MOST_ROWS, _MOST_COLUMNS = 65_536, 256
_FREE = 0xFFFFFFFA  # from here up, a sector's number only marks something
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def scan(data: bytes) -> BookScan:
    stream, book = _workbook_stream(data), BookScan(data)
    starts, texts, heading = [], [], 0
    for kind, body in _records(stream, 0):
        heading = heading if kind == _CONTINUED else kind
        if kind == _PASSWORD:
            raise InputError("the workbook is password-protected. Save it with no password.")
        if kind == _SHEET:
            starts.append(struct.unpack_from("<I", body)[0])
        elif heading == _TEXTS:
            texts.append(body)
    lengths = list(_text_lengths(texts))
    for start in starts:
        _scan_sheet(stream, start, lengths, book)
    return book


def _text_lengths(records: list[bytes]) -> Iterator[int]:
    """A shared text may run on into the next record, which starts by giving its width again."""
    index, at = 0, 8
    while index < len(records):
        if at >= len(records[index]):
            index, at = index + 1, at - len(records[index])
            continue
        left, flags = struct.unpack_from("<HB", records[index], at)
        yield left
        at, trailer = at + 3, 0
        for flag, layout, size in ((8, "<H", 4), (4, "<I", 1)):  # of formats, and pronunciation
            if flags & flag:
                trailer += size * struct.unpack_from(layout, records[index], at)[0]
                at += struct.calcsize(layout)
        while left > (room := (len(records[index]) - at) >> (flags & 1)):
            index, at, left = index + 1, 1, left - room
            flags = records[index][0]
        at += (left << (flags & 1)) + trailer


def _scan_sheet(stream: bytes, start: int, text_lengths: list[int], book: BookScan) -> None:
    sheet, hidden, filled = book.add_sheet(), set(), set()
    formulas: list[tuple[int, int, bytes]] = []
    for kind, body in _records(stream, start):
        if kind == _DIMENSIONS:  # calamine sets memory aside for as much as this declares
            top, bottom, left, right = struct.unpack_from("<IIHH" if body[12:] else "<4H", body)
            if not (top <= max(bottom, 1) <= _MOST_ROWS and max(left, right) <= _MOST_COLUMNS):
                raise ValueError("larger than an xls sheet can be")
        elif kind == _ROW and body[12] & 0x20:
            hidden.add(struct.unpack_from("<H", body)[0])
        elif kind in _CELLS:
            row, column = struct.unpack_from("<HH", body)
            last = struct.unpack("<H", body[-2:])[0] if kind == _NUMBERS else column
            book.reach(sheet, row, max(column, last))
            filled.add(row)
            if kind == _SHARED_TEXT:
                book.add_text(text_lengths[struct.unpack_from("<I", body, 6)[0]])
            elif kind == _BOOLEAN_OR_ERROR and body[7]:
                sheet.show_as(row, column, _ERRORS.get(body[6], "#N/A"))
            elif kind == _FORMULA:
                formulas.append((row, column, body[6:14]))
    sheet.hidden_rows = len(hidden & filled)
    _judge_formulas(formulas, sheet)


def _judge_formulas(formulas: list[tuple[int, int, bytes]], sheet: SheetScan) -> None:
    """A library that cannot calculate stores the same nothing, or 0, as every result."""
    kinds = [result[0] if result.endswith(b"\xff\xff") else None for _, _, result in formulas]
    are_all_empty = all(kind == 3 for kind in kinds)
    are_all_zero = not any(any(result) for _, _, result in formulas)
    for (row, column, result), kind in zip(formulas, kinds, strict=True):
        if are_all_empty:
            sheet.add_uncalculated(row, column, "…")
        elif are_all_zero:
            sheet.doubtful_zeros.append((row, column))
        elif kind == 2:
            sheet.show_as(row, column, _ERRORS.get(result[2], "#N/A"))


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _END_OF_SHEET:
            return
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    shift, directory_at, small_table_at, more_at = struct.unpack_from("<30xH16xI8xI4xI", data)
    if shift not in (9, 12):
        raise ValueError("not a sector's size")
    size = 1 << shift
    sectors = [data[at : at + size] for at in range(size, len(data), size)]
    table_sectors, seen = list(_numbers(data[76:512])), set()
    while more_at < _FREE:
        if more_at in seen:
            raise ValueError("the sectors form a loop")
        seen.add(more_at)
        *more, more_at = _numbers(sectors[more_at])
        table_sectors += more
    table_sectors = [at for at in table_sectors if at < _FREE][: len(sectors) // 128 + 2]
    table = _numbers(b"".join(sectors[at] for at in table_sectors))
    directory = _chain(sectors, table, directory_at)
    entries = [
        struct.unpack_from("<64sH50xII", directory, at) for at in range(0, len(directory), 128)
    ]
    streams = {
        name[: max(0, length - 2)].decode("utf-16-le", "replace"): (start, extent)
        for name, length, start, extent in reversed(entries)
    }
    name = next((name for name in ("Workbook", "Book") if name in streams), None)
    if name is None or "WordDocument" in streams:
        refuse_compound_file(streams)
    start, extent = streams[name]
    if extent < _SMALL_STREAM:  # kept in small sectors, inside the first entry's stream
        held = _chain(sectors, table, entries[0][2])
        table = _numbers(_chain(sectors, table, small_table_at))
        sectors = [held[at : at + _SMALL_SECTOR] for at in range(0, len(held), _SMALL_SECTOR)]
    if len(stream := _chain(sectors, table, start)) < extent:
        raise ValueError("the stream is cut short")
    return stream[:extent]


def _chain(sectors: list[bytes], table: Sequence[int], at: int) -> bytes:
    pieces = []
    while at < _FREE:
        pieces.append(sectors[at])
        at = table[at]
        if len(pieces) > len(sectors):
            raise ValueError("the sectors form a loop")
    return b"".join(pieces)


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack(f"<{len(data) // 4}I", data)
