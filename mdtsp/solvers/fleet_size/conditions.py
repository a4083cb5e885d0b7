"""What a fleet needs, to finish by a threshold; and the fleets that have it."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.optimize import linprog

from mdtsp.solvers.compiled.arrays import Flags, Floats
from mdtsp.solvers.fleet_size.fleets import Fleet, fleet_of, is_allowed_everywhere
from mdtsp.solvers.fleet_size.survey import Survey
from mdtsp.solvers.fleet_size.workload import MARGIN, Demand
from mdtsp.solvers.tolerances import flying_allowances

_MOST_CELLS = 30_000  # in the rows for single targets, of which the hardest to meet are kept
_LP_SECONDS = 0.2  # at most


class Conditions:
    """Each row gives every vehicle a share from 0 to 1, and a fleet's must add up to 1."""

    def __init__(self, survey: Survey, demands: Sequence[Demand], threshold: float) -> None:
        self._survey, self.threshold = survey, threshold
        finishes = survey.finishes
        able = np.isfinite(finishes) & (finishes * (1 - MARGIN) <= threshold)
        self.is_useful: Flags = np.logical_or(able.any(axis=1), survey.is_sample)
        rows = [*self._single_targets(able), *self._room_and_service(able)]
        for demand in demands if threshold < math.inf else ():
            rows.append(row := np.zeros(len(able)))
            row[demand.vehicles] = demand.capacities(threshold) / demand.work
        self._rows = np.array(rows, dtype=float).clip(max=1.0) * self.is_useful

    def hold(self, vehicles: Iterable[int]) -> bool:
        fleet = fleet_of(vehicles)
        is_enough = (self._rows[:, list(fleet)].sum(axis=1) >= 1 - MARGIN).all()
        return bool(is_enough) and is_allowed_everywhere(self._survey.travel, fleet)

    def least_size(self) -> int:
        """No smaller fleet meets them. It is more than the whole fleet if that does not."""
        rows, vehicles = self._rows, self._rows.shape[1]
        if (rows.sum(axis=1) < 1 - MARGIN).any():
            return vehicles + 1
        # Any mean of rows is a row too. A linear programme finds the best, but is not trusted.
        costs, needs = np.ones(vehicles), np.full(len(rows), 1 - MARGIN)
        solved = linprog(costs, -rows, -needs, bounds=(0, 1), options={"time_limit": _LP_SECONDS})
        if solved.success and (weights := np.abs(solved.ineqlin.marginals)).sum() > 0:
            self._rows = rows = np.vstack([rows, weights @ rows / weights.sum()])
        totals = np.sort(rows)[:, ::-1].cumsum(axis=1)
        return 1 + int((totals < 1 - MARGIN).sum(axis=1).max())

    def fleets(self, size: int, idle_by: float, merits: Floats) -> Iterator[Fleet | None]:
        """Fleets of at most `size`. If any so small has a plan in time, one of these does.

        They are filled up with vehicles that can end by `idle_by` with no targets. Those with the
        highest `merits` come first. It yields None now and then, for a look at the clock.
        """
        dominates = self._survey.dominates & self.is_useful[:, None]
        is_filler = self.is_useful & (self._survey.idle_times <= idle_by)
        order = np.argsort(-merits, kind="stable")
        waiting = [(np.zeros(len(merits), dtype=bool), self.is_useful)]
        while waiting:
            chosen, is_open = waiting.pop()
            room, candidates = size - int(chosen.sum()), int(is_open.sum())
            lacks_filler = (is_filler & ~chosen & ~is_open).any()
            if room < 0 or (candidates < room and lacks_filler):
                continue
            best = np.sort(self._rows[:, is_open])[:, max(0, candidates - room) :]
            if (self._rows @ chosen + best.sum(axis=1) < 1 - MARGIN).any():
                yield None
            elif room == 0 or candidates == 0:
                fleet = fleet_of(np.flatnonzero(chosen))
                yield fleet if is_allowed_everywhere(self._survey.travel, fleet) else None
            else:
                vehicle = order[np.argmax(is_open[order])]
                better, worse = dominates[:, vehicle].copy(), dominates[vehicle].copy()
                better[vehicle] = worse[vehicle] = True
                waiting += [(chosen, is_open & ~worse), (chosen | better, is_open & ~better)]
                yield None

    def _single_targets(self, able: Flags) -> Flags:
        """Some vehicle of the fleet must be able to visit each."""
        firsts = np.unique(np.packbits(able, axis=0), axis=1, return_index=True)[1]
        rows = able.T[firsts]
        return rows[np.argsort(rows.sum(axis=1), kind="stable")[: _MOST_CELLS // len(able)]]

    def _room_and_service(self, able: Flags) -> Iterator[Floats]:
        """The fleet must have time for the number of targets, and for their service."""
        travel = self._survey.travel
        service = travel.service[self._survey.targets]
        factors = travel.service_factor
        allowances = flying_allowances(travel, self.threshold) * (1 + MARGIN)
        most = np.divide(allowances, factors, out=np.full(len(able), np.inf), where=factors > 0)
        order = np.argsort(service)
        served = (able[:, order] * service[order]).cumsum(axis=1)
        room = (able[:, order] & (served <= most[:, None])).sum(axis=1)
        yield np.minimum(room, travel.max_targets) / len(service)
        if self._survey.is_sample:
            yield travel.max_targets / travel.target_count
        if service.any():
            yield np.minimum(most, served[:, -1]) / service.sum()
