"""The model, as arrays that any solver can load.

Column 0 is the makespan. Each vehicle has a column for each edge that it may drive and each
target that it may visit. Subtour cuts are not here: see `cuts`.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from mdtsp.problem import InputError, Plan, Travel

Values = NDArray[np.float64]
Indices = NDArray[np.int64]

MAKESPAN = 0
MOST_EDGES = 100_000  # beyond this, solvers overrun their time limits before they start
# Solvers' tolerances are absolute, so times are rescaled to make a lower bound this large.
_SCALED_BOUND = 10.0
_LARGEST_COST = 1e7  # lowering a cost keeps every bound valid, and the arithmetic sound


class Row(NamedTuple):
    columns: Indices
    coefficients: Values
    lower: float
    upper: float


def row(*terms: tuple[Indices, float | Values], lower: float = -np.inf, upper: float) -> Row:
    """A constraint from groups of columns, each with one coefficient or one for each column."""
    columns = np.concatenate([group for group, _ in terms])
    weights = np.concatenate([np.full(len(group), weight, float) for group, weight in terms])
    return Row(columns, weights, lower, upper)


def stacked(rows: Sequence[Row], column_count: int) -> tuple[csr_array, Values, Values]:
    """The rows' matrix, lower limits and upper limits."""
    columns, coefficients, lower, upper = zip(*rows, strict=True)
    starts = np.cumsum([0, *map(len, columns)])
    entries = (np.concatenate(coefficients), np.concatenate(columns), starts)
    return csr_array(entries, shape=(len(rows), column_count)), np.array(lower), np.array(upper)


class Graph:
    """One vehicle's part of the model. Node 0 is its depot, and node n is `targets[n - 1]`.

    Edges are undirected, as in the paper, unless the way back differs from the way out.
    """

    def __init__(self, travel: Travel, vehicle: int, first_column: int) -> None:
        self.targets = np.flatnonzero(travel.permits[travel.group, vehicle])
        self.times = travel.tour_matrix(vehicle, self.targets) * travel.pace[vehicle]
        self.service = travel.service[self.targets] * travel.service_factor[vehicle]
        self.max_time = float(travel.max_time[vehicle])
        self.size = len(self.times)
        self.is_directed = bool(self.times[0, 0] > 0 or (self.times != self.times.T).any())
        exists = ~np.eye(self.size, dtype=bool)
        self.tails, self.heads = np.nonzero(exists if self.is_directed else np.triu(exists))
        self.edges = first_column + np.arange(len(self.tails))
        self.visits = first_column + len(self.edges) + np.arange(len(self.targets))
        self._edge_between = np.zeros((self.size, self.size), dtype=np.int64)
        self._edge_between[self.heads, self.tails] = self.edges
        self._edge_between[self.tails, self.heads] = self.edges

    def edges_of(self, route: Sequence[int]) -> Indices:
        """The column of each leg. An undirected route with one target drives an edge twice."""
        nodes = np.array([0, *(np.searchsorted(self.targets, route) + 1), 0])
        return self._edge_between[nodes[:-1], nodes[1:]] if route else self.edges[:0]

    def route_in(self, values: Values) -> tuple[int, ...]:
        """Follow an integer solution from the depot until it returns."""
        used = values[self.edges] > 0.5
        onward: dict[int, list[int]] = {node: [] for node in range(self.size)}
        for tail, head in zip(self.tails[used].tolist(), self.heads[used].tolist(), strict=True):
            onward[tail].append(head)
            if not self.is_directed:
                onward[head].append(tail)
        path = [0]
        while ahead := [node for node in onward[path[-1]] if node not in path]:
            path.append(ahead[0])
        return tuple(int(self.targets[node - 1]) for node in path[1:])

    def degree_rows(self) -> Iterator[Row]:
        for node in range(self.size):
            leaving, entering = self.tails == node, self.heads == node
            sides = [(leaving, 1), (entering, 1)] if self.is_directed else [(leaving | entering, 2)]
            for side, degree in sides:
                if node == 0:
                    yield row((self.edges[side], 1), upper=degree)
                else:
                    visit = self.visits[node - 1 : node]
                    yield row((self.edges[side], 1), (visit, -degree), lower=0, upper=0)

    def time_rows(self, scale: float) -> Iterator[Row]:
        costs = np.minimum(self.times * scale, _LARGEST_COST)
        idle = costs[0, 0]  # from the depot straight to the end; leaving for a target saves it
        driving = (self.edges, costs[self.tails, self.heads] - idle * (self.tails == 0))
        serving = (self.visits, np.minimum(self.service * scale, _LARGEST_COST))
        yield row(driving, serving, (np.array([MAKESPAN]), -1), upper=-idle)
        if self.max_time < np.inf:
            yield row(driving, serving, upper=self.max_time * scale - idle)


class Model:
    def __init__(self, travel: Travel, trip_bound: float) -> None:
        """`trip_bound` is the lower bound from single trips, which sets the scale."""
        self.travel = travel
        self.graphs: list[Graph] = []
        self.column_count = 1
        for vehicle in range(travel.vehicle_count):
            graph = Graph(travel, vehicle, self.column_count)
            self.graphs.append(graph)
            self.column_count += len(graph.edges) + len(graph.visits)
        self.scale = _SCALED_BOUND / (trip_bound or self._shortest_time())
        self.upper = np.ones(self.column_count)
        self.upper[MAKESPAN] = np.inf
        for graph in self.graphs:
            if not graph.is_directed:
                self.upper[graph.edges[graph.tails == 0]] = 2

    def rows(self) -> list[Row]:
        visits = np.full((self.travel.target_count, len(self.graphs)), -1)
        rows: list[Row] = []
        for vehicle, graph in enumerate(self.graphs):
            visits[graph.targets, vehicle] = graph.visits
            rows += [*graph.degree_rows(), *graph.time_rows(self.scale)]
        return rows + [row((each[each >= 0], 1), lower=1, upper=1) for each in visits]

    def values_of(self, plan: Plan, makespan: float) -> Values:
        values = np.zeros(self.column_count)
        values[MAKESPAN] = makespan * self.scale
        for graph, route in zip(self.graphs, plan, strict=True):
            np.add.at(values, graph.edges_of(route), 1)
            values[graph.visits[np.searchsorted(graph.targets, route)]] = 1
        return values

    def assignment_in(self, values: Values) -> list[list[int]]:
        """Give each target to the vehicle with the largest share of it."""
        shares = np.full((self.travel.target_count, len(self.graphs)), -np.inf)
        for vehicle, graph in enumerate(self.graphs):
            shares[graph.targets, vehicle] = values[graph.visits]
        owners = shares.argmax(axis=1)
        return [np.flatnonzero(owners == vehicle).tolist() for vehicle in range(len(self.graphs))]

    def _shortest_time(self) -> float:
        times = np.concatenate([graph.times.ravel() for graph in self.graphs])
        return float(times[times > 0].min()) if times.any() else 1.0


def refuse_large(travel: Travel, method: str) -> None:
    visitable = np.bincount(travel.group, minlength=len(travel.permits)) @ travel.permits
    edges = int((visitable * (visitable + 1) // 2).sum())
    if edges > MOST_EDGES:
        raise InputError(
            f"targets: {travel.target_count:,} with a fleet of {travel.vehicle_count:,} make a "
            f"model of {edges:,} edges, and {method} takes at most {MOST_EDGES:,}. "
            "Use auto or search."
        )
