"""What VRPLIB adds to a set of nodes: depots, vehicles, service times and allowed clients."""

from collections.abc import Iterator

from mdtsp.formats.contents import Contents, Fields
from mdtsp.formats.limits import check_vehicle_count
from mdtsp.formats.lines import Line
from mdtsp.formats.research.tsplib.sections import Parts, Section
from mdtsp.problem import InputError

Nodes = dict[str, Fields]


def add_routing(contents: Contents, parts: Parts, is_open: bool) -> None:
    nodes = {place["id"]: place for place in contents.targets}
    _add_service_times(parts, nodes)
    count = _vehicle_count(parts)
    depots = _depots(parts, nodes)
    limit = parts.keywords.pop("VEHICLES_MAX_DURATION", None) or parts.keywords.pop(
        "DISTANCE", None
    )
    if count is None and is_open:
        count = max(1, len(depots))
    if count is None and limit:  # a limit on routes means little without their number
        parts.keywords["the limit on a route's length"] = limit
    vehicles: list[Fields] = [{"id": f"v{number + 1}"} for number in range(count or 0)]
    for vehicle in vehicles:
        vehicle["end"] = "open" if is_open else "depot"
        vehicle["max_time"] = limit.real(limit.text, "a duration", 0) or None if limit else None
    for row, vehicle in _by_vehicle(parts, "VEHICLES_MAX_DURATION_SECTION", vehicles):
        vehicle["max_time"] = row.real(row.expect(2, "vehicle duration", 2)[1], "a duration", 0)
    for row, vehicle in _by_vehicle(parts, "VEHICLES_DEPOT_SECTION", vehicles):
        depot = _node(row, row.expect(2, "vehicle depot", 2)[1], nodes)
        vehicle["depot"] = depot["id"]
        depots.setdefault(depot["id"], depot)
    if not depots and "VEHICLES_ALLOWED_CLIENTS_SECTION" in parts.sections:
        depots = {contents.targets[0]["id"]: contents.targets[0]}  # as that dialect has it
    contents.depots, contents.vehicles = list(depots.values()), vehicles
    contents.targets = [place for name, place in nodes.items() if name not in depots]
    _add_allowed_clients(contents, parts, nodes)


def _node(row: Line, word: str, nodes: Nodes) -> Fields:
    if (name := word if word in nodes else str(row.whole(word, "a node's number"))) not in nodes:
        raise row.fault(f"there is no node {name}. Correct the number.")
    return nodes[name]


def _rows(parts: Parts, name: str) -> list[Line]:
    return parts.sections.pop(name, Section(Line(0, name), "")).rows()


def _add_service_times(parts: Parts, nodes: Nodes) -> None:
    if line := parts.keywords.pop("SERVICE_TIME", None):
        time = line.real(line.text, "a service time", 0)
        for place in nodes.values():
            place["service_time"] = time
    for row in _rows(parts, "SERVICE_TIME_SECTION"):
        node, value = row.expect(2, "node time", 2)
        _node(row, node, nodes)["service_time"] = row.real(value, "a service time", 0)


def _vehicle_count(parts: Parts) -> int | None:
    line = parts.keywords.pop("VEHICLES", None) or parts.keywords.pop("SALESMEN", None)
    by_vehicle = [section for name, section in parts.sections.items() if "VEHICLES_" in name]
    if line is None and not by_vehicle:
        return None
    count = line.whole(line.text, "VEHICLES", 1) if line else len(by_vehicle[0].rows())
    check_vehicle_count(count)
    return count


def _depots(parts: Parts, nodes: Nodes) -> Nodes:
    words = [(row, word) for row in _rows(parts, "DEPOT_SECTION") for word in row.words]
    depots = [_node(row, word, nodes) for row, word in words if word != "-1"]
    return {depot["id"]: depot for depot in depots}


def _by_vehicle(parts: Parts, name: str, vehicles: list[Fields]) -> Iterator[tuple[Line, Fields]]:
    for row in _rows(parts, name):
        if (number := row.whole(row.words[0], "a vehicle's number", 1)) > len(vehicles):
            raise row.fault(f"there is no vehicle {number}, since VEHICLES is {len(vehicles)}.")
        yield row, vehicles[number - 1]


def _add_allowed_clients(contents: Contents, parts: Parts, nodes: Nodes) -> None:
    """A vehicle with no row of its own may visit every client."""
    clients: dict[str, set[str]] = {}
    for row, vehicle in _by_vehicle(parts, "VEHICLES_ALLOWED_CLIENTS_SECTION", contents.vehicles):
        own = clients.setdefault(vehicle["id"], set())
        own.update(_node(row, word, nodes)["id"] for word in row.words[1:])
    fleet = [vehicle["id"] for vehicle in contents.vehicles]
    for target in contents.targets if clients else ():
        allowed = [name for name in fleet if name not in clients or target["id"] in clients[name]]
        if not allowed:
            raise InputError(
                f"no vehicle may visit node {target['id']}. "
                "Add it to a row of VEHICLES_ALLOWED_CLIENTS_SECTION."
            )
        if len(allowed) < len(fleet):
            target["vehicles"] = allowed
