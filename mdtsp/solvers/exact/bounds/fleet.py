"""The vehicles that may visit some targets: what they can do, and what follows if they cannot."""

import math

import numpy as np

from mdtsp.solvers import bound_basis, explanations
from mdtsp.solvers.compiled.arrays import Floats, Numbers, Records
from mdtsp.solvers.exact.bounds.capacity import new_capacity, refuted_makespan
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import allowances, report_bound


class Fleet:
    def __init__(self, run: Run, targets: Numbers, vehicles: Numbers) -> None:
        self._run, self._targets, self.vehicles = run, targets, vehicles
        travel = run.travel
        self._limit = float((allowances(travel, math.inf) + travel.start_time)[vehicles].max())
        self._factors = factors = travel.service_factor[vehicles]
        self._service_rates = 1 / np.where(factors > 0, factors, np.inf)
        # Service that some allowed vehicle gives in no time counts for nothing.
        is_free = np.asarray(travel.permits[:, travel.service_factor == 0].any(axis=1))
        self._service = float(travel.service[targets].sum(where=~is_free[travel.group[targets]]))

    def bound_service(self) -> None:
        """Even with no distance to cover, the vehicles must share out the service."""
        capacity = new_capacity(self._run.travel, self.vehicles, self._service_rates)
        ceiling = self.ceiling(self._service * self._factors.max())
        self.report(refuted_makespan(capacity, self._service, ceiling), bound_basis.TOTAL_SERVICE)

    def capacity(self, speeds: Floats, length: float) -> tuple[Records, float]:
        """Also the service as work, at the rate that promises the best bound beside this length.

        Any rate is valid, if no vehicle is taken to work more slowly than that.
        """
        service, factors = self._service, self._factors

        def capacity_at(rate: float) -> Records:
            rates: Floats = np.maximum(speeds, rate * self._service_rates)
            return new_capacity(self._run.travel, self.vehicles, rates)

        ceiling = self.ceiling(length / speeds.min() + service * factors.max())
        rates = np.quantile(speeds * factors, np.linspace(0, 1, 9), method="nearest")
        rate = max(
            np.unique(rates).tolist(),
            key=lambda rate: refuted_makespan(capacity_at(rate), length + rate * service, ceiling),
        )
        return capacity_at(rate), rate * service

    def ceiling(self, estimate: float) -> float:
        """The highest bound worth looking for."""
        known = min(self._run.makespan, self._limit)
        if known < math.inf:
            return known * (1 + 1e-5)
        return max(0.0, float(estimate)) + float(self._run.travel.start_time.max())

    def report(self, bound: float, basis: str) -> None:
        run, travel, vehicles = self._run, self._run.travel, self.vehicles
        if bound <= self._limit:
            report_bound(run, bound, basis)
        elif len(vehicles) == 1 < travel.vehicle_count:
            why = explanations.too_many_pinned(travel, int(vehicles[0]), self._targets.tolist())
            run.prove_infeasible(why)
        else:
            run.prove_infeasible(explanations.too_much_work(travel))
