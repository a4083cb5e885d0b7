"""The largest files that are read, and the refusals of larger ones."""

import re

from mdtsp.problem import InputError
from mdtsp.problem.limits import MAX_MATRIX_NODES, MAX_TARGETS, MAX_VEHICLES

MAX_FILE_BYTES = 100_000_000
MAX_NESTING = 64
MAX_PLACES = MAX_TARGETS + MAX_VEHICLES
MAX_COLUMNS = 16_384  # as many as a spreadsheet has
MAX_ROWS = 1_100_000  # a full spreadsheet, or the trips among 1,000 places
MAX_CELLS = 12_000_000  # room for the largest matrix
# Three kinds of roads have two tables each. Written in full, an entry takes up to 25 bytes.
MAX_TABLE_ENTRIES = 8 * MAX_MATRIX_NODES**2
MAX_OWN_FILE_BYTES = 2_000_000_000
HEAD_BYTES = 100  # enough for `is_own_json`

_OWN_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"format"\s*:\s*"mdtsp-(instance|result)"')


def is_own_json(head: bytes) -> bool:
    """Whether a file starts as mdtsp writes an instance or a result."""
    return bool(_OWN_JSON.match(head, 0, HEAD_BYTES))


def most_bytes(head: bytes = b"") -> int:
    """Of a file that starts so."""
    return MAX_OWN_FILE_BYTES if is_own_json(head) else MAX_FILE_BYTES


def check_file_size(size: int, state: str = "", head: bytes = b"") -> None:
    if size > (most := most_bytes(head)):
        raise InputError(
            f"the file{state} is larger than the limit of {most // 10**6:,} MB. "
            "Remove what the plan does not need, or split it."
        )


def check_table_entries(count: int) -> None:
    """Of all the tables of an instance."""
    if count > MAX_TABLE_ENTRIES:
        raise InputError(
            f"the tables have more entries in all than the limit of {MAX_TABLE_ENTRIES:,}. "
            "Let vehicles share a table, or split the instance."
        )


def check_place_count(count: int) -> None:
    if count > MAX_PLACES:
        raise InputError(f"more places than the limit of {MAX_TARGETS:,} targets. Split the file.")


def check_vehicle_count(count: int) -> None:
    if count > MAX_VEHICLES:
        raise InputError(f"more vehicles than the limit of {MAX_VEHICLES:,}. Use fewer.")


def check_matrix_size(nodes: int) -> None:
    if nodes > MAX_MATRIX_NODES:
        raise InputError(
            f"a matrix of {nodes:,} nodes is larger than the limit of {MAX_MATRIX_NODES:,}. "
            "Give plain coordinates instead, or split the instance."
        )


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"nested more deeply than the limit of {MAX_NESTING} levels. Flatten it.")
