"""One thread's plan under annealing: the Python face of the kernels."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mdtsp.problem.plan import MAX_TIME_TOLERANCE
from mdtsp.solvers.compiled.arrays import Flags, Floats
from mdtsp.solvers.search.kernels import state
from mdtsp.solvers.search.kernels.anneal import CoolingPoint, anneal
from mdtsp.solvers.search.kernels.recreate import insert_missing
from mdtsp.solvers.search.kernels.ruin import MOST_REMOVED
from mdtsp.solvers.search.kernels.splice import MOST_PIECES
from mdtsp.solvers.search.kernels.state import Routes, Ruin, Splice, Stops
from mdtsp.solvers.search.preprocessing import SearchData

_FLOOR = 0.012  # higher keeps slack routes tidier, but stops them taking work from long ones
_LEARNING = 1.7
_SOFT_PENALTY = 3.0  # in times per target: a walk may pass through plans that are over a limit
_HARD_PENALTY = 1e9
_THOROUGH_INSERTIONS = 5_000  # enough to lay out the territories of a large instance
_THOROUGH_POSITIONS = 25_000_000

Draft = Sequence[Sequence[int]]  # a route per vehicle; it may leave targets out


class Score(NamedTuple):
    overtime: float
    makespan: float
    total_time: float


class Candidate(NamedTuple):
    """A plan, and the weights learnt on the way to it."""

    score: Score
    routes: list[list[int]]
    weights: Floats


class Annealer:
    def __init__(self, data: SearchData, seed: int) -> None:
        self.data = data
        travel = data.travel
        stop_count, fleet = len(travel.positions), np.arange(travel.vehicle_count)
        self.vehicles = vehicles = np.zeros(len(fleet), state.VEHICLE)
        vehicles["start"], vehicles["end"] = travel.start(0) + fleet, travel.end(0) + fleet
        vehicles["pace"] = travel.pace
        vehicles["share"] = 1 / travel.pace / np.mean(1 / travel.pace)
        vehicles["limit"] = travel.max_time * (1 + MAX_TIME_TOLERANCE / 2)
        vehicles["weight"] = vehicles["counts"] = vehicles["movable"] = 1
        self.walk = np.zeros(1, state.WALK)[0]
        self.walk["random_state"], self.walk["floor"] = seed, _FLOOR
        self.walk["penalty"] = _SOFT_PENALTY * data.time_per_target
        self.walk["learning"] = _LEARNING
        self._links = np.zeros(stop_count, state.LINK)
        self._routes = Routes(self._links, vehicles, self.walk)
        self._ruin = Ruin(
            seeds=np.zeros(travel.target_count, np.int64),
            removals=np.zeros(MOST_REMOVED, state.REMOVAL),
            anchors=np.zeros(2 * MOST_REMOVED, np.int64),
            long_legs=np.zeros(stop_count, np.int64),
        )
        self._splice = Splice(
            prefixes=np.zeros(stop_count, state.PREFIX),
            pieces=np.zeros(MOST_PIECES, state.PIECE),
            order=np.zeros(stop_count, np.int64),
        )
        self._best = np.zeros(stop_count, np.int64)
        self._focus(np.arange(travel.target_count))

    def load(self, draft: Draft, rng: np.random.Generator) -> None:
        """Start from these routes, inserting in random order the targets that they leave out."""
        self._links["vehicle"] = state.NOBODY
        for vehicle, route in zip(self.vehicles, draft, strict=True):
            self._links["next"][[vehicle["start"], *route]] = [*route, vehicle["end"]]
        self.forget_best()
        missing = rng.permutation(np.flatnonzero(self._links["vehicle"] == state.NOBODY))
        if len(missing):
            problem, time_per_target = self.data.problem, self.data.time_per_target
            # Restricted targets go first: they decide where each vehicle must travel anyway.
            missing = missing[np.argsort(problem.fleet.group[missing] == 0, kind="stable")]
            placed = len(self._links) - len(missing)
            thorough = min(_THOROUGH_INSERTIONS, _THOROUGH_POSITIONS // placed)
            insert_missing(problem, self._routes, self._ruin, missing, thorough, time_per_target)
            self.forget_best()

    def confine(self, limits: Floats, counted: Flags) -> None:
        """Never pass these limits. Minimise the longest counted route, or else the total time."""
        self.vehicles["limit"] = np.minimum(self.vehicles["limit"], limits)
        self.vehicles["counts"] = counted
        self.walk["penalty"] = _HARD_PENALTY * self.data.time_per_target
        if not counted.any():
            self.vehicles["share"] = self.vehicles["weight"] = self.walk["floor"] = 1
            self.walk["learning"] = 0
        self.forget_best()

    def restrict(self, chosen: Flags) -> None:
        """Work on the chosen vehicles' routes alone."""
        self.vehicles["movable"] = self.vehicles["counts"] = chosen
        owners = self._links["vehicle"][: self.data.travel.target_count]
        self._focus(np.flatnonzero(chosen[owners]))

    def forget_best(self) -> None:
        """Let the current plan be the best."""
        self.walk["best_overtime"] = np.inf
        self.anneal(CoolingPoint(1.0, 1.0), CoolingPoint(1.0, 1.0), 0)

    def _focus(self, targets: Stops) -> None:
        """Ruin only around these targets."""
        self._ruin.seeds[: len(targets)] = targets
        self.walk["seed_count"] = len(targets)
        self.walk["seed"] = targets[0] if len(targets) else 0

    def anneal(self, first: CoolingPoint, last: CoolingPoint, iterations: int) -> None:
        steps = iterations if self.walk["seed_count"] else 0
        problem = self.data.problem
        anneal(problem, self._routes, self._ruin, self._splice, self._best, first, last, steps)

    def adapt_penalty(self, factor: float) -> None:
        """Make overtime dearer while the plan is over a limit, and cheaper again when it is not."""
        time_per_target, penalty = self.data.time_per_target, self.walk["penalty"]
        if penalty < _HARD_PENALTY * time_per_target:
            is_over = (self.vehicles["time"] > self.vehicles["limit"]).any()
            self.walk["penalty"] = (
                penalty * factor
                if is_over
                else max(_SOFT_PENALTY * time_per_target, penalty / factor)
            )

    def best_score(self) -> Score:
        walk = self.walk
        return Score(
            float(walk["best_overtime"]), float(walk["best_makespan"]), float(walk["best_total"])
        )

    def best(self) -> Candidate:
        routes = self._follow(self._best.tolist())
        return Candidate(self.best_score(), routes, self.vehicles["weight"].copy())

    def current_routes(self) -> list[list[int]]:
        return self._follow(self._links["next"].tolist())

    def _follow(self, successors: list[int]) -> list[list[int]]:
        target_count = self.data.travel.target_count

        def route_from(stop: int) -> Iterable[int]:
            while (stop := successors[stop]) < target_count:
                yield stop

        return [list(route_from(start)) for start in self.vehicles["start"].tolist()]
