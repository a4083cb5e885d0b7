"""A large fleet's first sorties: routes first, with no batteries, and then the cuts.

Inserting targets into sorties that are already full means a look at every position for each.
"""

from collections.abc import Callable

import numpy as np

from mdtsp.solvers.reach import Trips
from mdtsp.solvers.search.annealer import Annealer
from mdtsp.solvers.search.preprocessing import SearchData
from mdtsp.solvers.search.sortie_slots import Draft
from mdtsp.solvers.splitting import split

MOST_INSERTED = 10_000  # targets that are quick enough to insert into sorties


def routes_cut_into_sorties(
    data: SearchData, draft: Draft, rng: np.random.Generator, checkpoint: Callable[[], object]
) -> Draft:
    """The draft, filled up. It leaves out targets that fell to a vehicle too far from them."""
    vehicles, trips = data.vehicles.copy(), Trips(data.travel)
    vehicles["endurance"] = np.inf
    annealer = Annealer(data._replace(vehicles=vehicles), int(rng.integers(2**63)))
    annealer.load(draft, rng, checkpoint=checkpoint)
    routes = []
    for vehicle, route in enumerate(annealer.best().routes):
        targets = np.array(route, dtype=np.int64)
        in_reach = targets[np.isfinite(trips.times(vehicle, targets))]
        routes.append(split(data.travel, vehicle, in_reach.tolist(), checkpoint))
    return routes
