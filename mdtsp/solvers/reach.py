"""What a single target costs, whatever else is visited."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from mdtsp.problem import Travel
from mdtsp.problem.errors import quote
from mdtsp.problem.plan import MAX_TIME_TOLERANCE


def least_route_times(travel: Travel) -> NDArray[np.float64]:
    """By target and vehicle, a time that no route with that visit beats; infinite if barred."""
    times = np.full((travel.target_count, travel.vehicle_count), np.inf)
    for vehicle, allowed in enumerate(travel.allowed().T):
        targets = np.flatnonzero(allowed)
        # In a matrix, or with rounding, the shortest way may lead through other targets.
        graph = csgraph_from_dense(travel.tour_matrix(vehicle, targets), null_value=np.inf)
        (there_and_back,) = dijkstra(graph, indices=[0]) + dijkstra(graph.T, indices=[0])
        times[targets, vehicle] = there_and_back[1:] * travel.pace[vehicle]
    return times + travel.service[: travel.target_count, None]


def dearest_visit(travel: Travel) -> float:
    """A lower bound on the makespan: the hardest target's time with its best vehicle."""
    return float(least_route_times(travel).min(axis=1).max(initial=0))


def why_infeasible(travel: Travel) -> str | None:
    """Name a target, or a vehicle's end, that lies beyond `max_time`, if one does."""
    times, vehicles = least_route_times(travel), travel.instance.vehicles
    limits = travel.max_time * (1 + MAX_TIME_TOLERANCE)
    for number, vehicle in enumerate(vehicles):
        least = times[:, number].min(initial=travel.route_time(number, ()))
        if least > limits[number]:
            end = quote(vehicle.end_name) if vehicle.end_name else "its end"
            return (
                f"Vehicle {quote(vehicle.id)} needs {least:.6g} to reach {end}, but its "
                f"max_time is {vehicle.max_time:g}. Raise the limit."
            )
    for target, needs in zip(travel.instance.targets, times, strict=True):
        allowed = np.flatnonzero(np.isfinite(needs))
        nearest = allowed[(needs[allowed] - limits[allowed]).argmin()]
        if needs[nearest] > limits[nearest]:
            return (
                f"No vehicle can visit target {quote(target.id)} within its max_time: "
                f"{quote(vehicles[nearest].id)} comes closest, needing {needs[nearest]:.6g} with "
                f"a limit of {travel.max_time[nearest]:g}. Raise the limit, or remove the target."
            )
    return None
