"""Checks that span several fields of an instance document."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem.errors import InputError, counted, quote, suggest
from mdtsp.problem.limits import LARGEST_NUMBER, MAX_MATRIX_NODES
from mdtsp.problem.schema import InstanceFields

_PAIRS = (("x", "y"), ("lat", "lon"))


def checked_matrix(rows: Any) -> NDArray[np.float64]:
    """Return a read-only square matrix of finite distances that are at least 0."""
    is_table = isinstance(rows, list | tuple) or (isinstance(rows, np.ndarray) and rows.ndim == 2)
    if not is_table or len(rows) == 0:
        raise InputError("distances: must be a list of rows, one for each node.")
    size = len(rows)
    if size > MAX_MATRIX_NODES:
        raise InputError(
            f"distances: {size:,} nodes are more than the limit of {MAX_MATRIX_NODES:,}. "
            "Give coordinates instead, or split the instance."
        )
    matrix = np.empty((size, size))
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != size:
            raise InputError(
                f"distances[{index}]: must hold {counted(size, 'number')}, to make a square."
            )
        matrix[index] = _numbers(row)
    faults = np.argwhere(~((matrix >= 0) & (matrix <= LARGEST_NUMBER)))
    if len(faults):
        row, column = faults[0]
        raise InputError(
            f"distances[{row}][{column}]: must be a number from 0 to {LARGEST_NUMBER:g}, "
            f"not {quote(rows[row][column])}."
        )
    matrix.flags.writeable = False
    return matrix


def _numbers(row: Any) -> Any:
    """The row, with NaN for whatever is not a number of sensible size."""
    if isinstance(row, np.ndarray) and row.dtype.kind in "fiu":
        return row
    if set(map(type, row)) == {float}:
        return row
    number: Any = int | float | np.integer | np.floating
    return [
        cell
        if isinstance(cell, number) and type(cell) is not bool and abs(cell) <= LARGEST_NUMBER
        else np.nan
        for cell in row
    ]


def check_consistency(fields: InstanceFields, distances: NDArray[np.float64] | None) -> None:
    _check_distinct_ids("vehicles", fields["vehicles"])
    _check_distinct_ids("targets", fields["targets"])
    _check_allowed_vehicles(fields)
    for index, vehicle in enumerate(fields["vehicles"]):
        if vehicle.get("speed", 1) < 1 / LARGEST_NUMBER:
            place = _place("vehicles", index, vehicle, ".speed")
            raise InputError(f"{place}: must be at least {1 / LARGEST_NUMBER:g}. Change units.")
    is_planar = "x" in fields["vehicles"][0]["depot"]
    for owner, position in _positions(fields):
        if fault := _position_fault(position, is_planar, distances):
            raise InputError(f"{_place(*owner)}: {fault}")
    if "rounding" in fields and (distances is not None or not is_planar):
        raise InputError("rounding: applies only to positions given by x and y. Remove it.")


def _place(section: str, index: int, owner: Mapping[str, Any], field: str) -> str:
    return f"{section}[{index}]{field} (id {quote(owner['id'])})"


def _check_distinct_ids(section: str, entries: Sequence[Mapping[str, Any]]) -> None:
    first_use: dict[str, int] = {}
    for index, entry in enumerate(entries):
        if (first := first_use.setdefault(entry["id"], index)) != index:
            raise InputError(
                f"{section}[{index}].id: {quote(entry['id'])} is repeated; {section}[{first}] "
                "has the same id. Give each its own."
            )


def _check_allowed_vehicles(fields: InstanceFields) -> None:
    fleet = dict.fromkeys(vehicle["id"] for vehicle in fields["vehicles"])
    for index, target in enumerate(fields["targets"]):
        for name in target.get("vehicles") or ():
            if name not in fleet:
                raise InputError(
                    f"{_place('targets', index, target, '.vehicles')}: unknown vehicle "
                    f"{quote(name)}.{suggest(name, fleet)} Use an id from the list of vehicles."
                )


def _positions(
    fields: InstanceFields,
) -> Iterator[tuple[tuple[str, int, Mapping[str, Any], str], Mapping[str, Any]]]:
    for index, vehicle in enumerate(fields["vehicles"]):
        yield ("vehicles", index, vehicle, ".depot"), vehicle["depot"]
        if isinstance(end := vehicle.get("end"), dict):
            yield ("vehicles", index, vehicle, ".end"), end
    for index, target in enumerate(fields["targets"]):
        yield ("targets", index, target, ""), target


def _position_fault(
    position: Mapping[str, Any], is_planar: bool, distances: NDArray[np.float64] | None
) -> str | None:
    for first, second in _PAIRS:
        if (first in position) != (second in position):
            present, absent = (first, second) if first in position else (second, first)
            return f'has "{present}" but no "{absent}". Give both.'
    if "x" in position and "lat" in position:
        return "mixes two kinds of position. Give x and y, or lat and lon."
    if distances is not None:
        if "node" not in position:
            return 'has no "node", which every position needs beside a "distances" matrix.'
        if position["node"] >= len(distances):
            return (
                f'node {quote(position["node"])} is not in "distances" (0 to {len(distances) - 1}).'
            )
    elif "node" in position:
        return 'has a "node", but there is no "distances" matrix. Add one, or give coordinates.'
    elif "x" not in position and "lat" not in position:
        return "has no position. Give x and y, or lat and lon."
    elif ("x" in position) != is_planar:
        own, other = ("lat and lon", "x and y") if is_planar else ("x and y", "lat and lon")
        return f"has {own}, but the first depot has {other}. Use one kind of position throughout."
    return None
