"""Every pair of targets: near ones as candidate edges, and a check that no other would do better.

A pair's *bottleneck* is the dearest edge between the two in the cheapest forest of candidates. A
target's *saving* is the most by which any of its pairs costs less than that.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Indices, Numbers, Records
from mdtsp.solvers.compiled.jit import entry
from mdtsp.solvers.exact.bounds.forest.legs import Legs
from mdtsp.solvers.exact.bounds.forest.spanning import new_edges

NEIGHBOURS = 6  # of each target, as the first candidates
_BLOCK = 200_000  # lengths between looks at the clock
_SLICE = 4_000_000  # pairs checked between them


class Check(NamedTuple):
    """Targets have positions, such that a bottleneck is the highest barrier between two."""

    position: Indices  # by target, and then the root
    barrier: Floats  # by position: that before the next
    penalty: Floats  # by target, as are the rest
    saving: Floats  # only ever raised
    partner: Numbers  # with whom it saves so much; -1 if it was not raised
    length: Floats  # of that edge


class Pairs(ABC):
    sites: Numbers  # by target, once there are candidates: equal where nothing tells two apart

    def __init__(self, travel: Travel, targets: Numbers, legs: Legs) -> None:
        self._travel, self.targets, self._legs = travel, targets, legs
        groups, self._group = np.unique(travel.group[targets], return_inverse=True)
        self._permits = travel.permits[groups]

    @abstractmethod
    def candidates(self) -> Generator[float, None, Records]:
        """Edges, by position in `targets`, which this may reorder. It must run first."""

    @abstractmethod
    def check(self, check: Check, is_sample: bool) -> Iterator[float]:
        """Fill in the savings. A sample may miss some, and only serves to find edges."""

    def legs_of(self, vehicle: int) -> Floats:
        """As `Legs.of_vehicle`; infinite where it is barred."""
        may = self._permits[self._group, vehicle]
        return np.where(may, self._legs.of_vehicle(vehicle, self.targets), np.inf)

    def quick_legs_of(self, vehicle: int) -> Floats:
        """No more than those."""
        return self.legs_of(vehicle)


def edges_to(neighbours: Numbers, lengths: Floats, first: int, last: int) -> Records:
    """From some targets to their neighbours, without those that an earlier target has listed."""
    tails, heads = np.broadcast_arrays(np.arange(first, last)[:, None], neighbours[first:last])
    is_new = (tails < heads) | (neighbours[heads] != tails[..., None]).all(axis=2)
    return new_edges(tails[is_new], heads[is_new], lengths[is_new])


@entry
def check_rows(table: Floats, sites: Indices, check: Check, first: int, last: int) -> None:
    """Check the pairs that begin at these positions. All of `check` is by position here."""
    _, barrier, penalty, saving, partner, length = check
    for one in range(first, last):
        row, own, bottleneck = table[sites[one]], penalty[one], -np.inf
        for other in range(one + 1, len(sites)):
            bottleneck = max(bottleneck, barrier[other - 1])
            saved = bottleneck - (row[sites[other]] + own + penalty[other])
            if saved > 0:
                for here, there in ((one, other), (other, one)):
                    if saved > saving[here]:
                        saving[here], partner[here], length[here] = saved, there, row[sites[other]]


def sites_of(travel: Travel, targets: Numbers) -> tuple[Numbers, Numbers]:
    """The first target of each *site*, which no length or permission tells apart; and by target,
    its site. Both count within `targets`."""
    marks = [travel.group[targets], *(network.places()[targets] for network in travel.networks)]
    rows = np.column_stack(marks).astype(float)
    keys = rows.view(np.dtype((np.void, rows.strides[0]))).ravel()
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


class TablePairs(Pairs):
    """From a table of their lengths, which may be anything."""

    def candidates(self) -> Generator[float, None, Records]:
        firsts, sites = sites_of(self._travel, self.targets)
        stops, count = self.targets[firsts], len(firsts)
        permits, group = self._permits.astype(np.float32), self._group[firsts]
        self._table, self.sites = np.empty((count, count)), sites
        nearest, rows = (
            min(count - 1, NEIGHBOURS),
            max(1, _BLOCK // (count * len(self._legs.networks))),
        )
        neighbours = np.empty((count, nearest + 1), np.int64)
        for first in range(0, count, rows):
            block = slice(first, first + rows)
            lengths = self._legs.among(stops[block, None], stops)
            if len(permits) > 1:
                lengths[(permits[group[block]] @ permits.T == 0)[:, group]] = np.inf
            self._table[block] = lengths
            neighbours[block] = np.argpartition(lengths, nearest)[:, : nearest + 1]
            yield 20 * lengths.size * len(self._legs.networks)
        edges = edges_to(neighbours, np.take_along_axis(self._table, neighbours, 1), 0, count)
        edges["tail"], edges["head"] = firsts[edges["tail"]], firsts[edges["head"]]
        return np.concatenate([edges, chains(sites)])

    def check(self, check: Check, is_sample: bool) -> Iterator[float]:
        count, root = len(self.sites), int(check.position[-1])
        order = np.argsort(check.position[:-1])
        barrier = np.delete(check.barrier, root)
        if 0 < root < count:
            barrier[root - 1] = max(barrier[root - 1], check.barrier[root])
        found = check.saving[order], check.partner[order], check.length[order]
        ordered = Check(check.position, barrier, check.penalty[order], *found)
        rows, sites = max(1, _SLICE // count), self.sites[order].astype(np.uint32)
        for first in range(0, count, rows):
            last = min(count, first + rows)
            check_rows(self._table, sites, ordered, first, last)
            yield (last - first) * (count - first)
        check.saving[order], check.length[order] = ordered.saving, ordered.length
        check.partner[order] = np.where(ordered.partner < 0, -1, order[ordered.partner])


def chains(sites: Numbers) -> Records:
    """Edges of length 0, from each target to the next at its site."""
    order = np.argsort(sites, kind="stable")
    (links,) = np.nonzero(sites[order[1:]] == sites[order[:-1]])
    return new_edges(order[links], order[links + 1], np.zeros(len(links)))
