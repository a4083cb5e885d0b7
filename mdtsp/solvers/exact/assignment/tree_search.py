"""One thread's share of the assignment tree."""

from typing import NamedTuple

import numpy as np

from mdtsp.problem import Plan, Travel
from mdtsp.problem.plan import as_plan
from mdtsp.solvers.compiled.arrays import Flags
from mdtsp.solvers.exact.assignment.state import (
    NO_VEHICLE,
    NOT_BARRED,
    Model,
    new_nogoods,
    new_partial,
    new_tree,
)
from mdtsp.solvers.exact.assignment.tree import explore
from mdtsp.solvers.exact.tsp.edge_branching import new_tour_search
from mdtsp.solvers.exact.tsp.one_tree import new_graph
from mdtsp.solvers.splitting import split
from mdtsp.solvers.tolerances import allowances, flying_allowances


class Job(NamedTuple):
    """A partial plan to extend."""

    routes: Plan
    barred: Flags | bool = False  # by vehicle and kind of target: other jobs cover such plans


class TreeSearch:
    """Seeks a plan within a threshold among those that extend a job."""

    def __init__(self, travel: Travel, model: Model) -> None:
        targets, fleet = travel.target_count, travel.vehicle_count
        self._travel, self._model = travel, model
        self._tree = new_tree(travel, model)
        self._cursor = self._tree.cursor[0]
        if self._cursor["is_shrinking"]:
            self._model = model._replace(shortest=model.shortest.copy(), inward=model.inward.copy())
        self._plan = new_partial(fleet, targets)
        self._undo = new_partial(len(self._tree.levels), targets)
        self._nogoods = new_nogoods(fleet, targets)
        nodes = 2 + targets * (1 if self._tree.vehicles["is_symmetric"].all() else 2)
        self._search, self._graph = new_tour_search(nodes), new_graph(nodes)
        self._job = Job(())
        self.threshold = 0.0

    def job_within(self, routes: Plan, allowed: Flags) -> Job:
        """A job that bars as much of what is not allowed as keeps the rules of symmetry valid."""
        kinds, twins = self._tree.targets["kind"], self._tree.vehicles["twin"]
        is_open = allowed.copy()
        is_open[:, [target for route in routes for target in route]] = False
        barred = np.ones_like(is_open)
        vehicles, targets = np.nonzero(is_open)
        barred[vehicles, kinds[targets]] = False
        is_idle = np.array([not route for route in routes])
        for twin in set(twins[is_idle].tolist()):
            alike = is_idle & (twins == twin)
            barred[alike] = barred[alike].all(axis=0)
        return Job(routes, barred)

    def begin(self, job: Job, threshold: float) -> None:
        self._job, self._cursor["planned"] = job, 0
        self.tighten(threshold)

    def tighten(self, threshold: float) -> None:
        """Lower the threshold. The search retraces its path, and keeps what it has refuted."""
        travel, tree, plan, cursor = self._travel, self._tree, self._plan, self._cursor
        self.threshold = threshold
        vehicles, busy = tree.vehicles, allowances(travel, threshold)
        vehicles["allowance"], vehicles["busy_allowance"] = (
            flying_allowances(travel, threshold),
            busy,
        )
        vehicles["room"] = np.where(
            busy < 0, 0, np.minimum(travel.max_targets, travel.target_count)
        )
        tree.owner[:] = -1
        tree.barred[:] = np.where(self._job.barred, -1, NOT_BARRED)
        for vehicle, route in enumerate(self._job.routes):
            tree.owner[list(route)] = vehicle
            stops = [travel.start(vehicle), *route, travel.end(vehicle)]
            plan.route[vehicle, : len(stops)] = stops
            spare = travel.target_count
            plan.load[vehicle] = len(route), spare, 0.0, travel.service[stops].sum(), 0.0
        members = self._nogoods.members
        members[:] = 0
        (assigned,) = np.nonzero(tree.owner >= 0)
        bits = np.uint64(1) << (assigned % 64).astype(np.uint64)
        np.bitwise_or.at(members, (tree.owner[assigned], assigned // 64), bits)
        self._lay_out_levels(travel.target_count - len(assigned))
        cursor["depth"], cursor["task"], cursor["via"] = 0, 0, -1

    def _lay_out_levels(self, unassigned: int) -> None:
        """Check every route; then assign target by target; then check every route again."""
        fleet = list(range(self._travel.vehicle_count))
        levels = [(vehicle, unassigned) for vehicle in fleet]
        for left in reversed(range(unassigned)):
            checked = fleet if left == 0 or self._cursor["is_shrinking"] else []
            levels += [(vehicle, left) for vehicle in (NO_VEHICLE, *checked)]
        self._cursor["height"] = height = len(levels)
        self._tree.levels["checks"][:height], self._tree.levels["left"][:height] = zip(
            *levels, strict=True
        )

    def explore(self, work: float) -> tuple[int, float]:
        """Search for about `work` steps; return PAUSED, FOUND or EXHAUSTED, and the steps taken."""
        graph = self._graph
        graph.work[0] = 0.0
        arrays = self._model, self._tree, self._plan, self._undo, self._nogoods, self._search, graph
        return explore(*arrays, float(work)), float(graph.work[0])

    def routes(self) -> Plan:
        counts = self._plan.load["count"]
        return as_plan(row[1 : 1 + n] for row, n in zip(self._plan.route, counts, strict=True))

    def plan(self) -> Plan:
        """The routes, cut into sorties."""
        return as_plan(split(self._travel, *each) for each in enumerate(self.routes()))

    def donate(self) -> Job | None:
        """Give up the untried branch that is nearest the root, as a job for another thread."""
        tree, depth = self._tree, int(self._cursor["depth"])
        levels = tree.levels[:depth]
        (spare,) = np.nonzero(levels["child"] + 1 < levels["children"])
        if len(spare) == 0:
            return None
        level = int(spare[0])
        levels["children"][level] -= 1
        later = set(levels["target"][level:].tolist())
        routes = [[target for target in route if target not in later] for route in self.routes()]
        target, child = levels["target"][level], levels["children"][level]
        routes[tree.children[level, child]].append(target)
        barred = tree.barred <= level
        barred[tree.children[level, :child], tree.targets["kind"][target]] = True
        return Job(as_plan(routes), barred)
