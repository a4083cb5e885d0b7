"""The instance as the programme over legs sees it, for plans within a threshold."""

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Flags, Floats, Numbers
from mdtsp.solvers.exact.assignment.state import Model
from mdtsp.solvers.exact.cases.legs import leg_times
from mdtsp.solvers.exact.cutting.state import Times
from mdtsp.solvers.tolerances import ROUNDING, flying_allowances

_NEAR = 8  # legs from each target, whose mean sets the unit
_UNIT = 0.7  # of that mean; it weighs the duals against the shares


class ScaledInstance:
    """The vehicles of a kind must be the same in every respect. They share their variables."""

    def __init__(self, travel: Travel, model: Model, kind_of: Numbers, threshold: float) -> None:
        self._travel, self.kind_of, self.unit = travel, kind_of, 1.0
        _, self.firsts, sizes = np.unique(kind_of, return_index=True, return_counts=True)
        count, limits = travel.target_count, self.allowances(threshold)
        service = travel.service[:count] * travel.service_factor[self.firsts, None]
        legs = np.empty((len(sizes), count + 1, count + 1))
        reach = np.empty((len(sizes), 2, count + 1))
        for kind, vehicle in enumerate(self.firsts.tolist()):
            legs[kind], reach[kind] = _useful_legs(
                travel, model, vehicle, service[kind], limits[kind]
            )
        self.allowed: Flags = legs.min(axis=2) < np.inf  # by kind and node
        self.allowed[:, :count] &= (travel.allowed() & (travel.max_targets > 0)).T[self.firsts]
        self.allowed[:, count] = True

        near = min(_NEAR, count)
        nearest = np.partition(np.where(legs > 0, legs, np.inf)[self.allowed], near)[:, :near]
        nearest = nearest[np.isfinite(nearest)]
        self.unit = unit = _UNIT * float(nearest.mean()) if len(nearest) else threshold
        is_directed = (legs != legs.transpose(0, 2, 1)).any(axis=(1, 2))
        scaled = legs / unit, service / unit, reach / unit, limits / unit, limits / unit
        orders = np.argsort(-reach[:, 0, :count]), _round_trip(model.direct[0, :count, :count])
        self.times = Times(*scaled, sizes.astype(float), is_directed, *orders)

    def allowances(self, threshold: float) -> Floats:
        """By kind, in the unit; above 0, since timed cuts are divided by them."""
        own = flying_allowances(self._travel, threshold)[self.firsts] * (1 + ROUNDING)
        return np.maximum(own, 1e-6 * threshold) / self.unit


def _useful_legs(
    travel: Travel, model: Model, vehicle: int, service: Floats, limit: float
) -> tuple[Floats, Floats]:
    """The times of the legs that some route within the limit might use; and the vehicle's reach."""
    network, pace, every = travel.network_of[vehicle], travel.pace[vehicle], np.arange(len(service))
    depot, end, shortest = travel.start(vehicle), travel.end(vehicle), model.shortest[network]
    legs = leg_times(travel, model.direct, vehicle)
    out, back = (
        np.append(way * pace + service, 0.0)
        for way in (shortest[depot, every], shortest[every, end])
    )
    if np.array_equal(legs, legs.T):
        out = back = np.minimum(out, back)
    return np.where(legs + (out[:, None] + back) <= limit, legs, np.inf), np.array([out, back])


def _round_trip(lengths: Floats) -> Numbers:
    """From nearest to nearest; the depot comes first."""
    order, is_left = [len(lengths), 0], np.arange(len(lengths)) > 0
    while is_left.any():
        order.append(int(np.flatnonzero(is_left)[lengths[order[-1], is_left].argmin()]))
        is_left[order[-1]] = False
    return np.array(order)
