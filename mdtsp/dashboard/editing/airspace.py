"""Changes to the zones and the wind of vehicles that go direct."""

from dataclasses import replace

from mdtsp.dashboard.editing.cells import value_of
from mdtsp.dashboard.editing.columns import airspace_columns
from mdtsp.dashboard.editing.document import positions_in
from mdtsp.dashboard.editing.profiles import Airspace, ZoneSource, point_of
from mdtsp.dashboard.editing.rows import Tables, changed
from mdtsp.formats.contents import Fields, Notes
from mdtsp.formats.fleet.named_files import naming
from mdtsp.formats.zones import areas_of, corners_of, placed_among, read_zones, with_clearance
from mdtsp.problem import InputError, Position
from mdtsp.problem.limits import LARGEST_NUMBER


def set_cell(tables: Tables, profile: str, name: str, text: str) -> Tables:
    own = _airspace(tables, profile)
    value = value_of(text, airspace_columns(tables.original)[name], {})
    if value == own.cells.get(name):
        return tables
    return _with(tables, profile, replace(own, cells=changed(own.cells, {name: value})))


def set_zones(tables: Tables, profile: str, file_name: str, data: bytes) -> Tables:
    """Replace the zones with those of a file, or raise `InputError`."""
    notes, places = Notes(), _places(tables)
    if not places:
        raise InputError("there is no place yet. Finish the vehicles first.")
    with naming(file_name):
        areas = placed_among(read_zones(data, notes), places, notes)
    source = ZoneSource(file_name, areas, tuple(notes.warnings))
    return _with(tables, profile, Airspace(_airspace(tables, profile).cells, source=source))


def remove_zones(tables: Tables, profile: str) -> Tables:
    cells = changed(_airspace(tables, profile).cells, {"clearance": None})
    return _with(tables, profile, Airspace(cells))


def with_zones_drawn(tables: Tables) -> Tables:
    """Draw zones again for a new clearance, or for new places: those decide what matters."""
    for name, own in tables.profiles.airspaces.items():
        clearance = own.cells.get("clearance", 0.0)
        if not (isinstance(clearance, float) and 0 <= clearance <= LARGEST_NUMBER):
            continue
        if own.source is None and not (own.given and clearance):
            if own.drawn_for:
                tables = _with(tables, name, Airspace(own.cells, own.given, own.given))
        elif places := _places(tables):
            wanted = clearance, hash(frozenset(map(point_of, places)))
            if wanted != own.drawn_for:
                drawn = replace(_drawn(own, clearance, places), drawn_for=wanted)
                tables = _with(tables, name, drawn)
    return tables


def _drawn(own: Airspace, clearance: float, places: list[Fields]) -> Airspace:
    given = [[corner.to_dict() for corner in zone] for zone in own.given]
    areas = own.source.areas if own.source else areas_of(given)
    notes = Notes(warnings=list(own.source.warnings if own.source else ()))
    try:
        areas = with_clearance(areas, clearance, places, notes)
    except InputError as error:
        return replace(own, fault=str(error))
    outlines = (corners_of(area, "lat" in places[0]) for area in areas)
    zones = tuple(tuple(map(Position.from_dict, corners)) for corners in outlines)
    return replace(own, zones=zones, warnings=tuple(notes.warnings), fault=None)


def _places(tables: Tables) -> list[Fields]:
    """The positions that are finished."""
    is_geographic = tables.original.kind == "geographic"
    limits = {"lat": 90, "lon": 180} if is_geographic else dict.fromkeys("xy", LARGEST_NUMBER)
    return [
        place
        for place in positions_in(tables)
        if all(isinstance(own := place.get(a), float) and abs(own) <= limits[a] for a in limits)
    ]


def _airspace(tables: Tables, profile: str) -> Airspace:
    if profile not in tables.profiles.airspaces:
        raise InputError("it was meant for another instance.")
    return tables.profiles.airspaces[profile]


def _with(tables: Tables, profile: str, airspace: Airspace) -> Tables:
    return replace(tables, profiles=tables.profiles.with_airspace(profile, airspace))
