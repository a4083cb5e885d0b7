"""Large matrices in JSON, kept as arrays. As Python's lists they take four times the memory."""

import codecs
import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic_core import from_json

from mdtsp.formats.documents.json_text import parse_json
from mdtsp.formats.documents.rows import plain_numbers
from mdtsp.formats.limits import check_table_entries
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.limits import MAX_MATRIX_NODES
from mdtsp.problem.matrices import Matrix

_LEAST_BYTES = 1_000_000
_TABLE = re.compile(rb'"(?:durations|distances|times|weights)"\s*:\s*(?=\[\s*\[)')
_ROW = re.compile(rb"\s*([\[,])\s*(\[[^\[\]{]{0,200000}+\])")
_END = re.compile(rb"\s*\]")
_MARK = "\0table"


def document_with_arrays(subject: Instance | Result) -> dict[str, Any]:
    """As `to_dict`, but the tables are the instance's own arrays."""
    instance = subject.instance if isinstance(subject, Result) else subject
    profiles = instance.profiles.items()
    emptied = {name: replace(own, durations=None, distances=None) for name, own in profiles}
    bare = replace(instance, distances=None, profiles=emptied)
    document = (replace(subject, instance=bare) if isinstance(subject, Result) else bare).to_dict()
    fields = document.get("instance", document)
    document["version"] = fields["version"] = instance.version
    for name, own in profiles:
        fields["profiles"][name] |= own.tables()
    if instance.distances is not None:
        fields["distances"] = instance.distances
    return document


def parse_with_arrays(data: bytes) -> Any:
    """A large reply, bare table, instance or result, whose tables have infinity for null.

    None for anything else or anything unusual, so that `parse_json` gives it the usual errors.
    """
    if len(data) < _LEAST_BYTES:
        return None
    if (bare := _square_at(data, 0)) and not data[bare[1] :].strip():
        return bare[0]
    tables: dict[str, Matrix] = {}
    pieces, position = [], len(codecs.BOM_UTF8) * data.startswith(codecs.BOM_UTF8)
    entries = 0
    while key := _TABLE.search(data, position):
        if not (square := _square_at(data, key.end())):
            return None
        check_table_entries(entries := entries + square[0].size)
        tables[mark := f"{_MARK}{len(tables)}"] = square[0]
        pieces += [data[position : key.end()], json.dumps(mark).encode()]
        position = square[1]
    try:
        document = parse_json(b"".join([*pieces, data[position:]]).decode()) if tables else None
    except (InputError, UnicodeError):  # whose line and column would be wrong
        return None
    for holder in _holders(document):
        for name, value in holder.items():
            if isinstance(value, str) and value in tables:
                holder[name] = tables.pop(value)
    return None if tables else document


def _holders(document: Any) -> list[dict[str, Any]]:
    """The objects in which a reader takes an array for a table."""
    match document:
        case {"format": "mdtsp-result", "instance": instance}:
            return _holders(instance)
        case {"vehicles": _, "targets": _, "profiles": dict(profiles)}:
            inner = list(profiles.values())
        case dict():
            inner = [document.get("solution"), document.get("sources_to_targets")]
        case _:
            return []
    return [each for each in (document, *inner) if isinstance(each, dict)]


def _square_at(data: bytes, start: int) -> tuple[Matrix, int] | None:
    """The square of numbers and nulls that starts here, and where it ends."""
    matrix = np.empty((0, 0))
    count, position = 0, start
    while row := _ROW.match(data, position):
        try:
            numbers = plain_numbers(from_json(row[2])) if b"NaN" not in row[2] else None
        except ValueError:
            return None
        if numbers is None or row[1] != (b"," if count else b"["):
            return None
        if not count and len(numbers) <= MAX_MATRIX_NODES:
            matrix = np.empty((len(numbers), len(numbers)))
        if not count < len(matrix) == len(numbers):
            return None
        matrix[count] = np.where(np.isnan(numbers), np.inf, numbers)
        count, position = count + 1, row.end()
    end = _END.match(data, position)
    return (matrix, end.end()) if end and 0 < count == len(matrix) else None
