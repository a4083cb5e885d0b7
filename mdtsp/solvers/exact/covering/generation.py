"""Column generation: better sorties for the prizes, and better prizes for the sorties."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from mdtsp.problem.travel import sorties_of
from mdtsp.solvers import bound_basis
from mdtsp.solvers.compiled.arrays import Records
from mdtsp.solvers.exact.bounds.capacity import new_capacity, refuted_makespan
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.covering import pricing
from mdtsp.solvers.exact.covering.labelling import new_labels
from mdtsp.solvers.exact.covering.master import MOST_KINDS, Duals, Master
from mdtsp.solvers.exact.covering.pricing import EXACT, MOST_VISITS, Effort, Pricing
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import ROUNDING, report_bound

_MOST_TARGETS = 600
_STEPS_TO_A_BOUND = 7_500  # roughly, for each kind of vehicle and pair of targets
_QUICK, _CAREFUL = Effort(breadth=12, bits=0), Effort(breadth=20, bits=2)
_QUICK_ROUNDS, _MOST_ROUNDS = 60, 400
_FIRST_EXACT, _EXACT_EVERY = 24, 15  # rounds; only an exact one gives a bound
_COLUMNS = 40  # a round, for each kind
_SMOOTHING = 0.85  # the weight of the last prizes in the next; more is steadier, but slower
_STRIDE = 0.3  # the most that the master may raise a prize, which is about 1, in a round


def steps_to_a_bound(run: Run) -> float:
    """A rough forecast. It is infinite where this bound promises nothing over the others."""
    travel = run.travel
    if not (travel.has_sorties and run.plan and 0 < travel.target_count <= _MOST_TARGETS):
        return math.inf
    longest = max(len(sortie) for route in run.plan for sortie in sorties_of(route))
    if longest > MOST_VISITS or (kinds := int(travel.kinds().max()) + 1) > MOST_KINDS:
        return math.inf
    return _STEPS_TO_A_BOUND * kinds * travel.target_count**2


class Covering:
    """Bounds the makespan, up to a threshold above 0."""

    def __init__(self, run: Run, shortest: Shortest, threshold: float) -> None:
        self._run, self._travel, self._threshold = run, run.travel, threshold
        travel = run.travel
        kinds = travel.kinds()
        self._kinds = [np.flatnonzero(kinds == kind).tolist() for kind in np.unique(kinds)]
        self._pricings = [Pricing(travel, shortest, kind[0], threshold) for kind in self._kinds]
        self._labels = new_labels(travel.target_count)
        fleet = np.array(list(map(len, self._kinds)), float)
        times = np.array([max(each.allowance, 1e-6 * threshold) for each in self._pricings])
        self._master = Master(travel.target_count, fleet, times)
        self._capacity = new_capacity(travel, np.arange(travel.vehicle_count), 0.0)
        self._best = 0.0

    def bound(self) -> Iterator[float]:
        """Report rising bounds. Yields the steps taken."""
        for kind, own in enumerate(self._pricings):
            self._master.add(kind, own.empty_sortie(), is_last=True)
        duals, prizes = None, np.ones(self._travel.target_count)
        for number in range(_MOST_ROUNDS):
            yield from self._master.solve(highest_prizes=prizes + _STRIDE)
            duals = _smoothed(duals, self._master.duals())
            prizes = duals.prizes
            if number < _FIRST_EXACT or (number - _FIRST_EXACT) % _EXACT_EVERY:
                yield from self._price(duals, _QUICK if number < _QUICK_ROUNDS else _CAREFUL)
                continue
            before = self._best
            has_found = yield from self._price(duals, EXACT)
            if not has_found and self._best <= before * (1 + 1e-3):
                return

    def _price(self, duals: Duals, effort: Effort) -> Generator[float, None, bool]:
        """Give the master the sorties that gain at these duals, and say whether there were any."""
        has_found, is_exact, state = False, effort == EXACT, self._labels
        for kind, own in enumerate(self._pricings):
            price = float(duals.prices[kind])
            labels = yield from own.label(state, duals.prizes, price, effort)
            for is_last, wait in (True, 0.0), (False, own.turnaround):
                profits, times = own.finished(labels, price, is_last)
                profits -= duals.last_prices[kind] if is_last else price * wait
                sorties = pricing.best_sorties(state, labels, profits, times + wait, _COLUMNS)
                self._master.add(kind, sorties, is_last)
                has_found |= len(sorties.times) > 0
            if is_exact := is_exact and pricing.is_complete(state):
                self._set_fees(kind, labels, price)
            yield 2e5 + 30 * len(labels)
        if is_exact:
            self._report(duals)
        return has_found

    def _set_fees(self, kind: int, labels: Records, price: float) -> None:
        """In any sortie, the prizes are at most its time at the `rate`, less its fee."""
        own, vehicles = self._pricings[kind], self._kinds[kind]
        earlier, earlier_times = own.finished(labels, price, is_last=False)
        last, last_times = own.finished(labels, price, is_last=True)
        # The labels serve for any higher price too. At this one, no further sortie pays.
        spans = np.maximum(earlier_times + own.turnaround, 1e-6 * self._threshold)
        rise = max(0.0, float(((earlier - price * own.turnaround) / spans).max()))
        self._capacity["rate"][vehicles] = price + rise
        self._capacity["fee"][vehicles] = (rise * last_times - last).min()
        self._capacity["return_fee"][vehicles] = (rise * earlier_times - earlier).min()

    def _report(self, duals: Duals) -> None:
        capacity, prizes = self._capacity, duals.prizes
        magnitude = np.abs(prizes).sum() + capacity["rate"].max() * self._threshold
        work = prizes.sum() - ROUNDING * magnitude * (len(prizes) + len(capacity))
        self._best = max(self._best, refuted_makespan(capacity, work, self._threshold))
        report_bound(self._run, self._best, bound_basis.WHOLE_ROUTES)


def _smoothed(last: Duals | None, new: Duals) -> Duals:
    pairs = zip(last or new, new, strict=True)
    return Duals(*(_SMOOTHING * earlier + (1 - _SMOOTHING) * later for earlier, later in pairs))
