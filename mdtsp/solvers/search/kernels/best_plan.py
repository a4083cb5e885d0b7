"""The best plan so far, by its true makespan.

Prices only approximate the makespan, so a move that they refuse may yet give the best plan. That
is worth testing in a small fleet only: in a large one, some other route is always too long.
"""

from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.search.kernels.rules import violation
from mdtsp.solvers.search.kernels.state import (
    Problem,
    Routes,
    Splice,
    Stops,
    has_rules,
    is_small_fleet,
)

_SAME = 1e-12  # relative differences below this are rounding error
_SHORTER = 1 - 1e-9  # a draft's time comes from running sums, which are less exact
_STOPS_COPIED_PER_ITERATION = 50  # bounds the time spent saving plans of large instances


@inline
def is_within_best(routes: Routes) -> bool:
    """Whether every route, as it stands, is shorter than the best makespan."""
    walk = routes.walk
    if not is_small_fleet(routes) or routes.vehicles[walk.bottleneck].time >= walk.best_makespan:
        return False
    is_within = True
    for vehicle in routes.vehicles:
        is_within &= vehicle.time < walk.best_makespan
    return is_within


@inline
def drafts_beat_best(routes: Routes, splice: Splice) -> bool:
    """Whether the drafts, once timed, give a shorter makespan. For a fleet without rules."""
    if not is_small_fleet(routes):
        return False
    walk = routes.walk
    record, mended = walk.best_makespan * _SHORTER, 0
    for number in range(walk.draft_count):
        draft = splice.drafts[number]
        vehicle = routes.vehicles[routes.sorties[draft.sortie].vehicle]
        if not draft.time < min(record, vehicle.limit):
            return False
        mended += vehicle.time >= record
    if mended == 0:
        return False
    for vehicle in routes.vehicles:
        mended -= vehicle.time >= record
    return mended == 0


@inline
def save_now_and_then(problem: Problem, routes: Routes, best: Stops) -> None:
    walk = routes.walk
    if (1 + walk.iteration - walk.saved_at) * _STOPS_COPIED_PER_ITERATION >= len(best):
        save_if_best(problem, routes, best)


@kernel
def save_if_best(problem: Problem, routes: Routes, best: Stops) -> None:
    """Plans rank by how far they are from valid, then by makespan, then by total time."""
    walk = routes.walk
    ceiling = walk.best_makespan * (1 + _SAME)
    last_longest = routes.vehicles[walk.bottleneck]
    if walk.best_violation == 0 and last_longest.counts and last_longest.time > ceiling:
        return
    excess = makespan = total = 0.0
    for owner, vehicle in enumerate(routes.vehicles):
        excess += max(0.0, vehicle.time - vehicle.limit)
        if has_rules(problem):
            excess += violation(walk, vehicle)
        total += vehicle.time
        if vehicle.counts and vehicle.time > makespan:
            makespan, walk.bottleneck = vehicle.time, owner
    if excess != walk.best_violation:
        is_best = excess < walk.best_violation
    elif makespan < walk.best_makespan * (1 - _SAME):
        is_best = True
    else:
        is_best = makespan <= ceiling and total < walk.best_total * (1 - _SAME)
    if is_best:
        walk.best_violation, walk.best_makespan, walk.best_total = excess, makespan, total
        walk.saved_at = walk.iteration
        for stop in range(len(best)):
            best[stop] = routes.links[stop].next
