"""Targets at one site. The tour search takes them as one stop wherever no route loses by it."""

from mdtsp.solvers.compiled.arrays import Indices, signed
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.exact.assignment.state import NO_TARGET, Tree


@inline
def merge_sites(tree: Tree, count: int, may_merge: bool) -> int:
    """Leave the candidate route one stop for each site, and return how many those are."""
    route, targets, stops = tree.candidate, tree.targets, 0
    for place in range(1, count + 1):
        own = targets[route[place]]
        own.first_here = targets[own.site].first_here = NO_TARGET
    for place in range(1, count + 1):
        target = signed(route[place])
        stop = targets[target].site if may_merge else target
        if targets[stop].first_here == NO_TARGET:
            stops += 1
            route[stops] = stop
        targets[target].next_here, targets[stop].first_here = targets[stop].first_here, target
    route[stops + 1] = route[count + 1]
    return stops


@inline
def has_company(tree: Tree, target: int) -> bool:
    """Whether the target shares its stop in the candidate route."""
    own = tree.targets[target]
    return own.next_here != NO_TARGET or tree.targets[own.site].first_here != target


@inline
def unmerge_sites(tree: Tree, route: Indices, count: int) -> None:
    """Write the candidate into `route`, with all its `count` targets."""
    stop, target = 0, NO_TARGET
    for place in range(1, count + 1):
        if target == NO_TARGET:
            stop += 1
            target = tree.targets[tree.candidate[stop]].first_here
        route[place] = target
        target = tree.targets[target].next_here
    route[count + 1] = tree.candidate[stop + 1]
