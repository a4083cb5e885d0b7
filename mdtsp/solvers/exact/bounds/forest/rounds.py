"""A round of the ascent: move the penalties, span the candidate edges, and price the last legs."""

import math
from typing import NamedTuple

from mdtsp.solvers.compiled.arrays import Floats, Indices, Records
from mdtsp.solvers.compiled.jit import entry, kernel
from mdtsp.solvers.exact.bounds.capacity import most_work, refuted_makespan
from mdtsp.solvers.exact.bounds.forest.clusters import Clusters, move
from mdtsp.solvers.exact.bounds.forest.depots import Depots
from mdtsp.solvers.exact.bounds.forest.spanning import Spanning, span
from mdtsp.solvers.tolerances import ROUNDING

_TERMS = 3_000  # in a sum whose rounding `ROUNDING` covers


class Forest(NamedTuple):
    """Nodes are the targets, the root that stands for all depots, and then the kinds."""

    edges: Records  # first each target's edge to the root, then the candidates
    spanning: Spanning
    longest: float  # what an edge to the root costs if there is no way
    capacity: Records
    penalty: Floats  # by node; the root's is 0
    best: Floats  # the penalties that promised most, and then that makespan
    excess: Floats  # by node: edges beyond the right number
    first_kind: Indices  # by target: whose first leg its edge to the root is, or the root
    last: Indices  # by vehicle: its last target
    turning: Indices  # by vehicle: the last target of its earlier sorties


@kernel
def _span(forest: Forest, depots: Depots) -> tuple[float, float]:
    """The penalised cost of the cheapest forest of candidates, and the size of its terms."""
    edges, penalty, excess = forest.edges, forest.penalty, forest.excess
    root = len(forest.first_kind)
    for target in range(root):
        edges[target].length, forest.first_kind[target] = forest.longest, root
    for kind in range(len(depots.out)):
        for target in range(root):
            offer = depots.out[kind, target] + penalty[root + 1 + kind]
            if offer < edges[target].length:
                edges[target].length, forest.first_kind[target] = offer, root + 1 + kind
    span(edges, penalty, forest.spanning)
    total, magnitude = 0.0, 0.0
    for node in range(len(excess)):
        excess[node] = -2.0 if node < root else 0.0
        total += excess[node] * penalty[node]
        magnitude += 4 * abs(penalty[node])
    for number in forest.spanning.tree:
        edge = edges[number]
        head = forest.first_kind[number] if number < root else edge.head
        total += edge.length + penalty[edge.tail] + penalty[edge.head]
        magnitude += abs(edge.length) + abs(penalty[edge.tail]) + abs(penalty[head])
        excess[edge.tail] += 1
        excess[head] += 1
    return total, magnitude


@kernel
def _price_last_legs(forest: Forest, depots: Depots, kind: int) -> tuple[float, float]:
    """Give the kind's vehicles its cheapest last legs. Return a rebate, and the terms' size."""
    penalty, last, capacity, back = forest.penalty, forest.last, forest.capacity, depots.back[kind]
    first, end = depots.first_vehicle[kind], depots.first_vehicle[kind + 1]
    for vehicle in range(first, end):
        capacity[vehicle].fee = math.inf
    filled = first
    for target in range(len(back)):
        offer = back[target] + penalty[target]
        if offer < capacity[end - 1].fee:
            place, filled = min(filled, end - 1), min(filled + 1, end)
            while place > first and offer < capacity[place - 1].fee:
                capacity[place].fee, last[place] = capacity[place - 1].fee, last[place - 1]
                place -= 1
            capacity[place].fee, last[place] = offer, target
    own, rebate, magnitude = penalty[len(back) + 1 + kind], 0.0, 0.0
    dearest = capacity[filled - 1].fee if filled > first else math.inf
    for vehicle in range(first, filled):
        fee = capacity[vehicle].fee
        magnitude += abs(fee) + abs(dearest) + abs(penalty[last[vehicle]]) + abs(own)
        rebate += dearest - fee if depots.is_pooled else 0.0
    for vehicle in range(first, end):
        fee = dearest if depots.is_pooled else capacity[vehicle].fee
        capacity[vehicle].fee = fee - own + depots.fee[vehicle]
    return rebate, magnitude


@kernel
def _price_returns(forest: Forest, depots: Depots, kind: int) -> float:
    """Give each earlier sortie the cheapest leg home; return the terms' size."""
    penalty, home = forest.penalty, depots.home[kind]
    least, turning, magnitude = math.inf, 0, 0.0
    for target in range(len(home)):
        if home[target] + penalty[target] < least:
            least, turning = home[target] + penalty[target], target
    own = penalty[len(forest.first_kind) + 1 + kind]
    for vehicle in range(depots.first_vehicle[kind], depots.first_vehicle[kind + 1]):
        capacity, forest.turning[vehicle] = forest.capacity[vehicle], turning
        capacity.return_fee = least - own + depots.return_fee[vehicle]
        if capacity.return_fee < math.inf:
            magnitude += capacity.most_sorties * (abs(least) + abs(penalty[turning]) + abs(own))
    return magnitude


@entry
def take_rounds(
    forest: Forest, depots: Depots, clusters: Clusters, steps: Floats, service: float, top: float
) -> float:
    """A round for each step. Return the last one's work, which assumes that no edge is missing.

    `top` is the highest makespan of interest.
    """
    root, work = len(forest.first_kind), 0.0
    for step in steps:
        if step:
            move(forest.penalty, forest.excess, clusters, step)
        work, magnitude = _span(forest, depots)
        for kind in range(len(depots.out)):
            rebate, size = _price_last_legs(forest, depots, kind)
            work -= rebate
            magnitude += size + _price_returns(forest, depots, kind)
        work += service - ROUNDING * (1 + root / _TERMS) * (magnitude + service)
        makespan = refuted_makespan(forest.capacity, work, top)
        if makespan > forest.best[-1]:
            forest.best[-1] = makespan
            for node in range(len(forest.penalty)):
                forest.best[node] = forest.penalty[node]
        for kind in range(len(depots.out)):
            for vehicle in range(depots.first_vehicle[kind], depots.first_vehicle[kind + 1]):
                sorties = most_work(forest.capacity[vehicle], makespan + 1e-6 * top)[1]
                if sorties:
                    forest.excess[forest.last[vehicle]] += 1
                    forest.excess[forest.turning[vehicle]] += sorties - 1
                    forest.excess[root + 1 + kind] -= sorties
    return work
