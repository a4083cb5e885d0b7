"""Branch and bound for an asymmetric table with no geometry.

There, a plan whose routes come out even is a matter of luck, and no move leads towards it. But the
assignment bound is tight, so the plans that it leaves can be tried one by one.
"""

import math
from functools import partial

import numpy as np

from mdtsp.solvers import bound_basis
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.search.annealer_pool import AnnealerPool
from mdtsp.solvers.search.assignment import assign, legs_of
from mdtsp.solvers.search.effort import Effort, Meter
from mdtsp.solvers.search.kernels.branching import MATCH, NODE, Legs, Tree, explore
from mdtsp.solvers.search.preprocessing import SearchData
from mdtsp.solvers.tolerances import PROOF_MARGIN, ROUNDING, loosened, report_bound, top_threshold

_LEAST_DISORDER = 0.5  # with geometry, or symmetry, the assignment falls into loops of two
_MOST_STOPS, _MOST_CELLS = 500, 2_500_000  # cells are vehicles × stops²
_SETUP_EFFORT = 0.3  # iterations' worth for each pair of stops
_STEPS_PER_ITERATION = 6_000  # which take about as long, on such a table
_SLICE = 700  # iterations' worth
_MOST_THREADS = 8
# Early passes may spend the slack only bit by bit along a plan. They are quick, and miss few plans.
_WITHHELD = (1.0, 0.96, 0.92, 0.88, 0.84, 0.8, 0.7, 0.6, 0.45, 0.0)  # of the root's slack, by pass


def suits_branching(data: SearchData, effort: Effort) -> bool:
    travel, size = data.travel, data.travel.target_count + data.travel.vehicle_count
    if data.problem.is_symmetric or data.disorder < _LEAST_DISORDER:
        return False
    is_small = size <= _MOST_STOPS and travel.vehicle_count * size**2 <= _MOST_CELLS
    has_other_limits = travel.has_sorties or np.isfinite(travel.max_targets).any()
    return is_small and not has_other_limits and effort.iterations >= _SETUP_EFFORT * size**2


class Branching:
    """A tree that can be given more effort again and again. The run must have a plan."""

    def __init__(self, pool: AnnealerPool) -> None:
        self._pool, travel = pool, pool.data.travel
        self._order = np.argsort(-travel.pace, kind="stable")  # short routes fail soonest
        # Legs are summed on top of `start_time`, so it needs the margin too.
        limits = loosened(travel.start_time + travel.max_time)[self._order]
        self._limits, self._threshold = np.nextafter(limits, np.inf), top_threshold(pool.run)
        # A leg that no plan as short as the run's can take is left out, lest it blur the prices.
        longest = np.minimum(self._limits, pool.run.makespan * (1 + PROOF_MARGIN))
        self._legs = legs = legs_of(travel, self._order, longest)
        self._root = np.zeros(len(legs.costs), MATCH)
        self._assigning = assign(legs.costs, self._root)
        self._rounding = ROUNDING * len(legs.costs) * float(longest @ legs.speeds)
        self._pass, self._threshold_before = 0, math.inf
        self._trees: list[Tree] = []
        self._depths: dict[int, int] = {}  # by unfinished tree

    def work(self, effort: Effort) -> None:
        pool, meter = self._pool, Meter(effort)
        while meter.progress() < 1 and not pool.run.stop_reason():
            if next(self._assigning, False):
                continue
            if self._depths:
                self._explore(1 + int(meter.take(_SLICE).iterations * _STEPS_PER_ITERATION))
            elif _WITHHELD[self._pass]:
                self._begin_pass()
            else:
                basis = bound_basis.assignment_tree(pool.data.travel)
                report_bound(pool.run, self._lowered_threshold(), basis)
                return

    def _lowered_threshold(self) -> float:
        self._threshold = min(self._threshold, top_threshold(self._pool.run))
        return self._threshold

    def _ceilings(self) -> Floats:
        return np.minimum(self._limits, self._lowered_threshold())

    def _begin_pass(self) -> None:
        """The same again, if the plan was improved during the last."""
        size, ceilings = len(self._root), self._ceilings()
        self._pass += self._threshold == self._threshold_before
        self._threshold_before = self._threshold
        root = np.roll(self._root, len(self._order))  # the first depot's match goes first
        least_cost = float(self._legs.costs[root["tail"], root["head"]].sum()) - self._rounding
        slack = max(0.0, float(ceilings @ self._legs.speeds) - least_cost)
        withheld = _WITHHELD[self._pass] * slack / size
        shares = min(self._pool.threads, _MOST_THREADS)
        self._trees, self._depths = [], dict.fromkeys(range(shares), 0)
        for share in range(shares):
            nodes, matches = np.zeros(size + 1, NODE), np.zeros((size + 1, size), MATCH)
            nodes[0]["stop"] = self._pool.data.travel.target_count
            nodes[0]["least_cost"], matches[0] = least_cost, root
            self._trees.append(Tree(ceilings, nodes, matches, withheld, share, shares))

    def _explore(self, steps: int) -> None:
        pool, trees, depths = self._pool, self._trees, self._depths
        shares = list(depths)[: pool.threads]
        trees[0].ceilings[:] = self._ceilings()  # which the trees have in common
        tasks = [partial(explore, self._legs, trees[each], depths[each], steps) for each in shares]
        for share, depth in zip(shares, pool.together(tasks), strict=True):
            depths[share] = depth
            if depth == len(self._root):
                depths[share] -= 1
                pool.offer(self._plan(trees[share]))
            elif depth < 0:
                del depths[share]

    def _plan(self, tree: Tree) -> list[list[int]]:
        routes: list[list[int]] = [[] for _ in self._order]
        for vehicle, stop in tree.nodes[["vehicle", "stop"]].tolist():
            if stop < self._pool.data.travel.target_count:
                routes[self._order[vehicle]].append(stop)
        return routes


def load_kernel() -> None:
    square, one = np.ones((1, 1)), np.ones(1)
    tree = Tree(one, np.zeros(2, NODE), np.zeros((2, 1), MATCH), 0.0, 0, 1)
    explore(Legs(square[None], square, one, square), tree, 0, 0)
