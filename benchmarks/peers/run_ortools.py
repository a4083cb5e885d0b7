"""OR-Tools routing: a global span cost on route time, under guided local search."""

from typing import NamedTuple

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.util import optional_boolean_pb2
from problem import Problem, serve

_HORIZON = 10**13
_SIMPLE_MOVES = {"use_relocate", "use_exchange", "use_cross", "use_two_opt", "use_or_opt"}


class Setting(NamedTuple):
    span_weight: int  # of the makespan, beside a weight of 1 on total time
    guidance: float  # how hard guided local search penalises the arcs of a local optimum
    only_simple_moves: bool  # which are quicker to try


# The solver takes no seed, so the copies differ in their settings. Its default guidance, 0.1, is
# too weak to be felt beside the span cost, and neighbour lists stall its search.
SETTINGS = (
    Setting(100, 5.0, only_simple_moves=True),
    Setting(100, 30.0, only_simple_moves=False),
    Setting(100, 30.0, only_simple_moves=True),
    Setting(100, 1.0, only_simple_moves=False),
)
# On small instances, the second copy does as well or better from the solver's own first plan.
TEXTBOOK = Setting(100, 0.1, only_simple_moves=False)
_MOST_TARGETS_FOR_TEXTBOOK = 60


def solve(problem: Problem, seed: int, copy: int) -> None:
    is_textbook = copy == 1 and problem.targets <= _MOST_TARGETS_FOR_TEXTBOOK
    setting = TEXTBOOK if is_textbook else SETTINGS[copy % len(SETTINGS)]
    start = problem.balanced_plan()
    problem.offer(start)
    stops = pywrapcp.RoutingIndexManager(
        len(problem.distances), problem.vehicles, problem.starts, problem.ends
    )
    model = _model(problem, stops, setting)
    lowest_cost = np.inf

    def route(vehicle: int) -> list[int]:
        visits, index = [], model.NextVar(model.Start(vehicle)).Value()
        while not model.IsEnd(index):
            visits.append(stops.IndexToNode(index))
            index = model.NextVar(index).Value()
        return visits

    def on_solution() -> None:
        nonlocal lowest_cost
        if (cost := model.CostVar().Min()) < lowest_cost * 1.002:  # else not worth reading
            lowest_cost = min(cost, lowest_cost)
            problem.offer([route(vehicle) for vehicle in range(problem.vehicles)])

    model.AddAtSolutionCallback(on_solution)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.guided_local_search_lambda_coefficient = setting.guidance
    if setting.only_simple_moves:
        for move in set(search.local_search_operators.DESCRIPTOR.fields_by_name) - _SIMPLE_MOVES:
            setattr(search.local_search_operators, move, optional_boolean_pb2.BOOL_FALSE)
    search.time_limit.FromMilliseconds(max(1, int(problem.remaining() * 1000)))
    if is_textbook:
        search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
        model.SolveWithParameters(search)
        return
    model.CloseModelWithParameters(search)
    indices = [[stops.NodeToIndex(target) for target in visits] for visits in start]
    model.SolveFromAssignmentWithParameters(model.ReadAssignmentFromRoutes(indices, True), search)


def _model(
    problem: Problem, stops: pywrapcp.RoutingIndexManager, setting: Setting
) -> pywrapcp.RoutingModel:
    model = pywrapcp.RoutingModel(stops)
    by_pace = {
        pace: model.RegisterTransitMatrix(problem.times(pace).tolist())
        for pace in set(problem.pace)
    }
    transits = [by_pace[pace] for pace in problem.pace]
    for vehicle, transit in enumerate(transits):
        model.SetArcCostEvaluatorOfVehicle(transit, vehicle)
        model.SetVehicleUsedWhenEmpty(True, vehicle)  # an idle vehicle still goes to its end
    model.AddDimensionWithVehicleTransits(transits, 0, _HORIZON, True, "time")
    model.GetDimensionOrDie("time").SetGlobalSpanCostCoefficient(setting.span_weight)
    for target, allowed in enumerate(problem.allowed):
        if not allowed.all():
            model.VehicleVar(stops.NodeToIndex(target)).SetValues(np.flatnonzero(allowed).tolist())
    return model


if __name__ == "__main__":
    serve(solve)
