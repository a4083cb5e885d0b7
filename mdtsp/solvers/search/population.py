"""Many short anneals, then children of the best: for when time allows more than one anneal.

One anneal settles early on a split of the territory, and sometimes on a poor one. A population
tries many splits, and crossover joins the regions that different anneals got right.
"""

import math
from functools import partial

import numpy as np

from mdtsp.solvers.search.annealer import Candidate
from mdtsp.solvers.search.annealer_pool import FULL_HEAT, FULL_SOFTNESS, AnnealerPool
from mdtsp.solvers.search.crossover import cross_routes
from mdtsp.solvers.search.effort import Effort, Meter

_ANNEALS = 50  # that the effort is cut into: more try more splits, and finish each less well
_FOUNDING = 0.35  # of the effort, spent on anneals from nothing
_MOST_MEMBERS = 40
_PARENTS = 0.7  # the share of the members that may breed at first
_NO_CROSSOVER = 0.35  # the chance that a child is only its parent, annealed again
_CHILD_LENGTH = 0.5  # of a founder's anneal
_CHILD_HEATS = (0.1, 1.2)  # the cool polish their parent; the hot move its borders
_CHILD_SOFTNESS = 0.03  # of the makespan, per unit of heat
_SHORTEST_ANNEAL = 25  # iterations a target
_LONGEST_ANNEAL = 400
_FEWEST_ITERATIONS = 800  # below this, Python's share of the time is too large


class Population:
    def __init__(self, pool: AnnealerPool) -> None:
        self._pool = pool
        self._kinds = pool.data.travel.kinds()
        self._members: list[Candidate] = []

    def evolve(self, effort: Effort) -> None:
        pool, targets = self._pool, self._pool.data.travel.target_count
        length = effort.iterations * pool.threads / _ANNEALS
        length = min(max(length, _SHORTEST_ANNEAL * targets), _LONGEST_ANNEAL * targets)
        length = max(length, _FEWEST_ITERATIONS)
        if pool.best:
            self._admit(pool.best, None)
        meter = Meter(effort)
        while (progress := meter.progress()) < 1 and not pool.run.stop_reason():
            if progress < _FOUNDING:
                for founder in pool.each_thread(partial(self._found, meter.take(length))):
                    self._admit(founder, None)
            else:
                # Parents come from ever fewer of the best, so the end is spent on the winners.
                remaining = (1 - progress) / (1 - _FOUNDING)
                parents = self._members[: 2 + int(remaining * _PARENTS * len(self._members))]
                breed = partial(self._breed, parents, meter.take(length * _CHILD_LENGTH))
                for child, parent in pool.each_thread(breed):
                    self._admit(child, parent)

    def _found(self, effort: Effort, rng: np.random.Generator) -> Candidate:
        pool = self._pool
        annealer = pool.annealer([[]] * len(self._kinds), rng)
        cooling = pool.cooling(FULL_HEAT, FULL_SOFTNESS, annealer.best_score().makespan)
        return pool.cool(annealer, cooling, effort).best()

    def _breed(
        self, parents: list[Candidate], effort: Effort, rng: np.random.Generator
    ) -> tuple[Candidate, Candidate]:
        pool = self._pool
        chosen = rng.permutation(len(parents))
        parent, donor = parents[chosen[0]], parents[chosen[-1]]
        draft = parent.routes
        if donor is not parent and rng.random() > _NO_CROSSOVER:
            draft = cross_routes(pool.data, self._kinds, draft, donor.routes, rng)
        annealer = pool.annealer(draft, rng)
        annealer.vehicles["weight"] = parent.weights
        heat = math.exp(rng.uniform(*np.log(_CHILD_HEATS)))
        cooling = pool.cooling(heat, _CHILD_SOFTNESS * heat, parent.score.makespan)
        return pool.cool(annealer, cooling, effort).best(), parent

    def _admit(self, newcomer: Candidate, parent: Candidate | None) -> None:
        """A child competes only with its parent, which keeps the population varied."""
        self._pool.report(newcomer)
        if parent is not None and newcomer.score >= parent.score:
            return
        if any(_is_twin(newcomer, member) for member in self._members):
            return
        others = [member for member in self._members if member is not parent]
        self._members = sorted([*others, newcomer], key=lambda each: each.score)[:_MOST_MEMBERS]


def _is_twin(one: Candidate, other: Candidate) -> bool:
    return all(map(partial(math.isclose, rel_tol=1e-10), one.score, other.score))
