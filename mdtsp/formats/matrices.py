"""What every reader of a matrix shares: no way, zeros, and what a file may leave out."""

from collections.abc import Sequence

import numpy as np

from mdtsp.formats.contents import Contents, Notes, give_distinct_ids
from mdtsp.formats.options import ReadOptions
from mdtsp.problem.errors import InputError, counted, quote
from mdtsp.problem.limits import LARGEST_NUMBER
from mdtsp.problem.matrices import Matrix

INFINITE_WORDS = frozenset(("inf", "+inf", "infinity", "+infinity", "∞"))
NULL_WORDS = frozenset(("null", "none", "nan", "na", "n/a"))
_MANY_ZEROS = 0.1  # of all entries: fewer are likely short ways that were rounded


def mark_no_way(matrix: Matrix) -> None:
    """Programs that have no infinity write their largest number. NaN stands for null."""
    matrix[~(matrix <= LARGEST_NUMBER)] = np.inf
    stuck = np.flatnonzero(np.isinf(matrix.diagonal()))
    matrix[stuck, stuck] = 0


def mirror_empty_half(matrix: Matrix, notes: Notes) -> None:
    """Fill the diagonal, and a triangle that is all NaN or all 0."""
    np.fill_diagonal(matrix, 0)
    below = np.tri(len(matrix), k=-1, dtype=bool)
    for half in (below, below.T):
        is_zeroed = len(matrix) > 2 and not matrix[half].any() and matrix.T[half].any()
        if np.isnan(matrix[half]).all() or is_zeroed:
            matrix[half] = matrix.T[half]
            notes.warn("Half of the matrix is empty, so each distance serves in both directions.")
            break


def fill_absent_trips(matrix: Matrix, names: Sequence[str], notes: Notes) -> None:
    """A trip that is not listed, and so NaN, is as long as the way back."""
    np.fill_diagonal(matrix, 0)
    if (is_one_way := np.isnan(matrix) & ~np.isnan(matrix.T)).any():
        matrix[is_one_way] = matrix.T[is_one_way]
        missing = counted(int(is_one_way.sum()), "missing trip")
        notes.warn(f"Took the length of the way back for {missing}.")
    if (gaps := np.isnan(matrix)).any():
        start, end = (quote(names[node]) for node in divmod(int(gaps.argmax()), len(matrix)))
        raise InputError(
            f"no row gives the distance from {start} to {end}. List every pair, with an empty "
            "distance where there is no way."
        )


def matrix_contents(
    names: Sequence[str], matrix: Matrix, options: ReadOptions, notes: Notes
) -> Contents:
    places = [{"id": name, "node": node} for node, name in enumerate(names)]
    give_distinct_ids(places, notes)
    notes.guesses["format"] = "matrix"
    settle_zeros(matrix, options, notes)
    kind = "a symmetric" if (matrix == matrix.T).all() else "an asymmetric"
    notes.understood.append(f"{counted(len(names), 'place')} in {kind} matrix")
    count_no_way(matrix, notes)
    return Contents(places, distances=matrix)


def count_no_way(matrix: Matrix, notes: Notes) -> None:
    if count := int(np.isinf(matrix).sum()):
        notes.understood.append(f"no way on {counted(count, 'leg')}")


def settle_zeros(matrix: Matrix, options: ReadOptions, notes: Notes) -> None:
    """Lists of roads have 0 where there is none. Places at one spot have it too, and equal rows."""
    notes.guesses["zero_is_no_way"] = options.zero_is_no_way
    is_zero = matrix == 0
    np.fill_diagonal(is_zero, False)
    if options.zero_is_no_way:
        matrix[is_zero] = np.inf
        return
    entries, zeros = matrix.size - len(matrix), int(is_zero.sum())
    if zeros <= _MANY_ZEROS * entries:
        return
    spots = np.array([hash(row.tobytes()) for row in matrix])
    is_free = (matrix == 0).all(axis=0)  # a column of zeros is a way to leave routes open
    is_most = 2 * zeros > entries
    if is_most or (is_zero & (spots[:, None] != spots) & ~is_free).sum() > _MANY_ZEROS * entries:
        notes.warn(
            f"{'Most' if is_most else 'Many'} entries of the matrix are 0 ({zeros:,} of "
            f"{entries:,}), and such a leg takes no time. If 0 means that there is no way, use "
            "--zero-is-no-way."
        )
