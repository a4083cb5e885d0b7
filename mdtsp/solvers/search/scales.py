"""An instance's natural scales and shape, measured so that no outlier sets them."""

from typing import NamedTuple

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Ints, Records
from mdtsp.solvers.search.proximity import Proximity

_OUTLIER = 20  # times the median
_RARE = 0.01  # of the targets
_SHORTEST_TIME = 1e-100  # prices divide by it, and must not overflow
_SAMPLED_TARGETS = 200
_SHORT_ROUTE = 30  # targets
# The share of a target's nearest whose own nearest are near it too: in a plane, and by chance.
_ORDERLY, _DISORDERLY = 0.7, 0.4


class Scales(NamedTuple):
    leg: float  # the time of a typical leg, which sets temperatures
    target: float  # the time that a typical target adds to a route, service included
    shares: Floats  # by vehicle: how fast it works through targets, relative to the fleet's mean


def typical_length(travel: Travel, proximity: Proximity, spacing: Floats) -> float:
    """The mean length to three near neighbours; where points coincide, to a depot instead."""
    if nearest := _usual(spacing[:, :3]):
        return nearest
    outward = proximity.between(travel.start(0), np.arange(len(travel.positions)))
    return _usual(outward) / np.sqrt(1 + travel.target_count)


def scales_of(travel: Travel, vehicles: Records, length: float) -> Scales:
    service = _capped(travel.service[: travel.target_count])
    if len(service):  # where hardly any target has service, the median is itself an outlier
        service = service.clip(max=_OUTLIER * np.quantile(service, 1 - _RARE, method="higher"))
    legs = length * vehicles["pace"] / vehicles["scale"]
    mean = service.mean() if len(service) else 0.0
    rates = 1 / np.maximum(legs + mean * vehicles["service_factor"], _SHORTEST_TIME)
    shares = rates / rates.mean()
    factor = float(np.mean(shares * vehicles["service_factor"]))
    leg = max(float(np.mean(shares * legs)) or mean * factor or 1.0, _SHORTEST_TIME)
    return Scales(leg, leg + mean * factor, shares)


def longest_trip(travel: Travel, proximity: Proximity, vehicles: Records) -> float:
    """The least time for the remotest target alone, if short routes share one depot; else 0.

    It is also 0 for a handful of targets, which need soft prices to try every split.
    """
    count, depots = travel.target_count, {vehicle.depot for vehicle in travel.instance.vehicles}
    if len(depots) > 1 or not _SHORT_ROUTE < count <= _SHORT_ROUTE * travel.vehicle_count:
        return 0.0
    targets, quickest = np.arange(count), int(np.argmin(vehicles["pace"] / vehicles["scale"]))
    out = proximity.between(travel.start(quickest), targets)
    back = proximity.between(targets, travel.end(quickest))
    return float((out + back).max() * vehicles["pace"][quickest] / vehicles["scale"][quickest])


def disorder(neighbours: Ints, spacing: Floats) -> float:
    """From 0 where a neighbour's neighbours are near too, as in a plane, to 1 where not."""
    count = len(neighbours)
    if count < 4:
        return 0.0
    targets = np.arange(0, count, 1 + count // _SAMPLED_TARGETS)
    near = np.c_[targets, neighbours[targets, : min(10, count // 4)]]
    second = neighbours[neighbours[targets, :2], :3]
    is_real = spacing[neighbours[targets, :2], :3] <= _OUTLIER * _usual(spacing[:, :3])
    is_near = (second[..., None] == near[:, None, None]).any(axis=-1)
    overlap = is_near[is_real].mean() if is_real.any() else 1.0
    return float(np.clip((_ORDERLY - overlap) / (_ORDERLY - _DISORDERLY), 0, 1))


def _usual(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(_capped(finite).mean()) if len(finite) else 0.0


def _capped(values: Floats) -> Floats:
    positive = np.sort(values[values > 0])
    return (
        values.clip(max=_OUTLIER * positive[(len(positive) - 1) // 2]) if len(positive) else values
    )
