"""An instance document made of arrays. What each value may be is left to the document's checks."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mdtsp.problem.arguments import whole_number
from mdtsp.problem.errors import InputError, counted, quote, suggest
from mdtsp.problem.limits import MAX_TARGETS, MAX_VEHICLES

_OF_VEHICLES = (
    *("max_time", "endurance", "turnaround", "start_time", "service_factor", "max_targets"),
)
_ARGUMENTS = (
    *("name", "coordinates", "distances", "rounding", "names", "service_time", "allowed"),
    *("vehicles", "end", *_OF_VEHICLES),
)
_AXES = {"planar": ("x", "y"), "geographic": ("lat", "lon")}
_AXIS_OF_HEADING = {
    **{axis: axis for axis in ("x", "y", "lat", "lon")},
    **{"latitude": "lat", "longitude": "lon", "lng": "lon"},
}

Axes = tuple[str, ...]


def document_of_arrays(
    targets: Any, depots: Any, speeds: Any, fields: Mapping[str, Any]
) -> dict[str, Any]:
    for name in sorted(fields.keys() - {*_ARGUMENTS}):
        raise InputError(f"{name}: there is no such argument.{suggest(name, _ARGUMENTS)}")
    given = {name: value for name, value in fields.items() if value is not None}
    axes = _axes(given, targets, depots)
    vehicles = _vehicles(_positions("depots", depots, axes), speeds, given, axes)
    document: dict[str, Any] = {name: given[name] for name in ("name", "rounding") if name in given}
    if "distances" in given:
        document["distances"] = _matrix(given["distances"])
    places = _targets(_positions("targets", targets, axes), given, [own["id"] for own in vehicles])
    return {**document, "vehicles": vehicles, "targets": places}


def _axes(given: Mapping[str, Any], targets: Any, depots: Any) -> Axes:
    if (kind := given.get("coordinates")) not in (None, *_AXES):
        raise InputError(f'coordinates: must be "planar" or "geographic", not {quote(kind)}.')
    if "distances" in given:
        if kind:
            raise InputError("coordinates: with distances, places are indices. Leave it out.")
        return ("node",)
    is_in_degrees = any("lat" in _headed_axes(places) for places in (targets, depots))
    return _AXES[kind or ("geographic" if is_in_degrees else "planar")]


def _headed_axes(places: Any) -> Axes:
    """A DataFrame's headings, if they name a pair of axes."""
    axes = tuple(_AXIS_OF_HEADING.get(str(h).lower(), "") for h in getattr(places, "columns", ()))
    return axes if sorted(axes) in (["x", "y"], ["lat", "lon"]) else ()


def _positions(name: str, places: Any, axes: Axes) -> list[dict[str, Any]]:
    is_node = axes == ("node",)
    shape = "indices into distances" if is_node else f"rows of {' and '.join(axes)}"
    try:
        if np.iscomplexobj(array := np.asarray(places)):
            raise TypeError
        array = np.ma.filled(np.ma.asarray(places, dtype=float), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name}: must be {shape}, as numbers.") from None
    is_flat = array.ndim <= 1 and (is_node or array.size in (0, 2))
    if not is_flat and (is_node or array.ndim != 2 or array.shape[1] != 2):
        advice = " Transpose it." if not is_node and array.shape[:-1] == (2,) else ""
        raise InputError(f"{name}: must be {shape}, not an array of shape {array.shape}.{advice}")
    array = array.reshape(-1, len(axes))
    if len(array) > MAX_TARGETS:
        raise InputError(f"{name}: more than the limit of {MAX_TARGETS:,}. Split the instance.")
    for row in np.flatnonzero(~np.isfinite(array).all(axis=1)):
        raise InputError(f"{name}[{row}]: holds NaN or infinity. Correct it, or leave it out.")
    axes = headed if set(headed := _headed_axes(places)) == set(axes) else axes
    return [dict(zip(axes, map(_plain, row), strict=True)) for row in array.tolist()]


def _vehicles(
    depots: list[dict[str, Any]], speeds: Any, given: Mapping[str, Any], axes: Axes
) -> list[dict[str, Any]]:
    if not depots:
        raise InputError("depots: give at least one.")
    columns = {"depots": depots, "speeds": _values("speeds", speeds)}
    columns |= {name: _values(name, given[name]) for name in _OF_VEHICLES if name in given}
    if "end" in given:
        columns["end"] = _ends(given["end"], axes)
    count = max(map(len, columns.values()))
    if isinstance(names := given.get("vehicles"), int | np.integer):
        count, names = whole_number("vehicles", names, 1, MAX_VEHICLES), None
    ids = [f"v{n + 1}" for n in range(count)] if names is None else _values("vehicles", names)
    fields = {"depots": "depot", "speeds": "speed"}
    return _records(ids, "vehicle", columns, fields)


def _ends(ends: Any, axes: Axes) -> list[Any]:
    if isinstance(ends, str):
        return [ends]
    if not isinstance(ends, list | tuple) or not any(isinstance(end, str) for end in ends):
        return _positions("end", ends, axes)
    each = ([end] if isinstance(end, str) else _positions("end", [end], axes) for end in ends)
    return [end for one in each for end in one]


def _targets(
    positions: list[dict[str, Any]], given: Mapping[str, Any], fleet: list[str]
) -> list[dict[str, Any]]:
    count = len(positions)
    ids = (
        _values("names", given["names"])
        if "names" in given
        else [f"t{n + 1}" for n in range(count)]
    )
    if len(ids) != count:
        raise InputError(f"names: {len(ids):,} for {counted(count, 'target')}. Give one for each.")
    columns = {"service_time": _values("service_time", given.get("service_time"))}
    if "allowed" in given:
        columns["allowed"] = _allowed(given["allowed"], count, fleet)
    records = _records(ids, "target", columns, {"allowed": "vehicles"})
    return [record | position for record, position in zip(records, positions, strict=True)]


def _allowed(allowed: Any, count: int, fleet: list[str]) -> list[list[str] | None]:
    mask = np.asarray(allowed, dtype=object)
    if mask.shape != (count, len(fleet)) or not all(cell in (0, 1) for cell in mask.flat):
        raise InputError(
            f"allowed: must be true or false for each target and vehicle, in the shape "
            f"{count, len(fleet)}."
        )
    rows = [[name for name, may in zip(fleet, row, strict=True) if may] for row in mask]
    if [] in rows:
        raise InputError(f"allowed[{rows.index([])}]: no vehicle may visit it. Allow one.")
    return [None if len(row) == len(fleet) else row for row in rows]


def _records(
    ids: list[Any], noun: str, columns: Mapping[str, list[Any]], fields: Mapping[str, str]
) -> list[dict[str, Any]]:
    """`fields` has a document's names for the arguments, where they differ."""
    records = [{"id": name} for name in ids]
    for name, values in columns.items():
        if len(values) not in (1, len(ids)):
            raise InputError(
                f"{name}: {len(values):,} for {counted(len(ids), noun)}. "
                "Give one for each, or one for all."
            )
        for record, value in zip(
            records, values * len(ids) if len(values) == 1 else values, strict=True
        ):
            is_no_limit = value == np.inf and name in ("max_time", "endurance", "max_targets")
            if value is not None and not is_no_limit:
                record[fields.get(name, name)] = value
    return records


def _values(name: str, values: Any) -> list[Any]:
    if getattr(getattr(values, "dtype", None), "kind", "") in ("m", "M"):
        raise InputError(f"{name}: must be plain numbers, in the instance's unit of time.")
    array = np.atleast_1d(np.array(list(values) if isinstance(values, range) else values, object))
    if array.ndim != 1:
        raise InputError(f"{name}: must be one value or a flat list, not of shape {array.shape}.")
    return list(map(_plain, array))


def _matrix(rows: Any) -> Any:
    """A DataFrame, or anything else that is an array. A list may hold None for no way."""
    return np.asarray(rows) if hasattr(rows, "__array__") else rows


def _plain(value: Any) -> Any:
    """As JSON would hold it: a whole number may then serve as a count, a node or a name."""
    value = value.item() if isinstance(value, np.generic) else value
    return (
        int(value)
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        else value
    )
