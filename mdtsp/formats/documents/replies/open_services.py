"""OSRM, with Mapbox and openrouteservice, which follow its layout; GraphHopper; and Valhalla."""

import math
from typing import Any

import numpy as np

from mdtsp.formats.contents import Fields, Notes
from mdtsp.formats.documents.replies.reply import DIFFERENT_ENDS, Measure, Reply
from mdtsp.formats.documents.rows import check_square, matrix_of
from mdtsp.problem.errors import InputError, counted, listed, quote

_UNITS = {"m": "m", "meters": "m", "km": "km", "kilometers": "km", "mi": "mi", "miles": "mi"}
_SAME_PLACE = 1e-4  # degrees, or about 10 m
# Between places on one stretch of road, OSRM's tables can fall a little below 0.
_OSRM_LEAST_SECONDS, _OSRM_LEAST_METRES = -0.99, -1_000.0


def read_osrm(document: dict[str, Any], notes: Notes) -> Reply:
    service, unit, least = None, None, (0.0, 0.0)
    match document:
        case {"metadata": {"service": "matrix"} | {"engine": _}}:
            query = document["metadata"].get("query")
            service = "openrouteservice"
            unit = _unit((isinstance(query, dict) and query.get("units")) or "m")
        case {"code": "Ok"} | {"sources": [{"location": _}, *_]}:
            service, unit = "OSRM or Mapbox", "m"
            least = _OSRM_LEAST_SECONDS, _OSRM_LEAST_METRES
    durations = _measure(document, "durations", "s", least[0])
    distances = _measure(document, "distances", unit, least[1])
    _warn_of_far_places(document.get("sources"), notes)
    if isinstance(cells := document.get("fallback_speed_cells"), list) and cells:
        notes.warn(
            f"The service found no road for {counted(len(cells), 'leg')}, and gave a straight "
            "line instead. To keep plans off those, ask again without fallback_speed."
        )
    return _located(service, durations, distances, document, "destinations")


def read_graphhopper(document: dict[str, Any]) -> Reply:
    is_signed = bool(document.keys() & {"info", "weights", "hints"})
    service, unit = ("GraphHopper", "m") if is_signed else (None, None)
    return Reply(service, _measure(document, "times", "s"), _measure(document, "distances", unit))


def read_valhalla(document: dict[str, Any]) -> Reply:
    unit = _unit(document.get("units") or "km")
    tables, keys = document["sources_to_targets"], ("durations", "distances")
    if not isinstance(tables, dict):  # the verbose shape, with an object for each pair
        check_square(tables, "sources_to_targets")
        keys = "time", "distance"
        tables = {key: _field_of_pairs(tables, key) for key in keys}
    durations, distances = _measure(tables, keys[0], "s"), _measure(tables, keys[1], unit)
    return _located("Valhalla", durations, distances, document, "targets")


def _unit(given: Any) -> str:
    if (unit := _UNITS.get(str(given).strip().lower())) is None:
        raise InputError(f"units: {quote(given)} is not one of {', '.join(_UNITS)}. Correct it.")
    return unit


def _field_of_pairs(rows: list[list[Any]], key: str) -> list[list[Any]] | None:
    if not any(isinstance(pair, dict) and key in pair for row in rows for pair in row):
        return None
    return [[pair.get(key) if isinstance(pair, dict) else pair for pair in row] for row in rows]


def _measure(
    tables: dict[str, Any], key: str, unit: str | None, least: float = 0
) -> Measure | None:
    rows = tables.pop(key, None)  # as lists, it takes four times the memory
    return None if rows is None else Measure(key, matrix_of(rows, key, least), unit)


def _located(
    service: str | None,
    durations: Measure | None,
    distances: Measure | None,
    document: dict[str, Any],
    destinations_key: str,
) -> Reply:
    """The reply with its places' coordinates, and its columns in the order of its rows."""
    tables = [measure.matrix for measure in (durations, distances) if measure]
    sources, destinations = (_points(document.get(key)) for key in ("sources", destinations_key))
    if len(sources) and len(destinations) and not _are_alike(sources, destinations):
        rows, columns = np.lexsort(sources.T), np.lexsort(destinations.T)
        fits = all(len(table) == len(rows) for table in tables)
        if not fits or not _are_alike(sources[rows], destinations[columns]):
            raise InputError(DIFFERENT_ENDS)
        for table in tables:
            table[:, rows] = table[:, columns]
    positions: list[Fields] = []
    if all(len(table) == len(sources) for table in tables):
        positions = [
            {} if math.isnan(lat) else {"lat": lat, "lon": lon} for lon, lat in sources.tolist()
        ]
    return Reply(service, durations, distances, positions=positions if all(positions) else [])


def _are_alike(sources: np.ndarray, destinations: np.ndarray) -> bool:
    return (
        len(sources) == len(destinations) and not (abs(sources - destinations) > _SAME_PLACE).any()
    )


def _points(waypoints: Any) -> np.ndarray:
    """Longitudes and latitudes; NaN for a place that the service did not find."""
    match waypoints:
        case [[dict(), *_] as inner]:  # as older versions of Valhalla have it
            waypoints = inner
    points = []
    for waypoint in waypoints if isinstance(waypoints, list) else ():
        match waypoint:
            case {"location": [lon, lat]} | {"lon": lon, "lat": lat} if _is_degrees(lon, lat):
                points.append((lon, lat))
            case _:
                points.append((math.nan, math.nan))
    return np.array(points, dtype=float).reshape(-1, 2)


def _is_degrees(lon: Any, lat: Any) -> bool:
    return {type(lon), type(lat)} <= {int, float} and abs(lon) <= 180 and abs(lat) <= 90


def _warn_of_far_places(waypoints: Any, notes: Notes) -> None:
    from mdtsp.roads.snapping import FAR_FROM_ROAD  # not for every JSON file: it is slow to import

    far = []
    for number, waypoint in enumerate(waypoints if isinstance(waypoints, list) else (), 1):
        match waypoint:
            case {"distance": int() | float() as way} | {
                "snapped_distance": int() | float() as way
            }:
                far += [f"place {number} by {way:,.0f} m"] if FAR_FROM_ROAD < way < 1e9 else []
    if far:
        notes.warn(
            f"The service moved {listed(far)}, to the nearest road. The times leave that way out."
        )
