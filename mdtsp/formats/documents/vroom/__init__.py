"""Problems for VROOM, and for openrouteservice's optimisation, which takes the same."""

from typing import Any

from mdtsp.formats.contents import Contents, Fields, Notes, give_distinct_ids
from mdtsp.formats.documents.vroom.fields import amount, name_of, objects, working_hours
from mdtsp.formats.documents.vroom.matrices import add_matrices, has_matrices
from mdtsp.formats.limits import check_place_count, check_vehicle_count
from mdtsp.formats.options import ReadOptions
from mdtsp.problem.errors import InputError, counted

_NAMING = {"id", "description", "name"}
_JOB_FIELDS = {*_NAMING, "location", "location_index", "service", "setup", "skills"}
_VEHICLE_FIELDS = {*_NAMING, "start", "start_index", "end", "end_index", "skills"}
_VEHICLE_FIELDS |= {"time_window", "max_tasks"}
_LEFT_OUT = {
    **dict.fromkeys(("amount", "delivery", "pickup"), "demands"),
    **dict.fromkeys(("time_window", "time_windows"), "time windows"),
    "capacity": "capacities",
    "priority": "priorities",
    "profile": "road profiles (travel is in straight lines)",
    "max_travel_time": "limits on travel time apart from service",
    "max_distance": "limits on distance",
    "speed_factor": "speed factors",
    "steps": "given routes",
}
_LEAST_TIMESTAMP = 10**8  # seconds; a time below this counts from the start of the plan
_NO_END = 2**32 - 1  # VROOM's own default for the end of a time window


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
    jobs, vehicles, shipments = (objects(document, k) for k in ("jobs", "vehicles", "shipments"))
    if not jobs:
        raise InputError(
            "this VROOM problem has only shipments, and mdtsp does not model pickups and "
            "deliveries. Give the places as jobs."
        )
    check_place_count(len(jobs))
    check_vehicle_count(len(vehicles))
    contents, reader = Contents([]), _Reader(has_matrices(document), options, notes)
    contents.vehicles = [reader.vehicle(own, f"vehicles[{n}]") for n, own in enumerate(vehicles)]
    contents.targets = [reader.target(own, f"jobs[{n}]") for n, own in enumerate(jobs)]
    has_service = any(target["service_time"] for target in contents.targets)
    reader.add_hours(contents.vehicles, vehicles, has_service)
    give_distinct_ids(contents.vehicles, notes)
    give_distinct_ids(contents.targets, notes)
    if vehicles:
        _pin_by_skills(contents, jobs, vehicles)

    notes.understood.append(f"VROOM problem of {counted(len(jobs), 'job')}")
    if reader.has_matrix:
        notes.understood.append("times in seconds, from its durations")
        add_matrices(contents, document, vehicles, options, notes)
    elif not reader.is_planar:
        notes.understood.append("longitude first, and service in seconds")
    used = _VEHICLE_FIELDS | ({"profile", "speed_factor"} if reader.has_matrix else set())
    used |= set() if has_service else {"max_travel_time"}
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
        seconds = amount(job, "service", where) + amount(job, "setup", where)
        return {"id": name_of(job), **position, "service_time": seconds / self._seconds_per_unit}

    def vehicle(self, own: Fields, where: str) -> Fields:
        start, end = self._position(own, "start", where), self._position(own, "end", where)
        if start is None and end is None:
            raise InputError(f"{where}: this VROOM vehicle has no start and no end. Add one.")
        if start is None:
            self._notes.warn("A vehicle with no start was made to start where it ends.")
        vehicle: Fields = {"id": name_of(own), "depot": start or end}
        is_back = end and start and (end == start or end.get("node", -1) == start.get("node"))
        vehicle["end"] = "depot" if is_back or not start else end or "open"
        if "max_tasks" in own:
            vehicle["max_targets"] = int(amount(own, "max_tasks", where))
        return vehicle

    def add_hours(self, fleet: list[Fields], vehicles: list[Fields], has_service: bool) -> None:
        """Nobody waits, so a vehicle leaves as its window opens, and has until it closes."""
        hours = [working_hours(own, f"vehicles[{n}]") for n, own in enumerate(vehicles)]
        origin = min((window[0] for window in hours if window), default=0)
        if origin < _LEAST_TIMESTAMP:
            origin = 0
        else:
            self._notes.understood.append(f"times from the first vehicle's start, {origin:.0f}")
        for number, (vehicle, own) in enumerate(zip(fleet, vehicles, strict=True)):
            start, end = hours[number] or (origin, _NO_END)
            limits = [] if end == _NO_END else [end - start]
            if "max_travel_time" in own and not has_service:
                limits.append(amount(own, "max_travel_time", f"vehicles[{number}]"))
            if start > origin:
                vehicle["start_time"] = (start - origin) / self._seconds_per_unit
            if limits:
                vehicle["max_time"] = min(limits) / self._seconds_per_unit

    def _position(self, own: Fields, key: str, where: str) -> Fields | None:
        if self.has_matrix:
            node = own.get(f"{key}_index")
            if type(node) is not int and (node is not None or key in own):
                raise InputError(f"{where}.{key}_index: give a row of the matrix, from 0.")
            return None if node is None else {"node": node, **self._drawn_at(own, key, where)}
        return self._coordinates(own, key, where)

    def _drawn_at(self, own: Fields, key: str, where: str) -> Fields:
        """Beside a matrix, VROOM does not mind what coordinates are."""
        try:
            return self._coordinates(own, key, where) or {}
        except InputError:
            return {}

    def _coordinates(self, own: Fields, key: str, where: str) -> Fields | None:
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
