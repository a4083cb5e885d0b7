"""JSON files: instances, results, GeoJSON, lists of places, and routing services' matrices."""

from typing import Any

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.json_text import parse_json
from mdtsp.formats.options import ReadOptions
from mdtsp.problem import InputError, Instance, Result, result_document
from mdtsp.problem.consistency import checked_matrix

_OWN_FIELDS = {"format", "vehicles", "targets"}


def read_json(text: str, options: ReadOptions, notes: Notes) -> Contents | Instance | Result:
    document = parse_json(text)
    if isinstance(document, dict) and document.get("format") == result_document.FORMAT:
        notes.understood.append("a saved result")
        return Result.from_dict(document)
    if isinstance(document, dict) and not _OWN_FIELDS.isdisjoint(document):
        return Instance.from_dict(document)
    return _foreign(document, options, notes)


def read_json_fleet(text: str) -> list[Fields]:
    """A list of vehicles as in an instance file, where a position may also be a place's id."""
    document = parse_json(text)
    vehicles = document.get("vehicles") if isinstance(document, dict) else document
    if not (vehicles and isinstance(vehicles, list) and all(type(v) is dict for v in vehicles)):
        raise InputError('expected a list of vehicles, such as [{"depot": "Yard", "speed": 40}].')
    for number, vehicle in enumerate(vehicles, 1):
        vehicle.setdefault("id", f"v{number}")
        for field in ("id", "depot", "end"):
            if type(vehicle.get(field)) is int:
                vehicle[field] = str(vehicle[field])
            elif not isinstance(vehicle.get(field, ""), str if field == "id" else str | dict):
                raise InputError(f"vehicles[{number - 1}].{field}: must be a name. Correct it.")
    return vehicles


def _foreign(document: Any, options: ReadOptions, notes: Notes) -> Contents | Instance:
    from mdtsp.formats import records
    from mdtsp.formats.maps import geojson
    from mdtsp.formats.tables.dispatch import read_table

    if isinstance(document, dict):
        if document.get("type") in geojson.TYPES:
            return geojson.read_geojson(document, options, notes)
        if "distances" in document or "durations" in document:
            return _service_matrix(document, options, notes)
        lists = [v for v in document.values() if isinstance(v, list) and v and type(v[0]) is dict]
        if len(lists) != 1:
            return Instance.from_dict(document)  # for its word on what is missing
        document = lists[0]
    if not isinstance(document, list) or not document:
        raise InputError("no places were found in it.")
    if all(isinstance(item, dict) and item.get("type") == "Feature" for item in document):
        collection = {"type": "FeatureCollection", "features": document}
        return geojson.read_geojson(collection, options, notes)
    return read_table(records.table_of(document), options, notes)


def _service_matrix(document: dict[str, Any], options: ReadOptions, notes: Notes) -> Contents:
    """The answer of OSRM's table service, or of the services that follow its layout."""
    from mdtsp.formats.tables.kinds.matrix import matrix_contents

    offered = [key for key in ("distances", "durations") if key in document]
    key = options.column.get("distance") or offered[0]
    if key not in offered:
        raise InputError(f"column distance: choose from {', '.join(offered)}.")
    try:
        matrix = checked_matrix(document[key])
    except InputError as error:
        raise InputError(str(error).replace("distances", key, 1)) from None
    origins, destinations = (_locations(document.get(end)) for end in ("sources", "destinations"))
    if origins and destinations and origins != destinations:
        raise InputError("the sources are not the destinations. Ask for the same places as both.")
    contents = matrix_contents([""] * len(matrix), matrix, notes)
    if len(origins) == len(matrix):
        for place, (lon, lat) in zip(contents.targets, origins, strict=True):
            place |= {"lat": lat, "lon": lon}
    notes.guesses |= {"column": {"distance": key}, "distance_choices": offered}
    notes.understood.append(f'distances from "{key}"')
    if len(offered) > 1 and "distance" not in options.column:
        notes.warn('Used "distances", not "durations". Change it with --column distance=durations.')
    return contents


def _locations(waypoints: Any) -> list[tuple[Any, Any]]:
    locations = []
    for waypoint in waypoints if isinstance(waypoints, list) else ():
        match waypoint:
            case {"location": [lon, lat]}:
                locations.append((lon, lat))
    return locations
