"""Cuts and branches. Each bounds how often vehicles enter, or visit, a set of targets."""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats, Indices, Numbers, Record, Records, signed
from mdtsp.solvers.compiled.jit import inline

EVERY_KIND = NO_ANCHOR = -1
AT_LEAST, AT_MOST = 1.0, -1.0
# The count is of entries or else of visits, by one `kind` or by all. A visit to the `anchor` by the
# same vehicles is taken off it. If it `is_inside`, entries are counted as visits less inner legs.
# Every plan of the case meets one that `is_cut`, so it may go. For `is_timed`, see docs/exact.md.
CONDITION = np.dtype(
    [
        *(
            (name, "i8")
            for name in ("kind", "anchor", "is_on_entries", "is_inside", "is_cut", "is_timed")
        ),
        *((name, "f8") for name in ("sense", "amount", "dual")),
        ("digest", "i8"),
        ("idle_rounds", "i8"),
    ]
)


class Conditions(NamedTuple):
    terms: Records
    members: Flags  # by condition and node; the last node, the depot or the end, is never one

    def plus(self, others: "Conditions") -> "Conditions":
        terms = np.concatenate([self.terms, others.terms], dtype=CONDITION)
        return Conditions(terms, np.concatenate([self.members, others.members]))

    def first(self, count: int) -> "Conditions":
        """At most so many. Cuts are left out before branches are."""
        if len(self.terms) <= count:
            return self
        return self.chosen(np.argsort(self.terms["is_cut"], kind="stable")[:count])

    def chosen(self, which: Flags | Numbers) -> "Conditions":
        return Conditions(self.terms[which], self.members[which])


def no_conditions(targets: int, room: int = 0) -> Conditions:
    return Conditions(np.zeros(room, CONDITION), np.zeros((room, targets + 1), bool))


def condition(
    members: Flags, kind: int, is_on_entries: bool, sense: float, amount: float
) -> Conditions:
    """`members` is by target."""
    terms = np.array([(kind, NO_ANCHOR, is_on_entries, 0, 0, 0, sense, amount, 0, 0, 0)], CONDITION)
    return Conditions(terms, np.append(members, False)[None])


def subtour_cuts(members: Flags) -> Conditions:
    """Some vehicle enters each of these sets."""
    cuts = no_conditions(members.shape[1], len(members))
    cuts.terms[:] = EVERY_KIND, NO_ANCHOR, 1, 0, 1, 0, AT_LEAST, 1, 0, 0, 0
    cuts.members[:, :-1] = members
    return cuts


def count_limits(most: Floats, targets: int) -> Conditions:
    """From the most targets that each kind may visit."""
    limits = no_conditions(targets)
    for kind in np.flatnonzero(most < targets).tolist():
        limits = limits.plus(condition(np.ones(targets, bool), kind, False, AT_MOST, most[kind]))
    return limits


@inline
def applies(terms: Record, kind: int) -> bool:
    return bool((terms.kind == kind) | (terms.kind == EVERY_KIND))


@inline
def list_members(members: Flags, allowed: Flags, listed: Indices) -> int:
    """Write the numbers of the allowed members, and return how many there are."""
    count = np.uint64(0)
    for node in range(len(members)):
        listed[count] = node
        count += np.uint64(members[node] & allowed[node])
    return signed(count)
