"""The zones of some vehicles, checked against their depots and the targets."""

from collections.abc import Sequence

import numpy as np
import shapely

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.fleet.named_files import NamedFile, naming
from mdtsp.formats.fleet.nodes import homes_of
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.zones import Area, areas_of, corners_of, placed_among, read_zones, with_clearance
from mdtsp.formats.zones.area import points_in
from mdtsp.problem.errors import InputError, counted, listed, quote
from mdtsp.problem.polygons import Interior

_MOST_NAMED = 5


def zones_for(
    vehicles: list[Fields],
    document: Fields,
    files: Sequence[NamedFile],
    clearance: float,
    contents: Contents,
    options: ReadOptions,
    notes: Notes,
) -> list[list[Fields]]:
    """With no `files`, of the zones that the vehicles have already."""
    homes = [(vehicle, field) for vehicle in vehicles for field, _ in homes_of(vehicle)]
    places = [*(vehicle[field] for vehicle, field in homes), *document["targets"]]
    axes = ("lat", "lon") if contents.is_geographic else ("x", "y")
    former = [] if files else document["profiles"][vehicles[0]["profile"]]["zones"]
    corners = [corner for zone in former for corner in zone]
    if any(axis not in place for place in (*places, *corners) for axis in axes):
        raise InputError(f"zones: every place and corner needs {' and '.join(axes)}. Give both.")
    width = f"{clearance:g}{' m' if contents.is_geographic else ''}" if clearance else ""
    areas = areas_of(former) + _areas_in(files, places, contents, options, notes)
    if former:
        notes.warn(f"Widened the file's zones by {width}, beyond any clearance that they had.")
    with naming(files[0].name if len(files) == 1 else ""):
        zones = with_clearance(areas, clearance, places, notes)
        inside = _inside(zones, places)
        for index in inside[inside < len(homes)][:1]:
            vehicle, field = homes[index]
            raise InputError(
                f"the {field} of {quote(vehicle['id'])} lies "
                f"{_where(places[index], areas, zones, width)}, which it may not enter. Move the "
                f"{field}, or change the zone{' or the clearance' if clearance else ''}."
            )
    names = {vehicle["id"] for vehicle in vehicles}
    barred = [places[i] for i in inside if names.intersection(places[i].get("vehicles", names))]
    if barred:
        told = [f"{quote(t['id'])} {_where(t, areas, zones, width)}" for t in barred[:_MOST_NAMED]]
        notes.warn(
            f"A vehicle that keeps out of the zones cannot visit {counted(len(barred), 'target')}: "
            f"{listed(told + [''] * (len(barred) - len(told)), _MOST_NAMED)}."
        )
    count = counted(len({zone.name for zone in zones}), "zone")
    notes.understood.append(count + (f", with a clearance of {width}" if clearance else ""))
    return [corners_of(zone, contents.is_geographic) for zone in zones]


def _areas_in(
    files: Sequence[NamedFile],
    places: Sequence[Fields],
    contents: Contents,
    options: ReadOptions,
    notes: Notes,
) -> list[Area]:
    areas = []
    for number, file in enumerate(files, 1):
        with naming(file.name):
            found = read_zones(file.data, notes)
            placed = placed_among(
                found, places, notes, contents.crs, options.coordinates == "planar"
            )
        is_unique = sum(other.name == file.name for other in files) == 1
        origin = f" of {file.name}{'' if is_unique else f' {number}'}" if len(files) > 1 else ""
        areas += [area._replace(name=area.name + origin) for area in placed]
    return areas


def _inside(zones: Sequence[Area], places: Sequence[Fields]) -> np.ndarray:
    if not zones:
        return np.array([], dtype=int)
    rings = [shapely.get_coordinates(zone.shape.exterior)[:-1] for zone in zones]
    return np.flatnonzero(Interior(rings).holds(points_in(places)))


def _where(place: Fields, areas: Sequence[Area], zones: Sequence[Area], width: str) -> str:
    point = shapely.points(points_in([place])[0])
    if own := next((area for area in areas if area.shape.contains(point)), None):
        return f"inside {own.name}"
    nearest = min(zones, key=lambda zone: zone.shape.distance(point))
    return (
        f"within the clearance of {width} round {nearest.name}"
        if width
        else f"inside {nearest.name}"
    )
