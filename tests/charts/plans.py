"""Results built from given plans, with no solver."""

import functools
import math
from dataclasses import replace

from mdtsp import Instance, Result
from mdtsp.problem import Position, Travel
from mdtsp.problem.routes import routes_of
from mdtsp.problem.travel import RETURN, joined
from tests.oracle import mixed_document


def result_of(instance, plan, lower_bound=None, status="feasible", **fields):
    routes = routes_of(Travel(instance), plan)
    return Result(instance, "auto", 0, status, "time_limit", routes, lower_bound, 1.0, **fields)


def dealt(instance):
    """A result that deals the targets out in turn, passing over a vehicle that has no way."""
    travel, fleet = Travel(instance), len(instance.vehicles)
    plan = [[] for _ in range(fleet)]
    for target in range(len(instance.targets)):
        turns = (turn % fleet for turn in range(target, target + fleet))
        plan[next(n for n in turns if travel.route_time(n, (target,)) < math.inf)].append(target)
    return result_of(instance, plan)


def on_a_line(first_name="A", target_name="near"):
    """Alone, A reaches `near` at 10, leaves at 15, reaches `far` at 25 and is back at 45."""
    return Instance.from_dict(
        {
            "name": target_name,
            "vehicles": [
                {"id": first_name, "depot": {"x": 0, "y": 0}},
                {"id": "B", "depot": {"x": 30, "y": 0}, "end": "open"},
            ],
            "targets": [
                {"id": target_name, "x": 10, "y": 0, "service_time": 5},
                {"id": "far", "x": 20, "y": 0},
            ],
        }
    )


def in_two_sorties():
    """The drone leaves at 7, serves `east` for 4, turns round from 31 to 34, and ends at 58."""
    yard = {"name": "Yard", "x": 0, "y": 0}
    shifts = {"endurance": 30, "turnaround": 3, "start_time": 7, "service_factor": 2}
    document = {
        "vehicles": [
            {"id": "Drone", "depot": yard, **shifts},
            {"id": "Idle", "depot": yard, "start_time": 5},
        ],
        "targets": [
            {"id": "east", "x": 10, "y": 0, "service_time": 2},
            {"id": "north", "x": 0, "y": 12},
        ],
    }
    return result_of(Instance.from_dict(document), [(0, RETURN, 1), ()])


@functools.cache
def mixed_results(count=60):
    """Plans with every kind of travel, and a sortie for each target. They ignore the limits."""
    results = []
    for seed in range(count):
        instance = Instance.from_dict(mixed_document(seed))
        fleet, targets = instance.vehicles, range(len(instance.targets))
        shares = [targets[number :: len(fleet)] for number in range(len(fleet))]
        plan = [
            joined([each] for each in share) if vehicle.endurance else share
            for vehicle, share in zip(fleet, shares, strict=True)
        ]
        results.append(result_of(instance, plan))
    return [result for result in results if math.isfinite(result.makespan)]


def van_and_drone():
    """On the equator. The van turns a corner each way; the drone goes round the top of a zone."""
    yard, corner = {"name": "Yard", "lat": 0, "lon": 0, "node": 0}, Position(lat=-0.03, lon=0)
    zone = [(0.02, -0.05), (0.02, 0.01), (0.04, 0.01), (0.04, -0.05)]  # clockwise
    corners = [{"lon": lon, "lat": lat} for lon, lat in zone]
    document = {
        "profiles": {
            "car": {"roads": "car", "durations": [[0, 8, 9, 9], [4, 0, 9, 9], [9] * 4, [9] * 4]},
            "air": {"zones": [corners], "wind": {"speed": 20, "from": 270}},
        },
        "vehicles": [
            {"id": "Van", "depot": yard, "profile": "car"},
            {"id": "Drone", "depot": yard, "profile": "air", "speed": 60, "endurance": 20},
        ],
        "targets": [
            {"id": "Shop", "lat": -0.03, "lon": -0.01, "node": 1, "service_time": 2},
            {"id": "Mast", "lat": 0, "lon": 0.06, "node": 2},
            {"id": "Lock", "lat": 0.05, "lon": 0, "node": 3},
        ],
    }
    result = result_of(Instance.from_dict(document), [(0,), (1, RETURN, 2)])
    out = (Position(lat=0, lon=0), corner, Position(lat=-0.03, lon=-0.01))
    van, drone = result.routes
    saved = replace(result, routes=(van._replace(path=(out, out[::-1])), drone)).to_dict()
    return Result.from_dict(saved)


def in_seconds():
    """As a routing service's reply gives it: 10 minutes out, 2 there, and 20 back."""
    tables = {"durations": [[0, 600], [1200, 0]], "distances": [[0, 5000], [7000, 0]]}
    document = {
        "units": {"time": "s", "distance": "m"},
        "profiles": {"road": tables},
        "vehicles": [{"id": "Van", "depot": {"node": 0}, "profile": "road"}],
        "targets": [{"id": "t", "node": 1, "service_time": 120}],
    }
    return result_of(Instance.from_dict(document), [(0,)])
