"""Many short anneals, then children of the best: for when time allows more than one anneal.

One anneal settles early on a split of the territory, and sometimes on a poor one. A population
tries many splits. Crossover and adoption join the regions that different anneals got right.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.search.annealer import Annealer, Candidate
from mdtsp.solvers.search.annealer_pool import FULL_HEAT, FULL_SOFTNESS, AnnealerPool
from mdtsp.solvers.search.crossover import cross_routes
from mdtsp.solvers.search.effort import Cooling, Effort, Meter

_ANNEALS = 48  # that the effort is cut into: more try more splits, and finish each less well
_FOUNDING = 0.45  # of the effort, spent on anneals from nothing
_MOST_MEMBERS = 40
_NO_CROSSOVER = 0.3  # the chance that a child is only its parent, annealed again
_CHILD_LENGTH = 0.45  # of a founder's anneal
_COOLEST_CHILD = 0.1  # which only polishes its parent; hot ones move its borders
_CHILD_SOFTNESS = 0.13  # of the makespan, per unit of heat
_DONORS = 10  # members that a new plan may adopt from
_ADOPTION = 0.75  # of its anneal; earlier, heat would undo what it adopts
_ADOPTION_SOFTENING = 4  # the rest of the anneal can even out what it adopts
_SHORTEST_ANNEAL = 30  # iterations a target
_FEWEST_ITERATIONS = 800  # below this, Python's share of the time is too large
_MOST_STIFFENING = 40  # the most that an anneal's first softness is divided by


class Breadth(NamedTuple):
    """How widely a population searches."""

    parents: float  # the share of the members that may breed at first
    longest_anneal: float  # iterations a target
    hottest_child: float
    stiffening: float  # from 0 to 1: soft anneals all favour the same, short plans


# With little effort, it goes to the best few. With ample, they would all end as the same plan.
_NARROW, _WIDE = Breadth(0.35, 400, 1.9, 0.0), Breadth(1.0, 100, 2.5, 1.0)
_NARROW_EFFORT, _WIDE_EFFORT = 8_000, 30_000  # iterations a target

Birth = tuple[Candidate, Candidate | None]  # a new plan, and its parent


class Population:
    def __init__(self, pool: AnnealerPool) -> None:
        self._pool = pool
        self._members: list[Candidate] = []
        self._breadth = _NARROW

    def evolve(self, effort: Effort) -> None:
        pool, targets = self._pool, self._pool.data.travel.target_count
        each, efforts = effort.iterations * pool.threads / targets, (_NARROW_EFFORT, _WIDE_EFFORT)
        pairs = zip(_NARROW, _WIDE, strict=True)
        self._breadth = breadth = Breadth(
            *(float(np.interp(each, efforts, ends)) for ends in pairs)
        )
        length = min(max(each / _ANNEALS, _SHORTEST_ANNEAL), breadth.longest_anneal) * targets
        next_anneal = partial(self._next_anneal, Meter(effort), max(length, _FEWEST_ITERATIONS))
        if pool.best:
            self._admit(pool.best, None)

        pool.repeat(next_anneal, lambda birth: self._admit(*birth), in_step=not effort.by_clock)

    def _next_anneal(
        self, meter: Meter, length: float
    ) -> Callable[[np.random.Generator], Birth] | None:
        progress, members = meter.progress(), self._members
        if progress >= 1 or self._pool.run.stop_reason():
            return None
        if progress < _FOUNDING or not members:
            return partial(self._found, members, meter.take(length))
        # Parents come from ever fewer of the best, so the end is spent on the winners.
        remaining = (1 - progress) / (1 - _FOUNDING)
        parents = 2 + int(remaining * self._breadth.parents * len(members))
        return partial(self._breed, members, parents, meter.take(length * _CHILD_LENGTH))

    def _found(self, members: list[Candidate], effort: Effort, rng: np.random.Generator) -> Birth:
        pool = self._pool
        annealer = pool.annealer([[]] * pool.data.travel.vehicle_count, rng)
        cooling = pool.cooling(
            FULL_HEAT, self._stiffened(FULL_SOFTNESS, rng), annealer.best_score().makespan
        )
        return self._anneal(annealer, cooling, effort, members[:_DONORS]), None

    def _breed(
        self, members: list[Candidate], parents: int, effort: Effort, rng: np.random.Generator
    ) -> Birth:
        """A child of two among the first `parents` members."""
        pool = self._pool
        chosen = rng.permutation(min(parents, len(members)))
        parent, mate = members[chosen[0]], members[chosen[-1]]
        draft = parent.routes
        if mate is not parent and rng.random() > _NO_CROSSOVER:
            draft = cross_routes(pool.data, draft, mate.routes, rng)
        annealer = pool.resumed(parent, rng, draft)
        heat = math.exp(rng.uniform(*np.log([_COOLEST_CHILD, self._breadth.hottest_child])))
        cooling = pool.cooling(
            heat, self._stiffened(_CHILD_SOFTNESS * heat, rng), parent.score.makespan
        )
        donors = [members[number] for number in rng.permutation(len(members))[:_DONORS]]
        return self._anneal(annealer, cooling, effort, donors), parent

    def _anneal(
        self, annealer: Annealer, cooling: Cooling, effort: Effort, donors: list[Candidate]
    ) -> Candidate:
        """Once the plan is nearly frozen, it adopts what the donors do better."""
        pool = self._pool
        pool.cool(annealer, cooling.between(0, _ADOPTION), effort.times(_ADOPTION))
        softness = _ADOPTION_SOFTENING * cooling.at(_ADOPTION).softness
        pool.adopt(annealer, [donor.legs for donor in donors], softness)
        pool.cool(annealer, cooling.between(_ADOPTION, 1), effort.times(1 - _ADOPTION))
        return annealer.best()

    def _stiffened(self, softness: float, rng: np.random.Generator) -> float:
        return softness / _MOST_STIFFENING ** (self._breadth.stiffening * math.sqrt(rng.random()))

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
