"""Interchangeable vehicles keep their territories.

A vehicle's weight is learnt on the route that it has. Were twins free to trade routes, the longest
would keep moving to the lowest weight, and no weight would ever hold it back.
"""

from mdtsp.solvers.compiled.arrays import Record
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.search.kernels.state import Routes, Splice


@inline
def are_twins(routes: Routes, one: int, other: int) -> bool:
    """Whether these two sorties are the whole routes of interchangeable vehicles."""
    owner = routes.vehicles[routes.sorties[one].vehicle]
    partner = routes.vehicles[routes.sorties[other].vehicle]
    return owner.kind == partner.kind and owner.first_sortie == owner.last_sortie


@inline
def keep_territories(routes: Routes, splice: Splice) -> None:
    """Swap the drafts of two twins wherever that leaves them more of their own targets."""
    for later in range(1, routes.walk.draft_count):
        for earlier in range(later):
            one, other = splice.drafts[earlier], splice.drafts[later]
            if not are_twins(routes, one.sortie, other.sortie):
                continue
            if _kept(routes, splice, one, other) + _kept(routes, splice, other, one) < 0:
                one.sortie, other.sortie = other.sortie, one.sortie


@inline
def _kept(routes: Routes, splice: Splice, draft: Record, rival: Record) -> int:
    """The targets of a draft that come from its own sortie, less those from the rival's."""
    lead = 0
    for number in range(draft.first_piece, draft.last_piece + 1):
        piece = splice.pieces[number]
        targets = 1 + abs(splice.prefixes[piece.exit].rank - splice.prefixes[piece.entry].rank)
        source = routes.links[piece.entry].sortie
        lead += targets * ((source == draft.sortie) - (source == rival.sortie))
    return lead
