"""Territories for a large instance, chosen on a few hundred targets that stand for the rest.

One long anneal cannot hand a whole cluster to another vehicle, so it keeps the split that it began
with. A sketch is small enough for a population, which tries many splits.
"""

from dataclasses import replace

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.network import TABLE, Floats
from mdtsp.solvers.search.crew import Crew
from mdtsp.solvers.search.effort import Effort, Meter
from mdtsp.solvers.search.landscape import Landscape, landscape_of
from mdtsp.solvers.search.population import Population
from mdtsp.solvers.search.state import Stops

_SHARE = 0.15  # of the effort, at most
_MOST_EFFORT = 800_000  # iterations a thread, since no better plan is shown meanwhile
# Iterations for each stand-in. A coarse sketch that is searched well beats a fine one that is not.
_USUAL_EFFORT = 1_500
_LEAST_EFFORT = 250
_FEWEST_STAND_INS, _MOST_STAND_INS = 100, 600
_STAND_INS_A_VEHICLE = 8
_CANDIDATES = 3_000  # that stand-ins are drawn from
_LEG_PER_RADIUS = 1.6  # a leg between neighbouring stand-ins, over their targets' mean distance


def start_from_sketch(crew: Crew, effort: Effort) -> Effort:
    """Where it is affordable, give the crew a sketch's territories. Return the effort left."""
    meter, travel = Meter(effort), crew.landscape.travel
    iterations = min(_SHARE * effort.iterations, _MOST_EFFORT)
    free, restricted = np.flatnonzero(travel.group == 0), np.flatnonzero(travel.group)
    size = int(min(iterations * crew.threads / _USUAL_EFFORT, _MOST_STAND_INS, len(free) / 4))
    size = max(size, _FEWEST_STAND_INS, _STAND_INS_A_VEHICLE * travel.vehicle_count)
    most = min(iterations * crew.threads / _LEAST_EFFORT, 2 * _MOST_STAND_INS, len(free) / 2)
    if travel.vehicle_count == 1 or size + len(restricted) > most:
        return effort
    stand_ins = _spread_among(travel, free, size, crew.dice)
    sketchers = Crew(crew.run, sketch_of(crew.landscape, stand_ins), is_sketch=True)
    sketchers.threads = crew.threads
    Population(sketchers).evolve(meter.take(iterations))
    if sketchers.best and not crew.run.stop_reason():
        originals = np.concatenate([stand_ins, restricted])
        draft = [originals[route].tolist() for route in sketchers.best.routes]
        crew.best = None  # the first plan may be the shorter for now, but its split is unsearched
        crew.report(crew.walker(draft).best())
    return meter.left()


def sketch_of(whole: Landscape, stand_ins: Stops) -> Landscape:
    """The stand-ins, then the restricted targets, which stand for themselves alone.

    A stand-in carries the service of the targets nearest to it, and the distance that visiting
    them adds. That distance goes on its two legs, so each vehicle covers it at its own speed.
    """
    travel = whole.travel
    free, count = np.flatnonzero(travel.group == 0), len(stand_ins)
    cell = _nearest_of(whole, stand_ins, free)

    def summed(values: Floats) -> Floats:
        return np.bincount(cell, values, count).astype(float)

    legs = travel.distances(free[:, None], whole.problem.neighbours[free, :3]).mean(axis=1)
    members = np.bincount(cell, minlength=count)
    radius = summed(travel.distances(stand_ins[cell], free)) / members.clip(min=1)
    added = (summed(legs) - _LEG_PER_RADIUS * radius).clip(min=0) * (members > 1)

    services, targets = summed(travel.service[free]), travel.instance.targets
    kept = [targets[t]._replace(service_time=s) for t, s in zip(stand_ins, services, strict=True)]
    kept += [targets[t] for t in np.flatnonzero(travel.group)]
    sketch = landscape_of(Travel(replace(travel.instance, targets=tuple(kept))))
    added = np.pad(added, (0, len(sketch.travel.positions) - count))
    table = sketch.travel.matrix() + (added[:, None] + added) / 2
    np.fill_diagonal(table, 0)
    network = sketch.problem.network._replace(rule=TABLE, table=table)
    return sketch._replace(
        problem=sketch.problem._replace(network=network, reach=sketch.problem.reach + added),
        grain=sketch.grain + float(added.sum() / len(kept) / np.mean(1 / travel.pace)),
    )


def _spread_among(travel: Travel, targets: Stops, count: int, dice: np.random.Generator) -> Stops:
    """Draw targets as k-means++ does, so that even a small, remote cluster gets one."""
    candidates = dice.permutation(targets)[:_CANDIDATES]
    chosen, away = [candidates[0]], travel.distances(candidates[0], candidates)
    while len(chosen) < count and away.any():
        odds = (away / away.max()) ** 2
        chosen.append(dice.choice(candidates, p=odds / odds.sum()))
        away = np.minimum(away, travel.distances(chosen[-1], candidates))
    return np.array(chosen)


def _nearest_of(whole: Landscape, stand_ins: Stops, targets: Stops) -> Stops:
    """For each target, its nearest stand-in's place in the list."""
    network = whole.problem.network
    if network.rule == TABLE:
        return network.table[np.ix_(stand_ins, targets)].argmin(axis=0)

    from scipy.spatial import KDTree  # slow to import, and small instances do without

    return np.asarray(KDTree(network.points[stand_ins, :3]).query(network.points[targets, :3])[1])
