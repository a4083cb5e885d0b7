"""Checks on numbers that callers pass as arguments."""

import math
from numbers import Integral, Real
from typing import Any

from mdtsp.problem.errors import InputError, quote


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(
            f"{name}: must be a whole number from {least:,} to {most:,}, not {quote(value)}."
        )
    return int(value)


def positive_number(name: str, value: Any, most: float = math.inf) -> float:
    if not _is_number(value) or not 0 < value <= most:
        ceiling = f" and at most {most:g}" if most < math.inf else ""
        raise InputError(f"{name}: must be a number above 0{ceiling}, not {quote(value)}.")
    return float(value)


def share(name: str, value: Any) -> float:
    if not _is_number(value) or not 0 <= value <= 1:
        raise InputError(f"{name}: must be a share from 0 to 1 (0.2 is 20%), not {quote(value)}.")
    return float(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
