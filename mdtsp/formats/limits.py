"""The largest files that are read, and the refusals of larger ones."""

from mdtsp.problem import InputError
from mdtsp.problem.limits import MAX_MATRIX_NODES, MAX_TARGETS, MAX_VEHICLES

MAX_FILE_BYTES = 100_000_000
MAX_NESTING = 64
MAX_PLACES = MAX_TARGETS + MAX_VEHICLES
MAX_COLUMNS = 16_384  # as many as a spreadsheet has
MAX_ROWS = 1_100_000  # a full spreadsheet, or the trips among 1,000 places
MAX_CELLS = 12_000_000  # room for the largest matrix


def check_file_size(size: int, state: str = "") -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"the file{state} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB. "
            "Remove what the plan does not need, or split it."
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
