"""Problems for VROOM, and for openrouteservice's optimisation, which takes the same."""

from typing import Any

from mdtsp.formats.contents import Contents, Fields, Notes, give_distinct_ids
from mdtsp.formats.limits import check_place_count, check_vehicle_count
from mdtsp.formats.options import ReadOptions
from mdtsp.problem.errors import InputError, counted, quote
from mdtsp.problem.limits import LARGEST_NUMBER
from mdtsp.problem.matrices import checked_matrix

_NAMING = {"id", "description", "name"}
_JOB_FIELDS = {*_NAMING, "location", "location_index", "service", "setup", "skills"}
_VEHICLE_FIELDS = {*_NAMING, "start", "start_index", "end", "end_index", "skills"}
_LEFT_OUT = {
    **dict.fromkeys(("amount", "delivery", "pickup"), "demands"),
    **dict.fromkeys(("time_window", "time_windows"), "time windows"),
    "capacity": "capacities",
    "priority": "priorities",
    "profile": "road profiles (travel is in straight lines)",
    "max_tasks": "limits on stops",
    "max_travel_time": "limits on travel time",
    "max_distance": "limits on distance",
    "speed_factor": "speed factors",
    "steps": "given routes",
}
_DURATIONS_NEEDED = "Give one matrix of durations for all vehicles."


def is_problem(document: dict[str, Any]) -> bool:
    match document:
        case {"jobs": [{"location": [_, _]} | {"location_index": _}, *_]}:
            return True
        case {"shipments": [{"pickup": {"id": _}, "delivery": {"id": _}}, *_]}:
            return True
    return False


def is_list_of_jobs(items: list[Any]) -> bool:
    """An id and a location alone could be anyone's, with the latitude first."""
    keys: set[str] = set()
    for item in items:
        match item:
            case {"id": int(), "location": [int() | float(), int() | float() as lat]} if (
                abs(lat) <= 90
            ):
                keys.update(item)
            case _:
                return False
    return keys <= _JOB_FIELDS | _LEFT_OUT.keys() and bool(keys - _NAMING - {"location"})


def read_vroom(document: dict[str, Any], options: ReadOptions, notes: Notes) -> Contents:
    jobs, vehicles, shipments = (_objects(document, k) for k in ("jobs", "vehicles", "shipments"))
    if not jobs:
        raise InputError(
            "this VROOM problem has only shipments, and mdtsp does not model pickups and "
            "deliveries. Give the places as jobs."
        )
    check_place_count(len(jobs))
    check_vehicle_count(len(vehicles))
    contents = Contents([], distances=_durations(document))
    reader = _Reader(contents.distances is not None, options, notes)
    contents.seconds_per_unit = 1 if reader.has_matrix else None
    contents.vehicles = [reader.vehicle(own, f"vehicles[{n}]") for n, own in enumerate(vehicles)]
    contents.targets = [reader.target(own, f"jobs[{n}]") for n, own in enumerate(jobs)]
    give_distinct_ids(contents.vehicles, notes)
    give_distinct_ids(contents.targets, notes)
    if vehicles:
        _pin_by_skills(contents, jobs, vehicles)

    notes.understood.append(f"VROOM problem of {counted(len(jobs), 'job')}")
    if reader.has_matrix:
        notes.understood.append("times in seconds, from its matrix of durations")
    elif not reader.is_planar:
        notes.understood.append("longitude first, and service in seconds")
    used = _VEHICLE_FIELDS | ({"profile", "speed_factor"} if reader.has_matrix else set())
    unused = [key for job in jobs for key in job if key not in _JOB_FIELDS]
    unused += [key for vehicle in vehicles for key in vehicle if key not in used]
    unused += ["skills"] * (not vehicles and any(job.get("skills") for job in jobs))
    unused += [counted(len(shipments), "shipment")] * bool(shipments)
    notes.left_out(_LEFT_OUT.get(key, key[:60]) for key in unused)
    return contents


class _Reader:
    def __init__(self, has_matrix: bool, options: ReadOptions, notes: Notes) -> None:
        self.has_matrix, self._notes = has_matrix, notes
        self.is_planar = options.coordinates == "planar" or bool(options.crs)
        is_on_globe = not has_matrix and (options.crs or not self.is_planar)
        self._seconds_per_unit = 60 if is_on_globe else 1

    def target(self, job: Fields, where: str) -> Fields:
        if (position := self._position(job, "location", where)) is None:
            raise InputError(f"{where}: this VROOM job has no location. Add it.")
        seconds = _amount(job, "service", where) + _amount(job, "setup", where)
        return {"id": _name(job), **position, "service_time": seconds / self._seconds_per_unit}

    def vehicle(self, own: Fields, where: str) -> Fields:
        start, end = self._position(own, "start", where), self._position(own, "end", where)
        if start is None and end is None:
            raise InputError(f"{where}: this VROOM vehicle has no start and no end. Add one.")
        if start is None:
            self._notes.warn("A vehicle with no start was made to start where it ends.")
        vehicle: Fields = {"id": _name(own), "depot": start or end}
        vehicle["end"] = "depot" if end == vehicle["depot"] else end or "open"
        if self.has_matrix and "speed_factor" in own:
            vehicle["speed"] = _amount(own, "speed_factor", where)
        return vehicle

    def _position(self, own: Fields, key: str, where: str) -> Fields | None:
        if self.has_matrix:
            node = own.get(f"{key}_index")
            if type(node) is not int and (node is not None or key in own):
                raise InputError(f"{where}.{key}_index: give a row of the matrix, from 0.")
            return None if node is None else {"node": node}
        match own.get(key):
            case None:
                return None
            case [int() | float() as x, int() | float() as y] if self.is_planar:
                return {"x": x, "y": y}
            case [int() | float() as lon, int() | float() as lat] if (
                abs(lon) <= 180 and abs(lat) <= 90
            ):
                return {"lat": lat, "lon": lon}
        raise InputError(f"{where}.{key}: VROOM takes [longitude, latitude]. Correct it.")


def _objects(document: dict[str, Any], key: str) -> list[Fields]:
    items = document.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{key}: VROOM takes a list of objects. Correct it.")
    return items


def _name(own: Fields) -> str:
    names = (own.get(key) for key in ("name", "description", "id"))
    return next((str(name).strip()[:200] for name in names if name not in (None, "")), "")


def _amount(own: Fields, key: str, where: str) -> float:
    value = own.get(key, 0)
    if type(value) not in (int, float) or not 0 <= value <= LARGEST_NUMBER:
        raise InputError(f"{where}.{key}: must be a number from 0, not {quote(value)}.")
    return float(value)


def _durations(document: dict[str, Any]) -> Any:
    rows = document.get("matrix")
    if matrices := document.get("matrices"):
        profiles = {str(own.get("profile", "car")) for own in _objects(document, "vehicles")}
        if len(profiles) > 1:
            raise InputError(f"this VROOM problem has several profiles. {_DURATIONS_NEEDED}")
        own = matrices.get(min(profiles, default="car")) if isinstance(matrices, dict) else None
        if not isinstance(own, dict) or (rows := own.get("durations")) is None:
            raise InputError(f"matrices: VROOM's durations are missing. {_DURATIONS_NEEDED}")
    try:
        return None if rows is None else checked_matrix(rows)
    except InputError as error:
        raise InputError(str(error).replace("distances", "durations", 1)) from None


def _pin_by_skills(contents: Contents, jobs: list[Fields], vehicles: list[Fields]) -> None:
    def skills(own: Fields) -> frozenset[str]:
        given = own.get("skills") or []
        return frozenset(map(str, given if isinstance(given, list) else [given]))

    fleet = [(v["id"], skills(own)) for v, own in zip(contents.vehicles, vehicles, strict=True)]
    able: dict[frozenset[str], list[str]] = {}
    for number, (target, job) in enumerate(zip(contents.targets, jobs, strict=True)):
        if (needed := skills(job)) not in able:
            able[needed] = [name for name, own in fleet if needed <= own]
        if not able[needed]:
            raise InputError(f"jobs[{number}]: no vehicle has all its skills. Add one that has.")
        if len(able[needed]) < len(fleet):
            target["vehicles"] = able[needed]
