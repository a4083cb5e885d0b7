"""JSON in and out, with errors that give the line."""

import io
import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic_core import to_json

from mdtsp.formats.limits import MAX_CELLS, MAX_FILE_BYTES, check_nesting
from mdtsp.problem import InputError
from mdtsp.problem.errors import quote

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_NEXT_RECORD = re.compile(r"(?<=\})(?=[ \t\r]*+\n\s*+\{)")
_MOST_CONTAINERS = 3_000_000


def parse_json(text: str) -> Any:
    _check_shape(text)
    text = _as_one_document(text)
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
        if _SURROGATE.search(text):
            json.dumps(document, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). Correct it."
        ) from None
    except InputError:
        raise
    except UnicodeError:
        raise InputError("a \\u escape in it stands for half a character. Correct it.") from None
    except ValueError:
        raise InputError("a number in it has too many digits. Correct it.") from None
    return document


def json_bytes(document: dict[str, Any]) -> bytes:
    """A line for each vehicle, target, route or row of a table: easy to read, and to compare."""
    data = io.BytesIO()
    data.writelines(_laid_out(document, b""))
    data.write(b"\n")
    return data.getvalue()


def _laid_out(value: Any, indent: bytes) -> Iterator[bytes]:
    if not isinstance(value, dict | list | np.ndarray) or not len(value):
        yield _compact(value)
        return
    opening, closing = (b"{", b"}") if isinstance(value, dict) else (b"[", b"]")
    inner = indent + b"  "
    for number, item in enumerate(value):
        yield (b"," if number else opening) + b"\n" + inner + _compact(item)
        if isinstance(value, dict):
            yield b": "
            yield from _laid_out(value[item], inner)
    yield b"\n" + indent + closing


def _compact(value: Any) -> bytes:
    if isinstance(value, np.ndarray):  # several times as quick as `json`
        return to_json(value.tolist(), inf_nan_mode="null").replace(b",", b", ")
    return json.dumps(value, ensure_ascii=False, allow_nan=False).encode(errors="backslashreplace")


def _as_one_document(text: str) -> str:
    """JSON Lines and GeoJSON sequences, which have an object on each line, become a list."""
    first, _, rest = text.replace("\x1e", " ").lstrip().partition("\n")
    is_object = first.startswith("{") and first.rstrip().endswith("}")
    if is_object and rest.lstrip().startswith("{"):
        return "[" + _NEXT_RECORD.sub(",", text.replace("\x1e", " ")) + "]"
    return text


def _check_shape(text: str) -> None:
    """Refuse, before parsing, what would exhaust the stack or the memory."""
    bare = _STRING.sub("", text).encode()
    brackets = np.frombuffer(bare.translate(None, _NOT_BRACKETS), dtype=np.uint8)
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    room = max(1, len(text) / MAX_FILE_BYTES)  # only mdtsp's own files are larger: for their paths
    steps = np.where(opens[: int(2 * room * _MOST_CONTAINERS)], 1, -1)
    check_nesting(int(np.cumsum(steps).max(initial=0)))
    if opens.sum() > room * _MOST_CONTAINERS or bare.count(b",") > room * MAX_CELLS:
        raise InputError("it holds more values than any instance within the limits. Split it.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        seen: dict[str, Any] = {}
        for key, value in pairs:
            if seen.setdefault(key, value) is not value and seen[key] != value:
                raise InputError(f"the field {quote(key)} is given twice in one object. Keep one.")
    return fields
