"""Depots given by their coordinates, with `--depot-at`."""

import math
from contextlib import suppress
from statistics import median_low

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.projection import places_in_degrees
from mdtsp.formats.tables.cells.coordinates import angle, degrees, geometry, has_height, pair
from mdtsp.formats.tables.cells.numbers import BadCell, number
from mdtsp.problem.errors import InputError, quote

_FAR_DEGREES, _FAR_FACTOR = 5, 20


def depot_at(text: str, contents: Contents, notes: Notes) -> Fields:
    """A place, with coordinates of the kind that the file's places have."""
    if contents.distances is not None:
        raise InputError(
            "depot_at: the file's distances do not reach a new place. "
            "Add the depot to the matrix, and name it with --depot."
        )
    places = [*contents.depots, *contents.targets]
    form = "LAT,LON, as in 57.49,-3.08" if "lat" in places[0] else "X,Y, as in 120,-45.5"
    try:
        if not (halves := pair(text.strip())):
            raise BadCell(f"cannot read {quote(text)} as a point")
        if contents.crs:
            depot = _on_grid_or_globe(text, halves, contents.crs, places, notes)
        else:
            depot = _on_globe(text, halves) if "lat" in places[0] else _on_plane(text, halves)
    except BadCell as fault:
        raise InputError(f"depot_at: {fault}. Write {form}.") from None
    if has_height(text.strip()):
        notes.warn(f"Not used: the height in {quote(text)}.")
    if _is_far(depot, places):
        advice = "Latitude comes first." if "lat" in depot else "It was taken as x and y."
        notes.warn(f"The depot at {quote(text)} is far from the places, so check it. {advice}")
    return depot


def _on_plane(text: str, halves: tuple[str, str]) -> Fields:
    x, y = (number(half, None, "a coordinate") for half in halves)
    return {"id": text, "x": x, "y": y}


def _on_globe(text: str, halves: tuple[str, str]) -> Fields:
    first = angle(halves[0])
    is_lon_first = geometry(text.strip()) or (first and first.axis == "lon")
    lat, lon = halves[::-1] if is_lon_first else halves
    return {"id": text, "lat": degrees(lat, "lat"), "lon": degrees(lon, "lon")}


def _on_grid_or_globe(
    text: str, halves: tuple[str, str], crs: str, places: list[Fields], notes: Notes
) -> Fields:
    """Beside `--crs` either may be meant, and only one of them lies near the places."""
    try:
        on_globe = _on_globe(text, halves)
    except BadCell:
        return places_in_degrees([_on_plane(text, halves)], crs, notes)[0]
    readings = {"latitude and longitude": on_globe}
    with suppress(BadCell, InputError):
        readings["x and y"] = places_in_degrees([_on_plane(text, halves)], crs, Notes())[0]
    centre = _centre(places)
    kind = min(readings, key=lambda kind: _apart(readings[kind], centre))
    notes.understood.append(f"the depot at {quote(text)} as {kind}")
    return readings[kind]


def _is_far(depot: Fields, places: list[Fields]) -> bool:
    centre = _centre(places)
    reach, away = max(_apart(place, centre) for place in places), _apart(depot, centre)
    if "lat" in depot:
        return away > max(_FAR_DEGREES, 3 * reach)
    return away > _FAR_FACTOR * reach > 0


def _centre(places: list[Fields]) -> Fields:
    axes = ("lat", "lon") if "lat" in places[0] else ("x", "y")
    return {axis: median_low(place[axis] for place in places) for axis in axes}


def _apart(one: Fields, other: Fields) -> float:
    if "lat" in one:
        return math.hypot(one["lat"] - other["lat"], (one["lon"] - other["lon"] + 180) % 360 - 180)
    return math.hypot(one["x"] - other["x"], one["y"] - other["y"])
