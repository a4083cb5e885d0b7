"""Targets that only one vehicle may visit."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mdtsp.problem import Plan, Travel
from mdtsp.problem.plan import as_plan
from mdtsp.solvers.exact.assignment.state import Model
from mdtsp.solvers.exact.assignment.tree import EXHAUSTED
from mdtsp.solvers.exact.assignment.tree_search import Job, TreeSearch

_EFFORT = 1e8  # steps in all; it only chooses between two true explanations


def pinned_targets(travel: Travel) -> list[list[int]]:
    """By vehicle."""
    routes: list[list[int]] = [[] for _ in range(travel.vehicle_count)]
    only = np.where(travel.permits.sum(axis=1) == 1, travel.permits.argmax(axis=1), -1)
    for target, vehicle in enumerate(only[travel.group].tolist()):
        if vehicle >= 0:
            routes[vehicle].append(target)
    return routes


def in_order_of(plan: Plan | None, routes: Iterable[Iterable[int]]) -> Plan:
    """The best plan's order is a good start for a long route of given targets."""
    place = {target: n for route in plan or () for n, target in enumerate(route)}
    return as_plan(sorted(route, key=lambda target: place.get(target, 0)) for route in routes)


def overloaded_vehicle(travel: Travel, model: Model, ceiling: float) -> int | None:
    """A vehicle whose pinned targets alone are proved to exceed its max_time."""
    instance, effort = travel.instance, _EFFORT
    for vehicle, targets in enumerate(pinned_targets(travel)):
        if not targets or np.isinf(travel.max_time[vehicle]) or effort <= 0:
            continue
        alone = replace(
            instance,
            vehicles=(instance.vehicles[vehicle],),
            targets=tuple(instance.targets[target] for target in targets),
        )
        stops = [*targets, travel.start(vehicle), travel.end(vehicle)]
        table = model.shortest[travel.network_of[vehicle]][np.ix_(stops, stops)][None]
        trip = np.ascontiguousarray(model.trip[[vehicle]][:, targets])
        inward = table.transpose(0, 2, 1).copy()
        own = Model(table, table, inward, model.service[targets], trip, model.no_way)
        tree_search = TreeSearch(Travel(alone), own)
        tree_search.begin(Job((tuple(range(len(targets))),)), ceiling)
        outcome, steps = tree_search.explore(effort)
        if outcome == EXHAUSTED:
            return vehicle
        effort -= steps
    return None
