"""Which sets of targets get a bound on their workload. Any set gives a valid one."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.travel.straight import Straight
from mdtsp.problem.travel.tables import Table
from mdtsp.solvers.compiled.arrays import Floats, Numbers
from mdtsp.solvers.exact.bounds.forest.pairs import sites_of
from mdtsp.solvers.exact.bounds.forest_bound import ForestBound
from mdtsp.solvers.ways import ways_in

_FEWEST_REPEATS = 1_000  # that are worth leaving out
_RELAXATIONS_A_PAIR = 50  # that take as long as a pair of targets does in the checks
_MOST_SITES = 5_000  # in a table; only permissions, or coordinates beside nodes, make more
_REMOTE_SHARES = (0.95, 0.88, 0.8, 0.65, 0.5, 0.35, 0.2, 0.1)
_FEWEST_GROUPS = 12  # sets of allowed vehicles that get a bound, however many targets they have


def whole(travel: Travel) -> Numbers:
    """All targets, or nearly as good a set that is quicker to bound."""
    every = np.arange(travel.target_count)
    if len(every) <= _FEWEST_REPEATS:
        return every
    is_tabulated = not all(isinstance(each, Straight) for each in travel.networks)
    if not is_tabulated and travel.instance.rounding:
        return every  # each that is left out would cost the bound 1
    firsts, site = sites_of(travel, every)
    is_kept = (firsts[site] == every) | (travel.service[every] > 0)
    repeats = len(every) - is_kept.sum()
    # In tables, ways through the repeats must be found, which may take longer than it saves.
    relaxations = min(repeats, len(firsts)) * float(len(firsts)) ** 2 if is_tabulated else 0
    if repeats < _FEWEST_REPEATS or relaxations > _RELAXATIONS_A_PAIR * len(every) ** 2:
        is_kept[:] = True
    return within_a_table(travel, every[is_kept]) if is_tabulated else every[is_kept]


def within_a_table(travel: Travel, targets: Numbers) -> Numbers:
    """Those at an even sample of the sites, if a table could not hold them all."""
    if len(targets) <= _MOST_SITES:
        return targets
    firsts, site = sites_of(travel, targets)
    return targets[np.isin(site, np.linspace(0, len(firsts) - 1, _MOST_SITES).round())]


def restricted(travel: Travel, length: float) -> Iterator[Numbers]:
    """For sets of allowed vehicles, the busiest first: the targets that no other may visit.

    `length` is roughly that of all routes.
    """
    group, permits, count = travel.group, travel.permits, travel.target_count
    sizes = np.bincount(group, minlength=len(permits))
    service = np.bincount(group, travel.service[:count], len(permits))
    (rows,) = np.nonzero((sizes > 0) & ~permits.all(axis=1))
    speeds = travel.network_scales()[travel.network_of] / travel.pace
    busy = length * np.sqrt(sizes[rows] / count) / np.einsum("ij,j", permits[rows], speeds)
    busy += service[rows] / permits[rows].sum(axis=1)
    taken = 0
    for rank, row in enumerate(rows[np.argsort(-busy)]):
        if rank >= _FEWEST_GROUPS and (taken >= count or rank >= travel.vehicle_count):
            return
        is_wider = np.asarray(permits[:, ~permits[row]].any(axis=1))
        yield (targets := np.flatnonzero(~is_wider[group]))
        taken += len(targets)


def remote(
    travel: Travel, forest: ForestBound
) -> Generator[float, None, list[tuple[float, Numbers]]]:
    """Without the targets near the depots, each vehicle must pay for its way out and back.

    Each set comes with a guess at its bound, and the highest is first.
    """
    if travel.vehicle_count == 1 and not travel.has_sorties:
        return []
    remoteness = yield from _remoteness(travel, forest)
    order, count = np.argsort(-remoteness), len(remoteness)
    sizes = {math.ceil(share * count) for share in _REMOTE_SHARES} - {count}
    guesses = {size: forest.guess(order[:size], remoteness[order[size - 1]]) for size in sizes}
    of_all = forest.guess(order, remoteness[order[-1]])
    scale = forest.best / of_all if of_all else 1.0
    ranked = sorted(sizes, key=lambda size: (-guesses[size], -size))
    return [(guesses[size] * scale, forest.targets[order[:size]]) for size in ranked]


def _remoteness(travel: Travel, forest: ForestBound) -> Generator[float, None, Floats]:
    if not any(isinstance(network, Table) for network in travel.networks):
        return forest.first_legs
    remoteness = np.full(len(forest.targets), np.inf)
    for number, scale in enumerate(travel.network_scales()):
        ways = yield from ways_in(travel, number)
        depots = travel.start(0) + np.flatnonzero(travel.network_of == number)
        lengths = yield from ways.search(depots, is_outward=True)
        np.minimum(remoteness, lengths[forest.targets] * scale, out=remoteness)
    return remoteness
