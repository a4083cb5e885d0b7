"""What the master's solution comes to. Its sorties come first, and each has a share."""

import numpy as np

from mdtsp.problem import Plan
from mdtsp.problem.plan import as_plan
from mdtsp.solvers.compiled.arrays import Floats, Records
from mdtsp.solvers.exact.cases.case import Flows, flows_of
from mdtsp.solvers.exact.covering.columns import MOST_VISITS
from mdtsp.solvers.exact.covering.kinds import Kinds
from mdtsp.solvers.splitting import split


def paths_of(sorties: Records) -> list[list[int]]:
    return [each["path"][: each["size"]].tolist() for each in sorties]


def flows_in(kinds: Kinds, sorties: Records, shares: Floats) -> Flows:
    count, sorties = kinds.target_count, sorties[: len(shares)]
    numbers, places = np.nonzero(np.arange(MOST_VISITS) < sorties["size"][:, None])
    paths, own = sorties["path"].astype(np.int64), sorties["kind"][numbers].astype(np.int64)
    tails, heads = np.where(places, paths[numbers, places - 1], count), paths[numbers, places]
    visits = np.bincount(own * count + heads, shares[numbers], len(kinds) * count).astype(float)
    ends = np.array([own, tails, heads])
    return flows_of(visits.reshape(-1, count), np.ones(len(kinds)), ends, shares[numbers])


def plan_in(kinds: Kinds, sorties: Records, shares: Floats) -> Plan | None:
    """From the sorties with more than half a share, if they visit each target once."""
    chosen = sorties[: len(shares)][shares > 0.5]
    paths = paths_of(chosen)
    if sorted(target for path in paths for target in path) != list(range(kinds.target_count)):
        return None
    routes: list[list[int]] = [[] for _ in kinds.of]
    times = np.zeros(len(routes))
    for number in np.lexsort((-chosen["time"], chosen["is_last"] == 0)).tolist():
        kind = chosen["kind"][number]
        vehicle = int(np.where(kinds.of == kind, times, np.inf).argmin())
        routes[vehicle] = paths[number] + routes[vehicle]
        times[vehicle] += chosen["time"][number] + kinds.turnaround[kind]
    return as_plan(split(kinds.travel, vehicle, route) for vehicle, route in enumerate(routes))
