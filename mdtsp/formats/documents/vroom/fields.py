"""The checked values of a VROOM problem's fields."""

from typing import Any

from mdtsp.formats.contents import Fields
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.limits import LARGEST_NUMBER


def objects(document: dict[str, Any], key: str) -> list[Fields]:
    items = document.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{key}: VROOM takes a list of objects. Correct it.")
    return items


def name_of(own: Fields) -> str:
    names = (own.get(key) for key in ("name", "description", "id"))
    return next((str(name).strip()[:200] for name in names if name not in (None, "")), "")


def amount(own: Fields, key: str, where: str) -> float:
    value = own.get(key, 0)
    if not _is_amount(value):
        raise InputError(f"{where}.{key}: must be a number from 0, not {quote(value)}.")
    return float(value)


def speed_factor(vehicle: Fields, where: str) -> float:
    factor = vehicle.get("speed_factor", 1)
    if not _is_amount(factor) or factor < 0.01:  # VROOM keeps two decimals
        raise InputError(f"{where}.speed_factor: must be a number from 0.01, not {quote(factor)}.")
    return float(factor)


def working_hours(vehicle: Fields, where: str) -> tuple[float, float] | None:
    match vehicle.get("time_window"):
        case None:
            return None
        case [start, end] if _is_amount(start) and _is_amount(end) and start <= end:
            return start, end
    raise InputError(f"{where}.time_window: VROOM takes [start, end], in seconds. Correct it.")


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value <= LARGEST_NUMBER
