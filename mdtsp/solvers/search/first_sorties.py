"""A large fleet's first sorties: routes first, with no batteries, and then the cuts.

Inserting targets into sorties that are already full means a look at every position for each.
"""

from collections.abc import Callable

import numpy as np

from mdtsp.solvers.search.annealer import Annealer
from mdtsp.solvers.search.preprocessing import SearchData
from mdtsp.solvers.search.sortie_slots import Draft
from mdtsp.solvers.splitting import split

MOST_INSERTED = 10_000  # targets that are quick enough to insert into sorties


def routes_cut_into_sorties(
    data: SearchData, draft: Draft, rng: np.random.Generator, checkpoint: Callable[[], object]
) -> Draft:
    """The draft, filled up. It leaves out targets whose vehicle could not go there and back."""
    travel, vehicles = data.travel, data.vehicles.copy()
    vehicles["endurance"] = np.inf
    annealer = Annealer(data._replace(vehicles=vehicles), int(rng.integers(2**63)))
    annealer.load(draft, rng, checkpoint=checkpoint)
    routes = []
    for vehicle, route in enumerate(annealer.best().routes):
        targets, depot = np.array(route, dtype=np.int64), travel.start(vehicle)
        lengths = travel.lengths(vehicle, depot, targets) + travel.lengths(vehicle, targets, depot)
        service = travel.service[targets] * travel.service_factor[vehicle]
        in_reach = lengths * travel.pace[vehicle] + service <= travel.endurance[vehicle]
        routes.append(split(travel, vehicle, targets[in_reach].tolist(), checkpoint))
    return routes
