"""Results built from given plans, with no solver."""

import functools
import math

from mdtsp import Instance, Result
from mdtsp.problem import Travel
from mdtsp.problem.routes import routes_of
from mdtsp.problem.travel import RETURN, joined
from tests.oracle import mixed_document


def result_of(instance, plan, lower_bound=None, status="feasible", **fields):
    routes = routes_of(Travel(instance), plan)
    return Result(instance, "auto", 0, status, "time_limit", routes, lower_bound, 1.0, **fields)


def dealt(instance):
    """A result that deals the targets out in turn."""
    fleet = len(instance.vehicles)
    return result_of(instance, [range(n, len(instance.targets), fleet) for n in range(fleet)])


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
