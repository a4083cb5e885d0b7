"""One thread's plan under annealing: the Python face of the kernels."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Numbers
from mdtsp.solvers.search.kernels import state
from mdtsp.solvers.search.kernels.adoption import adopt
from mdtsp.solvers.search.kernels.anneal import CoolingPoint, anneal
from mdtsp.solvers.search.kernels.differences import new_differences
from mdtsp.solvers.search.kernels.recreate import insert_missing
from mdtsp.solvers.search.kernels.ruin import new_ruin
from mdtsp.solvers.search.kernels.state import Routes, Stops, new_splice
from mdtsp.solvers.search.preprocessing import SearchData
from mdtsp.solvers.search.sortie_slots import Draft, lay_out, link_up, outings_for, routes_in

_FLOOR = 0.012  # higher keeps slack routes tidier, but stops them taking work from long ones
_LEARNING = 2.0
_SOFT_PENALTY = 3.0  # in times per target: a walk may pass through plans that are over a limit
_HARD_PENALTY = 1e9
_THOROUGH_INSERTIONS = 5_000  # enough to lay out the territories of a large instance
_THOROUGH_POSITIONS = 25_000_000
_POSITIONS_PER_CALL = 20_000_000  # at worst, so that a large plan's building can be stopped
_INDIFFERENCE = 1e6  # a softness, in times per target, at which no route is too long
_LEARNT_PRICES = ("penalty", "overrun_price", "no_way_price", "surplus_price")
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
    legs: Stops


class Annealer:
    def __init__(self, data: SearchData, seed: int) -> None:
        self.data, self.vehicles = data, data.vehicles.copy()
        self.walk = walk = np.zeros(1, state.WALK)[0]
        walk["random_state"], walk["floor"], walk["learning"] = seed, _FLOOR, _LEARNING
        walk["penalty"] = _SOFT_PENALTY * data.scales.target
        walk["fault_time"], walk["least_rule_price"] = data.scales.target, _LEAST_RULE_PRICE
        for name, value in data.tactics._asdict().items():
            walk[name] = value

    def load(
        self,
        draft: Draft,
        rng: np.random.Generator,
        evens_out: bool = True,
        checkpoint: Callable[[], object] = lambda: None,
    ) -> None:
        """Start from these routes, inserting in random order the targets that they leave out.

        Unless it `evens_out`, each goes where it adds least, however long that route is.
        """
        outings = outings_for(self.data, draft)
        while True:
            self._allocate(outings)
            link_up(self._links, self.vehicles, self._routes.sorties, draft)
            self.forget_best()
            self._insert_missing(rng, evens_out, checkpoint)
            is_full = (self.vehicles["outings"] >= outings) & (outings > 0)
            if not is_full.any():
                break
            outings[is_full] *= 3
        self._price_rules(_FIRST_RULE_PRICE)

    def copy(self, rng: np.random.Generator, only: Flags | None = None) -> "Annealer":
        """The same plan and prices, for a walk of its own: on all routes, or `only` on some."""
        twin = Annealer(self.data, 0)
        twin.vehicles, twin.walk = self.vehicles.copy(), self.walk.copy()
        twin.walk["random_state"] = rng.integers(2**63)
        twin._allocate(self.vehicles["last_sortie"] - self.vehicles["first_sortie"])
        twin._links["next"] = self._links["next"]
        if only is not None:
            twin._links[:], twin.vehicles["movable"] = self._links, only
            twin.vehicles["counts"] = only
            twin.vehicles["weight"] /= self._mean_weight(only)  # prices average 1 in any walk
            twin._focus(np.flatnonzero(only[self._owners]))
        twin.forget_best()
        return twin

    def merge(self, parts: list["Annealer"]) -> None:
        """Take back the routes of copies that each worked on only some."""
        for part in parts:
            chosen = part.vehicles["movable"] > 0
            np.copyto(
                self._links["next"], part._links["next"], where=chosen[self._links["vehicle"]]
            )
            scale = self._mean_weight(chosen) / part._mean_weight(chosen)
            self.vehicles["weight"][chosen] = part.vehicles["weight"][chosen] * scale
        for price in _LEARNT_PRICES:
            self.walk[price] = max(part.walk[price] for part in parts)
        self._refresh()

    def a_stop_of_each(self, rng: np.random.Generator) -> Stops:
        """By vehicle: a random one of its targets, or now and then its depot."""
        stops = self.vehicles["depot"].copy()
        drawn = rng.integers(len(self._owners), size=5 * len(stops))
        stops[self._owners[drawn]] = drawn
        return stops

    def _mean_weight(self, chosen: Flags) -> float:
        vehicles = self.vehicles[chosen]
        return float(np.average(vehicles["weight"], weights=vehicles["share"])) + 1e-9

    def _insert_missing(
        self, rng: np.random.Generator, evens_out: bool, checkpoint: Callable[[], object]
    ) -> None:
        problem = self.data.problem
        missing = rng.permutation(np.flatnonzero(self._owners == state.NOBODY))
        if not len(missing):
            return
        # Restricted targets go first: they decide where each vehicle must travel anyway.
        missing = missing[np.argsort(problem.group[missing] == 0, kind="stable")]
        placed = len(self._links) - len(missing)
        thorough = min(_THOROUGH_INSERTIONS, _THOROUGH_POSITIONS // placed) if evens_out else 0
        softness = self.data.scales.target * (1 if evens_out else _INDIFFERENCE)
        self._price_rules(_BUILDING_RULE_PRICE)
        length = max(1, _POSITIONS_PER_CALL // len(self._links))
        for first in range(0, len(missing), length):
            some = missing[first : first + length]
            insert_missing(problem, self._routes, self._ruin, some, thorough - first, softness)
            checkpoint()
        self.forget_best()

    def _allocate(self, outings: Numbers) -> None:
        travel = self.data.travel
        stop_count = len(travel.positions) + 2 * int(outings.sum())
        self._links = np.zeros(stop_count, state.LINK)
        self._links["vehicle"] = state.NOBODY
        self._owners = self._links["vehicle"][: travel.target_count]
        sorties = lay_out(self.data, self.vehicles, outings)
        self._routes = Routes(self._links, sorties, self.vehicles, self.walk)
        self._ruin = new_ruin(travel.target_count, stop_count)
        self._splice = new_splice(stop_count)
        self._best = np.zeros(stop_count, np.int64)
        extra = sorties["vehicle"][sorties["is_last"] == 0].repeat(2) + travel.start(0)
        self._hubs = np.concatenate([self.data.hubs, self.data.hubs[extra]])
        self._focus(np.arange(travel.target_count))

    def _price_rules(self, price: float) -> None:
        self.walk["overrun_price"] = price
        self.walk["no_way_price"] = self.walk["surplus_price"] = price * self.walk["fault_time"]

    def confine(self, limits: Floats, counted: Flags) -> None:
        """Never pass these limits. Minimise the longest counted route, or else the total time."""
        self.vehicles["limit"] = np.minimum(self.vehicles["limit"], limits)
        self.vehicles["counts"] = counted
        self.walk["penalty"] = _HARD_PENALTY * self.data.scales.target
        if not counted.any():
            self.vehicles["share"] = self.vehicles["weight"] = self.walk["floor"] = 1
            self.walk["learning"] = 0
        self.forget_best()

    def forget_best(self) -> None:
        """Let the current plan be the best."""
        self.walk["best_violation"] = np.inf
        self._refresh()

    def _refresh(self) -> None:
        self.anneal(CoolingPoint(1.0, 1.0), CoolingPoint(1.0, 1.0), 0)

    def _focus(self, targets: Stops) -> None:
        """Ruin only around these targets."""
        self._ruin.seeds[: len(targets)] = targets
        self.walk["seed_count"] = len(targets)
        self.walk["seeds_left"] = 0

    def anneal(self, first: CoolingPoint, last: CoolingPoint, iterations: int) -> None:
        steps = iterations if self.walk["seed_count"] else 0
        problem = self.data.problem
        anneal(problem, self._routes, self._ruin, self._splice, self._best, first, last, steps)

    def legs(self) -> Stops:
        """By target, the stops before and after it in the current plan: for others to `adopt`."""
        return self._legs_in(self._links["next"])

    def _legs_in(self, successors: Stops) -> Stops:
        count = len(self._owners)
        tails = np.concatenate([np.arange(count), self._routes.sorties["start"]])
        previous = np.empty_like(self._best)
        previous[successors[tails]] = tails
        return self._hubs[np.column_stack([previous[:count], successors[:count]])]

    def adopt(self, donors: Iterable[Stops], softness: float) -> None:
        """Wherever one of these plans' `legs` cost less at this softness, take them over."""
        self._refresh()
        problem, found = self.data.problem, new_differences(self._hubs, len(self._owners))
        for donor in donors:
            adopt(problem, self._routes, self._splice, self._best, found, donor, softness)

    def even_time(self) -> float:
        """About the makespan of the current plan, were its routes evened out at their prices."""
        vehicles = self.vehicles
        prices = vehicles["share"] * (vehicles["weight"] + _FLOOR)
        return float(np.average(vehicles["time"], weights=prices))

    def adapt_penalty(self, factor: float) -> None:
        """Make overtime dearer while the plan is over a limit, and cheaper again when it is not."""
        time_per_target, penalty = self.data.scales.target, self.walk["penalty"]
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
        routes = routes_in(self.data, self._routes.sorties, self._best.tolist())
        return Candidate(
            self.best_score(), routes, self.vehicles["weight"].copy(), self._legs_in(self._best)
        )
