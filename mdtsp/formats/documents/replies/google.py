"""Google's Distance Matrix API, and computeRouteMatrix of its Routes API."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from mdtsp.formats.contents import Notes
from mdtsp.formats.documents.replies.failures import failure, in_its_words
from mdtsp.formats.documents.replies.reply import DIFFERENT_ENDS, Measure, Reply
from mdtsp.formats.documents.rows import check_all_pairs, check_square, entry, matrix_of
from mdtsp.formats.limits import check_matrix_size
from mdtsp.formats.matrices import fill_absent_trips, mark_no_way
from mdtsp.problem.errors import InputError, counted, quote

_DISTANCE_MATRIX, _ROUTES = "Google's Distance Matrix API", "Google's Routes API"
# Google's client libraries write these names in either spelling, and a condition as its number.
_SPELLINGS = {
    "origin_index": "originIndex",
    "destination_index": "destinationIndex",
    "distance_meters": "distanceMeters",
    "static_duration": "staticDuration",
}
_EXISTS, _NOT_FOUND = ("ROUTE_EXISTS", 1), ("ROUTE_NOT_FOUND", 2)
_ENDS = ("originIndex", "destinationIndex")
# Its JSON may have a whole number as text, and a table that it passed through as 3.0.
_WHOLE = re.compile(r"[0-9]{1,15}(\.0)?")
_SECONDS = re.compile(r"[0-9]{1,20}(\.[0-9]{1,12})?s")

Failures = dict[tuple[int, int], str]  # the service's words, by origin and destination


def read_distance_matrix(document: dict[str, Any], notes: Notes) -> Reply:
    rows = [row.get("elements") if isinstance(row, dict) else None for row in document["rows"]]
    check_square(rows, "rows")
    failures: Failures = {}
    for origin, row in enumerate(rows):
        for destination, element in enumerate(row or ()):
            if not isinstance(element, dict):
                raise InputError(f"rows[{origin}].elements[{destination}]: must be an object.")
            if (status := element.get("status", "OK")) not in ("OK", "ZERO_RESULTS"):
                failures[origin, destination] = in_its_words(status)
    origins, destinations = (
        _addresses(document.get(f"{end}_addresses"), len(rows)) for end in ("origin", "destination")
    )
    names = origins or destinations
    _report(_DISTANCE_MATRIX, failures, names or [""] * len(rows), notes)
    durations = _values(rows, "s", "duration_in_traffic", "duration")
    distances = _values(rows, "m", "distance")
    if origins and destinations and origins != destinations:
        if sorted(origins) != sorted(destinations):
            raise InputError(DIFFERENT_ENDS)
        for measure in filter(None, (durations, distances)):
            measure.matrix[:, np.argsort(origins)] = measure.matrix[:, np.argsort(destinations)]
    return Reply(_DISTANCE_MATRIX, durations, distances, names)


def is_route_matrix(items: list[Any]) -> bool:
    """Anyone's list of trips may have an origin's index, but not these other fields."""
    elements = [_respelt(item) for item in items[:20] if isinstance(item, dict)]
    return any(key in element for element in elements for key in _ENDS) and any(
        "distanceMeters" in element
        or element.get("condition") in (_EXISTS[0], _NOT_FOUND[0])
        or _SECONDS.fullmatch(str(element.get("duration", element.get("staticDuration"))))
        for element in elements
    )


def read_route_matrix(items: list[Any], notes: Notes) -> Reply:
    """Elements come in any order, and a field that would be 0 may be left out."""
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict):
            raise InputError(f"item {number}: must be an object, as the others are.")
    elements = [*map(_respelt, items)]
    pairs = [_pair(element, number) for number, element in enumerate(elements, 1)]
    size, destinations = (max(indexes) + 1 for indexes in zip(*pairs, strict=True))
    check_all_pairs(size, destinations)
    offered = {key for element in elements for key in element}
    time_key = "duration" if "duration" in offered else "staticDuration"
    keys = [key for key in (time_key, "distanceMeters") if key in offered]
    tables = {key: np.full((size, size), np.nan) for key in keys}
    failures: Failures = {}
    for number, (pair, element) in enumerate(zip(pairs, elements, strict=True), 1):
        if isinstance(status := element.get("status"), dict) and status.get("code"):
            failures[pair] = in_its_words(status.get("message") or f"code {quote(status['code'])}")
        has_way = pair not in failures and _has_way(element, keys)
        for key, table in tables.items():
            value = _amount(element, key, number) if has_way else math.inf
            if table[pair] != value and not math.isnan(table[pair]):
                raise InputError(
                    f"item {number}: an earlier one has the same originIndex and destinationIndex. "
                    "Ask for all pairs in one request, with both in its field mask."
                )
            table[pair] = value
    names = [str(index) for index in range(size)]
    _report(_ROUTES, failures, names, notes)
    for table in tables.values():
        if (gaps := np.isnan(table) & np.isnan(table.T) & ~np.eye(size, dtype=bool)).any():
            origin, destination = divmod(int(gaps.argmax()), size)
            raise InputError(
                f"no item goes from origin {origin} to destination {destination}. "
                "Fetch the whole reply again."
            )
        fill_absent_trips(table, names, notes)
        mark_no_way(table)
    durations, distances = (
        Measure(key, tables[key], unit) if key in tables else None
        for key, unit in ((time_key, "s"), ("distanceMeters", "m"))
    )
    return Reply(_ROUTES, durations, distances, names)


def _addresses(given: Any, size: int) -> list[str]:
    if not isinstance(given, list) or len(given) != size:
        return []
    return [address.strip()[:200] if isinstance(address, str) else "" for address in given]


def _values(rows: list[Any], unit: str, *keys: str) -> Measure | None:
    """Each element's value under the first of these keys that it has."""

    def value(element: dict[str, Any]) -> Any:
        amount = next((element[key] for key in keys if key in element), None)
        if element.get("status", "OK") != "OK":
            return None
        return amount.get("value") if isinstance(amount, dict) else amount

    for key in keys:
        if any(key in element for row in rows for element in row):
            return Measure(key, matrix_of([[*map(value, row)] for row in rows], key), unit)
    return None


def _respelt(element: dict[str, Any]) -> Mapping[str, Any]:
    if _SPELLINGS.keys().isdisjoint(element):
        return element
    return {_SPELLINGS.get(key, key): value for key, value in element.items()}


def _pair(element: Mapping[str, Any], number: int) -> tuple[int, int]:
    indexes = []
    for key in _ENDS:
        if not _WHOLE.fullmatch(str(given := element.get(key) or 0)):
            raise InputError(f"item {number}: {key} must count from 0, not be {quote(given)}.")
        indexes.append(int(float(given)))
        check_matrix_size(indexes[-1] + 1)
    return indexes[0], indexes[1]


def _has_way(element: Mapping[str, Any], keys: list[str]) -> bool:
    if (condition := element.get("condition")) in _EXISTS + _NOT_FOUND:
        return condition in _EXISTS
    return any(element.get(key) is not None for key in keys)  # it was not in the field mask


def _amount(element: Mapping[str, Any], key: str, number: int) -> float:
    given = element.get(key) or 0
    if isinstance(given, str) and (_SECONDS.fullmatch(given) or _WHOLE.fullmatch(given)):
        return float(given.removesuffix("s"))
    if (value := entry(given)) < 0:
        raise InputError(f"item {number}: cannot read {quote(given)} as its {key}. Correct it.")
    return value


def _report(service: str, failures: Failures, names: list[str], notes: Notes) -> None:
    """A pair that the service could not answer is kept out of plans, like one with no way."""
    failures = {pair: words for pair, words in failures.items() if pair[0] != pair[1]}
    if not failures:
        return
    pair, words = min(failures.items())
    if len(failures) == len(names) * (len(names) - 1):
        raise failure(service, words)
    origin, destination = (quote(names[node] or str(node + 1)) for node in pair)
    notes.warn(
        f"The service failed on {counted(len(failures), 'leg')}, so no plan uses "
        f"{'it' if len(failures) == 1 else 'them'}. From {origin} to {destination} it says {words}."
    )
