"""Finding a square of distances in a table, and the labels along its edges."""

from itertools import combinations, pairwise
from typing import NamedTuple

from mdtsp.formats.matrices import INFINITE_WORDS, NULL_WORDS
from mdtsp.formats.tables.cells.numbers import BadCell, is_number, number
from mdtsp.formats.tables.columns.headings import axis_pairs
from mdtsp.formats.tables.table import HEAD_ROWS, Row, Table

_BLANKS = NULL_WORDS | {"", "-", "–", "—", "x"}
_MOST_TITLES, _ROWS_JUDGED, _MOST_LABELS = 30, 12, 3
_DETOUR = 1.5  # how far a real matrix may break the triangle inequality
_REMOTE = 5  # times the longest way among the other places
_AS_MATRIX = (
    "Read the table as a matrix, though some headings could name coordinates. "
    "If they do, use --format table."
)
_AS_LABELS = (
    "Took the first row and column for the places' names. "
    "If they are distances, add a row and a column of names."
)
_AS_DISTANCES = (
    "Took the first row and column for distances. "
    'If they are the places\' names, write "id" in the corner.'
)


class Square(NamedTuple):
    first_row: int
    margin: int  # how many columns stand before the numbers
    size: int
    header: list[str] | None
    names_at: int = 0  # the column of the margin that has the names
    doubt: str = ""  # a warning, where the table could mean something else


def find_square(table: Table, is_demanded: bool) -> Square | None:
    """A matrix shows by having the same names on both edges, or else by its empty diagonal."""
    head = table.head
    starts = range(min(len(head) - 1, _MOST_TITLES))
    for index in starts:
        if square := _named_on_both_edges(head[index], head[index + 1 :]):
            return square
    if square := _with_several_labels(head):
        return square
    for index in starts:
        if square := _with_empty_diagonal(head, index, is_demanded):
            is_open = not square.margin and _may_be_labels(head[index], head[index + 1 :])
            return square._replace(doubt=_AS_DISTANCES) if is_open else square
        if index > 0 and _is_numeric(head[index], 1) and head[index].filled > 1:
            break
        if not is_demanded and axis_pairs(head[index].cells):
            return _under_names_like_axes(head, index)
    return None


def _with_empty_diagonal(head: list[Row], index: int, is_demanded: bool) -> Square | None:
    rows, width = head[index : index + _ROWS_JUDGED], max(map(width_of, head[index:]))
    for margin in (0, 1):
        size = width - margin
        if size < 2 or not all(_is_numeric(row, margin) for row in rows):
            continue
        is_square = min(size, HEAD_ROWS - index) == len(head) - index
        looks_so = (
            all(_is_zero(row.at(margin + number)) for number, row in enumerate(rows[:size]))
            and (is_square or min(size, len(rows)) >= 5)
            and (size > 3 or all(_has_no_other_zero(row, margin) for row in rows))
        )
        if looks_so or (is_demanded and is_square):
            above = head[index - 1].cells if index else []
            return Square(head[index].number, margin, size, _header(above, size))
    return None


def _under_names_like_axes(head: list[Row], index: int) -> Square | None:
    """Places may be called x and y. But some rows of a table of places may look like a matrix."""
    square, rows = _with_empty_diagonal(head, index + 1, False), head[index + 1 :]
    if not square or not square.header or square.size < 3:
        return None
    is_square = len(rows) == min(square.size, HEAD_ROWS - index - 1)
    are_letters = all(len(name) == 1 for name in square.header)
    are_apart = all(_has_no_other_zero(row, square.margin) for row in rows[:_ROWS_JUDGED])
    is_large = square.size > 3
    if is_square and are_letters + are_apart + is_large >= 2:
        return square._replace(doubt=_AS_MATRIX)
    return None


def _with_several_labels(head: list[Row]) -> Square | None:
    """Two rows or columns of labels, such as names and numbers: one is on both edges."""
    width = max(map(width_of, head), default=0)
    for start in range(1, min(len(head) - 1, 2 * _MOST_LABELS + 1)):
        rows = head[start:]
        for margin in range(1, min(_MOST_LABELS, width - 2) + 1):
            if len(rows) != min(width - margin, HEAD_ROWS - start):
                continue
            if not all(_is_zero(row.at(margin + n)) for n, row in enumerate(rows)):
                continue
            above = head[max(0, start - _MOST_LABELS) : start]
            if any(is_number(cell) for row in above for cell in row.cells[:margin]):
                continue  # the corner of a larger matrix
            labels = [[row.at(column) for row in rows] for column in range(margin)]
            if _has_label_on_both_edges(above, labels, rows[0].at(margin)):
                best = min(range(margin), key=lambda column: _dullness(labels[column]))
                return Square(rows[0].number, margin, width - margin, None, best)
    return None


def _has_label_on_both_edges(above: list[Row], labels: list[list[str]], diagonal: str) -> bool:
    margin = len(labels)
    for top in above:
        for column, own in enumerate(labels):
            is_next_to_square = top is above[-1] and column == margin - 1
            if is_next_to_square and top.at(column) == diagonal and all(map(is_number, own)):
                continue  # a symmetric matrix's own first row and column
            if all(own) and own == top.cells[margin : margin + len(own)]:
                return True
    return False


def _dullness(labels: list[str]) -> tuple[bool, bool, bool]:
    """Words make better names than codes, and codes than a count."""
    return len(set(labels) - {""}) < len(labels), all(map(is_number, labels)), _count_up(labels)


def _named_on_both_edges(top: Row, below: list[Row]) -> Square | None:
    for skipped in (1, 0):  # R leaves out the corner cell
        header = top.cells[skipped : width_of(top)]
        known = {name.casefold() for name in header}
        names = [row.at(0).casefold() for row in below[: len(header)]]
        if len(header) < 2 or "" in known or len(names) < 2 or not known.issuperset(names):
            continue
        if not skipped and width_of(below[0]) != len(header) + 1:
            continue
        is_named = not all(map(is_number, header)) or _are_labels(top, header, below)
        if is_named and len(set(names)) > 1 and any(map(is_number, below[0].cells[1:50])):
            is_open = all(map(is_number, header)) and top.at(0) == below[0].at(1)
            doubt = _AS_LABELS if is_open and not _count_up(header) else ""
            return Square(below[0].number, 1, len(header), header, doubt=doubt)
    return None


def _are_labels(top: Row, numbers: list[str], below: list[Row]) -> bool:
    """With no labels at all, a symmetric matrix also has its first row as its first column."""
    if is_number(top.at(0)):  # but points in a line have the distances 0 1 2, 1 0 1
        is_line = below[0].cells[1:4] == ["0", "1", "2"][: len(numbers)]
        if top.cells == [str(number) for number in range(len(numbers) + 1)]:
            return len(below) > 2 and not is_line
        return _is_zero(top.at(0)) and _are_no_distances(numbers, below, is_strict=True)
    if is_empty(top.at(0)) and below[0].at(1) == top.at(0):
        return _count_up(numbers) or _are_no_distances(numbers, below, is_strict=False)
    is_in_order = all(row.at(0) == label for row, label in zip(below, numbers, strict=False))
    return is_in_order or len(set(numbers)) == len(numbers)


def _count_up(labels: list[str]) -> bool:
    return labels in ([str(first + n) for n in range(len(labels))] for first in (0, 1))


def _are_no_distances(labels: list[str], below: list[Row], is_strict: bool) -> bool:
    """Whether the numbers on the edges could not well be the distances from one more place."""
    labels = [label.removesuffix(".0") for label in labels[: min(_ROWS_JUDGED, len(below))]]
    if len(labels) < 3 or not all(label.isdecimal() and len(label) < 16 for label in labels):
        return False
    if any(label[0] == "0" and label[1:] for label in labels):
        return True
    edge = [int(label) for label in labels]
    try:
        pairs = [
            (edge[a], edge[b], number(there or back, "."), number(back or there, "."))
            for a, b in combinations(range(len(edge)), 2)
            for there, back in [(below[a].at(b + 1), below[b].at(a + 1))]
        ]
    except BadCell:
        return False
    broken = sum(abs(a - b) > _DETOUR * d or d > _DETOUR * (a + b) for a, b, d, _ in pairs)
    remoteness = min(edge) / (max(there for _, _, there, _ in pairs) or 1)
    if is_strict:
        return 2 * broken > len(pairs) and remoteness > _REMOTE
    is_unlikely = 3 * broken >= len(pairs) or remoteness > _REMOTE**2
    is_evenly_spaced = len({b - a for a, b in pairwise(edge)}) == 1 and edge[0] != edge[1]
    is_line = all(abs(a - b) == there for a, b, there, _ in pairs)
    is_one_way = 2 * sum(there != back for _, _, there, back in pairs) > len(pairs)
    return is_unlikely or is_one_way or (is_evenly_spaced and not is_line)


def _may_be_labels(top: Row, below: list[Row]) -> bool:
    """Whole numbers that differ, the same along both edges, around an empty corner."""
    edge = top.cells[1 : width_of(top)][: len(below)]
    is_mirrored = edge == [row.at(0) for row in below[: len(edge)]]
    are_codes = (
        all(c.removesuffix(".0").isdecimal() for c in edge) and len(set(edge)) == len(edge) > 2
    )
    return is_empty(top.at(0)) and is_mirrored and are_codes


def _header(above: list[str], size: int) -> list[str] | None:
    cells = above[: width_of(Row(0, above))]
    return cells[-size:] if len(cells) in (size, size + 1) else None


def width_of(row: Row) -> int:
    width = len(row.cells)
    while width and not row.cells[width - 1].strip():
        width -= 1
    return width


def is_empty(cell: str) -> bool:
    return cell.lower() in _BLANKS


def _is_placeholder(cell: str) -> bool:
    """What a matrix may have in place of a distance, and on its diagonal in place of 0."""
    return is_empty(cell) or cell.lower() in INFINITE_WORDS


def _is_numeric(row: Row, margin: int) -> bool:
    cells = row.cells[margin : margin + 50]
    return 4 * sum(_is_placeholder(cell) or is_number(cell) for cell in cells) >= 3 * len(
        cells
    ) > 0 or (len(row.cells) == margin)


def _is_zero(cell: str) -> bool:
    return _is_placeholder(cell) or not cell.strip("0.,")


def _has_no_other_zero(row: Row, margin: int) -> bool:
    written = (cell for cell in row.cells[margin:] if cell and cell.lower() not in INFINITE_WORDS)
    return sum(map(_is_zero, written)) <= 1
