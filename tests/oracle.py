"""Independent answers, computed from documents with no code in common with mdtsp."""

import itertools
import math
import os
import random
from pathlib import Path

import pytest


def data_folder(name):
    """A folder of published instances under $MDTSP_DATA; skips the test where it is absent."""
    root = os.environ.get("MDTSP_DATA")
    if not root or not Path(root, name).is_dir():
        pytest.skip(f"set MDTSP_DATA to a folder that holds the published instances in {name}/")
    return Path(root, name)


def distance(document, a, b):
    if "distances" in document:
        return 0.0 if a["node"] == b["node"] else document["distances"][a["node"]][b["node"]]
    if "lat" in a:
        north, south = math.radians(a["lat"]), math.radians(b["lat"])
        turn = math.radians(a["lon"] - b["lon"])
        haversine = math.sin((north - south) / 2) ** 2
        haversine += math.cos(north) * math.cos(south) * math.sin(turn / 2) ** 2
        return 2 * 6371.0088 * math.asin(min(1, math.sqrt(haversine)))
    squares = (a["x"] - b["x"]) ** 2 + (a["y"] - b["y"]) ** 2
    return {
        None: math.sqrt(squares),
        "nearest": int(math.sqrt(squares) + 0.5),
        "up": math.ceil(math.sqrt(squares)),
        "att": math.ceil(math.sqrt(squares / 10)),
    }[document.get("rounding")]


def route_time(document, vehicle, targets):
    end = vehicle.get("end", "depot")
    stops = [vehicle["depot"], *targets]
    if end != "open":
        stops.append(vehicle["depot"] if end == "depot" else end)
    length = sum(distance(document, a, b) for a, b in itertools.pairwise(stops))
    unit = 60 if "lat" in vehicle["depot"] and "distances" not in document else 1
    service = sum(target.get("service_time", 0) for target in targets)
    return length * unit / vehicle.get("speed", 1) + service


def valid_route_times(document):
    """Yield the route times of every valid assignment, each route in its best order."""
    vehicles, targets = document["vehicles"], document["targets"]
    known = {}

    def best_time(number, members):
        if (number, members) not in known:
            orders = itertools.permutations(targets[member] for member in members)
            known[number, members] = min(route_time(document, vehicles[number], o) for o in orders)
        return known[number, members]

    choices = [
        [n for n, v in enumerate(vehicles) if v["id"] in target.get("vehicles", [v["id"]])]
        for target in targets
    ]
    limits = [vehicle.get("max_time", math.inf) * (1 + 1e-10) for vehicle in vehicles]
    for owners in itertools.product(*choices):
        times = [
            best_time(number, tuple(t for t, owner in enumerate(owners) if owner == number))
            for number in range(len(vehicles))
        ]
        if all(time <= limit for time, limit in zip(times, limits, strict=True)):
            yield times


def brute_force(document):
    """The optimal makespan, or None where no plan is valid."""
    return min(map(max, valid_route_times(document)), default=None)


def assert_valid(result):
    """Recompute a result's plan from its own document."""
    saved = result.to_dict()
    document = saved["instance"]
    targets = {target["id"]: target for target in document["targets"]}
    assert sorted(name for route in saved["routes"] for name in route["targets"]) == sorted(targets)
    for vehicle, route in zip(document["vehicles"], saved["routes"], strict=True):
        stops = [targets[name] for name in route["targets"]]
        assert route["vehicle"] == vehicle["id"]
        assert all(vehicle["id"] in stop.get("vehicles", [vehicle["id"]]) for stop in stops)
        assert route["time"] == pytest.approx(route_time(document, vehicle, stops), rel=1e-7)
        assert route["time"] <= vehicle.get("max_time", math.inf) * (1 + 1e-9)
    assert saved["makespan"] == max(route["time"] for route in saved["routes"])
    assert (saved["lower_bound"] or 0) <= saved["makespan"]


KINDS = ("planar", "grid", "rounded", "geographic", "symmetric", "asymmetric")


def random_document(seed, targets=None, kinds=KINDS, ends=True, limits=True):
    """A small instance that mixes every field, with ties, repeated points and tight limits."""
    draw = random.Random(seed)
    count = draw.randint(0, 6) if targets is None else targets
    kind, nodes = draw.choice(kinds), count + 3
    document = {"name": f"{kind}-{seed}"}
    if kind == "rounded":
        document["rounding"] = draw.choice(["nearest", "up", "att"])
    if kind in ("symmetric", "asymmetric"):
        rows = [[draw.choice([0, 1, *range(1, 40)]) for _ in range(nodes)] for _ in range(nodes)]
        if kind == "symmetric":
            rows = [[rows[min(a, b)][max(a, b)] for b in range(nodes)] for a in range(nodes)]
        document["distances"] = rows

    def position():
        if "distances" in document:
            return {"node": draw.randrange(nodes)}
        if kind == "geographic":
            return {"lat": draw.uniform(59.9, 60.1), "lon": draw.uniform(-0.2, 0.2)}
        if kind == "grid":
            return {"x": 10 * draw.randrange(3), "y": 10 * draw.randrange(3)}
        return {"x": draw.uniform(0, 25), "y": draw.uniform(0, 25)}

    vehicles = []
    for number in range(draw.randint(1, 3)):
        speed = draw.choice([1, 1, 1.5, 2]) * (60 if kind == "geographic" else 1)
        vehicle = {"depot": position(), "speed": speed}
        if ends and draw.random() < 0.4:
            vehicle["end"] = draw.choice(["open", position()])
        if limits and draw.random() < 0.3:
            vehicle["max_time"] = draw.choice([10, 20, 40, 60, draw.uniform(10, 90)])
        if vehicles and draw.random() < 0.3:
            vehicle = dict(vehicles[-1])
        vehicles.append({**vehicle, "id": f"v{number}"})
    names = [vehicle["id"] for vehicle in vehicles]
    restricted, served = draw.choice([0, 0.4]), draw.choice([0, 0.5])
    places = [{"id": f"t{number}", **position()} for number in range(count)]
    for place in places:
        if draw.random() < restricted:
            place["vehicles"] = draw.sample(names, draw.randint(1, len(names)))
        if draw.random() < served:
            place["service_time"] = draw.choice([1, 5, draw.uniform(0, 10)])
    return {**document, "vehicles": vehicles, "targets": places}
