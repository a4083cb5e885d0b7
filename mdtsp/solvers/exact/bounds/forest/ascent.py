"""Raising the forest's bound: rounds on the candidate edges, and checks of all pairs between."""

from collections.abc import Generator, Iterator

import numpy as np

from mdtsp.solvers.compiled.arrays import Floats, Records
from mdtsp.solvers.exact.bounds.forest.clusters import clusters_of, no_clusters
from mdtsp.solvers.exact.bounds.forest.depots import Depots
from mdtsp.solvers.exact.bounds.forest.pairs import Check, Pairs
from mdtsp.solvers.exact.bounds.forest.rounds import Forest, take_rounds
from mdtsp.solvers.exact.bounds.forest.spanning import new_edges, new_spanning, single_linkage

_SLICE = 3e6  # steps between looks at the clock
_NOISE = 1e-10  # of a penalty: each target is granted this saving, so that ties need no search
_SETTLED = 2e-3  # savings, as a share of the work, that do not call for another check
_MOST_CHECKS = 4  # in a row
_SAMPLED_CHECKS = 3  # among the rounds of one `ascend`, lest the penalties exploit a missing edge
_STAY = np.zeros(1)  # a round that moves no penalty


class Ascent:
    """`top` is always the highest makespan of interest."""

    def __init__(
        self, pairs: Pairs, edges: Records, depots: Depots, capacity: Records, service: float
    ) -> None:
        self._pairs, self._depots, self._service = pairs, depots, service
        (kinds, count), nearest = depots.out.shape, depots.out.min(axis=1)
        penalty, excess = np.zeros((2, count + 1 + kinds))
        # So that even a distant kind starts a route.
        penalty[count + 1 :] = np.where(np.isfinite(nearest), -nearest, 0.0)
        farthest = depots.out.max(initial=0.0, where=np.isfinite(depots.out))
        longest = float(edges["length"].sum() + 4 * farthest)
        to_root = new_edges(np.arange(count), np.full(count, count), np.zeros(count))
        edges = np.concatenate([to_root, edges])
        spanning, first_kind = new_spanning(count + 1, len(edges)), np.zeros(count, np.uint32)
        last, turning = np.zeros((2, len(capacity)), np.uint32)
        best = np.append(penalty, 0.0)
        self._forest = Forest(
            edges, spanning, longest, capacity, penalty, best, excess, first_kind, last, turning
        )
        self._count, self._clusters, self._work = count, no_clusters(len(penalty)), 0.0

    def start(self, top: float) -> Iterator[float]:
        """Bridge the gaps among the candidates, and find the clusters."""
        yield from self._take(_STAY, top)
        yield from self._check(is_sample=True)
        among = self._forest.edges[self._count :]
        self._clusters = yield from clusters_of(among, self._depots.out, self._pairs.sites)
        yield 1e5 + 100 * self._count

    def ascend(self, steps: Floats, top: float) -> Generator[float, None, float]:
        """Take these steps. Return work that the fleet must do, given the fees in its capacity.

        With no steps, it settles for a quick and rough answer.
        """
        for some in np.array_split(steps, _SAMPLED_CHECKS):
            yield from self._take(some if len(some) else _STAY, top)
            yield from self._check(is_sample=True)
        if len(steps):
            yield from self._return_to_best(top)
        for _ in range(_MOST_CHECKS if len(steps) else 1):
            yield from self._take(_STAY, top)
            savings = yield from self._check(is_sample=False)
            if savings <= _SETTLED * abs(self._work):
                break
        return self._work - savings

    def _return_to_best(self, top: float) -> Iterator[float]:
        """The best penalties may owe their promise to edges since found: weigh them afresh."""
        penalty, best = self._forest.penalty, self._forest.best
        best[-1] = -1.0
        for tried in (best[:-1].copy(), penalty.copy()):
            penalty[:] = tried
            yield from self._take(_STAY, top)
        penalty[:] = best[:-1]

    def _take(self, steps: Floats, top: float) -> Iterator[float]:
        forest, depots = self._forest, self._depots
        cost = 25 * len(forest.edges) + 2 * depots.out.size + 150 * len(forest.capacity) + 1e3
        batch = max(1, int(_SLICE / cost))
        for first in range(0, len(steps), batch):
            some = steps[first : first + batch]
            self._work = take_rounds(forest, depots, self._clusters, some, self._service, top)
            yield cost * len(some) + 2e4

    def _check(self, is_sample: bool) -> Generator[float, None, float]:
        """Add the edges that save most in the last round's forest, and return the savings."""
        forest, count = self._forest, self._count
        tree, penalty = forest.edges[forest.spanning.tree], forest.penalty[:count]
        tree["length"] += forest.penalty[tree["tail"]]
        tree["length"] += forest.penalty[tree["head"]]
        linkage = single_linkage(tree, count + 1)
        found = _NOISE * np.abs(penalty), np.full(count, -1), np.zeros(count)
        check = Check(linkage.first[: count + 1], linkage.barrier, penalty, *found)
        yield 1e5 + 150 * count
        yield from self._pairs.check(check, is_sample)
        partner, every = check.partner, np.arange(count)
        (new,) = np.nonzero((partner >= 0) & ((every < partner) | (partner[partner] != every)))
        if len(new):
            edges = np.concatenate([forest.edges, new_edges(new, partner[new], check.length[new])])
            spanning = new_spanning(count + 1, len(edges))
            self._forest = forest._replace(edges=edges, spanning=spanning)
        return float(check.saving.sum())
