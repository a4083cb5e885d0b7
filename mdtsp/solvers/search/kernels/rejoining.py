"""The routes that result when a chain's cuts are made, and its new legs join the pieces."""

from mdtsp.solvers.compiled.arrays import Records
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.search.kernels.splice import add_piece, begin_draft, drop_drafts
from mdtsp.solvers.search.kernels.state import NOBODY, Routes, Splice, sortie_at


@inline
def is_cut(splice: Splice, count: int, tail: int) -> bool:
    is_found = False
    for index in range(count):
        is_found |= splice.cuts[index].tail == tail
    return is_found


@inline
def _order_cuts(routes: Routes, splice: Splice, count: int) -> None:
    """Link each cut to the one before it and the one after it in its sortie."""
    cuts = splice.cuts
    for index in range(count):
        cut = cuts[index]
        cut.sortie, cut.rank = sortie_at(routes, cut.tail), splice.prefixes[cut.tail].rank
        cut.is_start_taken = cut.is_end_taken = False
        before = after = NOBODY
        for other in range(index):
            if cuts[other].sortie != cut.sortie:
                continue
            if cuts[other].rank < cut.rank:
                if before == NOBODY or cuts[other].rank > cuts[before].rank:
                    before = other
            elif after == NOBODY or cuts[other].rank < cuts[after].rank:
                after = other
        cut.before, cut.after, cut.is_piece_taken = before, after, after == NOBODY
        if before != NOBODY:
            cuts[before].after, cuts[before].is_piece_taken = index, False
        if after != NOBODY:
            cuts[after].before = index


@inline
def _across_new_leg(cuts: Records, index: int, is_tail: bool) -> tuple[int, bool]:
    """From one end of a cut to the end that it is joined to."""
    if is_tail == cuts[index].is_joined_at_tail:
        index = cuts[index].earlier
        return index, not cuts[index].is_joined_at_tail
    index = cuts[index].later
    return index, bool(cuts[index].is_joined_at_tail)


@inline
def _add_beside(routes: Routes, splice: Splice, index: int, is_tail: bool, reverse: bool) -> int:
    """Add the piece on one side of a cut. Return the cut at its other end, if there is one."""
    cuts, links = splice.cuts, routes.links
    cut = cuts[index]
    sortie = routes.sorties[cut.sortie]
    if is_tail:
        behind = sortie.start if cut.before == NOBODY else cuts[cut.before].tail
        add_piece(routes, splice, links[behind].next, cut.tail, reverse)
        cut.is_start_taken = cut.before == NOBODY
        if cut.before != NOBODY:
            cuts[cut.before].is_piece_taken = True
        return cut.before
    last = links[sortie.end].previous if cut.after == NOBODY else cuts[cut.after].tail
    add_piece(routes, splice, links[cut.tail].next, last, reverse)
    cut.is_end_taken, cut.is_piece_taken = cut.after == NOBODY, True
    return cut.after


@inline
def close_chain(cuts: Records, first: int, last: int) -> None:
    for index in range(first, last + 1):
        cuts[index].earlier, cuts[index].later = index - 1, index + 1
    cuts[first].earlier, cuts[last].later = last, first


@inline
def _free_end(cuts: Records, count: int, sortie: int) -> int:
    """The last cut of a sortie whose end is not taken: of this one, if possible."""
    found = NOBODY
    for index in range(count):
        cut = cuts[index]
        if cut.after == NOBODY and not cut.is_end_taken:
            found = index if found == NOBODY or cut.sortie == sortie else found
    return found


@kernel
def draft_rejoined(routes: Routes, splice: Splice, count: int) -> bool:
    """Draft every sortie that is cut. False, with no draft, if some pieces form a loop."""
    cuts, joins = splice.cuts, 0
    _order_cuts(routes, splice, count)
    for earliest in range(count):
        if cuts[earliest].before != NOBODY:
            continue
        index, is_tail = earliest, not cuts[earliest].is_start_taken
        if not is_tail:  # another sortie ends with this one's beginning, so set out backwards
            index = _free_end(cuts, count, cuts[earliest].sortie)
            if index == NOBODY:
                break
        begin_draft(routes, splice, cuts[earliest].sortie)
        _add_beside(routes, splice, index, is_tail, not is_tail)
        while index != NOBODY:
            index, is_tail = _across_new_leg(cuts, index, is_tail)
            index, is_tail = _add_beside(routes, splice, index, is_tail, is_tail), not is_tail
            joins += 1
    if joins < count:
        drop_drafts(routes)
    return joins == count
