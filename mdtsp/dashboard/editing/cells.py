"""Between a cell's value and its text. Text that cannot be read is kept, with the reason."""

import math
import re
from dataclasses import dataclass
from typing import Any

from mdtsp.dashboard.editing.columns import Column
from mdtsp.dashboard.editing.rows import Rows
from mdtsp.problem.errors import quote, suggest

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Unreadable:
    text: str
    reason: str


def text_of(value: Any, column: Column, vehicles: Rows) -> str:
    if value is None:
        return ""
    if isinstance(value, Unreadable):
        return value.text
    if column.kind == "vehicles":
        return "; ".join(vehicles[key].get("id", "") for key in value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")  # the shortest text that gives the same number
    return column.choices.get(value, str(value))


def value_of(typed: str, column: Column, vehicles: Rows) -> Any:
    """None for an empty cell."""
    text = typed.encode(errors="replace").decode().strip()
    if column.kind == "vehicles" and (keys := rows_named(text, vehicles)):
        return tuple(keys[:1])  # a vehicle may be called "any", or have a comma in its name
    if text.casefold() in ("", column.blank):
        return None
    match column.kind:
        case "number" | "whole number":
            return _number(text, is_whole=column.kind == "whole number")
        case "choice":
            return _choice(text, column)
        case "vehicles":
            return _pins(text, vehicles)
    return text


def rows_named(name: str, rows: Rows) -> list[str]:
    """The keys of the rows with just this name, or else with it in another letter case."""
    folded = name.strip().casefold()
    alike = [key for key, row in rows.items() if row.get("id", "").strip().casefold() == folded]
    return [key for key in alike if rows[key].get("id") == name] or alike if folded else []


def _number(text: str, is_whole: bool) -> float | Unreadable:
    digits = text.replace("\N{MINUS SIGN}", "-")
    if _THOUSANDS_OR_DECIMAL.fullmatch(digits):
        readings = f"{digits.replace(',', '.')} or {digits.replace(',', '')}"
        return Unreadable(text, f"{quote(text)} can be read in two ways. Write {readings}.")
    number = float(digits.replace(",", ".")) if _NUMBER.fullmatch(digits) else math.nan
    if not math.isfinite(number):
        return Unreadable(text, f"cannot read {quote(text)}. Write one number, with no unit.")
    if is_whole and not number.is_integer():
        return Unreadable(text, f"must be a whole number, not {quote(text)}.")
    return int(number) if is_whole else number


def _choice(text: str, column: Column) -> str | Unreadable:
    for value, label in column.choices.items():
        if text.casefold() in (value.casefold(), label.casefold()):
            return value
    labels = ", ".join(map(quote, column.choices.values()))
    return Unreadable(text, f"{quote(text)} is not one of {labels}.")


def _pins(text: str, vehicles: Rows) -> tuple[str, ...] | Unreadable | None:
    keys = []
    for name in filter(None, map(str.strip, text.split(";" if ";" in text else ","))):
        if not (named := rows_named(name, vehicles)):
            hint = suggest(name, (row.get("id", "") for row in vehicles.values()))
            return Unreadable(
                text, f"no vehicle is named {quote(name)}.{hint} Name another, or empty the cell."
            )
        keys.append(named[0])
    return tuple(dict.fromkeys(keys)) or None
