"""Territories for a large instance, chosen on a few hundred targets that stand for the rest.

One long anneal cannot hand a whole cluster to another vehicle, so it keeps the split that it began
with. A coarse instance is small enough for a population, which tries many splits.
"""

from dataclasses import replace

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.compiled.network import TABLE, is_general
from mdtsp.solvers.search.annealer_pool import AnnealerPool
from mdtsp.solvers.search.effort import Effort, Meter
from mdtsp.solvers.search.kernels.state import Stops
from mdtsp.solvers.search.population import Population
from mdtsp.solvers.search.preprocessing import SearchData, preprocess

_SHARE = 0.15  # of the effort, at most
_MOST_EFFORT = 800_000  # iterations a thread, since no better plan is shown meanwhile
# Iterations for each representative. A few that are searched well beat many that are not.
_USUAL_EFFORT = 1_500
_LEAST_EFFORT = 250
_FEWEST_REPRESENTATIVES, _MOST_REPRESENTATIVES = 100, 600
_REPRESENTATIVES_A_VEHICLE = 8
_CANDIDATES = 3_000  # that representatives are drawn from
_LEG_PER_RADIUS = 1.6  # a leg between representatives, over their targets' mean distance


def start_from_coarse_plan(pool: AnnealerPool, effort: Effort) -> Effort:
    """If it is affordable, start from a coarse instance's territories. Return the effort left."""
    meter, travel = Meter(effort), pool.data.travel
    iterations = min(_SHARE * effort.iterations, _MOST_EFFORT)
    free, restricted = np.flatnonzero(travel.group == 0), np.flatnonzero(travel.group)
    size = int(min(iterations * pool.threads / _USUAL_EFFORT, _MOST_REPRESENTATIVES, len(free) / 4))
    size = max(size, _FEWEST_REPRESENTATIVES, _REPRESENTATIVES_A_VEHICLE * travel.vehicle_count)
    most = min(iterations * pool.threads / _LEAST_EFFORT, 2 * _MOST_REPRESENTATIVES, len(free) / 2)
    # A representative cannot stand for a count of targets, nor be split between two sorties.
    is_plain = not is_general(pool.data.problem.network)
    if not is_plain or travel.vehicle_count == 1 or size + len(restricted) > most:
        return effort
    representatives = _spread_among(travel, free, size, pool.rng)
    coarse_pool = AnnealerPool(pool.run, coarsen(pool.data, representatives), is_coarse=True)
    coarse_pool.threads = pool.threads
    Population(coarse_pool).evolve(meter.take(iterations))
    if coarse_pool.best and not pool.run.stop_reason():
        originals = np.concatenate([representatives, restricted])
        draft = [originals[route].tolist() for route in coarse_pool.best.routes]
        pool.best = None  # the first plan may be the shorter for now, but its split is unsearched
        pool.report(pool.annealer(draft).best())
    return meter.left()


def coarsen(whole: SearchData, representatives: Stops) -> SearchData:
    """The representatives, then the restricted targets, which stand for themselves alone.

    A representative carries the service of the targets nearest to it, and the distance that
    visiting them adds. That distance goes on its two legs, so each vehicle covers it at its own
    speed.
    """
    travel = whole.travel
    free, count = np.flatnonzero(travel.group == 0), len(representatives)
    cell = _nearest_of(whole, representatives, free)

    def summed(values: Floats) -> Floats:
        return np.bincount(cell, values, count).astype(float)

    legs = travel.lengths(0, free[:, None], whole.problem.neighbours[free, :3]).mean(axis=1)
    members = np.bincount(cell, minlength=count)
    radius = summed(travel.lengths(0, representatives[cell], free)) / members.clip(min=1)
    added = (summed(legs) - _LEG_PER_RADIUS * radius).clip(min=0) * (members > 1)

    services, targets = summed(travel.service[free]), travel.instance.targets
    kept = [
        targets[t]._replace(service_time=s) for t, s in zip(representatives, services, strict=True)
    ]
    kept += [targets[t] for t in np.flatnonzero(travel.group)]
    coarse = preprocess(Travel(replace(travel.instance, targets=tuple(kept))))
    added = np.pad(added, (0, len(coarse.travel.positions) - count))
    table = coarse.travel.network(0).table() + (added[:, None] + added) / 2
    np.fill_diagonal(table, 0)
    network = coarse.problem.network._replace(rule=TABLE, table=table)
    return coarse._replace(
        problem=coarse.problem._replace(network=network, reach=coarse.problem.reach + added),
        time_per_target=coarse.time_per_target
        + float(added.sum() / len(kept) / np.mean(1 / travel.pace)),
    )


def _spread_among(travel: Travel, targets: Stops, count: int, rng: np.random.Generator) -> Stops:
    """Draw targets as k-means++ does, so that even a small, remote cluster gets one."""
    candidates = rng.permutation(targets)[:_CANDIDATES]
    chosen, away = [candidates[0]], travel.lengths(0, candidates[0], candidates)
    while len(chosen) < count and away.any():
        odds = (away / away.max()) ** 2
        chosen.append(rng.choice(candidates, p=odds / odds.sum()))
        away = np.minimum(away, travel.lengths(0, chosen[-1], candidates))
    return np.array(chosen)


def _nearest_of(whole: SearchData, representatives: Stops, targets: Stops) -> Stops:
    """For each target, its nearest representative's place in the list."""
    network = whole.problem.network
    if network.rule == TABLE:
        return network.table[np.ix_(representatives, targets)].argmin(axis=0)

    from scipy.spatial import KDTree  # slow to import, and small instances do without

    return np.asarray(
        KDTree(network.points[representatives, :3]).query(network.points[targets, :3])[1]
    )
