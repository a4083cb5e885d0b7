"""What a kind of vehicle can earn in a sortie, given a prize for each target."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Floats, Indices, Records
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.covering import labelling
from mdtsp.solvers.exact.covering.labelling import NEIGHBOURS, SETTLED, WAITING, Graph, Labels
from mdtsp.solvers.tolerances import ROUNDING, allowances, loosened

MOST_VISITS = 46  # in a sortie that becomes a column
_SLICE = 5e6


class Effort(NamedTuple):
    breadth: int  # successors tried
    bits: int  # of memory compared


EXACT = Effort(1 << 30, NEIGHBOURS)


class Sorties(NamedTuple):
    targets: Indices  # by sortie, in any order
    sizes: Indices
    times: Floats


class Pricing:
    """For a vehicle's sorties in any plan within a threshold."""

    def __init__(self, travel: Travel, shortest: Shortest, vehicle: int, threshold: float) -> None:
        assert shortest.direct is not None and shortest.tables is not None
        count, network = travel.target_count, travel.network_of[vehicle]
        depot, end, pace = travel.start(vehicle), travel.end(vehicle), travel.pace[vehicle]
        nodes, direct = np.append(np.arange(count), depot), shortest.direct[network]
        self.allowance = float(allowances(travel, threshold)[vehicle])
        self.turnaround = float(travel.turnaround[vehicle])
        self.limit = min(self.allowance, loosened(travel.endurance)[vehicle]) * (1 + ROUNDING)

        # By node: the leg that ends the last sortie, and the one that ends an earlier sortie.
        self.onward, self.home = direct[nodes, end] * pace, direct[nodes, depot] * pace
        self.idle = self.onward[count:].copy()
        self.home[count if np.isfinite(travel.endurance[vehicle]) else slice(None)] = np.inf
        if np.isfinite(self.home).any() and (self.onward <= self.home).all():
            self.onward[count] = np.inf  # it would do better to end after its last target
        ends = [end, depot] if np.isfinite(travel.endurance[vehicle]) else [end]
        latest = self.limit - shortest.tables[network][:count, ends].min(axis=1) * pace

        service = travel.service[:count] * travel.service_factor[vehicle]
        is_allowed = travel.permits[travel.group, vehicle] & (travel.max_targets[vehicle] > 0)
        times = np.where(is_allowed, direct[nodes, :count] * pace + service, np.inf)
        np.fill_diagonal(times, np.inf)
        successors = np.argsort(times, axis=1, kind="stable").astype(np.uint32)
        ordered = np.take_along_axis(times, successors, axis=1)
        self.graph = Graph(successors, ordered, latest, _neighbours(times), max(self.limit, 1e-100))

    def label(
        self, state: Labels, prizes: Floats, price: float, effort: Effort
    ) -> Generator[float, None, Records]:
        """The labels that nothing dominates: all of them, if it then `is_complete`."""
        breadth, steps = min(effort.breadth, len(prizes)), _SLICE
        labelling.begin(state)
        while steps >= _SLICE:
            steps = labelling.settle(self.graph, state, prizes, price, breadth, effort.bits, _SLICE)
            yield steps + 1e5
        return state.labels[state.settled[: state.counts[SETTLED]]]

    def finished(self, labels: Records, price: float, is_last: bool) -> tuple[Floats, Floats]:
        """By label: the profit and the time of the sortie that it ends; -inf and 0 if too long."""
        closing = (self.onward if is_last else self.home)[labels["target"]]
        fits = labels["time"] + closing <= self.limit
        closing = np.where(fits, closing, 0.0)
        profits = np.where(fits, labels["profit"] - price * closing, -np.inf)
        return profits, (labels["time"] + closing) * fits

    def empty_sortie(self) -> Sorties:
        """Straight from the depot to the end, if that fits."""
        times = self.idle[self.idle <= self.limit]
        targets = np.zeros((len(times), MOST_VISITS), np.uint32)
        return Sorties(targets, targets[:, 0], times)


def best_sorties(
    state: Labels, labels: Records, profits: Floats, times: Floats, most: int
) -> Sorties:
    """Of those with a profit, only the best that ends at each target, for the sake of variety."""
    (gainful,) = np.nonzero(profits > 1e-6)
    gainful = gainful[np.argsort(-profits[gainful], kind="stable")]
    firsts = np.unique(labels["target"][gainful], return_index=True)[1]
    chosen = gainful[np.sort(firsts)[:most]]
    targets = np.zeros((len(chosen), MOST_VISITS), np.uint32)
    sizes = np.zeros(len(chosen), np.uint32)
    labelling.trace(state.labels, state.settled[chosen], targets, sizes)
    return Sorties(targets[sizes > 0], sizes[sizes > 0], times[chosen][sizes > 0])


def is_complete(state: Labels) -> bool:
    """Whether the last labelling had room to finish."""
    return not state.counts[WAITING]


def _neighbours(times: Floats) -> Indices:
    """By node: the targets that are quickest to visit and return from; else the depot."""
    count = times.shape[1]
    nearest = np.argsort(times[:count] + times[:count].T, axis=1, kind="stable")
    others = nearest[nearest != np.arange(count)[:, None]].reshape(count, count - 1)
    neighbours = np.full((count + 1, NEIGHBOURS), count, np.uint32)
    neighbours[:count, : count - 1] = others[:, :NEIGHBOURS]
    return neighbours
