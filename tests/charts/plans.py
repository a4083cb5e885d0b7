"""Results built from given plans, with no solver."""

from mdtsp import Instance, Result
from mdtsp.problem import Travel
from mdtsp.problem.routes import routes_of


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
