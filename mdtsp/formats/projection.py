"""Eastings and northings to latitude and longitude, for `--crs`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from mdtsp.formats.contents import Contents, Fields, Notes, position_of
from mdtsp.problem.errors import InputError, listed, quote
from mdtsp.problem.polygons import Points

if TYPE_CHECKING:
    from pyproj import CRS

# Codes only: PROJ's own definitions may name files to open.
_CODE = re.compile(r"(?:urn:ogc:def:crs:)?(?:(EPSG|ESRI)[: ]*)?([0-9]{1,7})", re.IGNORECASE)
_MARGIN_DEGREES = 3  # countries stretch one zone well past its nominal edge
_SWAP_THEM = (
    "If x is the northing, swap them; in a table, with --column x=HEADING --column y=HEADING."
)


def in_degrees(contents: Contents, crs: str, notes: Notes) -> Contents:
    system = _system(crs)
    if contents.distances is not None:
        raise InputError(
            "crs: the file gives distances, so there is nothing to convert. Remove --crs."
        )
    if not any("x" in place for place in (*contents.depots, *contents.targets)):
        raise InputError("crs: the file already gives latitudes and longitudes. Remove --crs.")
    notes.understood.append(f"x and y converted from {system.srs} ({system.name})")
    if contents.rounding not in (None, "none"):
        notes.warn(
            "The file's rounding of distances is not used, since it applies only on a plane."
        )
    places = places_in_degrees([*contents.depots, *contents.targets], crs, notes)
    _warn_if_northing_may_come_first(system, [*contents.depots, *contents.targets], notes)
    return replace(
        contents,
        depots=places[: len(contents.depots)],
        targets=places[len(contents.depots) :],
        vehicles=fleet_in_degrees(contents.vehicles, crs, notes, known=contents.depots),
        profiles={name: profile_in_degrees(each, crs) for name, each in contents.profiles.items()},
        rounding=None,
        units={},
        crs=crs,
    )


def profile_in_degrees(profile: Fields, crs: str) -> Fields:
    zones = [
        places_in_degrees([{**corner, "id": "a zone"} for corner in zone], crs, Notes())
        for zone in profile.get("zones", ())
    ]
    return profile | {"zones": [[*map(position_of, zone)] for zone in zones]} if zones else profile


def fleet_in_degrees(
    vehicles: list[Fields], crs: str, notes: Notes, known: Sequence[Fields] = ()
) -> list[Fields]:
    """Whatever is amiss with the `known` depots has been said already."""
    fleet = [dict(vehicle) for vehicle in vehicles]
    said = {(depot.get("x"), depot.get("y")) for depot in known}
    slots = [(v, key) for v in fleet for key in ("depot", "end") if _is_planar(v.get(key))]
    places = [{**v[key], "id": f"{key} of {v['id']}"} for v, key in slots]
    is_news = any((place["x"], place["y"]) not in said for place in places)
    converted = places_in_degrees(places, crs, notes if is_news else Notes())
    for (vehicle, key), place in zip(slots, converted, strict=True):
        vehicle[key] = {field: value for field, value in place.items() if field != "id"}
    return fleet


def places_in_degrees(places: list[Fields], crs: str, notes: Notes) -> list[Fields]:
    """Places that have no x and y pass unchanged."""
    planar = [place for place in places if _is_planar(place)]
    if not planar:
        return places
    system, points = _system(crs), _points(planar)
    degrees = _transformed(system, points, notes)
    is_lost = ~(np.abs(degrees) <= (180, 90)).all(axis=1)
    if (is_amiss := is_lost | ~_is_inside(system, degrees)).any():
        culprits = np.flatnonzero(is_lost if is_lost.any() else is_amiss)
        names = listed([quote(planar[index]["id"]) for index in culprits])
        advice = (
            _SWAP_THEM if _fits_swapped(system, points) else "Check the code and the coordinates."
        )
        if is_lost.any():
            raise InputError(f"crs: {system.srs} gives no point on Earth for {names}. {advice}")
        notes.warn(
            f"Far outside the area that {system.srs} ({system.name}) is for: {names}. {advice}"
        )
    results = iter(degrees.tolist())
    return [_moved(place, *next(results)) if _is_planar(place) else place for place in places]


def _is_planar(place: object) -> bool:
    """Anything else, from a fleet in JSON, is left for the instance's own checks to refuse."""
    return isinstance(place, dict) and all(
        type(place.get(axis)) in (int, float) and abs(place[axis]) < 1e300 for axis in "xy"
    )


def _points(places: list[Fields]) -> Points:
    return np.array([(place["x"], place["y"]) for place in places], dtype=np.float64)


def _moved(place: Fields, lon: float, lat: float) -> Fields:
    others = {field: value for field, value in place.items() if field not in ("x", "y")}
    return {**others, "lat": lat, "lon": lon}


def _system(crs: str) -> "CRS":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    if not (code := _CODE.fullmatch(crs.strip())):
        raise InputError(f"crs: cannot read {quote(crs)}. Give a code, as in EPSG:27700.")
    try:
        system = CRS.from_authority((code[1] or "EPSG").upper(), code[2])
    except CRSError:
        raise InputError(
            f"crs: there is no system {quote(crs)}. Look its code up where the file was made."
        ) from None
    if not (system.is_projected or system.is_geographic):
        raise InputError(
            f"crs: {system.srs} ({system.name}) is not a system for maps. Give the code of x and y."
        )
    return system


def _transformed(system: "CRS", points: Points, notes: Notes) -> Points:
    """Longitudes and latitudes, of eastings and northings."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    with _offline():
        try:
            transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
            degrees = np.column_stack(transformer.transform(*points.T.tolist()))
        except ProjError:
            raise InputError(
                f"crs: {system.srs} ({system.name}) cannot be converted. Export the file in WGS 84."
            ) from None
    if "Ballpark" in transformer.description:
        notes.warn(f"The datum of {system.srs} is not known, so places may be off by some 100 m.")
    return degrees


@contextmanager
def _offline() -> Iterator[None]:
    """PROJ fetches correction grids where the environment allows it."""
    from pyproj import network

    was_enabled = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        yield
    finally:
        network.set_network_enabled(was_enabled)


def _is_inside(
    system: "CRS", degrees: Points, margin: float = _MARGIN_DEGREES
) -> NDArray[np.bool_]:
    west, south, east, north = (
        system.area_of_use.bounds if system.area_of_use else (-180, -90, 180, 90)
    )
    lon, lat = np.where(np.isfinite(degrees), degrees, 1000).T
    width = (east - west) % 360 or 360  # an area may span the antimeridian
    is_between = (lon - west + margin) % 360 <= width + 2 * margin
    return np.asarray(is_between & (south - margin <= lat) & (lat <= north + margin))


def _fits_swapped(system: "CRS", points: Points) -> bool:
    return bool(_is_inside(system, _transformed(system, points[:, ::-1], Notes()), 1).all())


def _warn_if_northing_may_come_first(system: "CRS", places: list[Fields], notes: Notes) -> None:
    """Surveyors in Poland, Japan and elsewhere call the northing x."""
    first, points = system.axis_info[0], _points([place for place in places if _is_planar(place)])
    calls_northing_x = first.direction in ("north", "south") and first.abbrev.upper() == "X"
    if (
        calls_northing_x
        and _fits_swapped(system, points)
        and not any(_SWAP_THEM in warning for warning in notes.warnings)
    ):
        notes.warn(
            f"Took x for the easting, though {system.srs} calls its northing X. {_SWAP_THEM}"
        )
