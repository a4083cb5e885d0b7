"""TSPLIB's distances that need a matrix: those listed, and those that our positions lack."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mdtsp.formats.lines import Line
from mdtsp.formats.matrices import INFINITE_WORDS, NULL_WORDS, mark_no_way
from mdtsp.formats.research.tsplib.sections import Section
from mdtsp.problem.errors import counted, quote
from mdtsp.problem.limits import LARGEST_NUMBER
from mdtsp.problem.matrices import Matrix

# Each triangle, read row by row: is it the lower one, and has it the diagonal? A symmetric
# matrix read by columns is its other triangle read by rows.
_TRIANGLES = {
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}
# The order of each rule's norm, and how it rounds.
_NORMS: dict[str, tuple[float, Callable[[Matrix], Matrix]]] = {
    "EUC": (2, lambda lengths: np.floor(lengths + 0.5)),
    "MAN": (1, lambda lengths: np.floor(lengths + 0.5)),
    "MAX": (np.inf, lambda lengths: np.floor(lengths + 0.5)),
    "FLOOR": (2, np.floor),
    "CEIL": (2, np.ceil),
    "EXACT": (2, lambda lengths: lengths),
}
COMPUTED = ("GEO", "MAN_2D", "MAX_2D", "FLOOR_2D", *(f"{norm}_3D" for norm in _NORMS))
_TSPLIB_PI, _TSPLIB_RADIUS = 3.141592, 6378.388
_CHUNK = 1_000_000
_NO_WAY_WORDS = INFINITE_WORDS | NULL_WORDS


def listed_weights(section: Section, layout: Line, size: int) -> Matrix:
    name = layout.text.upper()
    if name == "FULL_MATRIX":
        filled = np.ones((size, size), dtype=bool)
    elif name in _TRIANGLES:
        is_lower, has_diagonal = _TRIANGLES[name]
        filled = np.tri(size, k=0 if has_diagonal else -1, dtype=bool)
        filled = filled if is_lower else filled.T
    else:
        raise layout.fault(
            f"EDGE_WEIGHT_FORMAT {quote(layout.text)} is not known. "
            f"Use FULL_MATRIX, {', '.join(_TRIANGLES)}."
        )
    expected = int(filled.sum())
    values = _numbers(section, expected)
    if len(values) != expected:
        found = "more" if len(values) > expected else f"{len(values):,}"
        raise section.heading.fault(
            f"{name} with DIMENSION {size} takes {counted(expected, 'weight')}, but there "
            f"{'is' if found == '1' else 'are'} {found}. "
            "Correct the header, or fetch the whole file again."
        )
    matrix = np.zeros((size, size))
    matrix.T[filled] = values
    matrix[filled] = values
    np.fill_diagonal(matrix, 0)
    if (matrix < 0).any():
        _blame(section, least=0)
    mark_no_way(matrix)
    return matrix


def computed_weights(rule: str, points: Matrix) -> Matrix:
    if rule == "GEO":
        lat, lon = (_TSPLIB_PI * geo_degrees(points) / 180).T
        rows = (_geo_row(lat, lon, node) for node in range(len(points)))
    else:
        order, rounded = _NORMS[rule.partition("_")[0]]
        rows = (rounded(np.linalg.norm(points - point, order, axis=1)) for point in points)
    matrix = np.array(list(rows))
    np.fill_diagonal(matrix, 0)
    return matrix


def geo_degrees(points: Matrix) -> Matrix:
    """GEO writes degrees and minutes as DDD.MM. The degrees are cut off, not rounded."""
    whole = np.trunc(points)
    return whole + 5 * (points - whole) / 3


def _geo_row(lat: Matrix, lon: Matrix, node: int) -> Matrix:
    across, apart, together = np.cos([lon - lon[node], lat - lat[node], lat + lat[node]])
    cosine = ((1 + across) * apart - (1 - across) * together) / 2
    return np.floor(_TSPLIB_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1)


def _numbers(section: Section, most: int) -> Matrix:
    """The section's numbers, a piece at a time, and not many more than `most`."""
    body = section.body
    if "#" in body:
        body = " ".join(line.text for line in section.lines())
    pieces, count, carried = [np.empty(0)], 0, ""
    for start in range(0, len(body), _CHUNK):
        text = carried + body[start : start + _CHUNK]
        words = text.split()
        is_cut = start + _CHUNK < len(body) and not text[-1].isspace() and len(words[-1]) < 100
        carried = words.pop() if is_cut else ""
        if "_" in text:  # Python would read 1_0 as 10
            _blame(section, least=-LARGEST_NUMBER)
        try:
            pieces.append(_weights(words))
        except ValueError:
            _blame(section, least=-LARGEST_NUMBER)
        if (count := count + len(words)) > most:
            break
    return np.concatenate(pieces)


def _weights(words: list[str]) -> Matrix:
    with suppress(ValueError):
        return np.array(words, dtype=np.float64)
    return np.array(["inf" if _is_no_way(word) else word for word in words], dtype=np.float64)


def _is_no_way(word: str) -> bool:
    with suppress(ValueError):
        if "_" not in word and float(word) > LARGEST_NUMBER:
            return True
    return word.lower() in _NO_WAY_WORDS


def _blame(section: Section, least: float) -> None:
    """Raise the error that names the first bad weight."""
    for line in section.lines():
        for word in line.words[:200_000]:
            if not _is_no_way(word):
                line.real(word, "a distance", least)
    raise section.heading.fault("a weight below it is not a number from 0 up. Correct it.")
