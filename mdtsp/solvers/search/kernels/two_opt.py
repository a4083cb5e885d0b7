"""Reversing pieces of a route until no reversal shortens it."""

from mdtsp.solvers.compiled.jit import entry, inline, kernel
from mdtsp.solvers.compiled.network import Network, distance
from mdtsp.solvers.search.kernels.state import Problem, Stops, neighbour_of

_NO_GAIN = 1e-11  # as a share of the legs removed


@entry
def two_opt_pass(problem: Problem, stops: Stops, rank: Stops, first: int, last: int) -> int:
    """Try the legs that leave `stops[first:last]`, and return the number of reversals.

    `stops` runs from the depot to the end; `rank` is its inverse, and -1 off this route. A whole
    pass with no reversal proves that none helps: with symmetric distances, a helpful one adds a
    leg shorter than one that it removes at the same stop, so near neighbours usually suffice.
    """
    network, neighbours, final_leg = problem.network, problem.neighbours, len(stops) - 2
    reversals = 0
    for leg in range(first, last):
        if not problem.is_symmetric:
            reversals += _reverse_directed(network, stops, rank, leg)
            continue
        length = distance(network, stops[leg], stops[leg + 1])
        needs_scan = leg in (0, final_leg)
        for side in range(0 if needs_scan else 2):
            stop = stops[leg + side]
            for index in range(neighbours.shape[1]):
                near = neighbour_of(problem, stop, index)
                if distance(network, stop, near) >= length:
                    break
                if rank[near] >= 0:
                    reversals += _reverse_if_shorter(network, stops, rank, leg, rank[near] - side)
            else:
                needs_scan = True
        if needs_scan:
            for other in range(final_leg + 1):
                reversals += _reverse_if_shorter(network, stops, rank, leg, other)
    return reversals


@inline
def _reverse_if_shorter(network: Network, stops: Stops, rank: Stops, one: int, other: int) -> int:
    early, late = min(one, other), max(one, other)
    if late - early < 2:
        return 0
    removed, added = _exchanged_legs(network, stops, early, late)
    if added >= removed * (1 - _NO_GAIN):
        return 0
    _reverse(stops, rank, early + 1, late)
    return 1


@inline
def _reverse_directed(network: Network, stops: Stops, rank: Stops, early: int) -> int:
    forward = backward = 0.0
    for late in range(early + 2, len(stops) - 1):
        forward += distance(network, stops[late - 1], stops[late])
        backward += distance(network, stops[late], stops[late - 1])
        removed, added = _exchanged_legs(network, stops, early, late)
        if added + backward < (removed + forward) * (1 - _NO_GAIN):
            _reverse(stops, rank, early + 1, late)
            return 1
    return 0


@inline
def _exchanged_legs(network: Network, stops: Stops, early: int, late: int) -> tuple[float, float]:
    before, first, last, after = stops[early], stops[early + 1], stops[late], stops[late + 1]
    return (
        distance(network, before, first) + distance(network, last, after),
        distance(network, before, last) + distance(network, first, after),
    )


@kernel
def _reverse(stops: Stops, rank: Stops, first: int, last: int) -> None:
    while first < last:
        stops[first], stops[last] = stops[last], stops[first]
        rank[stops[first]], rank[stops[last]] = first, last
        first, last = first + 1, last - 1
