"""Territories for a large instance, chosen on some targets that stand for the rest.

One long anneal cannot hand a whole cluster to another vehicle, so it keeps the split that it began
with. A coarse instance is small enough for a population, which tries many splits; or, with a
large fleet, for an anneal that passes work across the whole map.
"""

from dataclasses import replace

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.compiled.network import is_general
from mdtsp.solvers.search.annealer_pool import AnnealerPool
from mdtsp.solvers.search.effort import Effort, Meter
from mdtsp.solvers.search.kernels.state import Stops
from mdtsp.solvers.search.long_anneal import anneal_long
from mdtsp.solvers.search.population import Population
from mdtsp.solvers.search.preprocessing import SearchData, preprocess

_SHARE = 0.15  # of the effort, at most
_MOST_EFFORT = 800_000  # iterations a thread, since no better plan is shown meanwhile
# Iterations for each representative. A few that are searched well beat many that are not.
_USUAL_EFFORT = 1_500
_LEAST_EFFORT = 250
_LEAST_EFFORT_FOR_ONE = 20  # anneal, in place of a population
_TRUST = 0.4  # the power of the coarse weights that carries over: they exaggerate
_FEWEST_REPRESENTATIVES, _MOST_REPRESENTATIVES = 100, 600
_REPRESENTATIVES_A_VEHICLE = 8
_CANDIDATES = 3_000  # that representatives are drawn from
_LEG_PER_RADIUS = 1.6  # a leg between representatives, over their targets' mean distance


def start_from_coarse_plan(pool: AnnealerPool, effort: Effort) -> Effort:
    """If it is affordable, start from a coarse instance's territories. Return the effort left."""
    meter, data = Meter(effort), pool.data
    travel = data.travel
    free, restricted = np.flatnonzero(travel.group == 0), np.flatnonzero(travel.group)
    size, iterations, is_many = _size_and_effort(travel, len(free), effort, pool.threads)
    least_effort = _LEAST_EFFORT_FOR_ONE if is_many else _LEAST_EFFORT
    most = min(iterations * pool.threads / least_effort, len(free) / 2)
    # A representative cannot stand for a count of targets, nor be split between two sorties.
    is_plain = not is_general(data.problem.network)
    has_cells = data.proximity.goes_by_points or data.proximity.can_compare_all
    if (
        not (is_plain and has_cells)
        or travel.vehicle_count == 1
        or not 0 < size <= most - len(restricted)
    ):
        return effort
    drawn = pool.rng.permutation(free)
    representatives = np.sort(drawn[:size] if is_many else _spread(travel, drawn, size, pool.rng))
    coarse = AnnealerPool(pool.run, coarsen(data, representatives, pool.threads))
    coarse.threads = pool.threads
    if is_many:
        coarse.report(coarse.annealer([[]] * travel.vehicle_count).best())
        anneal_long(coarse, meter.take(iterations))
    else:
        Population(coarse).evolve(meter.take(iterations))
    if coarse.best and not pool.run.stop_reason():
        originals = np.concatenate([representatives, restricted])
        draft = [originals[route].tolist() for route in coarse.best.routes]
        pool.best = None  # the first plan may be the shorter for now, but its split is unsearched
        refined = pool.annealer(draft, evens_out=not is_many).best()
        pool.report(refined._replace(weights=coarse.best.weights**_TRUST) if is_many else refined)
    return meter.left()


def _size_and_effort(
    travel: Travel, free: int, effort: Effort, threads: int
) -> tuple[int, float, bool]:
    """How many representatives, for how many iterations, and whether too many for a population."""
    iterations = min(_SHARE * effort.iterations, _MOST_EFFORT)
    size = int(min(iterations * threads / _USUAL_EFFORT, _MOST_REPRESENTATIVES, free / 4))
    size = max(size, _FEWEST_REPRESENTATIVES, _REPRESENTATIVES_A_VEHICLE * travel.vehicle_count)
    if size <= _MOST_REPRESENTATIVES and iterations * threads >= _LEAST_EFFORT * size:
        return size, iterations, False
    size = min(2 * _REPRESENTATIVES_A_VEHICLE * travel.vehicle_count, free // 3)
    return size, _SHARE * effort.iterations, True


def coarsen(whole: SearchData, representatives: Stops, threads: int = 1) -> SearchData:
    """The representatives, then the restricted targets, which stand for themselves alone.

    A representative carries the service of the targets nearest to it, and the distance that
    visiting them adds. That distance counts as service too, with a factor for each vehicle's speed.
    """
    travel = whole.travel
    free, count = np.flatnonzero(travel.group == 0), len(representatives)
    cell = whole.proximity.nearest(free, representatives, threads)

    def summed(values: Floats) -> Floats:
        return np.bincount(cell, values, count).astype(float)

    legs = travel.lengths(0, free[:, None], whole.problem.neighbours[free, :3]).mean(axis=1)
    members = np.bincount(cell, minlength=count)
    radius = summed(travel.lengths(0, representatives[cell], free)) / members.clip(min=1)
    added = (summed(legs) - _LEG_PER_RADIUS * radius).clip(min=0) * (members > 1)

    services, targets = summed(travel.service[free]), travel.instance.targets
    paces, factors = travel.pace, whole.vehicles["service_factor"]
    pace, factor = np.median(paces), np.median(factors)
    work = services * factor + added * pace
    kept = [targets[t]._replace(service_time=s) for t, s in zip(representatives, work, strict=True)]
    kept += [targets[t] for t in np.flatnonzero(travel.group)]
    coarse = Travel(replace(travel.instance, targets=tuple(kept)))
    totals = travel.service.sum() * factors + added.sum() * paces  # were it to do all the work
    return preprocess(coarse, threads, service_factor=totals / (coarse.service.sum() or 1.0))


def _spread(travel: Travel, targets: Stops, count: int, rng: np.random.Generator) -> Stops:
    """Draw targets as k-means++ does, so that even a small, remote cluster gets one."""
    candidates = targets[:_CANDIDATES]
    chosen, away = [candidates[0]], travel.lengths(0, candidates[0], candidates)
    while len(chosen) < count and away.any():
        odds = (away / away.max()) ** 2
        chosen.append(rng.choice(candidates, p=odds / odds.sum()))
        away = np.minimum(away, travel.lengths(0, chosen[-1], candidates))
    return np.array(chosen)
