"""Targets at one site. The tour search takes them as one stop wherever no route loses by it."""

from mdtsp.solvers.compiled.arrays import Indices, signed
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.exact.assignment.state import NO_TARGET, Tree


@inline
def to_sites(tree: Tree, count: int) -> int:
    """Replace the candidate's targets by their sites, each once if merging; return how many."""
    route, targets, stops = tree.candidate, tree.targets, 0
    for place in range(1, count + 1):
        targets[targets[route[place]].site].first_here = NO_TARGET
    for place in range(1, count + 1):
        target = signed(route[place])
        own, site = targets[target], targets[targets[target].site]
        if site.first_here == NO_TARGET or not tree.cursor[0].is_merging:
            stops += 1
            route[stops] = own.site
        own.next_here, site.first_here = site.first_here, target
    route[stops + 1] = route[count + 1]
    return stops


@inline
def shares_site(tree: Tree, target: int) -> bool:
    """Whether the candidate has another target at this one's site."""
    first = tree.targets[tree.targets[target].site].first_here
    return tree.targets[first].next_here != NO_TARGET


@inline
def to_targets(tree: Tree, route: Indices, count: int) -> None:
    """Undo `to_sites`, writing the candidate's `count` targets into `route`."""
    stop = 1
    for place in range(1, count + 1):
        site = tree.targets[tree.candidate[stop]]
        route[place] = site.first_here
        site.first_here = tree.targets[site.first_here].next_here
        if site.first_here == NO_TARGET or not tree.cursor[0].is_merging:
            stop += 1
    route[count + 1] = tree.candidate[stop]
