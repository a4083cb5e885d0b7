"""The arrays of the programme over legs.

The nodes are the targets, then one that is left as the depot and entered as the end. A kind
of vehicle that is not *directed* has the same times both ways, and one edge for both legs.
"""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Indices, Numbers, Records
from mdtsp.solvers.exact.cases.conditions import no_conditions

EDGES, CONDITIONS, ROWS = range(3)
EDGE = np.dtype([("kind", "u2"), ("tail", "u2"), ("head", "u2")])


class Times(NamedTuple):
    """The instance, in units of a typical leg's time."""

    legs: Floats  # by kind, node and node; infinite for a leg that no plan uses
    service: Floats  # by kind and target
    # By kind, side and node: at least the time until it leaves there, and from its arrival on.
    reach: Floats
    allowances: Floats  # by kind
    longest: Floats  # by kind: its first allowance, which no leg with its reach exceeds
    sizes: Floats  # by kind: how many vehicles it has
    is_directed: Flags  # by kind
    farthest_first: Numbers  # by kind: the targets
    round_trip: Numbers  # the nodes, each near the one before


class Point(NamedTuple):
    """A nearly optimal solution, over the edges and conditions that matter at present."""

    counts: Numbers  # of EDGES, CONDITIONS and ROWS
    allowed: Flags  # by kind and node
    edges: Records  # by kind
    first_edge: Numbers  # by kind, and then the number of edges
    shares: Floats  # the visits, by kind and target; then the edges
    prices: Floats  # the duals: of time, by kind
    prizes: Floats  # of being visited, by target
    penalties: Floats  # of a degree, by kind, side and node; undirected edges use side 0 only
    terms: Records
    members: Flags


def new_point(kinds: int, nodes: int, edges: int, conditions: int) -> Point:
    layout = np.zeros((kinds, nodes), bool), np.zeros(edges, EDGE), np.zeros(kinds + 1, np.int64)
    shares = np.zeros(kinds * nodes + edges)
    duals = np.zeros(kinds), np.zeros(nodes - 1), np.zeros((kinds, 2, nodes))
    terms, members = no_conditions(nodes - 1, conditions)
    return Point(np.zeros(3, np.int64), *layout, shares, *duals, terms, members)


class Arcs(NamedTuple):
    """Edge e is the arc 2e at its tail, and 2e + 1 at its head."""

    at: Indices  # by kind and node: its arcs
    counts: Indices  # by kind and node
    far_end: Indices  # by arc
    listed: Indices  # scratch, by node


def new_arcs(kinds: int, nodes: int, edges: int) -> Arcs:
    shapes = (kinds, nodes, 2 * nodes), (kinds, nodes), 2 * edges, nodes
    return Arcs(*(np.zeros(shape, np.uint32) for shape in shapes))
