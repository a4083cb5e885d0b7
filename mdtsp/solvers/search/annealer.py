"""One thread's plan under annealing: the Python face of the kernels."""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Numbers
from mdtsp.solvers.search.kernels import state
from mdtsp.solvers.search.kernels.anneal import CoolingPoint, anneal
from mdtsp.solvers.search.kernels.recreate import insert_missing
from mdtsp.solvers.search.kernels.ruin import MOST_REMOVED
from mdtsp.solvers.search.kernels.splice import MOST_PIECES
from mdtsp.solvers.search.kernels.state import Routes, Ruin, Splice, Stops
from mdtsp.solvers.search.preprocessing import SearchData
from mdtsp.solvers.search.sortie_slots import Draft, lay_out, link_up, outings_for, routes_in

_FLOOR = 0.012  # higher keeps slack routes tidier, but stops them taking work from long ones
_LEARNING = 1.7
_SOFT_PENALTY = 3.0  # in times per target: a walk may pass through plans that are over a limit
_HARD_PENALTY = 1e9
_THOROUGH_INSERTIONS = 5_000  # enough to lay out the territories of a large instance
_THOROUGH_POSITIONS = 25_000_000
# The price of breaking a rule, for a unit of time; a route's own time costs about 1.
_LEAST_RULE_PRICE, _FIRST_RULE_PRICE, _BUILDING_RULE_PRICE = 0.5, 10.0, 1e6


class Score(NamedTuple):
    violation: float  # 0 for a valid plan
    makespan: float
    total_time: float


class Candidate(NamedTuple):
    """A plan, and the weights learnt on the way to it."""

    score: Score
    routes: list[list[int]]
    weights: Floats


class Annealer:
    def __init__(self, data: SearchData, seed: int) -> None:
        self.data, self.vehicles = data, data.vehicles.copy()
        self.walk = walk = np.zeros(1, state.WALK)[0]
        walk["random_state"], walk["floor"], walk["learning"] = seed, _FLOOR, _LEARNING
        walk["penalty"] = _SOFT_PENALTY * data.time_per_target
        walk["fault_time"], walk["least_rule_price"] = data.time_per_target, _LEAST_RULE_PRICE

    def load(self, draft: Draft, rng: np.random.Generator) -> None:
        """Start from these routes, inserting in random order the targets that they leave out."""
        outings = outings_for(self.data, draft)
        self._build(draft, outings, rng)
        while (is_full := (self.vehicles["outings"] >= outings) & (outings > 0)).any():
            outings[is_full] *= 3
            self._build(draft, outings, rng)
        self._price_rules(_FIRST_RULE_PRICE)

    def _build(self, draft: Draft, outings: Numbers, rng: np.random.Generator) -> None:
        problem, count = self.data.problem, self.data.travel.target_count
        self._allocate(outings)
        link_up(self._links, self.vehicles, self._routes.sorties, draft)
        self.forget_best()
        missing = rng.permutation(np.flatnonzero(self._links["vehicle"][:count] == state.NOBODY))
        if len(missing):
            # Restricted targets go first: they decide where each vehicle must travel anyway.
            missing = missing[np.argsort(problem.group[missing] == 0, kind="stable")]
            placed = len(self._links) - len(missing)
            thorough = min(_THOROUGH_INSERTIONS, _THOROUGH_POSITIONS // placed)
            self._price_rules(_BUILDING_RULE_PRICE)
            softness = self.data.time_per_target
            insert_missing(problem, self._routes, self._ruin, missing, thorough, softness)
            self.forget_best()

    def _allocate(self, outings: Numbers) -> None:
        travel = self.data.travel
        stop_count = len(travel.positions) + 2 * int(outings.sum())
        self._links = np.zeros(stop_count, state.LINK)
        self._links["vehicle"] = state.NOBODY
        sorties = lay_out(self.data, self.vehicles, outings)
        self._routes = Routes(self._links, sorties, self.vehicles, self.walk)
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

    def _price_rules(self, price: float) -> None:
        self.walk["overrun_price"] = price
        self.walk["no_way_price"] = self.walk["surplus_price"] = price * self.walk["fault_time"]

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
        self.walk["best_violation"] = np.inf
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
            float(walk["best_violation"]), float(walk["best_makespan"]), float(walk["best_total"])
        )

    def best(self) -> Candidate:
        routes = self._follow(self._best.tolist())
        return Candidate(self.best_score(), routes, self.vehicles["weight"].copy())

    def current_routes(self) -> list[list[int]]:
        return self._follow(self._links["next"].tolist())

    def _follow(self, successors: list[int]) -> list[list[int]]:
        return routes_in(self.data, self._routes.sorties, successors)
