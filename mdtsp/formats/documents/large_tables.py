"""Parsing a large matrix in JSON row by row. As Python's lists it takes four times the memory."""

import json
import re
from typing import Any

import numpy as np

from mdtsp.formats.documents.json_text import parse_json
from mdtsp.formats.documents.rows import plain_numbers
from mdtsp.problem.errors import InputError
from mdtsp.problem.limits import MAX_MATRIX_NODES
from mdtsp.problem.matrices import Matrix

_LEAST_CHARACTERS = 1_000_000
_MOST_TABLES = 3
_TABLE = re.compile(r'"(?:durations|distances|times|weights)"\s*:\s*(?=\[\s*\[)')
_ROW = re.compile(r"\s*[\[,]\s*(\[[^\[\]{]{0,200000}+\])")
_END = re.compile(r"\s*\]")
_MARK = "\0table"


def parse_with_arrays(text: str) -> Any:
    """As `parse_json`, but a reply's tables, or a bare one, may be arrays, with NaN for null."""
    if len(text) >= _LEAST_CHARACTERS and '"vehicles"' not in text:  # an instance checks its own
        if (bare := _square_at(text, 0)) and not text[bare[1] :].strip():
            return bare[0]
        if document := _reply_with_arrays(text):
            return document
    return parse_json(text)


def _reply_with_arrays(text: str) -> dict[str, Any] | None:
    """None for anything unusual, so that it gets the usual errors."""
    tables: list[Matrix] = []
    pieces, position = [], 0
    while key := _TABLE.search(text, position):
        if len(tables) == _MOST_TABLES or not (square := _square_at(text, key.end())):
            return None
        pieces += [text[position : key.end()], json.dumps(f"{_MARK}{len(tables)}")]
        tables.append(square[0])
        position = square[1]
    try:
        document = parse_json("".join(pieces) + text[position:]) if tables else None
    except InputError:  # whose line and column would be wrong
        return None
    if not isinstance(document, dict):
        return None
    unplaced = {f"{_MARK}{number}": table for number, table in enumerate(tables)}
    holders = (document, document.get("solution"), document.get("sources_to_targets"))
    for holder in (each for each in holders if isinstance(each, dict)):
        for name, value in holder.items():
            if isinstance(value, str) and value in unplaced:
                holder[name] = unplaced.pop(value)
    return None if unplaced else document


def _square_at(text: str, start: int) -> tuple[Matrix, int] | None:
    """The square of numbers and nulls that starts here, and where it ends."""
    rows: list[Matrix] = []
    position = start
    while (row := _ROW.match(text, position)) and len(rows) < MAX_MATRIX_NODES:
        try:
            numbers = plain_numbers(json.loads(row[1]))
        except ValueError:
            return None
        is_in_order = row[0].lstrip()[0] == ("," if rows else "[")
        if numbers is None or not is_in_order or len(numbers) > MAX_MATRIX_NODES:
            return None
        rows.append(numbers)
        position = row.end()
    end = _END.match(text, position)
    if end is None or {len(numbers) for numbers in rows} != {len(rows)}:
        return None
    return np.array(rows), end.end()
