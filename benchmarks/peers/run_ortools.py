"""OR-Tools routing: a global span cost on route time, under guided local search.

The span cost is slow to evaluate and sees only the longest route. So the search runs in rounds,
each from the best plan so far. A hard limit at that plan's makespan rejects most moves cheaply,
and a soft limit just under its mean route time puts a price on every long route.

A vehicle with an endurance gets optional refuelling stops at its depot, a few more than the best
plan uses. Each takes the turnaround, and empties a second dimension, the time on the battery. This
model suits vehicles that end at their depots.
"""

from typing import NamedTuple

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.util import optional_boolean_pb2
from problem import RETURN, Problem, serve

_HORIZON = 10**13
_SIMPLE_MOVES = {"use_relocate", "use_exchange", "use_cross", "use_two_opt", "use_or_opt"}
_REFUELLING_MOVES = {"use_make_active", "use_make_inactive", "use_swap_active"}
_SPAN_WEIGHT = 100  # beside a weight of 1 on total time
_SOFT_WEIGHT = 10
_SPARE_REFUELS = 1
_SOFT_LIMIT = 0.98  # of the mean route time


class Setting(NamedTuple):
    rounds: int
    guidance: float  # how hard guided local search penalises the arcs of a local optimum
    only_simple_moves: bool  # which are quicker to try
    is_limited: bool = True  # else it has no limits, and builds its own first plan


# The solver takes no seed, so the copies differ in their settings. Its default guidance, 0.1, is
# too weak to be felt beside the span cost, and neighbour lists stall its search.
SETTINGS = (
    Setting(4, 5.0, only_simple_moves=True),
    Setting(2, 30.0, only_simple_moves=True),
    Setting(2, 30.0, only_simple_moves=False),
    Setting(8, 1.0, only_simple_moves=True),
)
# On small instances, the second copy does as well or better with the manual's settings.
TEXTBOOK = Setting(1, 0.1, only_simple_moves=False, is_limited=False)
_MOST_TARGETS_FOR_TEXTBOOK = 60


def solve(problem: Problem, seed: int, copy: int) -> None:
    if np.isfinite(problem.endurance).any():
        setting = SETTINGS[(copy + 2) % len(SETTINGS)]  # the last two do best with refuelling
    elif copy == 1 and problem.targets <= _MOST_TARGETS_FOR_TEXTBOOK:
        setting = TEXTBOOK
    else:
        setting = SETTINGS[copy % len(SETTINGS)]
    problem.offer(problem.balanced_plan())
    for rounds_left in range(setting.rounds, 0, -1):
        _search(problem, setting, problem.remaining() / rounds_left)


def _search(problem: Problem, setting: Setting, seconds: float) -> None:
    counts = [route.count(RETURN) + _SPARE_REFUELS for route in problem.best_plan]
    refuellers = np.repeat(range(problem.vehicles), counts * np.isfinite(problem.endurance))
    own_stops = len(problem.distances)
    stops = pywrapcp.RoutingIndexManager(
        own_stops + len(refuellers), problem.vehicles, problem.starts, problem.ends
    )
    model = _model(problem, stops, refuellers)
    lowest_cost = np.inf

    def route(vehicle: int) -> list[int]:
        visits, index = [], model.NextVar(model.Start(vehicle)).Value()
        while not model.IsEnd(index):
            node = stops.IndexToNode(index)
            visits.append(node if node < own_stops else RETURN)
            index = model.NextVar(index).Value()
        return visits

    def on_solution() -> None:
        nonlocal lowest_cost
        if (cost := model.CostVar().Min()) < lowest_cost * 1.02:  # else not worth reading
            lowest_cost = min(cost, lowest_cost)
            problem.offer([route(vehicle) for vehicle in range(problem.vehicles)])

    model.AddAtSolutionCallback(on_solution)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.guided_local_search_lambda_coefficient = setting.guidance
    if setting.only_simple_moves:
        moves = _SIMPLE_MOVES | (_REFUELLING_MOVES if len(refuellers) else set())
        for move in set(search.local_search_operators.DESCRIPTOR.fields_by_name) - moves:
            setattr(search.local_search_operators, move, optional_boolean_pb2.BOOL_FALSE)
    search.time_limit.FromMilliseconds(max(1, int(seconds * 1000)))
    if not setting.is_limited:
        search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
        model.SolveWithParameters(search)
        return
    _limit_routes(problem, model)
    model.CloseModelWithParameters(search)
    refuels = [iter(own_stops + np.flatnonzero(refuellers == v)) for v in range(problem.vehicles)]
    indices = [
        [stops.NodeToIndex(int(next(own)) if stop == RETURN else stop) for stop in visits]
        for own, visits in zip(refuels, problem.best_plan, strict=True)
    ]
    model.SolveFromAssignmentWithParameters(model.ReadAssignmentFromRoutes(indices, True), search)


def _model(
    problem: Problem, stops: pywrapcp.RoutingIndexManager, refuellers: np.ndarray
) -> pywrapcp.RoutingModel:
    """`refuellers` has the vehicle of each refuelling stop. Those follow the problem's own."""
    model, own_stops = pywrapcp.RoutingModel(stops), len(problem.distances)
    places = np.r_[np.arange(own_stops), problem.targets + refuellers]

    def transit_matrix(pace: float, refuelling: np.ndarray) -> int:
        times = problem.times(pace)[np.ix_(places, places)]
        times[own_stops:] += refuelling[refuellers, None].astype(np.int64)
        return model.RegisterTransitMatrix(times.tolist())

    by_pace = {pace: transit_matrix(pace, problem.turnaround) for pace in set(problem.pace)}
    transits = [by_pace[pace] for pace in problem.pace]
    for vehicle, transit in enumerate(transits):
        model.SetArcCostEvaluatorOfVehicle(transit, vehicle)
        model.SetVehicleUsedWhenEmpty(True, vehicle)  # an idle vehicle still goes to its end
    model.AddDimensionWithVehicleTransits(transits, 0, _HORIZON, True, "time")
    model.GetDimensionOrDie("time").SetGlobalSpanCostCoefficient(_SPAN_WEIGHT)
    for target, allowed in enumerate(problem.allowed):
        if not allowed.all():
            model.VehicleVar(stops.NodeToIndex(target)).SetValues(np.flatnonzero(allowed).tolist())
    if len(refuellers):
        full = np.minimum(problem.endurance * (1 - 5e-5), _HORIZON).astype(np.int64)
        drains = [transit_matrix(pace, -full) for pace in problem.pace]
        model.AddDimensionWithVehicleTransitAndCapacity(
            drains, _HORIZON, full.tolist(), True, "use"
        )
        battery = model.GetDimensionOrDie("use")
        for node, vehicle in enumerate(refuellers.tolist(), own_stops):
            index = stops.NodeToIndex(node)
            model.AddDisjunction([index], 0)
            battery.CumulVar(index).SetValue(int(full[vehicle]))  # slack wastes what is left
            model.VehicleVar(index).SetValues([-1, vehicle])
    return model


def _limit_routes(problem: Problem, model: pywrapcp.RoutingModel) -> None:
    clock = model.GetDimensionOrDie("time")
    mean = np.mean([problem.route_time(*each) for each in enumerate(problem.best_plan)])
    rounding = problem.targets + 2
    for end in map(model.End, range(problem.vehicles)):
        clock.CumulVar(end).SetMax(int(problem.best) + rounding)
        clock.SetCumulVarSoftUpperBound(end, int(_SOFT_LIMIT * mean), _SOFT_WEIGHT)


if __name__ == "__main__":
    serve(solve)
