"""Independent answers, computed from documents with no code in common with mdtsp."""

import functools
import itertools
import math
import os
import random
from pathlib import Path

import pytest
import shapely


def data_folder(name):
    """A folder of published instances under $MDTSP_DATA; skips the test where it is absent."""
    root = os.environ.get("MDTSP_DATA")
    if not root or not Path(root, name).is_dir():
        pytest.skip(f"set MDTSP_DATA to a folder that holds the published instances in {name}/")
    return Path(root, name)


def looked_up(table, a, b):
    entry = 0.0 if a["node"] == b["node"] else table[a["node"]][b["node"]]
    return math.inf if entry is None else entry


def point(position):
    return (
        (position["lon"], position["lat"]) if "lat" in position else (position["x"], position["y"])
    )


def distance(document, a, b):
    if "distances" in document:
        return looked_up(document["distances"], a, b)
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


class Timer:
    """One vehicle's times. They are infinite where it has no way, or breaks a limit."""

    def __init__(self, document, vehicle):
        self.document, self.vehicle, self.known = document, vehicle, {}
        self.profile = document["profiles"][vehicle["profile"]] if "profile" in vehicle else {}
        is_geographic = "lat" in vehicle["depot"] and "distances" not in document
        self.unit, self.speed = 60 if is_geographic else 1, vehicle.get("speed", 1)
        zones = self.profile.get("zones", [])
        self.corners = [corner for zone in zones for corner in zone]
        if zones:
            self.zones = shapely.union_all([shapely.Polygon(map(point, zone)) for zone in zones])
            self.core = self.zones.buffer(-1e-9, join_style="mitre")
            shapely.prepare(self.core)

    def straight(self, a, b):
        if self.corners and self.core.intersects(shapely.LineString([point(a), point(b)])):
            return math.inf
        length = distance(self.document, a, b)
        if "wind" not in self.profile or length == 0:
            return length * self.unit / self.speed
        # The time t at which |displacement - wind × t| = speed × t.
        (ax, ay), (bx, by), wind = point(a), point(b), self.profile["wind"]
        east = (bx - ax) * (math.cos(math.radians(ay + by) / 2) if "lat" in a else 1)
        course = math.atan2(east, by - ay)
        along = -wind["speed"] * math.cos(math.radians(wind["from"]) - course)
        spare = self.speed**2 - wind["speed"] ** 2
        return self.unit * length * (math.sqrt(spare + along**2) - along) / spare

    def leg(self, a, b):
        if (key := (id(a), id(b))) not in self.known:
            self.known[key] = self.quickest(a, b)
        return self.known[key]

    def quickest(self, a, b):
        if "durations" in self.profile:
            return looked_up(self.profile["durations"], a, b)
        if "distances" in self.profile:
            return looked_up(self.profile["distances"], a, b) * self.unit / self.speed
        if (direct := self.straight(a, b)) < math.inf or not self.corners:
            return direct
        waiting = [[math.inf, b], *([self.straight(a, corner), corner] for corner in self.corners)]
        while True:
            time, nearest = waiting.pop(min(range(len(waiting)), key=lambda n: waiting[n][0]))
            if nearest is b or time == math.inf:
                return time
            for entry in waiting:
                if (key := (id(nearest), id(entry[1]), "straight")) not in self.known:
                    self.known[key] = self.straight(nearest, entry[1])
                entry[0] = min(entry[0], time + self.known[key])

    def sortie(self, targets, is_last=True):
        depot, end = self.vehicle["depot"], self.vehicle.get("end", "depot") if is_last else "depot"
        stops = [depot, *targets, *([] if end == "open" else [depot if end == "depot" else end])]
        service = sum(target.get("service_time", 0) for target in targets)
        flying = sum(self.leg(a, b) for a, b in itertools.pairwise(stops))
        return flying + service * self.vehicle.get("service_factor", 1)

    def finish(self, sorties):
        own, slack = self.vehicle, 1 + 1e-10
        times = [self.sortie(each, n == len(sorties)) for n, each in enumerate(sorties, 1)]
        busy = sum(times) + own.get("turnaround", 0) * (len(sorties) - 1)
        count = sum(map(len, sorties))
        is_valid = max(times) <= own.get("endurance", math.inf) * slack
        is_valid &= busy <= own.get("max_time", math.inf) * slack
        is_valid &= count <= own.get("max_targets", math.inf)
        is_valid &= "endurance" in own or len(sorties) == 1
        if not is_valid:
            return math.inf
        return busy + own.get("start_time", 0) if count or busy else 0.0

    def cuts(self, order):
        """Every way to fly these targets in this order."""
        places = range(1, len(order) + 1) if "endurance" in self.vehicle else ()
        for count in range(len(places) + 1):
            for cuts in itertools.combinations(places, count):
                yield [order[a:b] for a, b in itertools.pairwise([0, *cuts, len(order)])]


def route_time(document, vehicle, targets):
    """In one sortie, whatever the limits."""
    return Timer(document, vehicle).sortie(targets)


def valid_route_times(document):
    """Yield the route times of every valid assignment, each route in its best order and cuts."""
    vehicles, targets = document["vehicles"], document["targets"]
    timers = [Timer(document, vehicle) for vehicle in vehicles]

    @functools.cache
    def best_time(number, members):
        timer, orders = timers[number], itertools.permutations(targets[each] for each in members)
        return min(timer.finish(sorties) for order in orders for sorties in timer.cuts(order))

    choices = [
        [n for n, v in enumerate(vehicles) if v["id"] in target.get("vehicles", [v["id"]])]
        for target in targets
    ]
    for owners in itertools.product(*choices):
        times = [
            best_time(number, tuple(t for t, owner in enumerate(owners) if owner == number))
            for number in range(len(vehicles))
        ]
        if max(times) < math.inf:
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
        sorties = route.get("sorties") or [route["targets"]]
        assert [name for sortie in sorties for name in sortie] == route["targets"]
        timer = Timer(document, vehicle)
        time = timer.finish([[targets[name] for name in sortie] for sortie in sorties])
        assert route["time"] == pytest.approx(time, rel=1e-7)
        if timer.corners:
            assert_keeps_clear(timer, route, stops)
    assert saved["makespan"] == max(route["time"] for route in saved["routes"])
    assert (saved["lower_bound"] or 0) <= saved["makespan"]


def assert_keeps_clear(timer, route, stops):
    """The path, or else the straight legs, take the route's time and enter no zone."""
    vehicle = timer.vehicle
    if "path" not in route:
        legs = (
            itertools.pairwise([vehicle["depot"], *stops])
            if len(route.get("sorties", ())) < 2
            else ()
        )
        assert all(timer.straight(a, b) < math.inf for a, b in legs)
        return
    assert all(a[-1] == b[0] for a, b in itertools.pairwise(route["path"]))
    flying = sum(timer.straight(a, b) for leg in route["path"] for a, b in itertools.pairwise(leg))
    service = sum(stop.get("service_time", 0) for stop in stops) * vehicle.get("service_factor", 1)
    waiting = vehicle.get("turnaround", 0) * max(0, len(route.get("sorties", ())) - 1)
    total = vehicle.get("start_time", 0) + flying + service + waiting
    assert route["time"] == pytest.approx(total, rel=1e-7)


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


def with_mixed_travel(document, seed):
    """Give the vehicles of a random document tables with gaps, winds and zones."""
    draw, vehicles = random.Random(f"travel {seed}"), document["vehicles"]
    homes = [v[end] for v in vehicles for end in ("depot", "end") if isinstance(v.get(end), dict)]
    positions = [*homes, *document["targets"]]
    nodes = len(document["targets"]) + 3
    is_open_space = "distances" not in document and "rounding" not in document
    is_geographic = "lat" in homes[0]

    def table():
        gaps, is_symmetric = draw.choice([0, 0.1, 0.3]), draw.random() < 0.3
        rows = [
            [None if draw.random() < gaps else draw.randrange(30) for _ in range(nodes)]
            for _ in range(nodes)
        ]
        mirrored = [[rows[min(a, b)][max(a, b)] for b in range(nodes)] for a in range(nodes)]
        return mirrored if is_symmetric else rows

    def zone():
        """A star, which is often concave; or a square on the grid, which may share an edge."""
        if draw.random() < 0.4:
            x, y = 5 * draw.randrange(4), 5 * draw.randrange(4)
            corners = [(x, y), (x + 5, y), (x + 5, y + 10), (x, y + 10)]
        else:
            x, y, count = draw.uniform(0, 25), draw.uniform(0, 25), draw.randint(3, 6)
            turns = [math.tau * (n + draw.uniform(0, 0.4)) / count for n in range(count)]
            spokes = [(draw.uniform(1, 8), turn) for turn in turns]
            corners = [(x + r * math.cos(turn), y + r * math.sin(turn)) for r, turn in spokes]
        if is_geographic:
            return [{"lat": 59.875 + y / 128, "lon": -0.1875 + x / 64} for x, y in corners]
        return [{"x": x, "y": y} for x, y in corners[:: draw.choice([1, -1])]]

    def profile():
        if not is_open_space or draw.random() < 0.35:
            names = draw.choice([["durations"], ["distances"], ["durations", "distances"]])
            return {name: table() for name in names}
        rules = {}
        if draw.random() < 0.6:
            speed = draw.choice([0, 0.3, 0.9]) * (60 if is_geographic else 1)
            rules["wind"] = {"speed": speed, "from": draw.uniform(0, 360)}
        zones = [zone() for _ in range(draw.randint(0, 3))]
        while zones:
            area = shapely.union_all([shapely.Polygon(map(point, each)) for each in zones])
            if not any(area.contains(shapely.Point(point(home))) for home in homes):
                return {**rules, "zones": zones}
            zones.pop()
        return rules

    profiles = {name: profile() for name in ("p", "q")}
    for vehicle in vehicles:
        if name := draw.choice(["p", "p", "q", None]):
            vehicle["profile"] = name
            if "durations" in profiles[name]:
                del vehicle["speed"]
    if "distances" in document and draw.random() < 0.5:
        document["distances"] = table()
    if any(each.keys() & {"durations", "distances"} for each in profiles.values()):
        for position in positions:
            position.setdefault("node", draw.randrange(nodes))
    return {**document, "profiles": profiles}


def with_shifts(document, seed):
    """Give the vehicles of a random document batteries, starts, paces of service and quotas."""
    draw, earlier = random.Random(f"shifts {seed}"), None
    for vehicle in document["vehicles"]:
        own = {}
        if draw.random() < 0.7:
            own["endurance"] = draw.choice([20, 30, 40, 60, draw.uniform(15, 70)])
            own["turnaround"] = draw.choice([0, 3, draw.uniform(0, 20)])
        if draw.random() < 0.3:
            own["start_time"] = draw.choice([5, 100, draw.uniform(0, 30)])
        if draw.random() < 0.3:
            own["service_factor"] = draw.choice([0, 0.5, 2])
        if draw.random() < 0.3:
            own["max_targets"] = draw.randint(0, len(document["targets"]))
        earlier = earlier if earlier is not None and draw.random() < 0.3 else own
        vehicle.update(earlier)
        if "max_time" in vehicle and "endurance" in vehicle:
            vehicle["max_time"] *= 2
    return document


def mixed_document(seed, travel=True, shifts=True, **options):
    document = random_document(seed, **options)
    document = with_mixed_travel(document, seed) if travel else document
    return with_shifts(document, seed) if shifts else document
