"""Reversing pieces of a route until no reversal shortens it."""

from mdtsp.solvers.compiled.arrays import Record
from mdtsp.solvers.compiled.jit import entry, inline, kernel
from mdtsp.solvers.compiled.network import BY_VEHICLE, Network, length
from mdtsp.solvers.search.kernels.state import Problem, Stops, neighbour_of

_LONGEST_SCAN = 1_000  # stops; where vehicles travel differently, neighbours prove nothing
_NO_GAIN = 1e-11  # as a share of the legs removed


@entry
def two_opt_pass(
    problem: Problem, vehicle: Record, stops: Stops, rank: Stops, first: int, last: int
) -> int:
    """Try the legs that leave `stops[first:last]`, and return the number of reversals.

    `stops` runs from the depot to the end; `rank` is its inverse, and -1 off this route. A whole
    pass with no reversal proves that none helps: with symmetric distances, a helpful one adds a
    leg shorter than one that it removes at the same stop, so near neighbours usually suffice.
    """
    network, neighbours, final_leg = problem.network, problem.neighbours, len(stops) - 2
    has_own_neighbours = network.rule != BY_VEHICLE or len(stops) > _LONGEST_SCAN
    reversals = 0
    for leg in range(first, last):
        if not problem.is_symmetric:
            reversals += _reverse_directed(network, vehicle, stops, rank, leg)
            continue
        present = length(network, vehicle, stops[leg], stops[leg + 1])
        needs_scan = leg in (0, final_leg) or not has_own_neighbours
        for side in range(0 if needs_scan else 2):
            stop = stops[leg + side]
            for index in range(neighbours.shape[1]):
                near = neighbour_of(problem, stop, index)
                if length(network, vehicle, stop, near) >= present:
                    break
                if rank[near] >= 0:
                    reversals += _reverse_if_shorter(
                        network, vehicle, stops, rank, leg, rank[near] - side
                    )
            else:
                needs_scan = True
        if needs_scan:
            for other in range(final_leg + 1):
                reversals += _reverse_if_shorter(network, vehicle, stops, rank, leg, other)
    return reversals


@inline
def _reverse_if_shorter(
    network: Network, vehicle: Record, stops: Stops, rank: Stops, one: int, other: int
) -> int:
    early, late = min(one, other), max(one, other)
    if late - early < 2:
        return 0
    removed, added = _exchanged_legs(network, vehicle, stops, early, late)
    if added >= removed * (1 - _NO_GAIN):
        return 0
    _reverse(stops, rank, early + 1, late)
    return 1


@inline
def _reverse_directed(
    network: Network, vehicle: Record, stops: Stops, rank: Stops, early: int
) -> int:
    forward = backward = 0.0
    for late in range(early + 2, len(stops) - 1):
        forward += length(network, vehicle, stops[late - 1], stops[late])
        backward += length(network, vehicle, stops[late], stops[late - 1])
        removed, added = _exchanged_legs(network, vehicle, stops, early, late)
        if added + backward < (removed + forward) * (1 - _NO_GAIN):
            _reverse(stops, rank, early + 1, late)
            return 1
    return 0


@inline
def _exchanged_legs(
    network: Network, vehicle: Record, stops: Stops, early: int, late: int
) -> tuple[float, float]:
    before, first, last, after = stops[early], stops[early + 1], stops[late], stops[late + 1]
    return (
        length(network, vehicle, before, first) + length(network, vehicle, last, after),
        length(network, vehicle, before, last) + length(network, vehicle, first, after),
    )


@kernel
def _reverse(stops: Stops, rank: Stops, first: int, last: int) -> None:
    while first < last:
        stops[first], stops[last] = stops[last], stops[first]
        rank[stops[first]], rank[stops[last]] = first, last
        first, last = first + 1, last - 1
