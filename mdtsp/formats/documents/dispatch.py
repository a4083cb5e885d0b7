"""JSON files: which kind each is, and the kinds that need no module of their own."""

from difflib import get_close_matches
from typing import Any

import numpy as np

from mdtsp.formats import foreign
from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.documents import vroom
from mdtsp.formats.documents.json_text import parse_json
from mdtsp.formats.documents.large_tables import parse_with_arrays
from mdtsp.formats.documents.replies.dispatch import read_reply, read_unsigned_reply
from mdtsp.formats.documents.replies.reply import Reply
from mdtsp.formats.options import ReadOptions
from mdtsp.problem import InputError, Instance, Result, result
from mdtsp.problem.errors import listed, quote

Found = Contents | Instance | Result | Reply

_OWN_LISTS = ("vehicles", "targets")
_OWN_FIELDS = {"format", "version", "name", "rounding", "distances", *_OWN_LISTS}
_RULE_WORDS = ("depot", "vehicle", "capacit", "speed", "start", "max")


def read_json(text: str, options: ReadOptions, notes: Notes) -> Found:
    return _read_document(json_document(text), options, notes)


def json_document(text: str) -> Any:
    document = parse_with_arrays(text.encode())
    return parse_json(text) if document is None else document


def read_large_own_file(data: bytes, options: ReadOptions, notes: Notes) -> Found | None:
    """Straight from its bytes, which as text would take as much memory again, or more."""
    if (document := parse_with_arrays(data)) is None:
        return None
    notes.guesses |= {"encoding": "utf-8", "format": "json"}
    return _read_document(document, options, notes)


def _read_document(document: Any, options: ReadOptions, notes: Notes) -> Found:
    if reply := read_reply(document, notes):
        return reply
    if not isinstance(document, dict):
        return _read_list(document, options, notes)
    if document.get("format") == result.FORMAT:
        notes.understood.append("a saved result")
        return Result.from_dict(document)
    is_declared = document.get("format") == "mdtsp-instance"
    if is_declared or (document.keys() >= {*_OWN_LISTS} and "features" not in document):
        return Instance.from_dict(document)
    return _read_other_object(document, options, notes)


def fleet_document(text: str) -> Any:
    """A fleet in JSON may be a whole instance, or a result with one."""
    match json_document(text):
        case {"format": result.FORMAT, "instance": dict(instance)}:
            return instance
        case other:
            return other


def read_json_fleet(text: str) -> list[Fields]:
    """A list of vehicles as in an instance file, where a position may also be a place's id."""
    document = fleet_document(text)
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


def _read_other_object(
    document: dict[str, Any], options: ReadOptions, notes: Notes
) -> Contents | Instance | Reply:
    from mdtsp.formats.maps import dialects, geojson
    from mdtsp.formats.missions.reading.qgc_plan import read_plan

    if document.get("type") in geojson.TYPES:
        return geojson.read_geojson(document, options, notes)
    if restated := dialects.as_geojson(document):
        return geojson.read_geojson(restated[1], options, notes, restated[0])
    if document.get("fileType") == "Plan":
        return read_plan(document, notes)
    if vroom.is_problem(document):
        return vroom.read_vroom(document, options, notes)
    foreign.refuse_json(document)
    if _is_meant_as_instance(document):
        return Instance.from_dict(document)  # for its word on what is wrong
    if reply := read_unsigned_reply(document, notes):
        return reply
    lists = [key for key, v in document.items() if isinstance(v, list) and v and type(v[0]) is dict]
    if len(lists) != 1 or lists == ["vehicles"]:
        raise InputError(
            f"this is not a kind of JSON that mdtsp reads: its fields are "
            f"{listed([*map(quote, document)], 8)}. Give one list of places, GeoJSON, or an "
            'instance, which has "vehicles" and "targets".'
        )
    rules = [key for key in document if any(word in key.lower() for word in _RULE_WORDS)]
    if unused := [quote(key) for key in rules if key != lists[0]]:
        notes.warn(f"Read the places in {quote(lists[0])}, and left out {listed(unused)}.")
    return _read_list(document[lists[0]], options, notes)


def _is_meant_as_instance(document: dict[str, Any]) -> bool:
    """Whether it has one of an instance's lists, and little else that is not a slip of the pen."""
    if "targets" in document or str(document.get("format")).startswith("mdtsp") or not document:
        return True
    meant = [get_close_matches(key.lower()[:60], _OWN_FIELDS, 1, 0.75) for key in [*document][:50]]
    return ["vehicles"] in meant and (["targets"] in meant or all(meant))


def _read_list(items: Any, options: ReadOptions, notes: Notes) -> Contents:
    from mdtsp.formats.documents.bare_matrix import read_bare_matrix
    from mdtsp.formats.maps import geojson
    from mdtsp.formats.tables import records
    from mdtsp.formats.tables.dispatch import read_table

    if contents := read_bare_matrix(items, options, notes):
        return contents
    if isinstance(items, np.ndarray):
        items = items.tolist()
    if not isinstance(items, list) or not items:
        raise InputError("no places were found in it.")
    if all(map(geojson.is_feature, items)):
        collection = {"type": "FeatureCollection", "features": items}
        return geojson.read_geojson(collection, options, notes)
    if not options.column and vroom.is_list_of_jobs(items):
        notes.warn(
            "Took the list for VROOM's jobs: longitude first, and service in seconds. "
            "If the latitude is first, use --column lat_lon=location."
        )
        return vroom.read_vroom({"jobs": items}, options, notes)
    return read_table(records.table_of(items), options, notes)
