"""Ways to split a case. Every plan of the case is in a part, or is there with two twins swapped."""

from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Numbers
from mdtsp.solvers.exact.cases.case import Case
from mdtsp.solvers.exact.cases.conditions import AT_LEAST, AT_MOST, EVERY_KIND, condition


class Assignment(NamedTuple):
    """Which kind visits the target."""

    target: int

    def parts(self, case: Case) -> list[Case]:
        (able,) = np.nonzero(case.allowed[:, self.target])
        parts = []
        for kind in able[np.unique(case.twins[able], return_index=True)[1]]:
            allowed = case.allowed.copy()
            allowed[:, self.target] = np.arange(len(allowed)) == kind
            parts.append(case._replace(allowed=allowed, twins=_singled_out(case, kind)))
        return parts


class Count(NamedTuple):
    """Whether a kind, or the fleet, enters or visits a set more than `most` times."""

    kind: int
    members: Flags  # by target
    is_on_entries: bool
    most: int

    def parts(self, case: Case) -> list[Case]:
        """Either none of the kind's twins does so, or one does, and it may as well be this one."""
        kind, members, is_on_entries, most = self
        alike, twins = [kind], case.twins
        if kind != EVERY_KIND:
            alike, twins = np.flatnonzero(twins == twins[kind]).tolist(), _singled_out(case, kind)
        allowed, fewer = case.allowed.copy(), case.conditions
        for each in alike:
            if most == 0 and each != EVERY_KIND:
                allowed[each, :-1] &= ~members
            else:
                fewer = fewer.plus(condition(members, each, is_on_entries, AT_MOST, most))
        more = case.conditions.plus(condition(members, kind, is_on_entries, AT_LEAST, most + 1))
        return [
            case._replace(allowed=allowed, conditions=fewer),
            case._replace(conditions=more, twins=twins),
        ]


Branch = Assignment | Count


def _singled_out(case: Case, kind: int) -> Numbers:
    twins = case.twins.copy()
    twins[kind] = twins.max() + 1
    return twins
