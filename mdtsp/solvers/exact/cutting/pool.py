"""Adding cuts to the programme, and dropping them."""

from mdtsp.solvers.compiled.arrays import Indices, Numbers, Record
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.exact.cases.conditions import AT_LEAST, NO_ANCHOR
from mdtsp.solvers.exact.cutting.matrix import Matrix
from mdtsp.solvers.exact.cutting.state import CONDITIONS, ROWS, Point

TIMED = -2  # in place of an anchor
_LARGEST_INSIDE = 4  # targets in a set whose row is shorter by its inner edges
_PATIENCE = 2  # rounds for which a cut stays with no dual, if it is nearly tight
_NEARLY_TIGHT = 0.05


@inline
def _is_new(digests: Numbers, digest: int) -> bool:
    """Enter it in the table. A false match only costs a cut."""
    place = (digest >> 20) & (len(digests) - 1)
    while digests[place] and digests[place] != digest:
        place = (place + 1) & (len(digests) - 1)
    is_new, digests[place] = digests[place] == 0, digest
    return bool(is_new)


@kernel
def add_cut(point: Point, digests: Numbers, kind: int, anchor: int, targets: Indices) -> None:
    """The kind enters these targets as often as it visits the anchor, or with none, once."""
    count, digest = point.counts[CONDITIONS], (anchor * 1_009 + kind) * 0x1B03738712FAD5C9
    for target in targets:
        mixed = (target + 1) * 0x2545F4914F6CDD1D
        digest += (mixed ^ (mixed >> 29)) * 0x1B03738712FAD5C9
    if count == len(point.terms) or not _is_new(digests, digest):
        return
    terms, members = point.terms[count], point.members[count]
    is_small = len(targets) <= _LARGEST_INSIDE
    terms.kind, terms.anchor, terms.digest = kind, max(anchor, NO_ANCHOR), digest
    terms.is_on_entries, terms.is_cut, terms.is_timed = 1, 1, anchor == TIMED
    terms.sense, terms.amount = AT_LEAST, anchor == NO_ANCHOR
    terms.is_inside, terms.dual, terms.idle_rounds = is_small and anchor != TIMED, 0.0, 0
    for node in range(len(members)):
        members[node] = False
    for target in targets:
        members[target] = True
    point.counts[CONDITIONS] += 1


@inline
def _is_idle(point: Point, matrix: Matrix, terms: Record, row: int) -> bool:
    terms.idle_rounds = 0 if terms.dual else terms.idle_rounds + 1
    surplus = -matrix.amounts[row]
    for place in range(matrix.starts[row], 0 if terms.dual else matrix.starts[row + 1]):
        surplus += matrix.coefficients[place] * point.shares[matrix.columns[place]]
    return bool(terms.idle_rounds >= _PATIENCE or (terms.idle_rounds and surplus > _NEARLY_TIGHT))


@inline
def drop_idle_cuts(point: Point, matrix: Matrix, digests: Numbers) -> None:
    kept, first_row = 0, point.counts[ROWS] - point.counts[CONDITIONS]
    for place in range(len(digests)):
        digests[place] = 0
    for number in range(point.counts[CONDITIONS]):
        terms = point.terms[number]
        if not (terms.is_cut and _is_idle(point, matrix, terms, first_row + number)):
            _is_new(digests, terms.digest)
            point.terms[kept], old, new = terms, point.members[number], point.members[kept]
            for node in range(len(old) if kept < number else 0):
                new[node] = old[node]
            kept += 1
    point.counts[CONDITIONS] = kept
