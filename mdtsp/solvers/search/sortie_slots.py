"""Room for each vehicle's sorties in an annealer's arrays."""

from collections.abc import Sequence

import numpy as np

from mdtsp.problem.travel import RETURN, joined, sorties_of
from mdtsp.solvers.compiled.arrays import Numbers, Records
from mdtsp.solvers.search.kernels.state import SORTIE
from mdtsp.solvers.search.preprocessing import SearchData

_SPARE_SORTIES = 3
_SPARE_SHARE = 0.3  # of those in use: a hot anneal flies more

Draft = Sequence[Sequence[int]]  # a route per vehicle; it may leave targets out


def outings_for(data: SearchData, draft: Draft) -> Numbers:
    """By vehicle: how many sorties before its last to make room for."""
    travel, endurance = data.travel, data.vehicles["endurance"]
    if not travel.has_sorties:
        return np.zeros(travel.vehicle_count, dtype=np.int64)
    returns = np.array([route.count(RETURN) for route in draft])
    missing = travel.target_count - (sum(map(len, draft)) - returns.sum())
    likely = 3 * missing * data.scales.target / travel.vehicle_count / endurance
    wanted = _SPARE_SORTIES + (1 + _SPARE_SHARE) * returns + np.minimum(likely, missing)
    return np.where(np.isfinite(endurance), wanted, 0).astype(np.int64)


def lay_out(data: SearchData, vehicles: Records, outings: Numbers) -> Records:
    """Empty sorties, vehicle by vehicle. Their extra stops follow the instance's own."""
    travel, fleet = data.travel, np.arange(len(vehicles))
    vehicles["last_sortie"] = lasts = np.cumsum(outings + 1) - 1
    vehicles["first_sortie"] = lasts - outings
    sorties = np.zeros(lasts[-1] + 1, SORTIE)
    sorties["vehicle"], sorties["is_last"][lasts] = np.repeat(fleet, outings + 1), 1
    sorties["start"] = len(travel.positions) + 2 * (np.arange(len(sorties)) - sorties["vehicle"])
    sorties["end"] = sorties["start"] + 1
    sorties["start"][lasts], sorties["end"][lasts] = travel.start(0) + fleet, travel.end(0) + fleet
    return sorties


def link_up(links: Records, vehicles: Records, sorties: Records, draft: Draft) -> None:
    following, starts, ends = links["next"], sorties["start"].tolist(), sorties["end"].tolist()
    following[starts] = ends
    slots = zip(vehicles["first_sortie"].tolist(), vehicles["last_sortie"].tolist(), strict=True)
    for (first, last), route in zip(slots, draft, strict=True):
        *outings, final = sorties_of(route)
        if first == last:
            outings, final = [], [stop for sortie in (*outings, final) for stop in sortie]
        for index, stops in [*enumerate(outings, first), (last, final)]:
            following[[starts[index], *stops]] = [*stops, ends[index]]


def routes_in(data: SearchData, sorties: Records, successors: list[int]) -> list[list[int]]:
    """The routes that these links make, with no sortie that is empty for nothing."""
    count, has_own_end = data.travel.target_count, data.vehicles["has_own_end"].tolist()
    flown: list[list[list[int]]] = [[] for _ in has_own_end]
    for stop, vehicle, is_last in sorties[["start", "vehicle", "is_last"]].tolist():
        stops = []
        while (stop := successors[stop]) < count:
            stops.append(stop)
        if stops or (is_last and has_own_end[vehicle]):
            flown[vehicle].append(stops)
    return [each[0] if len(each) == 1 else joined(each) for each in flown]
